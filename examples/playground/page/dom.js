// Finding and making elements. Text only ever enters the page as text nodes.
/* exported byId, make, marked */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new TypeError(`the page has no such ${id}`);
}

/** @type {(tag: string, ...children: (Node | string)[]) => HTMLElement} */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @type {(before: string, middle: string, after: string) => (Node | string)[]} */
function marked(before, middle, after) {
  return middle ? [before, make("mark", middle), after] : [before + after];
}
