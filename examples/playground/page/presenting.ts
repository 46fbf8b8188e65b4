// The graph at full screen, and the keys that step it.

import { byId } from "./dom";
import { goToStep, shownStep } from "./graph";
import { follow, state } from "./state";
import { zoomBy } from "./viewport";

const LONGEST_SOURCE = 2000;

const KEYS: Record<string, () => void> = {
  ArrowLeft: () => goToStep(shownStep() - 1),
  PageUp: () => goToStep(shownStep() - 1),
  ArrowRight: () => goToStep(shownStep() + 1),
  PageDown: () => goToStep(shownStep() + 1),
  Home: () => goToStep(0),
  End: () => goToStep(Infinity),
  "+": () => zoomBy(1),
  "=": () => zoomBy(1),
  "-": () => zoomBy(-1),
  "0": () => zoomBy(0),
};

/** A browser may leave full screen on Esc, and pass on the key afterwards. It has done so within this many milliseconds. */
const SAME_PRESS = 400;
let leftAt = -Infinity;

function isPresenting(): boolean {
  return document.body.classList.contains("presenting");
}

/** The graph fills the window, and that the screen if the browser allows it. */
function present(isOn: boolean): void {
  if (isPresenting() && !isOn) leftAt = performance.now();
  document.body.classList.toggle("presenting", isOn);
  byId("present").textContent = isOn ? "Leave" : "Present";
  if (isOn) {
    document.documentElement.requestFullscreen?.().catch(() => {});
    byId("picture").focus();
  } else if (document.fullscreenElement) {
    document.exitFullscreen();
  }
}

/** Esc does one thing: it leaves Present, or else it stops the run. */
function onEscape(event: KeyboardEvent): void {
  if (isPresenting()) present(false);
  else if (!event.repeat && performance.now() - leftAt > SAME_PRESS) byId("stop").click();
}

/** Outside Present, the space bar is left to a control that has the focus. */
function actionOf({ key, shiftKey }: KeyboardEvent, target: Element | null): (() => void) | null {
  if (key !== " ") return Object.hasOwn(KEYS, key) ? KEYS[key] : null;
  if (!isPresenting() && target?.closest("button, input, select, summary")) return null;
  return shiftKey ? KEYS.ArrowLeft : KEYS.ArrowRight;
}

function onKey(event: KeyboardEvent): void {
  if (event.key === "Escape") return onEscape(event);
  const target = event.target instanceof Element ? event.target : null;
  const isTyping = target?.closest("#editor, textarea, #notice input");
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey;
  const action = actionOf(event, target);
  if (!action || state.view !== "graph" || isTyping || hasModifier) return;
  event.preventDefault();
  // Some browsers change a menu or press a button whatever is prevented, unless it has lost the focus.
  if (target instanceof HTMLSelectElement || event.key === " ") byId("picture").focus({ preventScroll: true });
  action();
}

export function setUpPresenting(): void {
  byId("present").onclick = () => present(!isPresenting());
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));
  follow(["view"], () => isPresenting() && present(false));
  follow(["program"], () => (byId("source").textContent = state.program.slice(0, LONGEST_SOURCE)));
  addEventListener("keydown", onKey, { capture: true });
}
