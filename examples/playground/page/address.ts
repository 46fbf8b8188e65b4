// Keeps the address and the state alike.
//
// Browsers ignore changes of the address beyond about 100 in ten seconds. So each change is written at once while there
// is allowance, and otherwise within a fifth of a second, or as soon as the page loses the focus. A reload may have
// taken the address before its last change, so it gets the state from the tab's storage instead.

import { byId, notify } from "./dom";
import { fragmentOf, readLink, writeLink } from "./link";
import { type State, completed, onAnyChange, state } from "./state";

const ALLOWANCE = 40;
/** Milliseconds in which one more change is allowed. */
const REFILL = 200;
const WAITING = "kapsi-waiting";

let allowance = ALLOWANCE;
let isStale = false;
let warning = "";
let isReloading = (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined)?.type === "reload";

function write(isNewPage: boolean): void {
  allowance--;
  isStale = false;
  const before = warning;
  warning = writeLink(state, isNewPage);
  if (warning || before) notify(warning);
}

function flush(): void {
  if (isStale) write(false);
}

/** Makes a change of the state that the browser's Back button undoes. */
export function asNewPage(change: () => void): void {
  write(false);
  write(true);
  change();
}

function keepWaiting(): void {
  try {
    sessionStorage.setItem(WAITING, JSON.stringify({ hash: location.hash, state }));
  } catch {
    flush();
  }
}

function takeWaiting(): State | null {
  try {
    const waiting = JSON.parse(sessionStorage.getItem(WAITING) ?? "null");
    sessionStorage.removeItem(WAITING);
    return waiting && (isReloading || waiting.hash === location.hash) ? completed(waiting.state) : null;
  } catch {
    return null;
  }
}

/** The state that the address asks for, if it asks for any. */
export function addressed(): { wanted: State | null; isDamaged: boolean } {
  const waiting = takeWaiting();
  isReloading = false;
  isStale = waiting !== null;
  if (waiting) return { wanted: waiting, isDamaged: false };
  const { settings, isDamaged } = readLink();
  return { wanted: location.hash.length > 1 ? completed(settings) : null, isDamaged };
}

export async function copyLink(shared: State): Promise<void> {
  const fragment = fragmentOf(shared);
  if (!fragment) return notify("This program is too long for a link.");
  const link = location.href.split("#")[0] + fragment;
  try {
    await navigator.clipboard.writeText(link);
    notify("The link is copied.");
    setTimeout(() => byId("notice").textContent === "The link is copied." && notify(""), 3000);
  } catch {
    const box = Object.assign(document.createElement("input"), { value: link, readOnly: true, ariaLabel: "The link" });
    notify("Copy the link from here:", box);
    box.select();
  }
}

export function keepAddress(): void {
  onAnyChange(() => {
    isStale = true;
    if (allowance > 0) write(false);
  });
  setInterval(() => {
    allowance = Math.min(allowance + 1, ALLOWANCE);
    if (allowance > 0) flush();
  }, REFILL);
  addEventListener("blur", flush);
  addEventListener("pagehide", keepWaiting);
  byId("copy").onclick = () => copyLink(state);
}
