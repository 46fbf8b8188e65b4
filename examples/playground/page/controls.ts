// The menus, boxes and tabs that each stand for one part of the state.

import { byId } from "./dom";
import { type Key, type State, completed, differences, follow, state, update } from "./state";

const MENUS: Key[] = ["language", "evaluation", "algorithm", "notation", "basis", "io"];
const SWITCHES: Key[] = ["letters", "beta", "whole"];

/** The languages that have λs to lift, those whose programs can be filters, and those that have `letters`. */
const LIFTING = ["lambda", "lamb", "iswim", "lam", "blc", "miranda"];
const FILTERING = ["lambda", "lamb", "lam", "blc", "ski", "lazyk"];
const LETTERED = ["lambda"];

const tabs = [...byId("tabs").querySelectorAll<HTMLElement>("[data-view]")];

function choices(key: Key): string[] {
  if (key === "view") return tabs.map((tab) => tab.dataset.view ?? "");
  return [...byId(key, HTMLSelectElement).options].map((option) => option.value);
}

/** The state with the default for each choice that the page does not have. */
export function possible(wanted: State): State {
  const unknown = [...MENUS, "view" as const].filter((key) => !choices(key).includes(wanted[key]));
  return { ...wanted, ...Object.fromEntries(unknown.map((key) => [key, completed({})[key]])) };
}

/** The words for a setting, as the page has it: `Language ▸ ISWIM`. */
export function labelOf(key: Key, value: string): string | null {
  if (key === "letters") return "One letter, one variable";
  const option = MENUS.includes(key) && [...byId(key, HTMLSelectElement).options].find((option) => option.value === value);
  return option ? `${byId(key).parentElement?.firstChild?.textContent?.trim()} ▸ ${option.text}` : null;
}

/** Drops the settings that the language has no use for. */
export function fitted(wanted: State): State {
  const lifts = wanted.algorithm.endsWith("lift");
  const isScript = wanted.language === "miranda";
  return {
    ...wanted,
    evaluation: isScript ? "" : wanted.evaluation,
    basis: isScript ? "" : wanted.basis,
    beta: isScript ? "" : wanted.beta,
    algorithm: lifts && !LIFTING.includes(wanted.language) ? "turner" : wanted.algorithm,
    io: FILTERING.includes(wanted.language) ? wanted.io : "",
    letters: LETTERED.includes(wanted.language) ? wanted.letters : "",
  };
}

export function choose(key: Key, value: string): void {
  update(differences(fitted({ ...state, [key]: value }), state));
}

function showWhatApplies(): void {
  for (const option of byId("algorithm", HTMLSelectElement).options) {
    option.disabled = option.value.endsWith("lift") && !LIFTING.includes(state.language);
  }
  byId("io-choice").hidden = !FILTERING.includes(state.language);
  byId("letters-choice").hidden = !LETTERED.includes(state.language);
  const isScript = state.language === "miranda";
  byId("evaluation", HTMLSelectElement).disabled = isScript;
  byId("basis-choice").hidden = isScript;
  byId("beta-choice").hidden = isScript;
  byId("input-box").hidden = isScript ? !state.program.includes("$-") : !state.io && state.language !== "lazyk";
}

export function setUpTextBox(key: Key, edit: (text: string) => void): void {
  const box = byId(key, HTMLTextAreaElement);
  box.oninput = () => edit(box.value);
  follow([key], () => box.value !== state[key] && (box.value = state[key]));
}

export function setUpControls(): void {
  for (const key of MENUS) {
    const menu = byId(key, HTMLSelectElement);
    menu.oninput = () => choose(key, menu.value);
    follow([key], () => (menu.value = state[key]));
  }
  for (const key of SWITCHES) {
    const box = byId(key, HTMLInputElement);
    box.oninput = () => update({ [key]: box.checked ? "on" : "" });
    follow([key], () => (box.checked = state[key] === "on"));
  }
  setUpTextBox("input", (input) => update({ input }));
  for (const tab of tabs) {
    const view = tab.dataset.view ?? "";
    tab.onclick = () => update({ view });
    follow(["view"], () => {
      tab.ariaPressed = String(view === state.view);
      byId(view).hidden = view !== state.view;
    });
  }
  follow(["language", "io", "program"], showWhatApplies);
}
