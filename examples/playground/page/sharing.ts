// The links that are copied for others. Each has no more than its reader is meant to see.

import { byId, notify } from "./dom";
import { fragmentOf } from "./link";
import { sheetOf } from "./sheet";
import { type State, completed, state } from "./state";

const COPIED = "The link is copied.";

async function copyLink(shared: State, caution = ""): Promise<void> {
  const fragment = fragmentOf(shared);
  if (!fragment) return notify("This program is too long for a link.");
  const link = location.href.split("#")[0] + fragment;
  try {
    await navigator.clipboard.writeText(link);
    notify(COPIED + caution);
    setTimeout(() => byId("notice").textContent === COPIED && notify(""), 3000);
  } catch {
    const box = Object.assign(document.createElement("input"), { value: link, readOnly: true, ariaLabel: "The link" });
    notify(`Copy the link from here.${caution}`, box);
    box.select();
  }
}

/** A sheet goes along only if the program can use its definitions, and then without its secrets and answers. */
function copyProgram(): void {
  const sheet = sheetOf(state.sheet);
  const isInScope = sheet !== null && sheet.definitions.length > 0 && sheet.settings.language === state.language;
  const caution = isInScope ? " It has the sheet's definitions, and so its questions too." : "";
  copyLink({ ...state, sheet: isInScope ? sheet.forStudents : "", answers: "" }, caution);
}

function copyExercises(): void {
  const hasSecrets = state.sheet !== (sheetOf(state.sheet)?.forStudents ?? "");
  const secrets = [state.answers && "your answers", hasSecrets && "the whole sheet, with any hidden equations, model answers and comments"];
  const exposed = secrets.filter(Boolean).join(", and ");
  copyLink(state, exposed && ` It has ${exposed}.`);
}

function copySheet(): void {
  const sheet = sheetOf(state.sheet);
  if (sheet) copyLink(completed({ ...sheet.settings, view: "exercises", sheet: sheet.forStudents }));
}

export function setUpSharing(): void {
  byId("copy").onclick = () => (state.view === "exercises" ? copyExercises() : copyProgram());
  byId("copy-sheet").onclick = copySheet;
}
