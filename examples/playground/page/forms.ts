// The two views of text: the combinator form under each algorithm, and its derivation.

import { byId, derivationLine, make } from "./dom";
import { withButtons } from "./problems";
import type { Listener, Problem } from "./protocol";

function endingNote(problem: Problem): HTMLElement {
  return make("p.ending", ...withButtons(`It ends here: ${problem.message}.`));
}

export const STOPPED: Problem = { message: "it was stopped", notes: [] };

export function combinatorsListener(): Listener {
  const view = byId("forms");
  const rows = new Map<string, { span: HTMLElement; sizes: string[] }>();
  return {
    begin: () => view.replaceChildren(),
    take({ algorithm, form, lack, size, problem }) {
      if (algorithm) {
        const span = make("span");
        rows.set(algorithm, { span, sizes: [] });
        view.append(make("h3", algorithm, span), make("pre", form ?? ""));
      }
      const row = size && rows.get(size.algorithm);
      if (row) {
        row.sizes.push(size.size);
        row.span.textContent = `${row.sizes.length === 1 ? "size" : "sizes, by expression:"} ${row.sizes.join(", ")}`;
      }
      const ending = lack ?? problem;
      if (ending) view.append(endingNote(ending));
    },
    stop: () => view.append(endingNote(STOPPED)),
  };
}

export function derivationListener(): Listener {
  const view = byId("derivation");
  return {
    begin: () => view.replaceChildren(),
    take({ line, problem }) {
      if (line) view.append(derivationLine(line));
      if (problem) view.append(endingNote(problem));
    },
    stop: () => view.append(endingNote(STOPPED)),
  };
}
