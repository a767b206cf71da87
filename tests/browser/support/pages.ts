// Where the command and the pages under test are.

import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

export const ROOT = resolve(import.meta.dirname, "../../..");
const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
export const KFM = process.env.KFM ?? join(TARGET, "debug/kfm");
export const KFM_HTML = process.env.KFM_HTML ?? join(TARGET, "web/quick/kfm.html");
/** The pages stay here after a run, to be looked at. */
export const FOLDER = join(TARGET, "browser");

/** Where the Firefox of this process saves files. */
export const DOWNLOADS = join(FOLDER, `downloads-${process.pid}`);

/** A name that would run a script if it were taken for markup. */
export const MARKUP = '<img src=x onerror="alert(1)"> &amp;';

export function address(name: string): string {
  return pathToFileURL(join(FOLDER, `${name}.html`)).href;
}
