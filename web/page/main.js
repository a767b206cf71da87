// The form. Whenever it changes, the library is asked anew.

import { unpacked } from "./bytes.js";
import { find, findAll, save } from "./dom.js";
import { FileField } from "./file-field.js";
import { Library } from "./library.js";
import { clearResult, showResult } from "./result.js";
import { putInWords, say } from "./words.js";

/** How long to wait for the next key, in milliseconds. */
const TYPING_PAUSE = 400;
const LANGUAGE_KEY = "kfm-language";
const MAP_NAME = "columns.toml";

const statusLine = find("#status", HTMLElement);
const bar = find("progress", HTMLProgressElement);
const editor = find("#editor", HTMLElement);
const proposal = find("#proposal", HTMLTextAreaElement);
const library = new Library(hear);
/** The maps that have come from the editor. */
const usedMaps = new WeakSet();
let timer = 0;
/** The proposal as it came, to tell whether the user has edited it. */
let proposed = "";

function currentForm() {
  return find(`#${find("[name=task]:checked", HTMLInputElement).value}`, HTMLFormElement);
}

/** @param {string} name */
function fileField(name) {
  return find(`file-field[name=${name}]`, FileField, currentForm());
}

/**
 * @param {"idle" | "working" | "done" | "stopped"} state
 * @param {string} text
 */
function setStatus(state, text = "") {
  statusLine.dataset.state = state;
  statusLine.textContent = text;
  bar.hidden = state !== "working";
  bar.removeAttribute("value");
}

/**
 * @param {HTMLFormElement} form
 * @returns {Work}
 */
function workOf(form) {
  /** @type {Record<string, unknown>} */
  const request = { task: form.id, language: document.documentElement.lang, now: Date.now() };
  for (const [name, value] of new FormData(form)) {
    const isNumber = form.querySelector(`[name=${name}][inputmode=numeric]`);
    if (value !== "") request[name] = isNumber ? Number(value) : value;
  }
  /** @type {Blob[]} */
  const blobs = [];
  for (const field of findAll("file-field", FileField, form)) {
    const files = field.files.map(({ name, blob }) => ({ index: blobs.push(blob) - 1, name, size: blob.size }));
    request[field.name] = field.takesSeveral ? files : files[0];
  }
  return { request, blobs, unreadable: say("unreadable") };
}

/** @param {number} delay In milliseconds. */
function refresh(delay = 0) {
  const form = currentForm();
  clearTimeout(timer);
  library.cancel();
  clearResult();
  const hasInput = fileField("input").files.length > 0;
  if (form.id !== "build" || !hasInput) editor.hidden = true;
  const faulty = form.querySelector(":invalid");
  if (!hasInput) {
    setStatus("idle");
  } else if (faulty) {
    const label = faulty.previousElementSibling?.textContent ?? "";
    setStatus("stopped", faulty instanceof HTMLSelectElement ? say("needsFormat") : say("needsDigits", label));
  } else {
    setStatus("working", say("working"));
    timer = window.setTimeout(() => library.run(workOf(form)), delay);
  }
}

/** @param {FromWorker} message */
function hear(message) {
  switch (message.kind) {
    case "formats":
      return listFormats(message.formats);
    case "progress":
      bar.value = message.share;
      return;
    case "failure":
      return setStatus("stopped", say("failed", message.cause));
    case "answer":
      if (currentForm().id === "build") propose(message.answer.proposal);
      return showResult(message.answer, fileField("input").files[0].name, (verdict, page) => {
        acceptDrops(page);
        setStatus("done", verdict);
      });
  }
}

/** @param {FormatName[]} formats */
function listFormats(formats) {
  for (const select of findAll("select[name=format]", HTMLSelectElement).filter(({ length }) => length === 1)) {
    select.append(...formats.map(({ name, title }) => new Option(`${title} ${name.split("@")[1]}`, name)));
  }
  find("#example", HTMLButtonElement).disabled = false;
}

/**
 * Shows the editor while there is a new `map` or the edited one is in use. The user's edits are never overwritten.
 * @param {string | null} map
 */
function propose(map) {
  editor.hidden = map === null && !usedMaps.has(fileField("map").files[0]);
  if (map === null) return;
  if (proposal.value === proposed) proposal.value = map;
  proposed = map;
}

function useEditedMap() {
  const map = editedMap();
  usedMaps.add(map);
  fileField("map").give([map]);
}

function forgetProposal() {
  proposed = "";
  proposal.value = "";
}

function editedMap() {
  return { name: MAP_NAME, blob: new Blob([proposal.value], { type: "application/toml" }) };
}

function clearForm() {
  const form = currentForm();
  form.reset();
  for (const field of findAll("file-field", FileField, form)) field.hold([]);
  if (form.id === "build") forgetProposal();
}

function fillInExample() {
  const form = currentForm();
  clearForm();
  for (const { dataset, text } of findAll(`[data-example=${form.id}]`, HTMLScriptElement)) {
    fileField(dataset.field ?? "").hold([{ name: dataset.name ?? "", blob: unpacked(text) }]);
  }
  if (form.id !== "build") return;
  find("[name=format]", HTMLSelectElement, form).value = find("[value^=bf-ansokan]", HTMLOptionElement, form).value;
  find("[name=filer]", HTMLInputElement, form).value = "ABC";
  find("[name=number]", HTMLInputElement, form).value = "175";
}

/**
 * A file that is dropped beside every box goes in the first. The browser would otherwise leave the page for it.
 * @param {Document} page
 */
function acceptDrops(page) {
  page.addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  page.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const box = event.target instanceof Element && event.target.closest("file-field");
    const field = box instanceof FileField ? box : fileField("input");
    const files = Array.from(event.dataTransfer.files);
    // A page on disk may not look into a dropped folder.
    const hasFolder = Array.from(event.dataTransfer.items).some((item) => item.webkitGetAsEntry()?.isDirectory);
    if (hasFolder) setStatus("stopped", say("noFolder"));
    else if (files.length > 1 && !field.takesSeveral) setStatus("stopped", say("oneAtATime"));
    else field.add(files);
  });
}

/** @param {string} language */
function setLanguage(language) {
  document.documentElement.lang = language;
  for (const button of findAll(".languages button", HTMLButtonElement)) {
    button.setAttribute("aria-pressed", String(button.lang === language));
  }
  putInWords();
  for (const field of findAll("file-field", FileField)) field.hold(field.files);
}

/** The browser's storage, which an office may have turned off. */
function storage() {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

customElements.define("file-field", FileField);
setLanguage(storage()?.getItem(LANGUAGE_KEY) === "sv" ? "sv" : "en");
acceptDrops(document);

for (const button of findAll(".languages button", HTMLButtonElement)) {
  button.addEventListener("click", () => {
    setLanguage(button.lang);
    refresh();
    storage()?.setItem(LANGUAGE_KEY, button.lang);
  });
}
for (const form of document.forms) {
  form.addEventListener("input", ({ target }) => refresh(target instanceof HTMLInputElement ? TYPING_PAUSE : 0));
  form.addEventListener("submit", (event) => event.preventDefault());
}
find("#tasks", HTMLElement).addEventListener("change", () => {
  for (const form of document.forms) form.hidden = form !== currentForm();
  refresh();
});
find("#example", HTMLElement).addEventListener("click", () => {
  fillInExample();
  refresh();
});
find("#clear", HTMLElement).addEventListener("click", () => {
  clearForm();
  refresh();
});
find("#use-map", HTMLElement).addEventListener("click", useEditedMap);
find("#save-map", HTMLElement).addEventListener("click", () => save(editedMap()));
