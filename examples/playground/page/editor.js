// The editor: its buttons for Greek letters, and errors at their places.
/* global byId, make, marked */
/* exported editor, showProblem */

const editor = byId("program", HTMLTextAreaElement);
const underlay = byId("underlay", HTMLElement);
/** In a longer text an error is not underlined, as that takes a second copy of it. */
const LONGEST_UNDERLINED = 50_000;

for (const button of document.querySelectorAll(".letter")) {
  button.addEventListener("click", () => {
    editor.focus();
    // Unlike `setRangeText`, this can be undone.
    document.execCommand("insertText", false, button.textContent ?? "");
  });
}
editor.addEventListener("scroll", () => (underlay.scrollTop = editor.scrollTop));
editor.addEventListener("input", () => underlay.replaceChildren());

/** @type {(place: Place) => [number, number]} */
function rangeOf({ line, column, length }) {
  const text = editor.value;
  let start = 0;
  for (let passed = 1; passed < line; passed++) start = text.indexOf("\n", start) + 1;
  /** @type {(at: number, characters: number) => number} */
  const advance = (at, characters) => {
    for (; characters > 0 && at < text.length; characters--) at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
    return at;
  };
  start = advance(start, column - 1);
  return [start, advance(start, Math.max(length, 1))];
}

/** @param {Problem | null} problem */
function showProblem(problem) {
  const box = byId("error", HTMLElement);
  box.hidden = !problem;
  underlay.replaceChildren();
  if (!problem) return;
  const hint = problem.isLimit ? "This page has small limits. The kapsi command can go further." : problem.hint;
  box.replaceChildren(problem.message, make("p", hint ?? ""));
  if (!problem.place) return;

  const [start, end] = rangeOf(problem.place);
  const button = make("button", `line ${problem.place.line}, column ${problem.place.column}`);
  button.onclick = () => {
    editor.setSelectionRange(start, end);
    editor.focus();
  };
  box.prepend(button);
  if (editor.value.length <= LONGEST_UNDERLINED) {
    const text = `${editor.value} \n`;
    underlay.append(...marked(text.slice(0, start), text.slice(start, Math.max(end, start + 1)), text.slice(Math.max(end, start + 1))));
    underlay.scrollTop = editor.scrollTop;
  }
}
