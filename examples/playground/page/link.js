// The program and its settings, in the address's fragment:
//
//   #language=iswim&view=graph&length=5&program=1+%2B+2
//
// A setting that is left out has its default. `length`, in UTF-16 units, may be left out too; it shows that a link was cut.
/* exported readLink, writeLink */

/** Browsers refuse addresses not much longer. Such a program stays in the tab's own storage, for a reload. */
const LONGEST_LINK = 1_000_000;

/** @returns {{settings: Record<string, string>, isDamaged: boolean}} */
function readLink() {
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

/**
 * Gives a warning if the link cannot hold the program.
 * @param {Record<string, string>} state
 * @param {boolean} isNewPage Whether the Back button should lead to what was there before.
 */
function writeLink({ program, ...settings }, isNewPage) {
  const start = `#${new URLSearchParams([...Object.entries(settings).filter(([, value]) => value), ["length", `${program.length}`]])}`;
  const whole = program.length < LONGEST_LINK ? `${start}&${new URLSearchParams({ program })}` : null;
  const fits = whole !== null && whole.length < LONGEST_LINK;
  const draft = (!isNewPage && new URLSearchParams(location.hash.slice(1)).get("draft")) || Date.now();
  try {
    if (!fits) sessionStorage.setItem(`kapsi-${draft}`, program);
    history[isNewPage ? "pushState" : "replaceState"](null, "", fits ? whole : `${start}&${new URLSearchParams({ draft: `${draft}` })}`);
  } catch {
    return "The browser cannot keep this program for a reload. Copy it before you leave.";
  }
  return fits ? "" : "This program is too long for a link. A reload of this tab keeps it.";
}
