// The program's editor.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { byId } from "./dom";
import type { Place, Problem } from "./protocol";
import { follow, state, update } from "./state";
import { colours, completeLetter, lettersFor, syntaxOf } from "./syntax";
import { noteEdit } from "./undo";

const syntax = new Compartment();
let isFollowing = false;

const editor = new EditorView({
  parent: byId("editor"),
  extensions: [
    lineNumbers(),
    history(),
    bracketMatching(),
    highlightSpecialChars(),
    syntax.of([]),
    syntaxHighlighting(colours),
    autocompletion({ override: [completeLetter], icons: false, interactionDelay: 0 }),
    // Tab leaves the editor unless there is something to complete.
    keymap.of([{ key: "Tab", run: typeLetter }, ...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ id: "program", "aria-label": "Program" }),
    EditorView.updateListener.of((change) => {
      if (!change.docChanged || isFollowing) return;
      update({ program: change.state.doc.toString() });
      noteEdit();
    }),
  ],
});

/** It does not wait for the menu of completions. */
function typeLetter(view: EditorView): boolean {
  const to = view.state.selection.main.head;
  const { length, letters } = lettersFor(view.state.sliceDoc(Math.max(0, to - 10), to));
  if (letters.length > 0) view.dispatch({ changes: { from: to - length, to, insert: letters[0][1] }, userEvent: "input.complete" });
  return letters.length > 0;
}

/** A place counts characters, and the editor UTF-16 units. */
function rangeOf({ line, column, length }: Place): { from: number; to: number } {
  const { from, text } = editor.state.doc.line(Math.min(line, editor.state.doc.lines));
  const characters = [...text];
  const offset = (count: number) => from + characters.slice(0, count).join("").length;
  return { from: offset(column - 1), to: offset(column - 1 + Math.max(length, 1)) };
}

export function goTo(place: Place): void {
  const { from, to } = rangeOf(place);
  editor.dispatch({ selection: { anchor: from, head: to }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  editor.focus();
}

export function underline(problems: Problem[]): void {
  const diagnostics = problems.flatMap(({ place, message, isWarning }): Diagnostic[] =>
    place ? [{ ...rangeOf(place), message, severity: isWarning ? "warning" : "error" }] : [],
  );
  editor.dispatch(setDiagnostics(editor.state, diagnostics));
}

function showProgram(): void {
  const text = editor.state.doc.toString();
  if (text === state.program) return;
  isFollowing = true;
  editor.dispatch({
    changes: { from: 0, to: text.length, insert: state.program },
    selection: { anchor: 0 },
    scrollIntoView: true,
    // The text that the page opens with is not to be undone.
    annotations: text ? isolateHistory.of("full") : Transaction.addToHistory.of(false),
  });
  isFollowing = false;
}

export function setUpEditor(): void {
  follow(["program"], showProgram);
  // An edit may change the language, and the editor takes no change in the midst of another.
  follow(["language"], () => queueMicrotask(() => editor.dispatch({ effects: syntax.reconfigure(syntaxOf(state.language)) })));
  for (const letter of byId("left").querySelectorAll<HTMLElement>(".letter")) {
    letter.onclick = () => {
      editor.dispatch(editor.state.replaceSelection(letter.textContent ?? ""));
      editor.focus();
    };
  }
}
