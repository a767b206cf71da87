// The size of kfm.html, and its time from drop to page beside the command's. web/bench runs it.

import { statSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { App, command, sample } from "./support/app.ts";
import { KFM_HTML } from "./support/pages.ts";

const APPLICATIONS = 3_000;
const ROUNDS = 5;

function median(seconds: number[]): number {
  return seconds.toSorted((a, b) => a - b)[seconds.length >> 1];
}

/** Builds a file of copies of the example application, and gives its name. */
function applications(): string {
  const example = JSON.parse(sample("examples/ansokan.json").buffer.toString());
  const copy = (number: number) => {
    const one = structuredClone(example.ListaAnsokan[0]);
    one.Referensnummer = `2026-${number}`;
    one.Delkrav.ListaKapital[0].GrundText = `Obetald faktura ${number}.`;
    return one;
  };
  const ListaAnsokan = Array.from({ length: APPLICATIONS }, (_, number) => copy(number));
  const buffer = Buffer.from(JSON.stringify({ Filinformation: example.Filinformation, ListaAnsokan }));
  return command([{ name: "many.json", buffer }], "build", "bf-ansokan", "many.json").stdout.trim();
}

test("size and time", async ({ page }) => {
  const name = applications();
  const path = test.info().outputPath(name);
  const ofCommand = [];
  const ofPage = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    expect(command([], "show", name, "--output", "html").status).toBe(0);
    ofCommand.push((performance.now() - start) / 1000);

    // Each round has a page that has done nothing yet, as a user's has.
    const app = await App.open(page);
    const drop = performance.now();
    await app.field("input").locator("input.file").setInputFiles(path);
    await page.waitForFunction(() => document.querySelector("[data-state=done]"));
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
    ofPage.push((performance.now() - drop) / 1000);
    await expect(app.result.locator("header")).toContainText("3,000");
  }
  const megabytes = (file: string) => `${(statSync(file).size / 1e6).toFixed(1)} MB`;
  console.log(`kfm.html is ${megabytes(KFM_HTML)}. For ${APPLICATIONS} applications in ${megabytes(path)}:`);
  console.log(`  kfm show --output html  ${median(ofCommand).toFixed(2)} s`);
  const times = (median(ofPage) / median(ofCommand)).toFixed(1);
  console.log(`  from drop to page       ${median(ofPage).toFixed(2)} s, ${times} times as long`);
});
