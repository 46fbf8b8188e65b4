// One question on the page: a box for its working, and a verdict on each line.

import { button, make } from "./dom";
import { withButtons } from "./problems";
import type { Award, Mistake, Question } from "./protocol";
import { isBegun, setWorking, workingOf } from "./script";

const SIGNS = ["λ", "→", "→*", "=", "[x]"];

function explained({ reason, correction }: Mistake): HTMLElement[] {
  const parts = [make("p", ...withButtons(reason))];
  if (correction) parts.push(make("details", make("summary", "Show a right line"), make("pre", correction)));
  return parts;
}

function verdict(kind: string, words: string, line: string): HTMLElement {
  return make(`li.${kind}`, make("b", words), make("code", line));
}

export class Working {
  readonly element: HTMLElement;
  private box = document.createElement("textarea");
  private score = make("span.score");
  private verdicts = make("ol.verdicts");

  constructor(private question: Question) {
    Object.assign(this.box, { spellcheck: false, autocapitalize: "off", ariaLabel: `Working for question ${question.label}` });
    this.box.oninput = () => setWorking(question, this.box.value);
    this.score.role = "status";
    const heading = make("h3", `${question.label}. ${question.task} `, make("code", question.term), this.score);
    const signs = make("div.bar", ...SIGNS.map((sign) => button(sign, () => this.type(sign))));
    this.element = make("div.question", heading, this.box, signs, this.verdicts);
    this.showText();
  }

  private type(sign: string): void {
    this.box.focus();
    // Unlike `setRangeText`, this can be undone.
    document.execCommand("insertText", false, sign === "λ" ? sign : `${sign} `);
  }

  showText(): void {
    const text = workingOf(this.question);
    if (this.box.value !== text) this.box.value = text;
    this.box.rows = Math.min(20, Math.max(3, text.split("\n").length + 1));
  }

  /** `offset` is the number of lines before this working in the script, and `strays` are mistakes in no question. */
  showAward(award: Award, offset: number, strays: Mistake[]): void {
    this.score.textContent = `${award.marks} of ${this.question.marks}`;
    this.verdicts.replaceChildren();
    if (!isBegun(this.question)) return;
    const lines = workingOf(this.question).trimEnd().split("\n");
    const own = award.mistake?.line === 0 ? null : award.mistake;
    const stray = strays.find(({ line }) => line > offset && line <= offset + lines.length);
    const mistake = stray && (!own || award.isUnfinished || stray.line < own.line) ? stray : own;
    const isUnfinished = mistake === own && award.isUnfinished;
    const wrongLine = mistake && !isUnfinished ? Math.max(0, Math.min(mistake.line - offset, lines.length) - 1) : Infinity;
    const isRead = mistake !== null || award.mistake === null;
    for (const [index, line] of lines.entries()) {
      if (!line.trim()) continue;
      if (index < wrongLine && isRead) this.verdicts.append(verdict("right", "✓ right", line));
      else if (index !== wrongLine || !mistake) this.verdicts.append(verdict("unread", "not marked", line));
      else {
        const item = verdict("wrong", award.isUndecided ? "? undecided" : "✗ wrong", line);
        item.append(...explained(mistake));
        this.verdicts.append(item);
      }
    }
    if (mistake && isUnfinished) this.verdicts.append(make("li.unread", ...explained(mistake)));
  }
}
