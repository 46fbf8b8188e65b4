// A lecturer's sheet, with a student's workings marked as they are written.

import { copyLink } from "./address";
import { byId, download, make } from "./dom";
import type { Engine } from "./engine";
import { described } from "./problems";
import type { Question, Sheet } from "./protocol";
import { scriptOf } from "./script";
import { follow, state, update } from "./state";
import { Working } from "./working";

let questions: Question[] = [];
let workings: Working[] = [];
/** The text of the sheet that they are from. */
let shownSheet = "";
let sheetForStudents = "";

function showSheet(sheet: Sheet | null): void {
  questions = sheet?.questions ?? [];
  sheetForStudents = sheet?.forStudents ?? "";
  workings = questions.map((question) => new Working(question));
  const heading = sheet ? [make("h2", sheet.title ?? "Exercises"), ...sheet.definitions.map((text) => make("pre", text))] : [];
  byId("questions").replaceChildren(...heading, ...workings.map((working) => working.element));
  byId("handing-in").hidden = !sheet;
  if (!sheet) byId("sheet-box", HTMLDetailsElement).open = true;
}

function mark(engine: Engine): void {
  const script = scriptOf(questions);
  workings.forEach((working) => working.showText());
  engine.ask({ view: "marks", sheet: state.sheet, script: script.text }, {
    begin: () => byId("sheet-problem").replaceChildren(),
    take({ awards, strays, problem }) {
      if (problem) byId("sheet-problem").append(described(problem));
      if (!awards || !shownSheet) return;
      awards.forEach((award, index) => workings[index].showAward(award, script.offsets[index], strays ?? []));
      const sum = (items: { marks: number }[]) => Number(items.reduce((sum, { marks }) => sum + marks, 0).toFixed(6));
      byId("total").textContent = `${sum(awards)} of ${sum(questions)} marks`;
    },
  });
}

function showNoSheet(): void {
  shownSheet = "";
  showSheet(null);
  byId("sheet-problem").replaceChildren();
}

function refresh(engine: Engine): void {
  if (state.sheet === shownSheet) return mark(engine);
  showNoSheet();
  engine.ask({ view: "questions", sheet: state.sheet }, {
    take({ sheet, problem }) {
      if (problem) byId("sheet-problem").append(described(problem));
      if (!sheet || !state.sheet) return;
      shownSheet = state.sheet;
      showSheet(sheet);
      // A lecturer who is typing the sheet keeps it in view.
      byId("sheet-box", HTMLDetailsElement).open = byId("sheet-box").contains(document.activeElement);
      mark(engine);
    },
  });
}

export function setUpExercises(engine: () => Engine): void {
  follow(["sheet", "answers"], () => (state.sheet ? refresh(engine()) : showNoSheet()));
  byId("save-answers").onclick = () => download("answers.lc", "application/octet-stream", scriptOf(questions).text);
  byId("copy-sheet").onclick = () => copyLink({ ...state, view: "exercises", sheet: sheetForStudents, answers: "", program: "" });
  const chooser = byId("sheet-file", HTMLInputElement);
  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (file) update({ sheet: await file.text() });
  };
}
