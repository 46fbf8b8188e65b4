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

/** An evaluation that came with an example goes with the last of its text, unless the user has chosen it since. */
function dropEvaluationWithText(examples: Example[]): void {
  let source: Example | undefined;
  let chosenByUser: string | null = null;
  byId("evaluation").addEventListener("input", () => (chosenByUser = state.evaluation));
  follow(["program"], () => {
    const before = source;
    source = examples.find((example) => example.settings.evaluation === state.evaluation && comesFrom(example, state.program));
    const isEdited = byId("editor").contains(document.activeElement);
    if (before && !source && isEdited && chosenByUser !== state.evaluation) update({ evaluation: "" });
  });
}

export function setUpExamples(examples: Example[]): void {
  /** The user's own work, however many examples have come after it. */
  let own: State | null = null;
  const isExample = () => examples.some(({ settings }) => settings.program === state.program);
  examples.forEach(({ title }, index) => menu.add(new Option(title, String(index))));
  menu.onchange = () => {
    if (!menu.value) return;
    const { title, settings } = examples[Number(menu.value)];
    const { algorithm, notation, basis, beta, sheet, answers } = state;
    const view = state.view === "exercises" ? "graph" : state.view;
    const change = () => update(fitted(completed({ algorithm, notation, basis, beta, sheet, answers, view, ...settings })));
    const replacesSheet = sheet && settings.sheet && sheet !== settings.sheet;
    if (own && isExample() && !replacesSheet) change();
    else {
      own = { ...state };
      asNewPage(change);
    }
    const before = own;
    notify(`This is the example “${title}”.`, button("Undo", () => {
      update(before);
      own = null;
      notify("");
      menu.focus();
    }));
  };
  follow(["program"], () => {
    const index = examples.findIndex(({ settings }) => settings.program === state.program);
    menu.value = index < 0 ? "" : String(index);
  });
  dropEvaluationWithText(examples);
}
