// The size of kfm.html, its time from drop to page beside the command's, and how the review page's times grow.
// web/bench runs it.

import { statSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, type Page, test } from "@playwright/test";
import { App, command, sample } from "./support/app.ts";
import { KFM_HTML } from "./support/pages.ts";

const APPLICATIONS = 3_000;
const ROUNDS = 5;

// One at a time, or they would take each other's cores.
test.describe.configure({ mode: "serial" });

function median(seconds: number[]): number {
  return seconds.toSorted((a, b) => a - b)[seconds.length >> 1];
}

async function secondsUntilDrawn(page: Page, action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
  return (performance.now() - start) / 1000;
}

/** Builds a file of copies of the example application, and gives its name. */
function applications(count: number): string {
  const example = JSON.parse(sample("examples/ansokan.json").buffer.toString());
  const copy = (number: number) => {
    const one = structuredClone(example.ListaAnsokan[0]);
    one.Referensnummer = `2026-${number}`;
    one.Delkrav.ListaKapital[0].GrundText = `Obetald faktura ${number}.`;
    return one;
  };
  const ListaAnsokan = Array.from({ length: count }, (_, number) => copy(number));
  const buffer = Buffer.from(JSON.stringify({ Filinformation: example.Filinformation, ListaAnsokan }));
  return command([{ name: "many.json", buffer }], "build", "bf-ansokan", "many.json").stdout.trim();
}

test("size and time", async ({ page }) => {
  const name = applications(APPLICATIONS);
  const path = test.info().outputPath(name);
  const ofCommand = [];
  const ofPage = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    expect(command([], "show", name, "--output", "html").status).toBe(0);
    ofCommand.push((performance.now() - start) / 1000);

    // Each round has a page that has done nothing yet, as a user's has.
    const app = await App.open(page);
    const drop = async () => {
      await app.field("input").locator("input.file").setInputFiles(path);
      await page.waitForFunction(() => document.querySelector("[data-state=done]"));
    };
    ofPage.push(await secondsUntilDrawn(page, drop));
    await expect(app.result.locator("header")).toContainText("3,000");
  }
  const megabytes = (file: string) => `${(statSync(file).size / 1e6).toFixed(1)} MB`;
  console.log(`kfm.html is ${megabytes(KFM_HTML)}. For ${APPLICATIONS} applications in ${megabytes(path)}:`);
  console.log(`  kfm show --output html  ${median(ofCommand).toFixed(2)} s`);
  const times = (median(ofPage) / median(ofCommand)).toFixed(1);
  console.log(`  from drop to page       ${median(ofPage).toFixed(2)} s, ${times} times as long`);
});

for (const count of [2_000, 20_000]) {
  test(`the review page of ${count} applications`, async ({ context }) => {
    const path = test.info().outputPath("review.html");
    const html = command([], "show", applications(count), "--output", "html").stdout;
    writeFileSync(path, html);
    const opening = [];
    const sorting = [];
    for (let round = 0; round < ROUNDS; round++) {
      const page = await context.newPage();
      opening.push(await secondsUntilDrawn(page, () => page.goto(pathToFileURL(path).href)));
      // A locator would search the whole page first.
      const sort = () => page.evaluate(() => document.querySelector<HTMLElement>("thead .reference button")?.click());
      sorting.push(await secondsUntilDrawn(page, sort));
      await expect(page.locator("thead .reference")).toHaveAttribute("aria-sort", "ascending");
      await page.close();
    }
    const [opens, sorts] = [opening, sorting].map((seconds) => median(seconds).toFixed(2));
    console.log(`The review page of ${count} applications opens in ${opens} s, and is sorted in ${sorts} s.`);
  });
}
