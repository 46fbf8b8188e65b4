// The graph at full screen, and the keys that step it.

import { byId } from "./dom";
import { goToStep, shownStep } from "./graph";
import { follow, state } from "./state";
import { zoomBy } from "./viewport";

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

function isPresenting(): boolean {
  return document.body.classList.contains("presenting");
}

/** The graph fills the window, and that the screen if the browser allows it. */
function present(isOn: boolean): void {
  document.body.classList.toggle("presenting", isOn);
  byId("present").textContent = isOn ? "Leave" : "Present";
  if (isOn) {
    document.documentElement.requestFullscreen?.().catch(() => {});
    byId("picture").focus();
  } else if (document.fullscreenElement) {
    document.exitFullscreen();
  }
}

function onKey(event: KeyboardEvent): void {
  if (event.key === "Escape" && isPresenting()) return present(false);
  const target = event.target instanceof Element ? event.target : null;
  const isTyping = target?.closest("#editor, textarea, #notice input");
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey;
  if (!Object.hasOwn(KEYS, event.key) || state.view !== "graph" || isTyping || hasModifier) return;
  event.preventDefault();
  // Some browsers change a menu whatever is prevented, unless it has lost the focus.
  if (target instanceof HTMLSelectElement) byId("picture").focus({ preventScroll: true });
  KEYS[event.key]();
}

export function setUpPresenting(): void {
  byId("present").onclick = () => present(!isPresenting());
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));
  follow(["view"], () => isPresenting() && present(false));
  addEventListener("keydown", onKey, { capture: true });
}
