// The results of a run: each expression with its value and type, and the types of the definitions.

import { byId, make } from "./dom";
import { showProblems } from "./problems";
import type { Listener, Problem } from "./protocol";
import { state } from "./state";

function setStatus(status: string): void {
  byId("status").textContent = status;
}

export function resultsListener(): Listener {
  const started = performance.now();
  const types = new Map<string, string>();
  const problems: Problem[] = [];
  const decoder = new TextDecoder();
  const output = make("pre");
  const hasType = state.language === "miranda" ? "::" : ":";
  setStatus("running…");
  return {
    begin() {
      byId("results").replaceChildren(output);
      byId("types").replaceChildren();
      showProblems([]);
    },
    take(piece) {
      const { typed, type, answered, value, problem } = piece;
      if (typed?.name) byId("types").append(make("div.step", `${typed.name} `, make("span.type", type ? `${hasType} ${type}` : "has no type")));
      else if (typed && type) types.set(typed.key, type);
      if (answered) {
        const known = types.get(answered.key);
        const result = make("div.step", make("span.value", value ?? ""), make("span.type", known ? ` : ${known}` : ""));
        output.before(make("div.result", make("div.statement", answered.text), result));
      }
      if (piece.output) output.append(decoder.decode(new Uint8Array(piece.output), { stream: true }));
      if (problem) {
        problems.push(problem);
        showProblems(problems);
        if (!problem.isWarning) byId("outcome").scrollTop = 0;
      }
    },
    end: () => setStatus(`${Math.round(performance.now() - started)} ms`),
    stop: () => setStatus("stopped"),
  };
}
