//! A short, seeded run of mutated programs through every reader and every command.

use crate::exercise;
use crate::harness::{below, check, interpreter, options, with};
use kapsi::{Language, Sheet, Source};
use quickcheck::{Arbitrary, Gen};

const SEEDS: &[(Language, &str)] = &[
    (Language::Mini, "ack = (` (^ (f y -> ^ f y (f 1))) s)\n(ack 2 3)\n(*&* (<| 1) ($$ (x -> ** x 70) 2))"),
    (Language::Lambda, "#import \"std.lc\"\ntwice f x = f (f x)\ntwice twice (λx y. x y) 2\nlet a = S K in a a"),
    (Language::Lambda, "(λx y. x y) y z\n→ (λy'. y y') z\n→* y z\n\nλx. x x\n=> S I I"),
    (Language::Lambda, "$\\mathsf{id} \\equiv \\lambda x_{1}.\\, x_{1}$ # one\nlet 0 = \\f x -> x; id\\ 0 // two"),
    (
        Language::Iswim,
        "f : a -> (a, [Int])\nf (x : a) = (x, nil);\nlet rec g n : Int = g (n % 2) in a where\n a = cons g b\n b = tail a",
    ),
    (
        Language::Lambda,
        "Q1. [x] f x x = S f I (by S)\n2) I a ▷1w a =β (λx. x)[x := a] b\neval e :\n f #1=(I a) #1 =b> f a a",
    ),
    (
        Language::Lambda,
        "let i = \\x -> x\nconf a : i (i y#1) =n> i y#1 <*= i (i y#1)\neval b :\n (\\p q -> p) i =b:s> \\q -> i",
    ),
    (Language::Lambda, include_str!("../../examples/exam/scripts/careful.lc")),
    (Language::Lambda, include_str!("../../examples/exam/sheet.toml")),
    (Language::Lambda, "M := λy λz. x y\nM[x := y] (a b)[K/a] ([1001/n] n)\ndef f TRUE = (* W *) ωω"),
    (Language::Iswim, "a + c where\n ((a, _), (b : Int), c) = p\n p = ((1, 2), (< 3), 4)\nf nil = 1; 2"),
    (Language::Ski, "K[ab]c yes no (x y)[x := λp.S K p]"),
    (
        Language::Mini,
        "\\begin{align*}\n& {(}\\mathord{a\\_{}_{1}}\\;{\\to}\\;\\texttt{\\`{}}\\;\\$\\;1{)} && (\\psi )\n\\\\ {\\to} \\; & {*}\\&{*}\n\\end{align*}",
    ),
    (Language::Mini, "<+> = (x -> x) : (a | (b & c))\n(while $ <+> 2 (^ s 1 2)) → (while $ <+> 2 (+ 2 1)) → 3"),
    (Language::Lamb, "I = \\x. x\nK = \\x. \\y. x\nK I (I I)"),
    (Language::Iswim, "f 3 where f n = if n < 1 then (1, nil) else f (n - 1)\nletrec g x = g in (g, -2 / 0)"),
    (Language::Iswim, "1 + callcc (λk. k 2)\nlet r = 1 := 5 in !1"),
    (Language::Lam, r"let nil = \x\y.y; copy = \l. l (\h\t\u\z. z h (copy t)) nil; in copy"),
    (Language::Blc, "0100011010000001110011101001110"),
    (Language::Ski, "Zxy = y(xy)\nswap = [x,y].yx\nλ*f.Z(swap f)2\nS(KS)KB*x1\n→ K(B*)x1"),
    (Language::Ski, "A x y z = z(Kx)y"),
    (Language::LazyK, "`(S *ii) # skip\n`k(11100 I)"),
    (
        Language::Miranda,
        "t * ::= L | N (t *) *! | * $P num\nf L = 0\nf (N l x) = x + f l\nmain = (f (N L 2), 'a' $P 1.5)",
    ),
    (
        Language::Miranda,
        "f :: num->[char]\nf (n+1) = show a, if 0 < n <= 9\n        = \"\\n\" ++ b, otherwise\n          where (a,'x':b) = (n,\"xy\")\nmain = f 3",
    ),
    (Language::Miranda, "main = take 3 [(a,b) // a,b <- [1,3..9]; a ~= b] ++ take 1 [p | p <- (1,2), p ..] || end"),
    (
        Language::Miranda,
        "> %export + -e0\n> abstype s with e0 :: s; shows :: s->[char]\n> s == [num]\n> e0 = []\n\nprose\n\n> shows = map (decode.(+1))\n> main = [e0]",
    ),
];

const PIECES: &[&str] = &[
    "(",
    ")",
    "λ",
    "\\",
    ".",
    " ",
    "\n",
    "\n  ",
    "=",
    "->",
    "→",
    ",",
    ";",
    "x",
    "0",
    "1",
    "99999999999999999999",
    "let ",
    " in ",
    " where ",
    "if ",
    "Y",
    "--",
    "\"",
    "\u{1B}[2J",
    "\u{200B}",
    "\u{FEFF}",
    "𝜆",
    "\r",
    "\t",
    "@clear",
    "[",
    "]",
    "`",
    "*",
    "#",
    "K",
    ":",
    "\\lambda ",
    "\\text{",
    "}",
    "_{",
    "\\mathord{",
    "$",
    "//",
    "rec ",
    ": a -> Int",
    "\u{301}",
    "#import '",
    "≡",
    "▷",
    ">",
    "(by K)",
    "{-",
    "a) ",
    "?",
    "'",
    "::",
    "::=",
    "==",
    "|",
    "<-",
    "..",
    ", otherwise",
    "%include ",
    " show ",
];

#[derive(Clone, Debug)]
struct Mutant(Language, Vec<u8>);

impl Arbitrary for Mutant {
    fn arbitrary(choices: &mut Gen) -> Self {
        let &(language, seed) = choices.choose(SEEDS).unwrap();
        let mut text = seed.as_bytes().to_vec();
        for _ in 0..below(choices, 4) {
            let start = below(choices, text.len() + 1);
            let end = text.len().min(start + below(choices, 6));
            let new = match below(choices, 4) {
                0 => vec![u8::arbitrary(choices)],
                1 => text[start..end].repeat(below(choices, 4)),
                _ => choices.choose(PIECES).unwrap().as_bytes().to_vec(),
            };
            text.splice(start..end, new);
        }
        Self(language, text)
    }
}

#[test]
fn every_reader_survives_any_text() {
    fn property(Mutant(_, text): Mutant) {
        Language::ALL.iter().for_each(|&language| exercise::read(language, &text));
    }
    check(500, property as fn(Mutant));
}

#[test]
fn any_sheet_and_any_script_are_marked_or_refused() {
    fn property(Mutant(_, text): Mutant) {
        let [sheet, script] =
            ["sheet.toml", "scripts/careful.lc"].map(|name| std::fs::read(format!("examples/exam/{name}")).unwrap());
        for (sheet, script) in [(&sheet, &text), (&text, &script)] {
            let Ok(sheet) = Sheet::parse(&Source::new("sheet", sheet.clone())) else { continue };
            let mut kapsi = interpreter(&with(options(Language::Lambda), |options| options.limits.steps = Some(2000)));
            let Ok(mut examiner) = kapsi.examiner(&sheet) else { continue };
            let Ok(marks) = examiner.mark(&Source::new("script", script.clone())) else { continue };
            assert!(marks.awards.iter().all(|award| (0.0..=award.out_of).contains(&award.marks)), "{marks:?}");
            assert!(marks.awards.iter().all(|award| award.mistake.is_some() || award.marks == award.out_of));
        }
    }
    check(500, property as fn(Mutant));
}

#[test]
fn every_command_survives_any_program() {
    fn property(Mutant(language, text): Mutant, command: u8, style: u8, flags: u8) {
        let language = Language::ALL.iter().position(|&other| other == language).unwrap() as u8;
        let choices: [u8; exercise::CHOICES] = [language, style % 32, command, style, flags];
        exercise::run(&[&choices, &text[..]].concat());
    }
    check(1500, property as fn(Mutant, u8, u8, u8));
}
