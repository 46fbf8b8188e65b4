// The state in the address's fragment:
//
//   #language=iswim&view=graph&length=5&program=1+%2B+2
//
// A setting that is left out has its default. `length`, in UTF-16 units, may be left out too; it shows that a link was cut.

import type { State } from "./state";

/** Browsers refuse addresses not much longer. Such a state stays in the tab's own storage, for a reload. */
const LONGEST_LINK = 1_000_000;

export function readLink(): { settings: Record<string, string>; isDamaged: boolean } {
  const settings = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  try {
    decodeURIComponent(location.hash);
    const draft = "draft" in settings ? sessionStorage.getItem(`kapsi-${settings.draft}`) : null;
    if (draft !== null) settings.program = draft;
  } catch {
    return { settings, isDamaged: true };
  }
  const isCut = "length" in settings && String(settings.program?.length) !== settings.length;
  return { settings, isDamaged: location.hash.length > 1 && (isCut || !("program" in settings)) };
}

function fragmentOfSettings({ program, ...settings }: State): string {
  const given = Object.entries(settings).filter(([, value]) => value);
  return `#${new URLSearchParams([...given, ["length", `${program.length}`]])}`;
}

/** The program comes last, so that `length` notices any cut. Nothing if it does not fit. */
export function fragmentOf(state: State): string | null {
  if (state.program.length >= LONGEST_LINK) return null;
  const whole = `${fragmentOfSettings(state)}&${new URLSearchParams({ program: state.program })}`;
  return whole.length < LONGEST_LINK ? whole : null;
}

/**
 * `isNewPage` says whether Back should lead to what was there before, and `note` stays with the entry of the browser's
 * history. Gives a warning if the link cannot hold it all.
 */
export function writeLink(state: State, isNewPage: boolean, note: unknown): string {
  const whole = fragmentOf(state);
  const draft = (!isNewPage && new URLSearchParams(location.hash.slice(1)).get("draft")) || `${Date.now()}`;
  try {
    if (!whole) sessionStorage.setItem(`kapsi-${draft}`, state.program);
    const fragment = whole ?? `${fragmentOfSettings(state)}&${new URLSearchParams({ draft })}`;
    history[isNewPage ? "pushState" : "replaceState"](note, "", fragment);
  } catch {
    return "The browser cannot keep this program for a reload. Copy it before you leave.";
  }
  return whole ? "" : "This program is too long for a link. A reload of this tab keeps it.";
}
