// The menu of examples, which ends in the user's earlier work.

import { asNewPage } from "./address";
import { choose, fitted, labelOf } from "./controls";
import { button, byId, notify } from "./dom";
import type { Example } from "./protocol";
import { completed, follow, state, update } from "./state";
import { canUndo, replace, takeFromShelf } from "./undo";

const menu = byId("example", HTMLSelectElement);

/** Whether a program still has a line of an example. */
function comesFrom(example: Example, program: string): boolean {
  return example.settings.program.split("\n").some((line) => line.trim() && program.includes(line));
}

function isEditing(): boolean {
  return byId("editor").contains(document.activeElement);
}

function offerAgain(key: "evaluation" | "io", value: string): void {
  const again = button(labelOf(key, value) ?? value, () => {
    choose(key, value);
    notify("");
  });
  notify("This setting came with the example, and has gone with it:", again);
}

/** A setting that came with an example goes with the last of its text and comes back with it, unless it was chosen. */
function keepWithText(key: "evaluation" | "io", examples: Example[]): void {
  let source: Example | undefined;
  let dropped: Example | undefined;
  let chosenByUser: string | null = null;
  byId(key).addEventListener("input", () => {
    chosenByUser = state[key];
    dropped = undefined;
  });
  follow(["program"], () => {
    if (dropped && isEditing() && comesFrom(dropped, state.program)) update({ [key]: fitted({ ...state, [key]: dropped.settings[key] })[key] });
    const before = source;
    source = examples.find((example) => example.settings[key] === state[key] && comesFrom(example, state.program));
    if (source && dropped && isEditing()) notify("");
    if (source) dropped = undefined;
    if (before && !source && isEditing() && chosenByUser !== state[key]) {
      dropped = before;
      update({ [key]: "" });
      offerAgain(key, before.settings[key]);
    }
  });
}

function open({ title, settings }: Example): void {
  const { algorithm, notation, basis, beta, whole, sheet } = state;
  const view = state.view === "exercises" ? "graph" : state.view;
  const wanted = fitted(completed({ algorithm, notation, basis, beta, whole, sheet, view, ...settings }));
  const change = () => replace(wanted, `This is the example “${title}”.`);
  if (canUndo()) change();
  else asNewPage(change);
}

function openEarlierWork(settings: Example["settings"]): void {
  asNewPage(() => replace(fitted({ ...state, step: "", opened: "", answers: "", ...settings }), "This is your earlier work."));
}

export function setUpExamples(examples: Example[]): void {
  byId("shelf").before(...examples.map(({ title }, index) => new Option(title, String(index))));
  function showChosen(): void {
    const index = examples.findIndex(({ settings }) => settings.program === state.program && (settings.sheet ?? state.sheet) === state.sheet);
    menu.value = index < 0 ? "" : String(index);
  }
  menu.onchange = () => {
    const index = menu.value ? Number(menu.value) : NaN;
    if (index < examples.length) open(examples[index]);
    else if (index >= examples.length) openEarlierWork(takeFromShelf(index - examples.length));
    showChosen();
  };
  follow(["program", "sheet"], showChosen);
  keepWithText("evaluation", examples);
  keepWithText("io", examples);
}
