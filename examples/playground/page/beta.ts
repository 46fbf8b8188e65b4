// The β steps beside the graph, shown as far as the graph has come.
//
// The two machines take different steps, but they apply the same primitives. They are kept level at those,
// and the β steps between two of them are spread over the graph's. The last goes with the last.

import { byId, derivationLine, make } from "./dom";
import type { Frame } from "./protocol";

const pane = byId("beta-steps");

/** The pairs of a graph's step and a β step that are level, in order. */
function landmarks(graph: Frame[], beta: Frame[]): [number, number][] {
  const level: [number, number][] = [[0, 0]];
  let reached = 0;
  graph.slice(0, -1).forEach(({ primitive }, step) => {
    if (primitive === null) return;
    const found = beta.findIndex((other, index) => index > reached && index < beta.length - 1 && other.primitive === primitive);
    if (found < 0) return;
    level.push([step, found]);
    reached = found;
  });
  return [...level, [graph.length - 1, beta.length - 1]];
}

function betaStepAt(step: number, graph: Frame[], beta: Frame[]): number {
  const level = landmarks(graph, beta);
  const next = level.findIndex(([own]) => own > step);
  if (next < 0) return beta.length - 1;
  const [from, betaFrom] = level[next - 1];
  const [to, betaTo] = level[next];
  return betaFrom + Math.floor(((step - from) / (to - from)) * (betaTo - betaFrom));
}

/** `goesOn` says whether there are more β steps than these. */
export function showBeta(step: number, graph: Frame[], beta: Frame[], goesOn: boolean): void {
  const shown = beta.slice(0, betaStepAt(step, graph, beta) + 1);
  const lines = shown.map(({ line: [before, redex, after], rule }) => derivationLine([(rule ? "→ " : "") + before, redex, after, rule ? `  -- ${rule}` : ""]));
  lines.at(-1)?.classList.add("current");
  pane.replaceChildren(...lines, ...(goesOn && shown.length === beta.length ? [make("div.step", "… and so on")] : []));
  pane.scrollTop = Math.min(pane.scrollHeight, lines.at(-1)?.offsetTop ?? 0);
}
