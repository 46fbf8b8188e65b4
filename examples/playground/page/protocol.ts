// What the module sends, as `src/` writes it.

export interface Place {
  line: number;
  column: number;
  length: number;
}

export interface Problem {
  message: string;
  notes: string[];
  place?: Place | null;
  isWarning?: boolean;
}

/** The text before a highlight, in it, and after it; and the comment that names its rule. */
export type Line = [string, string, string, string];

export interface Frame {
  line: Line;
  /** The rule that led here, and the one that is next. */
  rule: string | null;
  next: string | null;
  /** The primitive that led here, if one did. */
  primitive: string | null;
  svg: string | null;
}

/** Its `name` is empty if it is an expression. */
export interface Statement {
  key: string;
  text: string;
  name: string;
}

export interface Example {
  title: string;
  settings: Record<string, string>;
}

export interface Question {
  label: string;
  task: string;
  term: string;
  /** What its working starts from, if anything. */
  start: string;
  marks: number;
}

export interface Sheet {
  title: string | null;
  /** The settings under which its terms are read. */
  settings: { language: string; letters: string };
  definitions: string[];
  questions: Question[];
  hasPrelude: boolean;
  /** Its text, without the hidden equations, the model answers and the comments. */
  forStudents: string;
}

export interface Mistake {
  line: number;
  reason: string;
  correction: string | null;
}

export interface Award {
  marks: number;
  /** The first and the last line of the attempt that counts. */
  lines: [number, number] | null;
  mistake: Mistake | null;
  isUndecided: boolean;
  isUnfinished: boolean;
}

/** One piece of a view has the fields of one of these groups. */
export interface Piece {
  problem?: Problem;

  examples?: Example[];

  typed?: Statement;
  type?: string | null;

  answered?: Statement;
  value?: string;

  output?: number[];

  algorithm?: string;
  form?: string;
  lack?: Problem;

  size?: { algorithm: string; size: string };

  line?: Line;

  expressions?: Statement[];
  chosen?: number;
  evaluation?: string;

  frame?: Frame;

  /** A step that is drawn ahead of its turn. */
  preview?: { step: number; svg: string } | null;

  beta?: Frame;
  betaGoesOn?: boolean;

  /** What a run gives for the expression whose graph has been drawn. */
  result?: string;

  file?: string;

  sheet?: Sheet;

  awards?: Award[];
  strays?: Mistake[];
}

/** Hears the answer to a request. `begin` comes just before the first piece, so that the old view need not flicker. */
export interface Listener {
  begin?: () => void;
  take: (piece: Piece) => void;
  end?: () => void;
  /** Comes in place of `end` if the user stops the work. */
  stop?: () => void;
}
