// What a user does in kfm.html.

import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { App, BUILD, CHECK, command, edited, REPLY, sample } from "./support/app.ts";
import { MARKUP, ROOT } from "./support/pages.ts";
import { expectNoSidewaysScrolling, expectSoundPage, NARROW, test } from "./support/test.ts";

const APPLICATIONS = sample("tests/fixtures/ABC.BF.ANSOKAN.V2.260915.xml");
const DEFAULTS = sample("examples/ombud.json");
const SAVE_FILE = /^Save ABC/;

test("it opens sound, and says what it cannot check", async ({ page }) => {
  await App.open(page);
  await expect(page.locator("#ledger")).toContainText(/no ledger.*löpnummer.*filed already/);
  await expectSoundPage(page);
});

test("its policy names no place that anything could be fetched from", async ({ page }) => {
  await App.open(page);
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  expect(policy).toMatch(/^default-src 'none';.*form-action 'none'/);
  expect(policy?.replace(/'[a-z-]+'|[a-z]+-(src|uri|action)|;/g, "").trim()).toBe("blob:");
});

for (const [task, verdict] of [
  [CHECK, /No errors/i],
  [BUILD, /ABC\.BF\.ANSOKAN\.V2\.261001\.xml is built, with 2 handlingar/],
  [REPLY, /The file was rejected.*Next:/s],
] as const) {
  test(`"${task}" has an example, and is sound with it`, async ({ page }) => {
    const app = await App.open(page, task);
    await app.button("Try an example").click();
    await app.shown();
    await expect(app.result.locator(".verdict")).toContainText(verdict);
    await app.form.getByText("More settings").click();
    await expectSoundPage(page);
    await expectSoundPage(page, page.frames()[1]);
    await app.button("Start again").click();
    await expect(page.locator("iframe")).toHaveCount(0);
  });
}

test("Swedish changes the labels and the result, and is remembered", async ({ page }) => {
  const app = await App.open(page, REPLY);
  await app.button("Try an example").click();
  await app.button("Svenska").click();
  await app.shown();
  await expect(app.result.locator("h2")).toHaveText("Filen avvisades");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("lang", "sv");
  await expect(page.locator("#ledger")).toContainText("ingen liggare");
  await page.setViewportSize(NARROW);
  await expectNoSidewaysScrolling(page);
});

test("a file is built and saved by keyboard alone", async ({ page }) => {
  const app = await App.open(page);
  const tabTo = async (text: RegExp) => {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press("Tab");
      if (text.test(await page.evaluate(() => document.activeElement?.textContent ?? ""))) return;
    }
    throw new Error(`Tab never reaches ${text}`);
  };
  await page.getByLabel(CHECK).focus();
  await page.keyboard.press("ArrowRight");
  await tabTo(/^Try an example/);
  await page.keyboard.press("Enter");
  await app.shown();
  await tabTo(SAVE_FILE);
  const { name } = await app.savedBy(() => page.keyboard.press("Enter"));
  expect(name).toBe("ABC.BF.ANSOKAN.V2.261001.xml");
});

test("a finding leads to its case, and the frame grows with the review", async ({ page }) => {
  const app = await App.open(page);
  await app.drop("input", edited(APPLICATIONS, "198204142387", "198204142388"));
  await app.shown();
  await app.result.locator("#findings a").first().click();
  await expect(app.result.locator("tbody [aria-expanded=true]")).toBeFocused();
  const hidden = () => app.result.locator("html").evaluate((root) => root.scrollHeight - root.clientHeight);
  await expect.poll(hidden).toBeLessThanOrEqual(1);
});

test("markup in a name stays text, in a file's name and in a receipt too", async ({ page }) => {
  const app = await App.open(page, BUILD);
  await app.button("Try an example").click();
  const table = edited(sample("examples/exports/ansokan.csv"), "Exempel Fastigheter AB", "<img src=x>");
  await app.drop("input", { ...table, name: MARKUP });
  await app.shown();
  await expect(app.field("input")).toContainText(MARKUP);
  await expect(app.result.locator("header")).toContainText(MARKUP);
  await expect(app.result.locator("main")).toContainText("<img src=x>");
  await expect(app.result.locator("img")).toHaveCount(0);

  await page.getByLabel(REPLY).check();
  await app.drop("input", { ...edited(sample("examples/ABC.NEDS.KVITTENS"), "avvisad", "<img src=x>"), name: MARKUP });
  await app.shown();
  await expect(app.result.locator("h1")).toHaveText(MARKUP);
  await expect(app.result.locator("main")).toContainText("<img src=x>");
  await expect(app.result.locator("img").or(app.result.locator("script"))).toHaveCount(0);
  await expect(page.locator("img")).toHaveCount(0);
});

test("an export without a map gets the command's proposal, to edit, use and save", async ({ page }) => {
  const table = sample("examples/exports/ansokan.csv");
  const app = await App.open(page, BUILD);
  await app.drop("input", table);
  await expect(page.locator("#status")).toHaveText("Choose which kind of file to build.");
  await app.fillIn("bf-ansokan", "175");
  await app.drop("defaults", DEFAULTS);
  await app.shown();
  const editor = page.getByLabel("Proposed column map");
  const { stdout } = command([table, DEFAULTS], "columns", "bf-ansokan", table.name, "--defaults", DEFAULTS.name);
  await expect(editor).toHaveValue(stdout.replaceAll("--defaults", "“Defaults”"));
  await expect(app.button(SAVE_FILE)).toHaveCount(0);
  await expectSoundPage(page);

  const map = sample("examples/exports/ansokan.toml").buffer.toString();
  await editor.fill(map);
  await app.button("Use this map").click();
  await app.shown();
  await expect(app.button(SAVE_FILE)).toHaveCount(1);
  expect((await app.saved("Save the map")).buffer.toString()).toBe(map);
});

test("a change to the form takes the built file away at once", async ({ page }) => {
  const app = await App.open(page, BUILD);
  await app.button("Try an example").click();
  await app.shown();
  await app.form.getByLabel("Löpnummer").fill("17x");
  expect(await app.button(SAVE_FILE).count()).toBe(0);
  await expect(page.locator("#status")).toContainText("“Löpnummer” as a whole number");
  await app.form.getByLabel("Löpnummer").fill("");
  expect(await app.shown()).toContain("Give the löpnummer (“Löpnummer”)");
  await app.form.getByLabel("Löpnummer").fill("176");
  await app.shown();
  expect((await app.saved(SAVE_FILE)).buffer.toString()).toContain("<Fillopnummer>176<");
});

test("attachments come from a folder, and one file is never taken for two", async ({ page }) => {
  const table = sample("examples/exports/wide.csv");
  const app = await App.open(page, BUILD);
  await app.fillIn("bf-ansokan", "175");
  await app.drop("map", sample("examples/exports/wide.toml"));
  await app.drop("defaults", DEFAULTS);
  await app.drop("input", table);
  expect(await app.shown()).toContain("neither base64 nor a file that exists");
  await app.field("attachments").locator("input.folder").setInputFiles(join(ROOT, "examples/exports/bilagor"));
  expect(await app.shown()).toContain("is built");

  await app.field("attachments").getByText("Remove").click();
  await app.drop("attachments", sample("examples/exports/bilagor/faktura-10010.pdf"));
  await app.drop("input", edited(table, "bilagor\\faktura-10060.pdf", "andra/faktura-10010.pdf"));
  expect(await app.shown()).toContain("already used as bilagor/faktura-10010.pdf");
});

test("a file over the limit gets the command's message", async ({ page }) => {
  const path = test.info().outputPath("huge.xml");
  mkdirSync(test.info().outputPath(), { recursive: true });
  writeFileSync(path, APPLICATIONS.buffer);
  // It is sparse, and takes no room.
  truncateSync(path, 5 * 2 ** 30);
  const app = await App.open(page);
  await app.field("input").locator("input.file").setInputFiles(path);
  await app.shown();
  const { stdout, stderr } = command([], "show", "huge.xml");
  truncateSync(path);
  const message = await app.result.locator(".card p").first().innerText();
  expect(message).toContain("4 GiB");
  expect(stdout + stderr).toContain(message);
});

test("long work shows its progress, and the page answers meanwhile", async ({ page }) => {
  const rows = Array.from({ length: 20_000 }, (_, number) => `ABC;R${number};1;100\n`);
  const buffer = Buffer.from(`OMB-KOD;OMB-REFNR;LOPNR-DELKRAV;KAPITAL\n${rows.join("")}`);
  const app = await App.open(page, BUILD);
  await app.fillIn("nedsattning", "31");
  await app.drop("input", { name: "long.csv", buffer });
  await page.waitForFunction(() => document.querySelector("progress")?.value, undefined, { timeout: 60_000 });
  await app.button("Try an example").click();
  expect(await app.shown()).toContain("ansokan.csv");
});
