// Every answer that has been written in this tab, each under its own question. A question is known by its sheet's
// title, its label and its words, so an answer outlasts a correction elsewhere in the sheet, and no other sheet gets it.
//
// The state has only those for the sheet that is shown, by label, as a link has them.

import type { Question } from "./protocol";
import { sheetOf } from "./sheet";
import { state, update } from "./state";
import { recall, remember } from "./storage";

const notebook = new Map(recall<[string, string][]>("answers"));

/** The label of each question of a sheet, and its key in the notebook. */
function keysOf(text: string): [string, string][] {
  const sheet = sheetOf(text);
  return sheet?.questions.map(({ label, task, term }) => [label, JSON.stringify([sheet.title, label, task, term])]) ?? [];
}

export function byLabel(answers: string): Map<string, string> {
  try {
    return new Map(Object.entries(JSON.parse(answers)).map(([label, text]) => [label, String(text)]));
  } catch {
    return new Map();
  }
}

/** In the form that the state has them. */
export function answersTo(sheet: string): string {
  const answered = keysOf(sheet).filter(([, key]) => notebook.has(key));
  return answered.length > 0 ? JSON.stringify(Object.fromEntries(answered.map(([label, key]) => [label, notebook.get(key)]))) : "";
}

/** Has these answers take the place of all those to a sheet. */
export function keepAnswers(sheet: string, answers: string): void {
  const given = byLabel(answers);
  for (const [label, key] of keysOf(sheet)) {
    const answer = given.get(label);
    if (answer === undefined) notebook.delete(key);
    else notebook.set(key, answer);
  }
  remember("answers", [...notebook]);
}

export function setWorking({ label }: Question, text: string): void {
  keepAnswers(state.sheet, JSON.stringify(Object.fromEntries(byLabel(state.answers).set(label, text))));
  update({ answers: answersTo(state.sheet) });
}

/** Answers that came with a sheet that could not be read wait until it can be. */
export function editSheet(sheet: string): void {
  const waiting = sheetOf(state.sheet) ? "" : state.answers;
  if (waiting && !answersTo(sheet)) keepAnswers(sheet, waiting);
  update({ sheet, answers: sheetOf(sheet) ? answersTo(sheet) : waiting });
}
