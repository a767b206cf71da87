// <file-field>: a box to drop or choose files in. It fires `input` when they change.

import { find } from "./dom.js";
import { say } from "./words.js";

export class FileField extends HTMLElement {
  /** @type {Given[]} */
  files = [];
  name = this.getAttribute("name") ?? "";
  takesSeveral = this.hasAttribute("multiple");

  connectedCallback() {
    this.append(find("#file-field", HTMLTemplateElement).content.cloneNode(true));
    const label = this.child("b");
    label.id = `${this.closest("form")?.id}-${this.name}`;
    label.dataset.word = this.getAttribute("label") ?? "";
    this.setAttribute("role", "group");
    this.setAttribute("aria-labelledby", label.id);
    this.child("small").dataset.word = this.getAttribute("hint") ?? "";
    this.child(".pick").dataset.word = this.takesSeveral ? "chooseFiles" : "chooseFile";
    this.child(".pick-folder").hidden = !this.hasAttribute("folder");
    this.connectPicker(".pick", "input.file");
    this.connectPicker(".pick-folder", "input.folder");
    this.child(".remove").addEventListener("click", () => {
      this.give([]);
      this.child(".pick").focus();
    });
  }

  /** @param {string} selector */
  child(selector) {
    return find(selector, HTMLElement, this);
  }

  /**
   * @param {string} button
   * @param {string} picker
   */
  connectPicker(button, picker) {
    const input = find(picker, HTMLInputElement, this);
    input.multiple = this.takesSeveral;
    this.child(button).addEventListener("click", () => input.click());
    input.addEventListener("input", (event) => event.stopPropagation());
    input.addEventListener("change", () => {
      this.add(Array.from(input.files ?? []));
      // Otherwise the same file could not be chosen again once it is mended.
      input.value = "";
    });
  }

  /** @param {File[]} files */
  add(files) {
    if (files.length === 0) return;
    const added = files.map((file) => ({ name: file.webkitRelativePath || file.name, blob: file }));
    const names = new Set(added.map(({ name }) => name));
    const kept = this.takesSeveral ? this.files.filter(({ name }) => !names.has(name)) : [];
    this.give([...kept, ...added]);
  }

  /** @param {Given[]} files */
  give(files) {
    this.hold(files);
    this.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /**
   * As `give`, but tells nobody.
   * @param {Given[]} files
   */
  hold(files) {
    this.files = files;
    this.classList.toggle("filled", files.length > 0);
    this.child(".remove").hidden = files.length === 0;
    this.child(".chosen").textContent =
      files.length > 2 ? say("files", files.length) : files.map(({ name }) => name).join(", ");
  }
}
