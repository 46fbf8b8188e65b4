// Finding and making elements. Users' text only ever enters the page as text nodes.

import type { Line } from "./protocol";

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new TypeError(`the page has no such ${id}`);
}

/** An element, described as `tag` or `tag.class`. */
export function make(description: string, ...children: (Node | string)[]): HTMLElement {
  const [tag, ...classes] = description.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children);
  return element;
}

export function button(label: string, action: () => void): HTMLElement {
  const element = make("button", label);
  element.onclick = action;
  return element;
}

export function highlighted([before, middle, after]: Line): (Node | string)[] {
  return middle ? [before, make("mark", middle), after] : [before + after];
}

/** A line of a derivation or a trace, whose rule is not broken where it wraps. */
export function derivationLine(line: Line): HTMLElement {
  const rule = line[3];
  return make("div.step", ...highlighted(line), ...(rule ? [make("span.rule", rule)] : []));
}

/** Shows a message at the top of the page, or none. */
export function notify(message: string, ...actions: HTMLElement[]): void {
  byId("notice").replaceChildren(message, ...actions);
  byId("notice").hidden = !message;
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = `data:${type};charset=utf-8,${encodeURIComponent(text.toWellFormed())}`;
  link.download = name;
  link.click();
}
