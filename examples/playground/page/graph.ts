// The graph of one expression, a step at a time.

import { byId, derivationLine, highlighted } from "./dom";
import { withButtons } from "./problems";
import type { Frame, Line, Listener, Problem, Statement } from "./protocol";
import { follow, state, update } from "./state";
import { type Size, showPicture, sizeOf } from "./viewport";

const LONGEST_TERM = 10_000;

const slider = byId("step", HTMLInputElement);
const menu = byId("expression", HTMLSelectElement);
let frames: Frame[] = [];
let extent: Size = { width: 1, height: 1 };
/** Why the frames end where they do, if that is not the result. */
let ending: Problem | null = null;
let isComplete = false;
/** Whether to keep to the last step while more come. */
let wantsEnd = false;

/** The state may ask for a step that has not come yet. */
export function shownStep(): number {
  return Math.max(0, Math.min(Math.floor(Number(state.step)) || 0, frames.length - 1));
}

function ruleWords(frame: Frame | undefined): string {
  if (frame) return frame.next ? `next: ${frame.next}` : ending ? "" : "no rule applies: this is the result";
  return isComplete && !ending ? "An expression's graph appears here." : "";
}

function showCount(): void {
  slider.max = String(Math.max(0, frames.length - 1));
  slider.value = String(shownStep());
  byId("count").textContent = frames.length > 0 ? `${shownStep()} of ${frames.length - 1}${isComplete ? "" : "…"}` : "";
  byId("back").ariaDisabled = String(shownStep() === 0);
  byId("forward").ariaDisabled = String(shownStep() >= frames.length - 1);
}

function showStep(): void {
  const frame: Frame | undefined = frames[shownStep()];
  showCount();
  byId("save", HTMLButtonElement).disabled = !frame;
  byId("rule").textContent = ruleWords(frame);
  const isAtEnd = shownStep() >= frames.length - 1;
  byId("ending").replaceChildren(...(ending && isAtEnd ? withButtons(`It ends here: ${ending.message}.`) : []));
  const [before, inside, after] = frame?.line ?? ["", "", ""];
  const line: Line = [before.slice(-LONGEST_TERM), inside.slice(0, LONGEST_TERM), after.slice(0, LONGEST_TERM), ""];
  byId("term").replaceChildren(...highlighted(line));
  byId("term").scrollTop = byId("term").querySelector("mark")?.offsetTop ?? 0;
  showPicture(frame?.svg, extent);
}

export function goToStep(step: number): void {
  const reachable = Math.max(0, Math.min(step, frames.length - 1));
  update({ step: reachable > 0 ? String(reachable) : "" });
  wantsEnd = step === Infinity && !isComplete;
}

function showExpressions(expressions: Statement[], chosen: number): void {
  menu.replaceChildren(...expressions.map(({ key, text }, index) => new Option(`${key.split(":")[0]}: ${text}`, String(index))));
  menu.selectedIndex = chosen;
  byId("expression-choice").hidden = expressions.length < 2;
}

export function graphListener(): Listener {
  return {
    begin() {
      frames = [];
      extent = { width: 1, height: 1 };
      ending = null;
      isComplete = false;
      byId("beta-steps").replaceChildren();
    },
    take({ expressions, chosen, line, frame, problem }) {
      if (expressions) showExpressions(expressions, chosen ?? 0);
      if (line) byId("beta-steps").append(derivationLine(line));
      if (problem) ending = problem;
      if (!frame) return;
      frames.push(frame);
      const size = sizeOf(frame.svg);
      extent = { width: Math.max(size.width, extent.width), height: Math.max(size.height, extent.height) };
      if (frames.length === 1 || frames.length - 1 === Number(state.step)) showStep();
      else showCount();
    },
    end() {
      isComplete = true;
      if (wantsEnd) goToStep(Infinity);
      showStep();
    },
  };
}

export function stopGraph(): void {
  ending = { message: "the drawing was stopped", notes: [] };
  isComplete = true;
  showStep();
}

export function setUpGraph(): void {
  slider.oninput = () => goToStep(slider.valueAsNumber);
  menu.oninput = () => update({ expression: menu.value === "0" ? "" : menu.value });
  byId("back").onclick = () => goToStep(shownStep() - 1);
  byId("forward").onclick = () => goToStep(shownStep() + 1);
  follow(["step"], showStep);
  follow(["beta"], () => (byId("beta-steps").hidden = !state.beta));
}
