// The page's own words, in English and in Swedish. Advice names some labels, as web/src/request.rs lists them.

import { findAll } from "./dom.js";

/** @type {Record<string, [string, string]>} */
const WORDS = {
  title: ["Files for Kronofogden", "Filer till Kronofogden"],
  lead: [
    "Everything is done in this window. Nothing leaves your computer.",
    "Allt görs i det här fönstret. Ingenting lämnar din dator.",
  ],
  task: ["What do you want to do?", "Vad vill du göra?"],
  check: ["Check a finished file", "Granska en färdig fil"],
  build: ["Build a file from an export", "Bygg en fil av en export"],
  reply: ["Read a receipt", "Läs en kvittens"],

  finished: ["The file to send", "Filen som ska skickas"],
  finishedHint: [
    "Drop it here: an Ansökan, a Nedsättning, a Fordringsanmälan or an Ändring A-mål.",
    "Släpp den här: en ansökan, nedsättning, fordringsanmälan eller ändring av A-mål.",
  ],
  export: ["Export", "Export"],
  exportHint: ["Drop it here: CSV, xlsx or JSON.", "Släpp den här: CSV, xlsx eller JSON."],
  map: ["Column map", "Kolumnmappning"],
  mapHint: ["If you have none, one is proposed.", "Om du inte har någon får du ett förslag."],
  defaults: ["Defaults", "Standardvärden"],
  defaultsHint: ["Optional: what all cases share.", "Valfritt: det som är lika i alla ärenden."],
  attachments: ["Attachments", "Bilagor"],
  attachmentsHint: ["If the export names any.", "Om exporten anger några."],
  applications: ["Earlier applications", "Tidigare ansökningar"],
  applicationsHint: [
    "For a Nedsättning: the files that applied for its cases, to check it against.",
    "För en nedsättning: ansökningsfilerna med ärendena, som den stäms av mot.",
  ],
  receipt: ["Receipt or SARA report", "Kvittens eller rapport från SARA"],
  receiptHint: ["Drop what Kronofogden sent back here.", "Släpp svaret från Kronofogden här."],
  sent: ["The file that was sent", "Filen som skickades"],
  sentHint: ["Optional: to find a receipt's errors in it.", "Valfritt: då pekas kvittensens fel ut i den."],
  chooseFile: ["Choose file", "Välj fil"],
  chooseFiles: ["Choose files", "Välj filer"],
  chooseFolder: ["Choose folder", "Välj mapp"],
  remove: ["Remove", "Ta bort"],
  files: ["{} files", "{} filer"],
  oneAtATime: ["Drop one file at a time, each in its own box.", "Släpp en fil i taget, var och en i sin ruta."],
  noFolder: ["A folder cannot be dropped. Use a button instead.", "Det går inte att släppa en mapp. Använd en knapp."],

  more: ["More settings", "Fler inställningar"],
  format: ["Kind of file", "Filtyp"],
  fromContent: ["Tell it from the content", "Avgör av innehållet"],
  choose: ["Choose…", "Välj…"],
  filer: ["Intressentkod", "Intressentkod"],
  number: ["Löpnummer", "Löpnummer"],
  sheet: ["Sheet", "Blad"],
  hiddenRows: ["Hidden rows", "Dolda rader"],
  refuse: ["Stop if there are any", "Stoppa om det finns några"],
  include: ["Include", "Ta med"],
  skip: ["Skip", "Hoppa över"],
  maxFindings: ["Most findings to show", "Högsta antal anmärkningar"],

  noLedger: ["This page has no ledger, and remembers no file.", "Sidan har ingen liggare och minns inga filer."],
  notChecked: [
    "It does not check that the löpnummer and the date follow your last file, that a case or a GUID is not filed " +
      "already, or what earlier reductions and payments have left of a debt.",
    "Den kontrollerar inte att löpnummer och datum följer på din förra fil, att ett ärende eller ett GUID inte redan " +
      "är inlämnat, eller vad som återstår av en skuld efter tidigare nedsättningar och betalningar.",
  ],
  caveat: [
    "kfm is not from Kronofogden, and no file has been tried against it. The error codes for a file that is not yet " +
      "sent are predictions.",
    "kfm kommer inte från Kronofogden, och ingen fil har provats mot myndigheten. Felkoderna för en fil som inte är " +
      "skickad är förutsägelser. Den svenska texten är skriven av en språkmodell.",
  ],

  example: ["Try an example", "Prova ett exempel"],
  clear: ["Start again", "Börja om"],
  working: ["Working…", "Arbetar…"],
  needsFormat: ["Choose which kind of file to build.", "Välj vilken filtyp som ska byggas."],
  needsDigits: ["Write “{}” as a whole number, in digits only.", "Skriv ”{}” som ett heltal, med enbart siffror."],
  unreadable: [
    "the file has been changed or moved since you gave it; give it again",
    "filen har ändrats eller flyttats sedan du valde den; välj den igen",
  ],
  failed: [
    "The work could not be finished. The file may be too large for this browser, or the browser too old. ({})",
    "Arbetet kunde inte slutföras. Filen kan vara för stor för webbläsaren, eller webbläsaren för gammal. ({})",
  ],

  proposal: ["Proposed column map", "Förslag till kolumnmappning"],
  proposalHint: [
    "The export has its own headings. Check that each field gets the right column. A line that starts with # does " +
      "not count: remove the # where the guess is right. Save the map for next time.",
    "Exporten har egna rubriker. Kontrollera att varje fält får rätt kolumn. En rad som börjar med # gäller inte: " +
      "ta bort tecknet där gissningen stämmer. Spara mappningen till nästa gång.",
  ],
  useMap: ["Use this map", "Använd mappningen"],
  saveMap: ["Save the map", "Spara mappningen"],
  result: ["Result", "Resultat"],
  saveFile: ["Save {}", "Spara {}"],
  savePage: ["Save this result", "Spara resultatet"],
};

/**
 * @param {string} key
 * @param {string | number} value What stands for `{}`.
 */
export function say(key, value = "") {
  return WORDS[key][document.documentElement.lang === "sv" ? 1 : 0].replace("{}", () => String(value));
}

/** Gives each element that names a word its text. */
export function putInWords() {
  for (const element of findAll("[data-word]", HTMLElement)) {
    element.textContent = say(element.dataset.word ?? "");
  }
}
