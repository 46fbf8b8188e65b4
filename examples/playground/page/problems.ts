// Errors and warnings in words, with a button for their place and for each setting that they suggest.

import { choose, labelOf } from "./controls";
import { button, byId, make } from "./dom";
import { goTo, underline } from "./editor";
import type { Problem } from "./protocol";
import { isKey } from "./state";

const SETTING = /⟦(\w+)=([\w-]+)⟧/;

export function withButtons(words: string): (Node | string)[] {
  const found = SETTING.exec(words);
  if (!found) return [words];
  const [whole, key, value] = found;
  const label = isKey(key) && labelOf(key, value);
  const setting = label ? button(label, () => choose(key, value)) : whole;
  return [words.slice(0, found.index), setting, ...withButtons(words.slice(found.index + whole.length))];
}

export function described({ message, notes, place, isWarning }: Problem): HTMLElement {
  const box = make(isWarning ? "div.warning" : "div.error", ...withButtons(isWarning ? `warning: ${message}` : message));
  if (place) box.prepend(button(`line ${place.line}, column ${place.column}`, () => goTo(place)), " ");
  box.append(...notes.map((note) => make("p", ...withButtons(note))));
  return box;
}

/** The error comes first. */
export function showProblems(problems: Problem[]): void {
  const errors = problems.filter((problem) => !problem.isWarning);
  const warnings = problems.filter((problem) => problem.isWarning);
  byId("error").replaceChildren(...[...errors, ...warnings].map(described));
  byId("error").hidden = problems.length === 0;
  underline(problems);
}
