// The page of `kfm show` and `kfm build --dry-run`.

import { execFileSync } from "node:child_process";
import { expect, type Locator, type Page } from "@playwright/test";
import { address, MARKUP } from "./support/pages.ts";
import { expectNoSidewaysScrolling, expectSoundPage, NARROW, test } from "./support/test.ts";

/** The references of the cases in view. */
function references(page: Page): Locator {
  return page.locator("tbody th:visible");
}

function button(page: Page, name: string): Locator {
  return page.locator("button").getByText(name, { exact: true });
}

for (const name of ["application", "masked", "notice", "withdrawal", "reduction", "broken"]) {
  test(`the page "${name}" is sound with its cases open`, async ({ page }) => {
    await page.goto(address(name));
    await button(page, "Open all").click();
    await expectSoundPage(page);
  });
}

test("a page with many findings is sound", async ({ page }) => {
  await page.goto(address("held-back"));
  await page.getByLabel("Show").selectOption("With errors or warnings");
  await button(page, "Open all").click();
  await page.locator("summary").click();
  await expectSoundPage(page);
});

test("the verdict comes first, then a total for each currency, then errors before grouped warnings", async ({
  page,
}) => {
  await page.goto(address("held-back"));
  await expect(page.locator("h2")).toContainText([/part of the input/, "Totals", "What needs attention", "Cases"]);
  // 100 × (1 + … + 250), less cases 8, 9 and 240, plus 1,234,567.89 and 249 × 680.
  await expect(page.locator(".figure")).toHaveText(["4,515,687.89 SEK", "900.00 EUR"]);
  await expect(page.locator(".group h3")).toContainText(["Error", "Warning 6 times"]);
  await expect(page.locator(".group", { hasText: "6 times" }).locator("li:visible")).toHaveCount(3);
  await page.getByText("3 more of the same kind").click();
  await expect(page.locator(".group", { hasText: "6 times" }).locator("li:visible")).toHaveCount(6);
});

test("a sum with an unreadable amount is not known, and the other currency's is", async ({ page }) => {
  await page.goto(address("refused"));
  await expect(page.locator("#verdict")).toContainText("No file would be built");
  await expect(page.locator(".figure")).toHaveText(["Not known", "900.00 EUR"]);
});

test("fields have plain labels, and values are as the language writes them", async ({ page }) => {
  await page.goto(address("application"));
  const capital = page.locator("#h1 .part", { hasText: "Capital 1" });
  await expect(capital).toBeHidden();
  await page.locator("#h1 .amount").click();
  await expect(capital).toBeVisible();
  for (const words of ["Due date 31 May 2026", "Rate 12%", "Interest agreed Yes", "Capital 12,500.10 SEK"]) {
    await expect(capital).toContainText(words);
  }
});

test("in Swedish, so are the labels, the figures and the controls", async ({ page }) => {
  await page.goto(address("swedish"));
  await expect(page.locator("html")).toHaveAttribute("lang", "sv");
  await button(page, "Öppna alla").click();
  const capital = page.locator("#h1 .part", { hasText: "Kapital 1" });
  for (const words of ["Förfallodag 2026-05-31", "Räntesats 12 %", "Avtalad ränta Ja", "Kapital 12 500,10 SEK"]) {
    await expect(capital).toContainText(words);
  }
  await expectSoundPage(page);
});

test("in Swedish, Ö is sorted after Z", async ({ page }) => {
  await page.goto(address("refused-swedish"));
  await button(page, "Svarande").dblclick();
  expect((await references(page).allTextContents()).slice(0, 2)).toEqual(["R8", "R9"]);
  await expect(page.locator("#count")).toHaveText("Visar 200 av 250");
});

test("a column sorts all the cases, both ways", async ({ page }) => {
  await page.goto(address("held-back"));
  await button(page, "Amount").click();
  await expect(page.locator("th[aria-sort=descending]")).toHaveText("Amount");
  await expect(references(page).nth(2)).toHaveText("R250");
  // An amount that cannot be read may be the largest.
  expect((await references(page).allTextContents()).slice(0, 2)).toEqual(["R240", "R8"]);
  await button(page, "Amount").click();
  await expect(references(page).first()).toHaveText("R1");
  await button(page, "Findings").click();
  await expect(references(page).first()).toHaveText("R240");
  await button(page, "Reference").click();
  await expect(references(page).nth(9)).toHaveText("R10");
});

test("the cases can be searched and filtered", async ({ page }) => {
  await page.goto(address("held-back"));
  const search = page.getByLabel("Search");
  for (const [query, found] of [
    ["r77", "R77"],
    ["ostlund ÖRJAN", "R8"],
    ["faktura F249X", "R249"],
    ["1234567,89", "R8"],
  ]) {
    await search.fill(query);
    await expect(references(page)).toHaveText([found]);
  }
  await expect(page.locator("#count")).toHaveText("Matching: 1 of 250");
  await search.clear();
  await page.getByLabel("Show").selectOption("Held back");
  await expect(references(page)).toHaveText(["R240"]);
  await page.getByLabel("Show").selectOption("With amounts in EUR");
  await expect(references(page)).toHaveText(["R9"]);
});

test("a long table comes in batches", async ({ page }) => {
  await page.goto(address("held-back"));
  await expect(references(page)).toHaveCount(200);
  await button(page, "Show more").click();
  await expect(references(page)).toHaveCount(250);
  await expect(button(page, "R201")).toBeFocused();
  await expect(button(page, "Show more")).toBeHidden();
});

test("a finding leads to its case, though a filter has hidden that", async ({ page }) => {
  await page.goto(address("held-back"));
  await page.getByLabel("Search").fill("R77");
  await page.getByRole("link", { name: "R240" }).click();
  await expect(page.locator("#h240 .finding.error")).toBeInViewport();
  await expect(button(page, "R240")).toBeFocused();
});

test("a keyboard is enough to search, sort and open", async ({ page }) => {
  const tabTo = async (target: Locator) => {
    for (
      let presses = 0;
      presses < 20 && !(await target.evaluate((one) => one === document.activeElement));
      presses++
    ) {
      await page.keyboard.press("Tab");
    }
    await expect(target).toBeFocused();
  };
  await page.goto(address("held-back"));
  await tabTo(page.getByLabel("Search"));
  await page.keyboard.type("R12");
  await tabTo(button(page, "Amount"));
  await page.keyboard.press("Enter");
  await expect(references(page).first()).toHaveText("R129");
  await tabTo(button(page, "R129"));
  await page.keyboard.press("Space");
  await expect(button(page, "R129")).toHaveAttribute("aria-expanded", "true");
  await expect(page.getByText("Obetald faktura F129X.")).toBeVisible();
  await page.keyboard.press("Enter");
  await expect(page.getByText("Obetald faktura F129X.")).toBeHidden();
});

test("a print has every case, and says if it is filtered", async ({ page, browserName }) => {
  test.skip(browserName === "firefox", "its driver cannot switch to the media of a print");
  await page.goto(address("held-back"));
  await page.emulateMedia({ media: "print" });
  await expect(references(page)).toHaveCount(250);
  await expect(page.getByText("Approved by")).toBeVisible();
  await expect(page.locator(".filtered:visible, .controls:visible")).toHaveCount(0);

  await page.emulateMedia({ media: "screen" });
  await page.getByLabel("Search").fill("R12");
  await page.emulateMedia({ media: "print" });
  const notice = /This print is filtered \("R12"\), and has 11 of 250/;
  await expect(page.locator(".filtered:visible")).toHaveText([notice, notice]);
});

test("no case is split between two sheets of paper", async ({ page, browserName }) => {
  test.skip(browserName === "firefox", "the sheets come from Chromium's PDF");
  await page.goto(address("held-back"));
  await page.getByLabel("Search").fill("R24");
  await button(page, "Open all").click();
  const input = await page.pdf({ format: "A4" });
  const sheets = execFileSync("pdftotext", ["-layout", "-", "-"], { input, encoding: "utf8" }).split("\f");
  // A case starts with its number and reference, and ends with its application fee.
  const count = (pattern: RegExp) => sheets.map((sheet) => sheet.match(pattern)?.length ?? 0);
  const starts = count(/^ *(\d+) +R\1 /gm);
  expect(starts.reduce((sum, own) => sum + own)).toBe(11);
  expect(count(/Application fee +300\.00 SEK/g)).toEqual(starts);
});

test("markup in a name stays text", async ({ page }) => {
  await page.goto(address("held-back"));
  await page.getByLabel("Search").fill(MARKUP);
  await expect(page.locator("tbody:visible .names").first()).toHaveText(MARKUP);
  await expect(page.locator("img")).toHaveCount(0);
});

test.describe("without scripts", () => {
  test.skip(({ browserName }) => browserName === "firefox", "its driver runs the scripts all the same");
  test.use({ javaScriptEnabled: false, viewport: NARROW });

  test("every case can be read, and no control is offered", async ({ page }) => {
    await page.goto(address("held-back"));
    await expect(page.locator(".contents:visible")).toHaveCount(250);
    await expect(page.locator("button:visible, input:visible")).toHaveCount(0);
    await page.getByRole("link", { name: "R240" }).click();
    await expect(page).toHaveURL(/#h240$/);
    await expectNoSidewaysScrolling(page);
  });
});
