// Finding elements, and saving files.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`The page has no ${selector}`);
  return element;
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T[]}
 */
export function findAll(selector, type, within = document) {
  return Array.from(within.querySelectorAll(selector)).flatMap((element) => (element instanceof type ? [element] : []));
}

/** @param {Given} file */
export function save({ name, blob }) {
  const link = document.createElement("a");
  link.download = name.slice(name.lastIndexOf("/") + 1);
  link.href = URL.createObjectURL(blob);
  link.click();
  // The browser may still be asking where to put it.
  setTimeout(() => URL.revokeObjectURL(link.href), 10 * 60_000);
}
