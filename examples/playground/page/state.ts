// All that the page shows follows from these texts, which are also what a link holds. An empty one is the default.

const BLANK = {
  program: "",
  language: "mini",
  evaluation: "",
  algorithm: "turner",
  notation: "",
  basis: "",
  letters: "",
  io: "",
  input: "",
  view: "graph",
  expression: "",
  step: "",
  beta: "",
  whole: "",
  /** The ids of the graph's boxes that have been opened, with commas between them. */
  opened: "",
  sheet: "",
  /** The student's workings for this sheet, as a JSON object by label. */
  answers: "",
};

export type State = typeof BLANK;
export type Key = keyof State;
type Watcher = (changed: Set<Key>) => void;

/** After a change of one of these, a step's number and a node's id mean something else. */
export const RESTARTING: Key[] = ["program", "language", "evaluation", "algorithm", "letters", "sheet", "expression"];

const current = { ...BLANK };
export const state: Readonly<State> = current;
const watchers: Watcher[] = [];

export function isKey(name: string): name is Key {
  return Object.hasOwn(BLANK, name);
}

/** A whole state, from settings that may lack some of its parts or have others. */
export function completed(settings: Record<string, string>): State {
  return { ...BLANK, ...Object.fromEntries(Object.entries(settings).filter(([name]) => isKey(name))) };
}

/** The parts of `wanted` that differ from those of `other`. */
export function differences(wanted: State, other: State): Partial<State> {
  const keys = Object.keys(BLANK).filter(isKey).filter((key) => wanted[key] !== other[key]);
  return Object.fromEntries(keys.map((key) => [key, wanted[key]]));
}

export function update(changes: Partial<State>): void {
  const before = { ...current };
  const restarts = RESTARTING.some((key) => key in changes && changes[key] !== before[key]);
  Object.assign(current, restarts ? { step: "", opened: "" } : {}, changes);
  const changed = new Set(Object.keys(differences(current, before)).filter(isKey));
  if (changed.size > 0) watchers.forEach((watcher) => watcher(changed));
}

/** Has `action` done now, and after each change of one of these parts. */
export function follow(keys: Key[], action: () => void): void {
  watchers.push((changed) => keys.some((key) => changed.has(key)) && action());
  action();
}

export function onAnyChange(action: () => void): void {
  watchers.push(action);
}
