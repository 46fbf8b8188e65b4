// A student's workings as one file, which is both what the page marks and what `kapsi check --sheet` reads.

import type { Question } from "./protocol";
import { state, update } from "./state";

export interface Script {
  text: string;
  /** For each question, how many lines of the file come before its working. */
  offsets: number[];
}

function answers(): Map<string, string> {
  try {
    return new Map(Object.entries(JSON.parse(state.answers)).map(([label, text]) => [label, String(text)]));
  } catch {
    return new Map();
  }
}

export function workingOf({ label, start }: Question): string {
  return answers().get(label) ?? (start && `${start}\n`);
}

export function isBegun(question: Question): boolean {
  return !["", question.start].includes(workingOf(question).trim());
}

export function setWorking({ label }: Question, text: string): void {
  update({ answers: JSON.stringify(Object.fromEntries(answers().set(label, text))) });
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
