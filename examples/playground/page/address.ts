// Keeps the address and the state alike.
//
// Browsers ignore changes of the address beyond about 100 in ten seconds. So each change is written at once while there
// is allowance, and otherwise within a fifth of a second, or as soon as the page loses the focus. A reload may have
// taken the address before its last change, so it gets the state from the tab's storage instead.

import { fitted, possible } from "./controls";
import { notify } from "./dom";
import { readLink, writeLink } from "./link";
import type { Example } from "./protocol";
import { type State, completed, onAnyChange, state, update } from "./state";
import { recall, remember } from "./storage";
import { changeOwner, ownerOfAnswers, replace } from "./undo";

const ALLOWANCE = 40;
/** Milliseconds in which one more change is allowed. */
const REFILL = 200;

let allowance = ALLOWANCE;
let isStale = false;
let warning = "";

function write(isNewPage: boolean): void {
  allowance--;
  isStale = false;
  const before = warning;
  warning = writeLink(state, isNewPage, { owner: ownerOfAnswers() });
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

function openAddress(opening: Example): void {
  const { settings, isDamaged } = readLink();
  const asked = completed(location.hash.length > 1 ? settings : opening.settings);
  const known = possible(asked);
  // After Back or Forward, the tab has these answers as they have been changed since.
  const isOutdated = history.state?.owner === ownerOfAnswers();
  replace({ ...fitted(known), answers: isOutdated ? "" : known.answers }, "", history.state?.owner);
  if (isDamaged || JSON.stringify(known) !== JSON.stringify(asked)) {
    notify("This link is damaged or was cut short. What could be read of it is shown.", ...document.querySelectorAll<HTMLElement>("#undo"));
  }
  isStale = location.hash.length > 1 && !isDamaged;
}

/** Starts from what this tab showed last, if anything, so that a link displaces that like any other work. */
export function openFirstAddress(opening: Example): void {
  const waiting = recall<{ hash: string; state: State }>("waiting");
  remember("waiting", null);
  const isReloading = (performance.getEntriesByType("navigation")[0] as PerformanceNavigationTiming | undefined)?.type === "reload";
  if (waiting) update(completed(waiting.state));
  // The tab is new or has no storage, so nothing is newer than the address.
  else changeOwner();
  if (waiting && (isReloading || waiting.hash === location.hash)) isStale = true;
  else openAddress(opening);
  addEventListener("hashchange", () => openAddress(opening));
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
  addEventListener("pagehide", () => remember("waiting", { hash: location.hash, state }) || flush());
}
