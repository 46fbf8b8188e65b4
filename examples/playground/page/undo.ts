// The one way in which an example, a link or a file takes the place of what is on the page. It can be undone, and
// whatever text of the user's it displaces goes on a shelf, and stays there until it is taken back.

import { answersTo, byLabel, keepAnswers } from "./answers";
import { button, byId, notify } from "./dom";
import type { Example } from "./protocol";
import { sheetOf } from "./sheet";
import { type State, differences, state, update } from "./state";
import { recall, remember } from "./storage";

const LONGEST_TITLE = 40;

/** The newest comes first. */
let shelf = recall<Example[]>("shelf") ?? [];
let examples: Example[] = [];
/** What Undo puts back: these settings, and the answers to a sheet that may not be the one shown. */
let lastChange: { before: Partial<State>; sheet: string; answers: string; owner: number } | null = null;
/** Whose answers the tab has. It changes whenever one set of them takes the place of another. */
let owner = recall<number>("owner") ?? 0;

export function takeFromShelf(index: number): Example["settings"] {
  const [{ settings }] = shelf.splice(index, 1);
  keepShelf();
  return settings;
}

function shelve(kind: string, text: string, settings: Example["settings"]): void {
  const time = new Date().toLocaleTimeString([], { timeStyle: "short" });
  const title = `${time} ${kind}: ${[...text.trim().replace(/\s+/g, " ")].slice(0, LONGEST_TITLE).join("")}`;
  shelf = [{ title, settings }, ...shelf.filter((other) => JSON.stringify(other.settings) !== JSON.stringify(settings))];
  keepShelf();
}

function keepShelf(): void {
  remember("shelf", shelf);
  byId("shelf").replaceChildren(...shelf.map(({ title }, index) => new Option(title, String(examples.length + index))));
  byId("shelf").hidden = shelf.length === 0;
}

function isOwn(key: "program" | "input" | "sheet"): boolean {
  return state[key].trim() !== "" && !examples.some(({ settings }) => settings[key] === state[key]);
}

// Each of these says whether there was anything to put on the shelf.

function shelveProgram(after: State): boolean {
  const { program, language, evaluation, letters, io, input } = state;
  const isLost = (isOwn("program") && after.program !== program) || (isOwn("input") && after.input !== input);
  if (isLost) shelve("program", program || input, { program, language, evaluation, letters, io, input });
  return isLost;
}

export function shelveSheet(): boolean {
  const { sheet, answers } = state;
  const settings = { sheet, view: "exercises" };
  const isLost = isOwn("sheet") || (sheet !== "" && answers !== "");
  // The notebook cannot have the answers to a sheet that cannot be read.
  if (isLost) shelve("sheet", sheetOf(sheet)?.title ?? sheet, sheetOf(sheet) ? settings : { ...settings, answers });
  return isLost;
}

/** Changes the answers to a sheet, and gives those that have had to go on the shelf. */
function exchangeAnswers(sheet: string, answers: string, whose?: number): string {
  const before = answersTo(sheet);
  keepAnswers(sheet, answers);
  const after = byLabel(answersTo(sheet));
  const lost = [...byLabel(before)].filter(([label, text]) => after.get(label) !== text);
  if (lost.length === 0) return "";
  shelve("answers", lost.map(([, text]) => text).join(" "), { sheet, answers: before, view: "exercises" });
  changeOwner(whose);
  return before;
}

export function ownerOfAnswers(): number {
  return owner;
}

export function changeOwner(whose = Math.random()): void {
  owner = whose;
  remember("owner", owner);
}

/**
 * Changes some of the state. A sheet comes with the answers that it had before, unless `wanted` has some.
 *
 * `what` says what is shown now. Without it there is a notice only if something has gone on the shelf. `whose` is the
 * owner of the wanted answers, if this tab has had them before.
 */
export function replace(wanted: Partial<State>, what = "", whose?: number): void {
  const before = { ...state };
  const ownerBefore = owner;
  const after = { ...state, ...wanted };
  const isSheetLost = after.sheet !== state.sheet && shelveSheet();
  const isProgramLost = shelveProgram(after);
  const lostAnswers = wanted.answers ? exchangeAnswers(after.sheet, wanted.answers, whose) : "";
  const isLost = isSheetLost || isProgramLost || lostAnswers !== "";
  // After several examples in a row, Undo goes back to before the first.
  const earlier = isLost ? null : lastChange;
  lastChange = null;
  update({ ...wanted, answers: sheetOf(after.sheet) ? answersTo(after.sheet) : (wanted.answers ?? "") });
  if (!what && !isLost) return notify("");
  const changed = { ...differences({ ...before, answers: state.answers }, state), ...earlier?.before };
  lastChange = { sheet: after.sheet, answers: lostAnswers, owner: ownerBefore, ...earlier, before: changed };
  const lost = [isProgramLost && "program", isSheetLost && "sheet", lostAnswers && "answers"].filter(Boolean);
  const where = isLost ? ` The ${lost.join(" and the ")} from before can be had from the end of the Example menu.` : "";
  notify((what + where).trim(), Object.assign(button("Undo", undoByButton), { id: "undo" }));
}

function undoByButton(): void {
  undo();
  byId("example").focus();
}

function undo(): void {
  if (!lastChange) return;
  const { before, sheet, answers, owner: whose } = lastChange;
  lastChange = null;
  if ((before.sheet ?? state.sheet) === sheet) return replace({ ...before, answers }, "", whose);
  if (answers) exchangeAnswers(sheet, answers, whose);
  replace(before);
}

export function canUndo(): boolean {
  return lastChange !== null;
}

/** The editor's own undo brings back the settings too. After any other edit, only the shelf has what was there. */
export function noteEdit(): void {
  if (lastChange?.before.program === state.program) return undo();
  if (examples.some(({ settings }) => settings.program === state.program)) return;
  lastChange = null;
  if (document.getElementById("undo")) notify("");
}

export function setUpUndo(all: Example[]): void {
  examples = all;
  keepShelf();
}
