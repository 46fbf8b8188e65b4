//! `check`, without a sheet.

use crate::course::{on, strategies};
use crate::harness::{check, command, finish, interpreter, options, with};
use crate::pure_terms::Term;
use crate::teaching::{EXPLAIN, TRACE, lesson, text};
use kapsi::Language::{Iswim, Lamb, Lambda, Mini, Ski};
use kapsi::{Abstraction, Evaluation, Format, Line, Machine, Marking, Options};

fn mark(options: &Options, working: &str) -> Marking {
    interpreter(options).check(&working.into()).unwrap()
}

#[track_caller]
fn all_right(options: &Options, workings: &[&str]) {
    for working in workings {
        let marking = mark(options, working);
        assert!(
            marking.right == 1 && marking.mistakes.is_empty() && marking.undecided.is_empty(),
            "{working}\n{marking:?}"
        );
    }
}

#[track_caller]
fn all_wrong(options: &Options, cases: &[(&str, &str)]) {
    for (working, words) in cases {
        let marking = mark(options, working);
        assert!(matches!(&marking.mistakes[..], [only] if only.reason.contains(words)), "{working}\n{marking:?}");
    }
}

#[test]
fn workings_are_read_as_they_are_written() {
    all_right(
        &options(Lambda),
        &[
            "ADD 1 1\n  → (λn f x. 1 f (n f x)) 1\n  →* λf x. f (1 f x)\n  ~> λf x. f ((λx. f x) x)\n  →η λf x. f (f x)\n  = 2",
            "K a\n→ λy. a\n=> K a",
            "  f n := n\n    a\n  f b\n→ (b\n a)",
            "Ω\n→ Ω",
            "(\\x -> \\y -> x) a b -> (\\y -> a) b ->b a.",
            "Q1: S K K x→K x (K x)→x",
            "a) S K K x →S K x (K x) →_{K} x   (K rule)",
            "1.\nS K K x →\nK x (K x) ⟶ x ∎",
            "(ii) I (I a) ↠ a =β I a ▷w a →*β a →ᵦ* a ->> a",
            "I (I a) ~~> I a    (I)\n  ⇒ (by I) a",
            "I K → K",
            "λx. f x = f",
            "Q1 I a → a    (normal form)",
            "3. (a) I (f (by g)) → f (by g)",
            "I (f a) → f  (a)",
            "λx y. f x y →η* f =ηβ λx. I f x",
            r"$$\begin{aligned} & \lambda^T x. \lambda^T y. y x \\ \equiv & \lambda^T x. C \ I \ x \\ &= C I \end{aligned}$$",
            r"\underline{(\lambda x. x) a} \to a",
            "Name: A. Student\n\nI a → a  [by I]",
            r"$(\lambda x.\,x)\ a \rightarrow_{\beta} a \twoheadrightarrow_\beta a =_\alpha a$",
            "(λx. λy. x) y → (λy. x)[x := y] = λz. x[y/x] = [y/x] λw. x = λw. y",
            "let x = a in x x → a a",
            "let id = \\x -> x\n{- a\nb -}\neval one :\n  id\n    (Z a)\n  =d> (\\x -> x) (Z a)\n  =n:s> Z a",
            "conf two :\n (\\x -> x) ((\\x -> x) a) =p> (\\x -> x) a",
        ],
    );
    all_right(
        &options(Ski),
        &["Zxy = y(xy)\nZab ▷1w b(ab)", "SKKx =w Ix", "K a b =w a", "([x].xx)a ▷ aa", "Q1abc → a(cb)"],
    );
    all_right(&options(Iswim), &["1 + 2 * 3 → 1 + 6 → 7", "if 1 = 1 then 2 else 3 →* 2"]);
    all_right(&options(Mini), &["((x -> s x) 1) → (s 1) → 2"]);
    let lenient = with(options(Lambda), |options| options.lenient = true);
    all_right(&lenient, &["K a b = a", "S K K x ==> K x (K x) --> x", "I (I a) → a => a"]);
    all_wrong(&lenient, &[("K a b = b", "not equal")]);
}

#[test]
fn long_ways_are_found() {
    let many = format!("f{}", " (I a)".repeat(1600));
    let one_step = format!("{many}\n→ f{} a{}", " (I a)".repeat(1200), " (I a)".repeat(399));
    all_right(
        &options(Lambda),
        &[
            "EXP 2 10 →* 1024",
            "λy. g (MULT 2 3) (I a) y →* g 6 (I a)",
            "Y f ->* f (f (Y f))",
            "(λx. x) (λy. y) →* I",
            &one_step,
        ],
    );
}

#[test]
fn a_wrong_line_is_told_why() {
    all_wrong(
        &options(Lambda),
        &[
            ("(λx y. x) y\n→ λy. y", "`y` is captured"),
            ("(λy. x)[x := y] = λy. y", "`y` is captured"),
            ("I (I a)\n→ a", "two steps"),
            ("a\n→ I a", "backwards"),
            ("f a\n→ f b", "no redex"),
            ("I a\n→ b", "no single step"),
            ("I a\n→η a", "not by η"),
            ("I a →K a", "by I and not by K"),
            ("λx. x\n→ λy. y", "nothing has been reduced"),
            ("I (f a) = f a", "is a reduction"),
            ("I a\n→* K a b", "does not reduce to it"),
            ("S K K →* I", "S takes a step only with 3 arguments, and has 2"),
            ("S K K =w I", "no common weak reduct"),
            ("λx. f x =β f", "needs η"),
            ("Ω →* a", "does not reduce"),
            ("ADD 1 1\n→* 3", "not equal"),
            ("λx. x\n=> S K K", "not the result of the algorithm turner"),
            ("I a\n--> a", "comment"),
            ("I a ==> a", "the sign `==>` is unknown"),
            ("I a\n← a", "does not reduce to the line before"),
            ("I a\n↔ a", "the sign `↔` is unknown"),
            ("I a", "no steps"),
            ("id := λx. x id a\n→ a", "no "),
            ("I a\n≡> a", "is unknown"),
            ("I a → a\n{- b", "cannot be read"),
            ("λx. I f x = f", "is a reduction"),
            ("I a →η* a", "η alone"),
            ("let i = \\x -> x\neval x :\n i a =b> a", "takes a =d>"),
            ("I a → a + b", "at column 9: the operator `+`"),
            ("eval x :\n I (I a) -> I a", "should be a normal form"),
        ],
    );
}

#[test]
fn a_wrong_abstraction_is_told_which_rule_fits() {
    all_wrong(
        &options(Lambda),
        &[
            ("[x] f x x = K (f x x)", "x occurs in `f x x`, so K cannot be used; S fits"),
            ("[x] x x = B x I", "x occurs in `x`, so B cannot be used"),
            ("[x] f (g x) = S (K f) ([x] g x)", "B comes before S"),
            ("λ*x. f x ≡ f", "the algorithm is curry, so η cannot be used"),
            ("[x] x x = x", "x occurs in `x`, so η cannot be used"),
            ("[x] y = I", "`y` is not x, so I cannot be used"),
            ("λᵀf. λᵀx. f (x x) ≡ λᵀf. B (f (λᵀx. x x))", "the rule B fits `λᵀx. f (x x)`, and gives `B f (λᵀx. x x)`"),
            ("g ([x] x) = h I", "`g` has become `h`"),
            ("C I = [x] C I x", "backwards"),
            ("λ*x. λ*y. x ≡ K", "S fits"),
            ("[x] x x → S I I", "write ="),
        ],
    );
}

#[test]
fn a_supercombinator_has_one_name() {
    let lifting = with(options(Lambda), |options| options.abstraction = Abstraction::Lift);
    all_right(&lifting, &["(λx y. x) (λy. y)\n= R4 (λy. y)\n= R4 R5"]);
    all_wrong(&lifting, &[("(λx y. x) (λy. y)\n= R1 (λy. y)\n= R1 R1", "another term")]);
}

#[test]
fn a_line_out_of_reach_is_undecided() {
    let brief = with(options(Lambda), |options| options.limits.steps = Some(500));
    let marking = mark(&brief, "MULT 300 300 I a →* a");
    assert_eq!((marking.right, marking.mistakes.len()), (0, 0));
    assert!(marking.undecided[0].reason.contains("--max-steps"));
    all_wrong(&brief, &[("MULT 300 300 I a →* a → b", "no redex")]);
    all_right(&options(Lambda), &["MULT 300 300 I a →* a"]);
}

/// Checks that a lesson's lines pass, and that with one of them changed they fail there.
fn passes_until_changed(options: &Options, definitions: &str, mut lines: Vec<Line>, changed: usize) {
    if lines.len() < 2 {
        return;
    }
    let mut kapsi = interpreter(options);
    kapsi.eval(definitions).unwrap();
    let marking = kapsi.check(&text(&lines).as_str().into()).unwrap();
    assert!(marking.right == 1, "{}\n{marking:?}", text(&lines));
    let at = 1 + changed % (lines.len() - 1);
    lines[at].text = lines[at].text.replacen(' ', " wrong ", 1);
    let marking = kapsi.check(&text(&lines).as_str().into()).unwrap();
    assert_eq!(marking.mistakes[0].line, text(&lines[..at]).lines().count() + 1, "{}", text(&lines));
}

fn brief(options: Options) -> Options {
    with(options, |options| {
        options.limits.steps = Some(12);
        options.width = Some(50);
    })
}

#[test]
fn every_trace_passes_until_a_step_is_changed() {
    fn property(term: Term, changed: usize) {
        let graphs = [Evaluation::Lazy, Evaluation::Strict]
            .map(|when| with(options(Lambda), |options| options.evaluation = Some(when)));
        for machine in strategies().map(|strategy| on(Machine::Terms, Lambda, Some(strategy))).chain(graphs) {
            let lines = lesson(TRACE, &brief(machine.clone()), &format!("K ({term:?}) 2 a")).0;
            passes_until_changed(&machine, "", lines, changed);
        }
    }
    check(40, property as fn(Term, usize));
}

#[test]
fn every_derivation_passes_until_a_step_is_changed() {
    fn property(term: Term, changed: usize) {
        for &algorithm in Abstraction::ALL {
            let options = with(options(Lambda), |options| {
                options.abstraction = algorithm;
                options.width = Some(70);
            });
            let mut lines =
                lesson(EXPLAIN, &with(options.clone(), |options| options.limits.output = 6000), &format!("{term:?}")).0;
            lines.truncate(30);
            passes_until_changed(&options, "", lines, changed);
        }
    }
    check(40, property as fn(Term, usize));
}

#[test]
fn the_lessons_of_every_language_pass() {
    let programs = [
        (Mini, "sq = (x -> * x x)", "((f x -> f (f x)) sq (while $ v 2 1))"),
        (Iswim, "fac n = if n = 0 then 1 else n * fac (n - 1)", "fac 2"),
        (Iswim, "", "letrec f n = if n < 1 then (n, nil) else f (n - 1) in fst (f 2)"),
        (Lambda, "n := I a", "Y (λr x. x n n) f"),
        (Lamb, "", "(λx y. y x x) (λz. z) f"),
        (Ski, "Zxy = y(xy)", "([x] Z x (Ix)) (Ka) b"),
    ];
    for (language, definitions, term) in programs {
        let options = options(language);
        let lines = lesson(TRACE, &options, &format!("{definitions}\n{term}")).0;
        let mut kapsi = interpreter(&options);
        kapsi.eval(definitions).unwrap();
        assert_eq!(kapsi.check(&text(&lines).as_str().into()).unwrap().mistakes, [], "{}", text(&lines));
        let with_lambdas = if language == Ski { term.into() } else { format!("{definitions}\n{term}") };
        let derivation = text(&lesson(EXPLAIN, &options, &with_lambdas).0);
        let mistakes = mark(&options, &derivation).mistakes;
        assert!(mistakes.iter().all(|mistake| mistake.reason.contains("no steps")), "{derivation}\n{mistakes:?}");
    }
}

/// What `trace` or `explain` prints as text and as LaTeX is one right working, and with a name added it is none.
fn passes_in_both_formats(options: &Options, definitions: &str, term: &str) {
    for format in [Format::Text, Format::Latex] {
        let formatted = with(options.clone(), |options| options.format = format);
        let trace = text(&lesson(TRACE, &formatted, &format!("{definitions}\n{term}")).0);
        let mut kapsi = interpreter(options);
        kapsi.eval(definitions).unwrap();
        let marking = kapsi.check(&trace.as_str().into()).unwrap();
        assert_eq!((marking.right, marking.mistakes), (1, vec![]), "{trace}");
        let sign = if format == Format::Text { "→ " } else { "{\\to} \\; & " };
        let changed = trace.replacen(sign, &format!("{sign}s "), 1);
        assert_eq!(kapsi.check(&changed.as_str().into()).unwrap().right, 0, "{changed}");
        if !definitions.is_empty() {
            let derivation = text(&lesson(EXPLAIN, &formatted, definitions).0);
            assert_eq!(mark(options, &derivation).right, 1, "{derivation}");
        }
    }
}

#[test]
fn a_lesson_passes_whatever_its_names() {
    let primed = |language| with(options(language), |options| options.abstraction = Abstraction::TurnerPrime);
    for name in ["f_1", "is_zero", "is-zero", "x₁", "α'", "nil?", "aβ", "café", "ξ", "($)", "(&&)", "(%)", "(<$>)"]
    {
        passes_in_both_formats(&primed(Lambda), &format!("{name} := λa b. b a a"), &format!("{name} p q"));
    }
    for name in ["f_1", "is-zero", "a.b", "ψ2", "x'", "a&&b", "<+>", "a$b", "{a}", "let"] {
        passes_in_both_formats(&primed(Mini), &format!("{name} = (x y -> + (s x) (s y))"), &format!("({name} 1 2)"));
    }
    passes_in_both_formats(&options(Iswim), "", "(λx. x % 2 × 3) 7");
    passes_in_both_formats(&options(Ski), "", "B* f g x1 y z");
}

#[test]
fn a_trace_passes_where_a_loop_is_cut_short() {
    let loops = [
        "((x -> + x x) (^ s 1 2))",
        "(^ v 5 9)",
        "(+ 1 (^ (κ 3) 5 9))",
        "(^ (^ (x -> / x 2) 3) 4 5)",
        "(^ (^ $ 3) 4 (*&* 1 2))",
        "(while $ $ 3 1)",
        "((f x -> f (f x)) s (while $ v 2 1))",
    ];
    for term in loops {
        passes_in_both_formats(&options(Mini), "", term);
    }
    assert_eq!(mark(&options(Mini), "(^ (+ 1) 4 (+ 1 1)) → 2").right, 0);
}

#[test]
fn what_cannot_be_read_costs_nothing_else() {
    let marking = mark(&options(Lambda), "(λx. x a\nI b → b\nf := (\n\nI \u{7} → c\nI c\n→ c");
    assert_eq!((marking.right, marking.mistakes.iter().map(|mistake| mistake.line).collect()), (2, vec![1, 3, 5]));

    let folder = tempfile::tempdir().unwrap();
    for (name, working) in [("a.lc", "id\0a"), ("b.lc", "id a\n→ a"), ("defs.lc", "id x := x")] {
        std::fs::write(folder.path().join(name), working).unwrap();
    }
    let ran = finish(command().current_dir(&folder).args(["check", "-i", "defs.lc", "a.lc", "b.lc"]), "");
    assert!(ran.status == 1 && ran.err.contains("a.lc:1:3"), "{}", ran.err);
    assert!(ran.out.ends_with("b.lc: 1 right, 0 wrong\n1 right, 1 wrong\n"), "{}", ran.out);
}
