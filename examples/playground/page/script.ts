// A student's workings as one file, which is both what the page marks and what `kapsi check --sheet` reads.

import { byLabel } from "./answers";
import type { Question } from "./protocol";
import { state } from "./state";

export interface Script {
  text: string;
  /** For each question, how many lines of the file come before its working. */
  offsets: number[];
}

export function workingOf({ label, start }: Question): string {
  return byLabel(state.answers).get(label) ?? (start && `${start}\n`);
}

export function isBegun(question: Question): boolean {
  return !["", question.start].includes(workingOf(question).trim());
}

export function scriptOf(questions: Question[]): Script {
  let text = "";
  const offsets = [];
  for (const question of questions) {
    const working = workingOf(question);
    const leadingLines = (/^\s*/.exec(working)?.[0] ?? "").split("\n").length - 1;
    offsets.push(text.split("\n").length - 1 - leadingLines);
    if (isBegun(question)) text += `${question.label}${/^\d/.test(question.label) ? "." : ":"} ${working.trim()}\n\n`;
  }
  return { text, offsets };
}
