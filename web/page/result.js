// Showing an answer: its page in a frame, its notes, and a button for each file to save.

import { find, save } from "./dom.js";
import { say } from "./words.js";

const result = find("#result", HTMLElement);

/** Takes the answer away, so that no file can be saved that the form no longer describes. */
export function clearResult() {
  result.hidden = true;
  for (const part of result.children) part.replaceChildren();
}

/**
 * @param {string} label
 * @param {Given} file
 * @param {string} className
 */
function saveButton(label, file, className = "") {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: label, className });
  button.addEventListener("click", () => save(file));
  return button;
}

/**
 * Makes `frame` as high as its page, so that there is only one thing to scroll.
 * @param {HTMLIFrameElement} frame
 * @param {Document} page
 */
function blendIn(frame, page) {
  const style = page.createElement("style");
  style.textContent = "@media screen { html { overflow-y: hidden } body { padding: 4px } }";
  page.head.append(style);
  const fit = () => {
    frame.style.height = `${page.documentElement.offsetHeight}px`;
  };
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(page.documentElement);
  fit();
}

/**
 * @param {Answer} answer
 * @param {string} name That of the input.
 * @param {(verdict: string, page: Document) => void} onShown
 */
export function showResult(answer, name, onShown) {
  const frame = Object.assign(document.createElement("iframe"), { title: say("result"), srcdoc: answer.page });
  frame.addEventListener(
    "load",
    () => {
      const page = frame.contentDocument;
      if (!page) return;
      const saved = { name: `${name}.html`, blob: new Blob([answer.page], { type: "text/html" }) };
      find("#saving", HTMLElement).replaceChildren(
        ...answer.built.map((file) => saveButton(say("saveFile", file.name), file, "primary")),
        saveButton(say("savePage"), saved),
      );
      const notes = answer.notes.map((note) => Object.assign(document.createElement("p"), { textContent: note }));
      find("#notes", HTMLElement).replaceChildren(...notes);
      result.hidden = false;
      blendIn(frame, page);
      onShown(page.querySelector(".verdict h2")?.textContent ?? "", page);
    },
    { once: true },
  );
  find("#frame", HTMLElement).replaceChildren(frame);
}
