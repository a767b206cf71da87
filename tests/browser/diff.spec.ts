// The page of `kfm diff`. It has no script.

import { expect } from "@playwright/test";
import { address } from "./support/pages.ts";
import { expectSoundPage, test } from "./support/test.ts";

for (const name of ["schema-diff", "layout-diff"]) {
  test(`the page "${name}" is sound with its witnesses open`, async ({ page }) => {
    await page.goto(address(name));
    for (const witness of await page.getByText("Witness:").all()) await witness.click();
    await expect(page.locator("script")).toHaveCount(0);
    await expectSoundPage(page);
  });
}

test("the verdict and the legend come first, and then the worst changes", async ({ page }) => {
  await page.goto(address("schema-diff"));
  await expect(page.locator("h2")).toContainText(["no longer are", "break files", "Compatible", "two structures"]);
  await expect(page.locator(".verdict")).toContainText("2 of 2 handlingar would be refused");
  await expect(page.locator("#legend dt")).toContainText([
    "breaks files",
    "breaks code",
    "added",
    "removed",
    "changed",
  ]);
});

test("a change names its cases, with markup as text, and opens its witness by keyboard", async ({ page }) => {
  await page.goto(address("schema-diff"));
  const change = page.locator("article", { hasText: "max-length-tightened" });
  await expect(change.locator("li")).toContainText(["handling 2 (<img src=x>)"]);
  await expect(page.locator("img")).toHaveCount(0);
  await expect(change.locator("pre")).toBeHidden();
  await change.getByText("Witness:").press("Enter");
  await expect(change.locator("pre")).toBeVisible();
  await expect(change.locator("pre")).toContainText("<Namn1>");
});

test("a changed row says so in words, and leads to its change", async ({ page }) => {
  await page.goto(address("schema-diff"));
  await expect(page.locator(".row.added")).toContainText(/Tolk.*added/);
  await page.locator(".row.changed", { hasText: "Namn1" }).getByRole("link").click();
  await expect(page.locator("article:target")).toContainText("max-length-tightened");
  await expect(page.locator("article:target")).toBeInViewport();
});

test("each record is drawn before and after", async ({ page }) => {
  await page.goto(address("layout-diff"));
  await expect(page.locator("g.marked title")).toHaveText(["BAND-LOPNR 26-29", "BAND-LOPNR 26-31"]);
  const widths = await page.locator("g.marked rect").evaluateAll((all) => all.map((one) => one.getAttribute("width")));
  expect(widths).toEqual(["40", "60"]);
});

test("a print has the records at full width, to fit the sheet", async ({ page, browserName }) => {
  test.skip(browserName === "firefox", "its driver cannot switch to the media of a print");
  await page.goto(address("layout-diff"));
  await page.emulateMedia({ media: "print" });
  await page.setViewportSize({ width: 680, height: 960 });
  const hidden = await page
    .locator("figure")
    .first()
    .evaluate((figure) => figure.scrollWidth - figure.clientWidth);
  expect(hidden).toBe(0);
});
