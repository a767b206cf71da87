// kfm.html as a user handles it, and the command that it must agree with.

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, type FrameLocator, type Locator, type Page, test } from "@playwright/test";
import { DOWNLOADS, KFM, KFM_HTML, ROOT } from "./pages.ts";

export const NOW = "2026-10-01T10:00:00+02:00";
export const CHECK = "Check a finished file";
export const BUILD = "Build a file from an export";
export const REPLY = "Read a receipt";

export type File = { name: string; buffer: Buffer };

/** The file at `path` in the repository. */
export function sample(path: string): File {
  return { name: basename(path), buffer: readFileSync(join(ROOT, path)) };
}

export function edited(file: File, old: string, replacement: string): File {
  const text = file.buffer.toString("latin1");
  if (!text.includes(old)) throw new Error(`${file.name} has no ${old}`);
  return { name: file.name, buffer: Buffer.from(text.replace(old, replacement), "latin1") };
}

/** Runs the command in the test's own folder, with `files` in it. */
export function command(files: File[], ...args: string[]) {
  const cwd = test.info().outputPath();
  mkdirSync(cwd, { recursive: true });
  for (const { name, buffer } of files) writeFileSync(join(cwd, name), buffer);
  const run = spawnSync(KFM, [...args, "--now", NOW], { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  if (run.error) throw run.error;
  return run;
}

export class App {
  readonly page: Page;
  readonly form: Locator;
  readonly result: FrameLocator;

  private constructor(page: Page) {
    this.page = page;
    this.form = page.locator("form:visible");
    this.result = page.frameLocator("iframe");
  }

  static async open(page: Page, task = CHECK): Promise<App> {
    await page.goto(pathToFileURL(KFM_HTML).href);
    await page.evaluate((now) => {
      Date.now = () => now;
    }, Date.parse(NOW));
    await expect(page.locator("#example")).toBeEnabled({ timeout: 60_000 });
    await page.getByLabel(task).check();
    return new App(page);
  }

  field(name: string): Locator {
    return this.form.locator(`file-field[name=${name}]`);
  }

  button(name: string | RegExp): Locator {
    return this.page.locator("button:visible").filter({ hasText: name });
  }

  /** Drops `files` in the box for `name`. */
  async drop(name: string, ...files: File[]): Promise<void> {
    const packed = files.map((file) => ({ name: file.name, base64: file.buffer.toString("base64") }));
    await this.field(name).evaluate((box, packed) => {
      const dataTransfer = new DataTransfer();
      for (const { name, base64 } of packed) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
      }
      box.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, packed);
  }

  async fillIn(format: string, number: string): Promise<void> {
    const value = await this.form.locator(`option[value^="${format}@"]`).first().getAttribute("value");
    await this.form.getByLabel("Kind of file").selectOption(value);
    await this.form.getByLabel("Intressentkod").fill("ABC");
    await this.form.getByLabel("Löpnummer").fill(number);
  }

  /** Waits for the result, and gives its HTML. */
  async shown(): Promise<string> {
    await this.page.waitForFunction(() => !document.querySelector("[data-state=working]"));
    expect(await this.page.locator("#status").evaluate((line) => [line.dataset.state, line.textContent])).toEqual([
      "done",
      expect.anything(),
    ]);
    return (await this.page.locator("iframe").getAttribute("srcdoc")) ?? "";
  }

  /** Clicks a button, and gives the file that the browser saves. */
  saved(button: string | RegExp): Promise<File> {
    return this.savedBy(() => this.button(button).click());
  }

  async savedBy(action: () => Promise<void>): Promise<File> {
    if (test.info().project.name === "firefox") return savedInFolder(action);
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) };
  }
}

/** The driver of Firefox does not tell of a download from a blob. */
async function savedInFolder(action: () => Promise<void>): Promise<File> {
  rmSync(DOWNLOADS, { recursive: true, force: true });
  mkdirSync(DOWNLOADS, { recursive: true });
  await action();
  const isWhole = (name: string) => !name.endsWith(".part") && statSync(join(DOWNLOADS, name)).size > 0;
  await expect(() => expect(readdirSync(DOWNLOADS).map(isWhole)).toEqual([true])).toPass({ timeout: 10_000 });
  const [name] = readdirSync(DOWNLOADS);
  return { name, buffer: readFileSync(join(DOWNLOADS, name)) };
}
