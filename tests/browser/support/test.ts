// The `test` that all specs use, and the checks that hold for every page.

import { test as base, expect, type Frame, type Page } from "@playwright/test";
import axe from "axe-core";

const WIDE = { width: 1280, height: 720 };
export const NARROW = { width: 360, height: 740 };

/** Any test fails if its page asks for anything, breaks its security policy, throws or opens a dialog. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on("request", (request) => {
      const isOwnMemory = request.url().startsWith("blob:");
      const isPage = request.isNavigationRequest() && request.url().startsWith("file:");
      if (!isOwnMemory && !isPage) faults.push(request.url());
    });
    page.on("console", (message) => {
      if (message.type() === "error") faults.push(message.text());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => {
      faults.push(dialog.message());
      return dialog.dismiss();
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export async function expectLinksToHaveTargets(page: Page | Frame): Promise<void> {
  const dead = await page.evaluate(() => {
    const links = Array.from(document.querySelectorAll("a"), (link) => link.getAttribute("href") ?? "");
    return links.filter((link) => !link.startsWith("#") || !document.getElementById(link.slice(1)));
  });
  expect(dead).toEqual([]);
}

export async function expectNoSidewaysScrolling(page: Page | Frame): Promise<void> {
  const overflow = await page.evaluate(
    () => document.documentElement.scrollWidth - document.documentElement.clientWidth,
  );
  expect(overflow).toBe(0);
}

export async function expectNoSeriousBarrier(page: Page | Frame): Promise<void> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ resultTypes: ['violations'], iframes: false })",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

/** Checks the page or one `frame` of it as it stands, in a wide window and in a narrow one. */
export async function expectSoundPage(page: Page, frame: Page | Frame = page): Promise<void> {
  await page.setViewportSize(WIDE);
  await expectLinksToHaveTargets(frame);
  await expectNoSeriousBarrier(frame);
  await page.setViewportSize(NARROW);
  await expectNoSidewaysScrolling(frame);
  await expectNoSeriousBarrier(frame);
}
