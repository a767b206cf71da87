// Sorts, filters and folds the table of cases. Every word and amount is already on the page.

/** How many cases are in view at first, and how many "Show more" adds. */
const BATCH = 200;

const language = document.documentElement.lang;
const collator = new Intl.Collator(language, { numeric: true });

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Without case, accents and the marks within numbers, so that a number is found however it is typed.
 * @param {string} text
 */
function folded(text) {
  return text
    .normalize("NFD")
    .replace(/\p{Mark}|[-.,\u00a0]/gu, "")
    .toLowerCase();
}

/**
 * Puts each of `values` where `template` has its name in braces.
 * @param {string | undefined} template
 * @param {Record<string, number | string>} values
 */
function filledIn(template, values) {
  return (template ?? "").replace(/\{(\w+)\}/g, (_, name) => values[name].toLocaleString(language));
}

/**
 * Moves what `cell` holds into a button.
 * @param {HTMLElement} cell
 */
function makeButton(cell) {
  const button = document.createElement("button");
  button.type = "button";
  button.append(...cell.childNodes);
  cell.append(button);
  return button;
}

class Case {
  /** @param {HTMLTableSectionElement} body */
  constructor(body) {
    this.body = body;
    this.cells = body.rows[0].cells;
    this.tags = (body.dataset.tags ?? "").split(" ");
    this.button = makeButton(find("th", HTMLElement, body));
    /** @type {string | undefined} */
    this.text = undefined;
    this.setOpen(false);
    body.rows[0].addEventListener("click", (event) => {
      const isSelecting = event.target !== this.button && getSelection()?.type === "Range";
      if (!isSelecting) this.setOpen(!body.classList.contains("open"));
    });
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    this.body.classList.toggle("open", isOpen);
    this.button.setAttribute("aria-expanded", String(isOpen));
  }

  /** @param {string} word */
  mentions(word) {
    this.text ??= folded(this.body.textContent ?? "");
    return this.text.includes(word);
  }

  /** @param {number} column */
  sortKey(column) {
    const cell = this.cells[column];
    return cell.dataset.key === undefined ? (cell.textContent ?? "") : Number(cell.dataset.key);
  }
}

/**
 * @param {number | string} a
 * @param {number | string} b
 */
function compare(a, b) {
  return typeof a === "number" && typeof b === "number"
    ? Number(a > b) - Number(a < b)
    : collator.compare(`${a}`, `${b}`);
}

class CaseTable {
  /** @param {HTMLTableElement} table */
  constructor(table) {
    this.table = table;
    // Copied first, since the live collection is counted anew after each change that a case makes.
    this.inFileOrder = Array.from(table.tBodies).map((body) => new Case(body));
    this.cases = this.inFileOrder;
    this.headings = Array.from(table.rows[0].cells);
    this.search = find("#search", HTMLInputElement);
    this.only = find("#only", HTMLSelectElement);
    this.more = find("#more", HTMLButtonElement);
    this.inView = BATCH;
  }

  start() {
    for (const heading of this.headings) makeButton(heading).addEventListener("click", () => this.sortBy(heading));
    this.headings[0].setAttribute("aria-sort", "ascending");
    this.search.addEventListener("input", () => this.filter());
    this.only.addEventListener("change", () => this.filter());
    this.more.addEventListener("click", () => this.showMore());
    find("#open-all", HTMLElement).addEventListener("click", () => this.setAllOpen(true));
    find("#close-all", HTMLElement).addEventListener("click", () => this.setAllOpen(false));
    find("#print", HTMLElement).addEventListener("click", () => print());
    document.addEventListener("click", (event) => this.followLink(event));
    addEventListener("hashchange", () => this.reveal(location.hash));
    this.filter();
    this.table.classList.add("ready");
    this.reveal(location.hash);
  }

  matching() {
    return this.cases.filter((one) => !one.body.hidden);
  }

  filter() {
    const words = folded(this.search.value).split(/\s+/).filter(Boolean);
    const tag = this.only.value;
    for (const one of this.cases) {
      one.body.hidden = !((tag === "" || one.tags.includes(tag)) && words.every((word) => one.mentions(word)));
    }
    this.inView = BATCH;
    this.update();
  }

  /** @param {HTMLTableCellElement} heading */
  sortBy(heading) {
    // The largest amounts and the most errors are what one looks for, so those columns start from the top.
    const present = heading.getAttribute("aria-sort");
    const isDescending = present ? present === "ascending" : heading.matches(".amount, .status");
    for (const other of this.headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    const keyed = this.inFileOrder.map((one) => ({ one, key: one.sortKey(heading.cellIndex) }));
    keyed.sort((a, b) => (isDescending ? compare(b.key, a.key) : compare(a.key, b.key)));
    // Taken out from the end, since Chromium goes through all the cases after one that is removed.
    for (const one of this.cases.toReversed()) one.body.remove();
    this.cases = keyed.map(({ one }) => one);
    for (const one of this.cases) this.table.append(one.body);
    this.update();
  }

  showMore() {
    const next = this.matching()[this.inView];
    this.inView += BATCH;
    this.update();
    next.button.focus();
  }

  /** @param {boolean} isOpen */
  setAllOpen(isOpen) {
    for (const one of isOpen ? this.matching() : this.cases) one.setOpen(isOpen);
  }

  /** @param {MouseEvent} event */
  followLink(event) {
    const hash = event.target instanceof Element && event.target.closest("a")?.getAttribute("href");
    if (!hash) return;
    // Followed by hand, since the case may be out of view, and a page in a frame may have no address of its own.
    event.preventDefault();
    location.hash = hash;
    this.reveal(hash);
  }

  /**
   * Opens and goes to the case that `hash` names, even if the filter has hidden it.
   * @param {string} hash
   */
  reveal(hash) {
    const target = this.cases.find((one) => `#${one.body.id}` === hash);
    if (!target) return;
    if (target.body.hidden) {
      this.search.value = "";
      this.only.value = "";
      this.filter();
    }
    this.inView = Math.max(this.inView, this.matching().indexOf(target) + 1);
    this.update();
    target.setOpen(true);
    target.body.scrollIntoView();
    target.button.focus({ preventScroll: true });
  }

  /** Puts the first cases that match in view, and says how many there are, on the screen and for a print. */
  update() {
    const matching = this.matching();
    matching.forEach((one, index) => {
      one.body.classList.toggle("later", index >= this.inView);
    });
    const query = this.search.value.trim();
    const filters = [query && `"${query}"`, this.only.value && this.only.selectedOptions[0].text].filter(Boolean);
    const shown = Math.min(this.inView, matching.length);
    const figures = { shown, found: matching.length, all: this.cases.length, filter: filters.join(", ") };
    const count = find("#count", HTMLOutputElement);
    const sentences = [filters.length > 0 && count.dataset.matching, shown < matching.length && count.dataset.showing];
    count.value = sentences.flatMap((sentence) => (sentence ? filledIn(sentence, figures) : [])).join(" · ");
    this.more.hidden = shown === matching.length;
    for (const notice of document.querySelectorAll(".filtered")) {
      notice.toggleAttribute("hidden", filters.length === 0);
      (notice.firstElementChild ?? notice).textContent = filledIn(count.dataset.print, figures);
    }
  }
}

const table = document.querySelector("table");
if (table) new CaseTable(table).start();
