// Every answer that has been written in this tab, each under its own question. A question is known by its words
// and its sheet's title, or the definitions if there is no title. So an answer outlasts a correction elsewhere in the
// sheet, and no other question gets it.
//
// The state has only those for the sheet that is shown, by label, as a link has them.

import type { Question } from "./protocol";
import { sheetOf } from "./sheet";
import { state, update } from "./state";
import { recall, remember } from "./storage";

const notebook = new Map(recall<[string, string][]>("answers"));

/** The text in the sheet's box, and the last one before it that could be read, if it is a correction of that. */
let draft = { text: "", corrects: "" };

interface Entry {
  label: string;
  /** They tell a question from the others of its sheet. */
  words: string;
  /** Its place in the notebook. */
  key: string;
}

function entriesOf(text: string): Entry[] {
  const sheet = sheetOf(text);
  const repeats = new Map<string, number>();
  return sheet?.questions.map(({ label, task, term }) => {
    const asked = `${task} ${term}`;
    repeats.set(asked, (repeats.get(asked) ?? 0) + 1);
    const words = `${repeats.get(asked)}: ${asked}`;
    return { label, words, key: JSON.stringify([sheet.title ?? [sheet.settings.language, sheet.definitions], words]) };
  }) ?? [];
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
  const answered = entriesOf(sheet).filter(({ key }) => notebook.has(key));
  return answered.length > 0 ? JSON.stringify(Object.fromEntries(answered.map(({ label, key }) => [label, notebook.get(key)]))) : "";
}

/** Has these answers take the place of all those to a sheet. */
export function keepAnswers(sheet: string, answers: string): void {
  const given = byLabel(answers);
  for (const { label, key } of entriesOf(sheet)) {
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

/** An answer goes to the question that has the same words or, if those have been changed, the same label. */
function carryAnswers(sheet: string, corrected: string): void {
  const before = entriesOf(sheet);
  const after = entriesOf(corrected);
  const reworded = after.filter((entry) => !before.some(({ words }) => words === entry.words));
  for (const { label, words, key } of before) {
    const heir = after.find((entry) => entry.words === words) ?? reworded.find((entry) => entry.label === label);
    const answer = notebook.get(key);
    if (!heir || answer === undefined || notebook.has(heir.key)) continue;
    notebook.delete(key);
    notebook.set(heir.key, answer);
  }
  remember("answers", [...notebook]);
}

/** Answers that came with a sheet that could not be read wait until it can be. */
export function editSheet(sheet: string, isCorrection: boolean): void {
  const readable = draft.text === state.sheet && !sheetOf(state.sheet) ? draft.corrects : state.sheet;
  draft = { text: sheet, corrects: isCorrection ? readable : "" };
  carryAnswers(draft.corrects, sheet);
  const waiting = sheetOf(state.sheet) ? "" : state.answers;
  if (waiting && !answersTo(sheet)) keepAnswers(sheet, waiting);
  update({ sheet, answers: sheetOf(sheet) ? answersTo(sheet) : waiting });
}
