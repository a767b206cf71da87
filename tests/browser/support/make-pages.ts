// Makes the pages with the command, once before all tests.

import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, KFM, MARKUP, ROOT } from "./pages.ts";

const APPLICATIONS = "ABC.BF.ANSOKAN.V2.260915.xml";
const FIXTURES = join(ROOT, "tests/fixtures");
const BUILD = ["--defaults", join(ROOT, "examples/ombud.json"), "--filer", "ABC", "--number", "175"];

function kfm(exitCode: number, ...args: string[]): string {
  const run = spawnSync(KFM, args, { cwd: FOLDER, encoding: "utf8", maxBuffer: 1 << 28 });
  if (run.status !== exitCode) throw new Error(`kfm ${args.join(" ")} gave ${run.status}: ${run.error ?? run.stderr}`);
  return run.stdout;
}

function write(name: string, text: string): void {
  writeFileSync(join(FOLDER, name), text);
}

function page(name: string, exitCode: number, ...args: string[]): void {
  write(`${name}.html`, kfm(exitCode, ...args, "--now", "2026-10-01", "--output", "html"));
}

function edit(name: string, old: string, replacement: string): void {
  const text = readFileSync(join(FOLDER, name), "utf8");
  if (!text.includes(old)) throw new Error(`${name} has no ${old}`);
  write(name, text.replace(old, replacement));
}

/** An application whose capital is 100 times its number. It costs 680.00 SEK more, by the defaults. */
function application(number: number) {
  return {
    Referensnummer: `R${number}`,
    AnsokanNamn: "Exempel Energi AB",
    "Sokande/Postnummer": "722 11",
    "Sokande/Postort": "Västerås",
    "Svarande/PersonOrganisationsNummer": "19820414-2387",
    Namn1: "Testsson, Åsa",
    "Svarande/SvenskAdress/Utdelningsadress1": "Testgatan 2",
    "Svarande/Postnummer": "411 01",
    "Svarande/Postort": "Göteborg",
    "Kapital/Belopp": `${100 * number},00`,
    "Kapital/ValutaKod": "SEK",
    "Kapital/GrundText": `Obetald faktura F${number}X.`,
  };
}

type Application = ReturnType<typeof application>;

function writeTable(name: string, count: number, changes: Record<number, Partial<Application>>): void {
  const rows = Array.from({ length: count }, (_, index) => ({ ...application(index + 1), ...changes[index + 1] }));
  const line = (cells: string[]) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(";")}\n`;
  write(name, line(Object.keys(rows[0])) + rows.map((row) => line(Object.values(row))).join(""));
}

function reviews(): void {
  page("application", 0, "show", join(FIXTURES, APPLICATIONS));
  page("swedish", 0, "show", join(FIXTURES, APPLICATIONS), "--lang", "sv");
  page("masked", 0, "show", join(FIXTURES, APPLICATIONS), "--mask");
  page("notice", 0, "show", join(FIXTURES, "ABC.FORDRINGSANMALAN"));
  page("withdrawal", 0, "show", join(FIXTURES, "ABC.AMAL.ANDRING.V2.D260915"));
  page("reduction", 0, "show", join(FIXTURES, "ABC.NEDS"), "--against", join(FIXTURES, APPLICATIONS));

  write(APPLICATIONS, readFileSync(join(FIXTURES, APPLICATIONS), "utf8"));
  edit(APPLICATIONS, "Umeå</Postort>", "Umeå</Postor>");
  page("broken", 1, "show", APPLICATIONS);

  const tenDigits = { "Svarande/PersonOrganisationsNummer": "820414-2387" };
  writeTable("export.csv", 250, {
    ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((number) => [number, tenDigits])),
    7: { Namn1: MARKUP },
    8: { Namn1: "Östlund, Örjan", "Kapital/Belopp": "1 234 567,89" },
    9: { Namn1: "Zetterlund, Bo", "Kapital/ValutaKod": "EUR" },
    240: { "Kapital/Belopp": "12,500" },
  });
  const dryRun = ["build", "bf-ansokan", "export.csv", ...BUILD, "--dry-run"];
  page("held-back", 1, ...dryRun, "--hold-back", "held.csv");
  page("refused", 1, ...dryRun);
  page("refused-swedish", 1, ...dryRun, "--lang", "sv");
}

function diffs(): void {
  for (const format of ["bf-ansokan", "nedsattning"])
    kfm(0, "export", format, "--as", "spec", "--out", `new-${format}`);

  const schema = "new-bf-ansokan/schema.xsd";
  edit(schema, 'name="Namn1" type="Text36TYPE"', 'name="Namn1" type="Text25TYPE"');
  edit(schema, 'name="Handlaggare" type="Text36TYPE"', 'name="Handlaggare" type="Text72TYPE"');
  edit(
    schema,
    'name="PlusBankGiro" type="PlusBankGiroTYPE" minOccurs="0"',
    'name="PlusBankGiro" type="PlusBankGiroTYPE"',
  );
  edit(schema, '<xs:element name="AnvisadEgendom"', '<xs:element name="Tolk" type="xs:boolean" minOccurs="0"/>$&');
  writeTable("cases.csv", 2, { 2: { Referensnummer: "<img src=x>", Namn1: "Provsson-Exempelgren, Karl Örjan" } });
  kfm(0, "build", "bf-ansokan", "cases.csv", ...BUILD, "--now", "2026-09-15", "--out", "sent");
  page("schema-diff", 1, "diff", "bf-ansokan@1.3", "new-bf-ansokan", "--against", join("sent", APPLICATIONS));

  edit("new-nedsattning/layout.txt", "26-29 ", "26-31 ");
  edit("new-nedsattning/layout.txt", "30-100 ", "32-100 ");
  page("layout-diff", 1, "diff", "nedsattning@3.4", "new-nedsattning");
}

export default function makePages(): void {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  reviews();
  diffs();
}
