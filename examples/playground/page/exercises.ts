// A lecturer's sheet, with a student's workings marked as they are written.

import { editSheet } from "./answers";
import { setUpTextBox } from "./controls";
import { byId, download, make } from "./dom";
import type { Engine } from "./engine";
import { described, withButtons } from "./problems";
import type { Question } from "./protocol";
import { scriptOf } from "./script";
import { sheetOf } from "./sheet";
import { follow, state } from "./state";
import { replace, shelveSheet } from "./undo";
import { Working } from "./working";

const sheetBox = byId("sheet-box", HTMLDetailsElement);
let questions: Question[] = [];
let workings: Working[] = [];

function showSheet(): void {
  const sheet = sheetOf(state.sheet);
  questions = sheet?.questions ?? [];
  workings = questions.map((question) => new Working(question));
  const heading = sheet ? [make("h2", sheet.title ?? "Exercises"), ...sheet.definitions.map((text) => make("pre", text))] : [];
  byId("questions").replaceChildren(...heading, ...workings.map((working) => working.element));
  byId("sheet-problem").replaceChildren();
  byId("total").textContent = "";
  byId("handing-in").hidden = !sheet;
  byId("copy-sheet", HTMLButtonElement).disabled = !sheet;
  // A lecturer who is typing the sheet keeps it in view.
  sheetBox.open = !sheet || sheetBox.contains(document.activeElement);
}

function mark(engine: Engine): void {
  const script = scriptOf(questions);
  const sheet = state.sheet;
  workings.forEach((working) => working.showText());
  engine.ask({ view: "marks", sheet, script: script.text }, {
    begin: () => byId("sheet-problem").replaceChildren(),
    take({ awards, strays, problem }) {
      if (sheet !== state.sheet) return;
      if (problem) byId("sheet-problem").append(described(problem));
      if (!awards) return;
      awards.forEach((award, index) => workings[index].showAward(award, script.offsets[index], strays ?? []));
      const sum = (items: { marks: number }[]) => Number(items.reduce((sum, { marks }) => sum + marks, 0).toFixed(6));
      byId("total").textContent = `${sum(awards)} of ${sum(questions)} marks`;
    },
  });
}

/** Says under the editor whether the program may use the sheet's definitions. */
function showScope(): void {
  const sheet = sheetOf(state.sheet);
  const language = sheet?.settings.language;
  const inScope = `The sheet's definitions can be used here${sheet?.hasPrelude ? "" : ", in place of the prelude"}.`;
  const words = language === state.language ? inScope : `To use the sheet's definitions, choose ⟦language=${language}⟧`;
  byId("scope").replaceChildren(...withButtons(words));
  byId("scope").hidden = !sheet?.definitions.length;
}

/** An edit of a part of the text corrects the sheet, and one of all of it brings another. So does undoing that edit. */
function setUpSheetBox(): void {
  const box = byId("sheet", HTMLTextAreaElement);
  let isCorrection = false;
  box.onbeforeinput = ({ inputType }) => {
    if (inputType === "historyUndo" || inputType === "historyRedo") return;
    isCorrection = box.selectionEnd - box.selectionStart < box.value.length;
    if (!isCorrection) shelveSheet();
  };
  setUpTextBox("sheet", (text) => editSheet(text, isCorrection));
}

export function setUpExercises(engine: () => Engine): void {
  setUpSheetBox();
  follow(["sheet"], showSheet);
  follow(["sheet", "answers"], () => state.sheet && mark(engine()));
  follow(["sheet", "language"], showScope);
  byId("save-answers").onclick = () => download("answers.lc", "application/octet-stream", scriptOf(questions).text);
  const chooser = byId("sheet-file", HTMLInputElement);
  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (file) replace({ sheet: await file.text() });
    // The same file may be chosen again, after a correction.
    chooser.value = "";
  };
}
