// One question on the page: a box for its working, and a verdict on each line.

import { setWorking } from "./answers";
import { button, make } from "./dom";
import { withButtons } from "./problems";
import type { Award, Mistake, Question } from "./protocol";
import { isBegun, workingOf } from "./script";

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
    const [first, last] = award.lines ?? [0, 0];
    const own = award.isUnfinished ? null : award.mistake;
    for (const [index, text] of workingOf(this.question).split("\n").entries()) {
      if (!text.trim()) continue;
      const line = offset + index + 1;
      const mistake = [own, ...strays].find((each) => each?.line === line);
      if (mistake) {
        const item = verdict("wrong", mistake === own && award.isUndecided ? "? undecided" : "✗ wrong", text);
        item.append(...explained(mistake));
        this.verdicts.append(item);
      } else if (line >= first && line <= last && line < (own?.line ?? Infinity)) {
        this.verdicts.append(verdict("right", "✓ right", text));
      } else {
        this.verdicts.append(verdict("unread", "not marked", text));
      }
    }
    if (award.isUnfinished && award.mistake) this.verdicts.append(make("li.unread", ...explained(award.mistake)));
  }
}
