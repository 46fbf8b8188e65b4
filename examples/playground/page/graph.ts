// The graph of one expression, a step at a time.

import { showBeta } from "./beta";
import { byId, highlighted } from "./dom";
import { STOPPED } from "./forms";
import { withButtons } from "./problems";
import type { Frame, Line, Listener, Problem, Statement } from "./protocol";
import { follow, state, update } from "./state";
import { type Size, showPicture, sizeOf } from "./viewport";

const LONGEST_TERM = 10_000;

/** What has come of one request. */
class Trace {
  frames: Frame[] = [];
  beta: Frame[] = [];
  betaGoesOn = false;
  extent: Size = { width: 1, height: 1 };
  result: string | null = null;
  /** Why the frames end where they do, if that is not the result. */
  ending: Problem | null = null;
  isComplete = false;
}

const slider = byId("step", HTMLInputElement);
const menu = byId("expression", HTMLSelectElement);
let trace = new Trace();
/** Whether to go to the last step once it has come. */
let wantsEnd = false;

/** Until the trace is complete, this may be a step that has not come yet. */
export function shownStep(): number {
  const last = trace.isComplete ? trace.frames.length - 1 : Infinity;
  return Math.max(0, Math.min(Math.floor(Number(state.step)) || 0, last));
}

/** A graph to which no rule applies may not be the result: that of a function is read by applying it. */
function ruleWords(frame: Frame | undefined): string {
  if (frame?.next) return `next: ${frame.next}`;
  if (!frame) return trace.ending ? "" : "An expression's graph appears here.";
  if (trace.result === frame.line.join("")) return "no rule applies: this is the result";
  if (trace.result !== null) return `no rule applies: a run prints ${trace.result}`;
  return trace.ending ? "" : "no rule applies";
}

function showCount(): void {
  const last = trace.frames.length - 1;
  slider.max = String(Math.max(0, last));
  slider.value = String(shownStep());
  if (shownStep() > last) byId("count").textContent = trace.isComplete ? "" : "drawing…";
  else byId("count").textContent = `${shownStep()} of ${last}${trace.isComplete ? "" : "…"}`;
  byId("back").ariaDisabled = String(shownStep() === 0);
  byId("forward").ariaDisabled = String(shownStep() >= last);
}

/** Says at which ends the term goes on out of sight. */
function markOverflow(): void {
  const { scrollTop, scrollHeight, clientHeight } = byId("term");
  byId("term-box").classList.toggle("cut-before", scrollTop > 4);
  byId("term-box").classList.toggle("cut-after", scrollTop + clientHeight < scrollHeight - 4);
}

function showStep(): void {
  const { frames, ending } = trace;
  const frame: Frame | undefined = frames[shownStep()];
  showCount();
  byId("save", HTMLButtonElement).disabled = !frame;
  // The old graph fades until the new one comes.
  const isAwaited = !frame && !trace.isComplete;
  byId("graph").ariaBusy = String(isAwaited);
  byId("picture").ariaBusy = String(isAwaited);
  if (isAwaited) return;
  byId("rule").textContent = ruleWords(frame);
  const isAtEnd = shownStep() >= frames.length - 1;
  byId("ending").replaceChildren(...(ending && isAtEnd ? withButtons(`It ends here: ${ending.message}.`) : []));
  const [before, inside, after] = frame?.line ?? ["", "", ""];
  const line: Line = [before.slice(-LONGEST_TERM), inside.slice(0, LONGEST_TERM), after.slice(0, LONGEST_TERM), ""];
  byId("term").replaceChildren(...highlighted(line));
  byId("term").scrollTop = byId("term").querySelector("mark")?.offsetTop ?? 0;
  markOverflow();
  showPicture(frame?.svg, trace.extent);
  showBeta(shownStep(), frames, trace.isComplete ? trace.beta : trace.beta.slice(0, 1), trace.isComplete && trace.betaGoesOn);
}

export function goToStep(step: number): void {
  wantsEnd = step === Infinity && !trace.isComplete;
  const reachable = trace.isComplete || wantsEnd ? Math.min(step, trace.frames.length - 1) : step;
  update({ step: reachable > 0 ? String(reachable) : "" });
}

function showExpressions(expressions: Statement[], chosen: number): void {
  menu.replaceChildren(...expressions.map(({ key, text }, index) => new Option(`${key.split(":")[0]}: ${text}`, String(index))));
  menu.selectedIndex = chosen;
  byId("expression-choice").hidden = expressions.length < 2;
}

export function graphListener(): Listener {
  trace = new Trace();
  wantsEnd = false;
  showStep();
  function end(): void {
    trace.isComplete = true;
    if (wantsEnd) goToStep(Infinity);
    showStep();
  }
  return {
    take({ expressions, chosen, evaluation, beta, betaGoesOn, preview, frame, result, problem }) {
      if (expressions) showExpressions(expressions, chosen ?? 0);
      if (evaluation) byId("evaluation-name").textContent = `${evaluation} evaluation`;
      if (beta) trace.beta.push(beta);
      trace.betaGoesOn ||= betaGoesOn ?? false;
      trace.result = result ?? trace.result;
      trace.ending = problem ?? trace.ending;
      if (preview?.step === shownStep()) {
        showPicture(preview.svg, sizeOf(preview.svg));
        byId("picture").ariaBusy = "false";
      }
      if (!frame) return;
      trace.frames.push(frame);
      const size = sizeOf(frame.svg ?? "");
      trace.extent = { width: Math.max(size.width, trace.extent.width), height: Math.max(size.height, trace.extent.height) };
      if (trace.frames.length - 1 === shownStep()) showStep();
      else showCount();
    },
    end,
    stop() {
      trace.ending = STOPPED;
      end();
    },
  };
}

/** Opens the box with this id, or closes it again. */
export function toggleBox(id: string): void {
  const opened = new Set(state.opened.split(",").filter(Boolean));
  if (!opened.delete(id)) opened.add(id);
  update({ opened: [...opened].join(",") });
}

export function setUpGraph(): void {
  slider.oninput = () => goToStep(slider.valueAsNumber);
  menu.oninput = () => update({ expression: menu.value === "0" ? "" : menu.value });
  byId("back").onclick = () => goToStep(shownStep() - 1);
  byId("forward").onclick = () => goToStep(shownStep() + 1);
  byId("term").onscroll = markOverflow;
  new ResizeObserver(markOverflow).observe(byId("term"));
  follow(["step"], showStep);
  follow(["beta"], () => (byId("beta-steps").hidden = byId("beta-heading").hidden = !state.beta));
}
