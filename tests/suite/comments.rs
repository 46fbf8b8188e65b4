//! Comments and blanks put between tokens change no result and no verdict.

use crate::harness::{below, check, interpreter, options, with};
use crate::pure_terms::Term;
use crate::teaching::{EXPLAIN, TRACE, lesson, text};
use kapsi::Language::{Iswim, Lam, Lamb, Lambda, Ski};
use kapsi::{Language, Options, Sheet};
use quickcheck::Gen;

/// Each would mean something if it were read.
#[rustfmt::skip]
const REMARKS: &[&str] = &[
    "Hello!", "a; (//) a b = a", "where (//) a b := a", "1= first", "no callcc here", "Exit [0] := 1", "(//) a b := a", "($) f x = x", "(?) a b := a", "(=) a b := a",
    "(%) a b = b", "(&) a b := a", "#import \"std.lc\"", "\\lambda x. $", "$", "\\)", "Step 1: use S", "Q2. a", "→ x", "= y",
    "(", ")", "{-", "-}", "#1=(a)", "where", "let x", "in", ";", "by K", "eval x :", "\\begin{align*}", "λ", "\u{7}", "",
];

/// The text with wider blanks between its words, and comments at the ends of its lines and between them.
fn commented(text: &str, starts: &[&str], seed: u64) -> String {
    let choices = &mut Gen::from_size_and_seed(100, seed);
    let comment = |choices: &mut Gen| {
        format!("{} {}", starts[below(choices, starts.len())], REMARKS[below(choices, REMARKS.len())])
    };
    let mut changed = String::new();
    for line in text.lines() {
        if below(choices, 3) == 0 {
            changed += &format!("{}{}\n", " ".repeat(below(choices, 4)), comment(choices));
        }
        // What a trace has put there goes too.
        let code = line.split("  -- ").next().unwrap();
        changed += &code[..code.len() - code.trim_start().len()];
        for word in code.split_whitespace() {
            changed += word;
            changed += [" ", " ", "  ", "\t", "\u{A0}", "     "][below(choices, 6)];
        }
        if !code.is_empty() && below(choices, 2) == 0 {
            changed += &comment(choices);
        }
        changed += "\n";
    }
    changed
}

const STARTS: &[&str] = &["--", "#", "//"];

#[test]
fn programs_keep_their_results() {
    #[rustfmt::skip]
    const PROGRAMS: &[(Language, &str, &str)] = &[
        (Iswim, "double x = 2 * x;\ndouble 4\n4 + 5", "8 9"),
        (Iswim, "isExit x = x + 1;\nisExit 4\n7 % 4 * 2", "5 6"),
        (Iswim, "(!) a = a;\ndouble x = 2 * x;\ndouble 4", "8"),
        (Iswim, "put x = [0] := x\nf x = put x;\n!0\nf 3", "3"),
        (Iswim, "f 3 where\n  f x = g x + 1\n  g y =\n    y * y\nlet x = 1\nin x", "10 1"),
        (Lambda, "zero? n := n (K b) a\nzero? 0\n7 = c\n7", "a c  -- 7"),
        (Lambda, "(\\left right. right left) a b\n$(\\lambda x.\\,x)\\,a$\n(\\to -> to)\n  c", "b a a c"),
        (Lamb, "f := \\x. x x\n(f a)", "a a"),
        (Lam, "let k = \\x \\y x;\n    i = \\x x\nin k i i", "λx. x"),
        (Ski, "Zxy = y (xy)\nZ a b\nS K\n K x", "b (a b) x"),
    ];
    fn property(seed: u64) {
        for &(language, program, expected) in PROGRAMS {
            let changed = commented(program, STARTS, seed);
            assert_eq!(interpreter(&options(language)).eval(&changed).unwrap().join(" "), expected, "{changed}");
        }
        let changed = commented("a // b\n(//) x y := y x", &["--", "#"], seed);
        assert_eq!(interpreter(&options(Lambda)).eval(&changed).unwrap(), ["b a"], "{changed}");
    }
    check(40, property as fn(u64));
}

/// How many workings are right, and why each of the others is not.
fn verdicts(options: &Options, script: &str) -> (usize, Vec<(String, Option<String>)>) {
    let marking = interpreter(options).check(&script.into()).unwrap();
    let mistakes = marking.mistakes.into_iter().chain(marking.undecided);
    (marking.right, mistakes.map(|mistake| (mistake.reason, mistake.correction)).collect())
}

#[test]
fn workings_keep_their_verdicts() {
    #[rustfmt::skip]
    const SCRIPTS: &[(Language, &str, usize)] = &[
        (Lambda, "(λx. f) (g a)\n-> f (g a)", 0),
        (Lambda, "S K K x\n→ K x (K x) (S)\n→ x (by K)\n\nK a b → a (K b)", 1),
        (Lambda, "Name: A B\nQuestion 1 (normal order)\nI (I a)\n  → I a [by I]\n  → a\n2.\n a) I b →\nb\n b) I c → d", 2),
        (Lambda, "twice f x = f (f x)\ntwice g\n   a\n→* g\n   (g a)\nK a b = b", 1),
        (Lambda, "\\begin{align*}\n & (\\lambda x. x) a \\\\\n &\\to_\\beta a && \\text{by $\\beta$}\n\\end{align*}", 1),
        (Lambda, "let id = \\x -> x\neval one :\n  id a\n  =d> (\\x -> x)\n a\n  =b> a", 1),
        (Lambda, "K a b → a (K c)\nK a b → a (λq. r)\n4.) K a b\n→ a\n    QED\n\n{- c -} I a\n→ a (x := a)", 2),
        (Lambda, "S K K x\n→ K x (K x) \n(by S)\n→ x (S, K)\n= x (by #1)\n\neval e :\n I I\n =*> I (suc zero)", 1),
        (Ski, "SKKx → Kx(Kx) → x(Ky)\nKab → a (bc)\nKab → a (weak step)", 1),
        (Lambda, "λx. f x\n= f\n\n[x] f x x = K (f x x)", 1),
        (Ski, "(f) SKKx ▷1w Kx(Kx) (S) ▷w x (K rule)", 1),
        (Iswim, "f x = x + 1\n\nf 2\n= (λx. x + 1) 2\n→ 2 + 1 (β)\n→ 3", 1),
    ];
    fn property(seed: u64) {
        for &(language, script, right) in SCRIPTS {
            let expected = verdicts(&options(language), script);
            assert_eq!(expected.0, right, "{script}\n{expected:?}");
            let changed = commented(script, STARTS, seed);
            assert_eq!(verdicts(&options(language), &changed), expected, "{changed}");
        }
    }
    check(25, property as fn(u64));
}

#[test]
fn what_kapsi_prints_passes_with_any_comments() {
    fn property(term: Term, seed: u64) {
        let brief = with(options(Lambda), |options| {
            options.limits.steps = Some(8);
            options.limits.output = 3000;
            options.width = Some(40);
        });
        let in_stages = with(brief.clone(), |options| options.in_stages = true);
        for (kind, options) in [(TRACE, &brief), (EXPLAIN, &brief), (EXPLAIN, &in_stages)] {
            let printed = text(&lesson(kind, options, &format!("K (λx. {term:?}) 2 a")).0);
            let changed = commented(&printed, STARTS, seed);
            assert_eq!(verdicts(&self::options(Lambda), &changed), (1, Vec::new()), "{changed}");
        }
    }
    check(30, property as fn(Term, u64));
}

#[test]
fn any_letter_is_a_label() {
    for letter in 'a'..='z' {
        let sheet =
            format!("[[question]]\nlabel = 'one'\nreduce = 'I a'\n[[question]]\nlabel = '{letter}'\nreduce = 'I a'");
        let mut kapsi = interpreter(&options(Lambda));
        let mut examiner = kapsi.examiner(&Sheet::parse(&sheet.as_str().into()).unwrap()).unwrap();
        for label in [format!("({letter})"), format!("{letter})"), format!("{letter}.")] {
            let marks = examiner.mark(&format!("{label} I a → a").as_str().into()).unwrap();
            assert_eq!(marks.awards.iter().map(|award| award.marks).collect::<Vec<_>>(), [0.0, 1.0], "{label}");
        }
    }
}
