// Reads a sheet's questions. That is quick and always ends, so the page does it itself, and needs no worker.

import type { Call } from "./module";
import type { Sheet } from "./protocol";

let call: Call;
let last: { text: string; sheet: Sheet | null } = { text: "", sheet: null };

export function readSheetsWith(instance: Call): void {
  call = instance;
}

/** Nothing if the text is no sheet. */
export function sheetOf(text: string): Sheet | null {
  if (!text) return null;
  if (text !== last.text) {
    last = { text, sheet: null };
    call({ view: "questions", sheet: text }, ({ sheet }) => (last.sheet = sheet ?? null));
  }
  return last.sheet;
}
