// Colours for a program, and Greek letters for it.

import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const LETTERS: Record<string, string> = { "\\lambda": "λ", "\\kappa": "κ", "\\psi": "ψ", "\\Omega": "Ω", "\\iota": "ι" };

/** What differs between languages. A `keyword` and a `number` are kinds of word, and a `sign` is coloured as a keyword is. */
type Patterns = Record<"comment" | "word" | "keyword" | "number" | "sign" | "string", RegExp>;

const UNTYPED: Patterns = {
  comment: /^(--|\/\/|#(?!import)).*/,
  word: /^(?:(?!λ)[\p{L}\p{N}_'′])+/u,
  keyword: /^(let|letrec|rec|in|where|if|then|else|import)$/,
  number: /^\d+$/,
  sign: /^(λ|\\|:=|\.)/,
  string: /^"[^"]*"/,
};

const MIRANDA: Patterns = {
  comment: /^\|\|.*/,
  word: /^(%?[a-zA-Z][\w']*|0[xo][\da-fA-F]+|\d+(\.\d+)?(e[+-]?\d+)?)/,
  keyword: /^(abstype|div|if|mod|otherwise|show|type|where|with|%\w+)$/,
  number: /^\d/,
  sign: /^(::=|::|==|->|<-|\$-)/,
  string: /^("(\\.|[^"\\])*"|'(\\.\w*|[^'\\])')/u,
};

function patternsOf(language: string): Patterns {
  if (language === "mini") return { ...UNTYPED, comment: /^#.*/, word: /^[^\s()]+/, keyword: /^(->|=|@\w+)$/ };
  if (language === "lazyk") return { ...UNTYPED, comment: /^#.*/, word: /^[ski]/i, keyword: /^$/ };
  return language === "miranda" ? MIRANDA : UNTYPED;
}

export function syntaxOf(language: string): StreamLanguage<unknown> {
  const { comment, word, keyword, number, sign, string } = patternsOf(language);
  function token(stream: StringStream): string | null {
    if (stream.eatSpace()) return null;
    if (stream.match(comment)) return "comment";
    if (stream.match(word)) {
      if (keyword.test(stream.current())) return "keyword";
      if (number.test(stream.current())) return "number";
      return /^(\p{Lu}|[κψι$`.]$)/u.test(stream.current()) ? "typeName" : null;
    }
    if (stream.match(sign)) return "keyword";
    if (stream.match(string)) return "string";
    stream.next();
    return null;
  }
  return StreamLanguage.define({ token });
}

export const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--accent)" },
  { tag: [tags.number, tags.string], color: "var(--right)" },
  { tag: tags.typeName, color: "var(--cycle)" },
]);

/** The letters that the text before the cursor may be the start of. One letter is too few, as `\l` may well be a λ. */
export function lettersFor(before: string): { length: number; letters: [string, string][] } {
  const typed = /\\[a-zA-Z]{2,}$/.exec(before)?.[0] ?? "";
  return { length: typed.length, letters: Object.entries(LETTERS).filter(([name]) => typed && name.startsWith(typed)) };
}

export function completeLetter({ state, pos }: CompletionContext): CompletionResult {
  const { length, letters } = lettersFor(state.sliceDoc(Math.max(0, pos - 10), pos));
  const options = letters.map(([label, letter]) => ({ label, detail: letter, apply: letter }));
  return { from: pos - length, options, filter: false };
}
