// kfm.html gives the command's findings, and builds the command's files.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { App, BUILD, command, type File, REPLY, sample } from "./support/app.ts";
import { ROOT } from "./support/pages.ts";
import { test } from "./support/test.ts";

type Export = { format: string; input: File; map?: File; defaults?: File; applications?: File };

const FINISHED = [
  "ABC.BF.ANSOKAN.V2.260915.xml",
  "ABC.NEDS",
  "ABC.FORDRINGSANMALAN",
  "ABC.AMAL.ANDRING.V2.D260915",
].map((name) => sample(`tests/fixtures/${name}`));
const REPLIES = [
  "ABC.NEDS.KVITTENS",
  "exports/ABC.NEDS.KVITTENS",
  "exports/ABC.nedsattningrapport",
  "exports/KFM.ABC.BF.ANSOKAN.V2.260915.KVITTENS.xml",
].map((name) => sample(`examples/${name}`));
const ATTACHMENTS = ["10010", "10060"].map((number) => sample(`examples/exports/bilagor/faktura-${number}.pdf`));

const defaults = sample("examples/ombud.json");

function mapped(format: string, name: string): Export {
  return { format, input: sample(`examples/exports/${name}.csv`), map: sample(`examples/exports/${name}.toml`) };
}

const EXPORTS: Export[] = [
  { ...mapped("bf-ansokan", "ansokan"), defaults },
  { format: "nedsattning", input: sample("examples/nedsattning.csv") },
  { format: "bf-ansokan", input: sample("examples/ansokan.json") },
  { format: "bf-ansokan", input: sample("examples/ansokan.csv"), defaults },
  { format: "fordringsanmalan", input: sample("examples/fordringsanmalan.csv") },
  { format: "amal-andring", input: sample("examples/amal-andring.csv") },
  mapped("fordringsanmalan", "fordringsanmalan"),
  mapped("amal-andring", "amal-andring"),
  { ...mapped("bf-ansokan", "wide"), defaults },
  { format: "bf-ansokan", input: sample("examples/exports/wide.json"), defaults },
];

/** Advice names a flag in the command, and a label on the page. */
function withoutSettings(text: string): string {
  return text.replace(/--hidden-rows \w+|--[a-z-]{4,}(?=[ .,;)])|kfm validate|“[^”]*”/g, "SETTING");
}

function withoutGuids(file: Buffer): string {
  return file.toString("latin1").replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, "GUID");
}

/** `count` copies of `file`, each with one fault. They are the same in every run. */
function damaged(file: File, count: number): File[] {
  let state = file.buffer.length;
  const below = (limit: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  const text = file.buffer.toString("latin1");
  const digits = Array.from(text.matchAll(/\d/g), ({ index }) => index);
  const splice = (at: number, length: number, put: string) => text.slice(0, at) + put + text.slice(at + length);
  const faults = [
    () => splice(digits[below(digits.length)], 1, "0123456789x,-"[below(13)]),
    () => splice(below(text.length), 1, String.fromCharCode(below(256))),
    () => splice(below(text.length), 1 + below(40), ""),
    () => splice(digits[below(digits.length)], 0, ["<", "&", '"', ";", "\n", "9".repeat(40)][below(6)]),
    () => text.slice(0, below(text.length)),
  ];
  return Array.from({ length: count }, (_, index) => ({
    name: file.name,
    buffer: Buffer.from(faults[index % faults.length](), "latin1"),
  }));
}

/** Holds a result that is no review to what the command has printed. */
async function expectSameWords(app: App, printed: string): Promise<void> {
  const { findings, sentences } = await app.result.locator("main").evaluate((main) => {
    const texts = (selector: string) =>
      Array.from(main.querySelectorAll(selector), (one) => one.lastChild?.textContent);
    return { findings: texts(".card > p:first-of-type"), sentences: texts("p") };
  });
  expect(sentences).not.toEqual([]);
  for (const sentence of sentences) expect(withoutSettings(printed)).toContain(withoutSettings(sentence ?? "").trim());
  const messages = Array.from(printed.matchAll(/^(?:error|warning)\[.*?\]: (.*)$/gm), (match) => match[1]);
  expect(findings.filter((finding) => messages.includes(finding ?? ""))).toEqual(messages);
}

async function expectSameReview(app: App, file: File): Promise<void> {
  await app.drop("input", file);
  const { stdout, stderr } = command([file], "show", file.name, "--output", "html");
  const shown = await app.shown();
  if (stdout.startsWith("<!DOCTYPE")) expect(withoutSettings(shown)).toBe(withoutSettings(stdout));
  else await expectSameWords(app, stdout + stderr);
}

async function expectSameReply(app: App, file: File, sent?: File): Promise<void> {
  await app.drop("input", file);
  const { stdout, stderr } = sent
    ? command([file, sent], "receipt", file.name, "--file", sent.name)
    : command([file], "receipt", file.name);
  await app.shown();
  await expectSameWords(app, stdout + stderr);
}

/** Fills in all but the input, and gives the command's arguments for the same. */
async function prepare(app: App, { format, input, ...others }: Export): Promise<string[]> {
  await app.fillIn(format, "175");
  const args = ["build", format, input.name, "--filer", "ABC", "--number", "175", "--force"];
  for (const [name, flag] of [
    ["map", "--columns"],
    ["defaults", "--defaults"],
    ["applications", "--against"],
  ] as const) {
    const file = others[name];
    if (!file) continue;
    await app.drop(name, file);
    args.push(flag, file.name);
  }
  return args;
}

async function expectSameFindings(app: App, { input, map, defaults, applications }: Export, args: string[]) {
  await app.drop("input", input);
  const files = [input, map, defaults, applications].filter((file) => file !== undefined);
  const { stdout, status } = command(files, ...args, "--dry-run", "--output", "html");
  const findings = (html: string) => withoutSettings(html.match(/<section id="findings">.*?<\/section>/s)?.[0] ?? "");
  expect(stdout).toContain('id="verdict"');
  expect(findings(await app.shown())).toBe(findings(stdout));
  expect(await app.button(/^Save ABC/).count()).toBe(status === 0 ? 1 : 0);
}

async function expectSameFile(app: App, one: Export): Promise<void> {
  const args = await prepare(app, one);
  await expectSameFindings(app, one, args);
  const { stdout, status } = command([], ...args);
  expect(status).toBe(0);
  const path = stdout.trim();
  const saved = await app.saved(/^Save ABC/);
  expect(path).toContain(saved.name);
  expect(withoutGuids(saved.buffer)).toBe(withoutGuids(readFileSync(test.info().outputPath(path))));
}

for (const file of FINISHED) {
  test(`${file.name} and 25 damaged copies get the command's page`, async ({ page }) => {
    const app = await App.open(page);
    for (const copy of [file, ...damaged(file, 25)]) await expectSameReview(app, copy);
  });
}

test("the receipts, the report and 40 damaged copies get the command's words", async ({ page }) => {
  const app = await App.open(page, REPLY);
  for (const file of REPLIES) {
    for (const copy of [file, ...damaged(file, 10)]) await expectSameReply(app, copy);
  }
});

test("a receipt's errors are found in the file that was sent, and another file is told from it", async ({ page }) => {
  const table = sample("examples/nedsattning.csv");
  command([table], "build", "nedsattning", table.name, "--filer", "ABC", "--number", "31");
  const sent = { name: "ABC.NEDS", buffer: readFileSync(test.info().outputPath("ABC.NEDS")) };
  const app = await App.open(page, REPLY);
  await app.drop("sent", sent);
  await expectSameReply(app, REPLIES[0], sent);
  await expect(app.result.locator(".card h3")).toContainText([/line \d/]);
  await app.drop("sent", FINISHED[0]);
  await expectSameReply(app, REPLIES[0], FINISHED[0]);
  await expect(app.result.locator("main")).toContainText("for another file");
});

test("each example gives the command's file", async ({ page }) => {
  const app = await App.open(page, BUILD);
  cpSync(join(ROOT, "examples/exports/bilagor"), test.info().outputPath("bilagor"), { recursive: true });
  for (const one of EXPORTS) {
    await app.button("Start again").click();
    await app.drop("attachments", ...ATTACHMENTS);
    await test.step(one.input.name, () => expectSameFile(app, one));
  }
});

test("payments are set against applications, as by the command", async ({ page }) => {
  const app = await App.open(page, BUILD);
  await app.button("Try an example").click();
  await app.shown();
  const applications = await app.saved(/^Save ABC/);
  await app.button("Start again").click();
  const map = '[fields]\nOMB-KOD = "ABC"\nOMB-REFNR = "{Ärende}"\n[paid]\nINK-KRAV = "{Betalt}"\n';
  await expectSameFile(app, {
    format: "nedsattning",
    input: { name: "paid.csv", buffer: Buffer.from("Ärende;Betalt\n2026-1001;50\n") },
    map: { name: "paid.toml", buffer: Buffer.from(map) },
    applications,
  });
  await expect(app.result.locator(".figure")).toHaveText(["130.00 SEK"]);
});

test("a workbook gives the command's file", async ({ page }) => {
  await expectSameFile(await App.open(page, BUILD), {
    format: "nedsattning",
    input: sample("tests/fixtures/nedsattning.xlsx"),
  });
});

for (const one of EXPORTS.slice(0, 3)) {
  test(`20 damaged copies of ${one.input.name} get the command's findings`, async ({ page }) => {
    const app = await App.open(page, BUILD);
    const args = await prepare(app, one);
    for (const input of damaged(one.input, 20)) await expectSameFindings(app, { ...one, input }, args);
  });
}
