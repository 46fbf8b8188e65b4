// The menu of examples.

import { asNewPage } from "./address";
import { fitted } from "./controls";
import { button, byId, notify } from "./dom";
import type { Example } from "./protocol";
import { type State, completed, follow, state, update } from "./state";

const menu = byId("example", HTMLSelectElement);

/** Whether a program still has a line of an example. */
function comesFrom(example: Example, program: string): boolean {
  return example.settings.program.split("\n").some((line) => line.trim() && program.includes(line));
}

function isEditing(): boolean {
  return byId("editor").contains(document.activeElement);
}

/** An evaluation that came with an example goes with the last of its text and comes back with it, unless it was chosen. */
function keepEvaluationWithText(examples: Example[]): void {
  let source: Example | undefined;
  let dropped: Example | undefined;
  let chosenByUser: string | null = null;
  byId("evaluation").addEventListener("input", () => {
    chosenByUser = state.evaluation;
    dropped = undefined;
  });
  follow(["program"], () => {
    if (dropped && isEditing() && comesFrom(dropped, state.program)) update({ evaluation: dropped.settings.evaluation });
    const before = source;
    source = examples.find((example) => example.settings.evaluation === state.evaluation && comesFrom(example, state.program));
    if (source) dropped = undefined;
    if (before && !source && isEditing() && chosenByUser !== state.evaluation) {
      dropped = before;
      update({ evaluation: "" });
    }
  });
}

/** The user's own work, however many examples have come after it. */
let own: State | null = null;

/** Answers that have been written since stay, and so does their sheet unless the user had another. */
function goBackToOwn(): void {
  const before = own;
  own = null;
  notify("");
  if (before) update({ ...before, sheet: before.sheet || state.sheet, answers: state.answers });
}

function open({ title, settings }: Example): void {
  const { algorithm, notation, basis, beta, sheet, answers } = state;
  const view = state.view === "exercises" ? "graph" : state.view;
  const change = () => update(fitted(completed({ algorithm, notation, basis, beta, sheet, answers, view, ...settings })));
  if (own) change();
  else {
    own = { ...state };
    asNewPage(change);
  }
  const undo = button("Undo", () => {
    goBackToOwn();
    menu.focus();
  });
  undo.id = "undo";
  notify(`This is the example “${title}”.`, undo);
}

export function setUpExamples(examples: Example[]): void {
  examples.forEach(({ title }, index) => menu.add(new Option(title, String(index))));
  menu.onchange = () => menu.value && open(examples[Number(menu.value)]);
  follow(["program"], () => {
    const index = examples.findIndex(({ settings }) => settings.program === state.program);
    menu.value = index < 0 ? "" : String(index);
    // The editor's own undo brings back the settings too. Any other edit makes the text the user's.
    if (own && isEditing() && own.program === state.program) goBackToOwn();
    else if (own && index < 0) {
      own = null;
      if (document.getElementById("undo")) notify("");
    }
  });
  addEventListener("hashchange", () => (own = null));
  keepEvaluationWithText(examples);
}
