//! The named choices, the defaults, and the traits that each type has.

use kapsi::*;
use std::fmt::{Debug, Display};
use std::hash::Hash;

fn is_choice<T: Copy + Debug + Display + Eq + Hash + Send + Sync>(_: T) {}

/// Checks that each variant is listed, and has this name both ways.
macro_rules! named {
    ($type:ident: $($variant:ident $name:literal),*) => {$(
        is_choice($type::$variant);
        assert!($type::ALL.contains(&$type::$variant));
        assert_eq!($type::$variant.name(), $name);
        assert_eq!($type::$variant.to_string(), $name);
        assert_eq!($type::from_name($name), Some($type::$variant));
    )*};
}

#[test]
fn every_choice_keeps_its_name() {
    named!(Abstraction: Turner "turner", Curry "curry", Remove "remove", TurnerPrime "turner-prime");
    named!(Abstraction: Kiselyov "kiselyov", CurryEta "curry-eta", Tromp "tromp", Lift "lift", FullLift "full-lift");
    named!(Basis: Sk "SK", Ski "SKI", Bckw "BCKW", Bck "BCK", Bci "BCI", Iota "iota");
    named!(Decoding: Number "number", Bool "bool");
    named!(Evaluation: Strict "strict", Lazy "lazy");
    named!(Format: Text "text", Json "json", Classic "classic", Latex "latex", Dot "dot", Svg "svg", Tikz "tikz");
    named!(Format: Html "html", Tree "tree", Csv "csv");
    named!(Io: Bits "bits", Bytes "bytes", Numerals "numerals");
    named!(Language: Mini "mini", Lambda "lambda", Lamb "lamb", Iswim "iswim", Lam "lam", Blc "blc", Ski "ski");
    named!(Language: LazyK "lazyk");
    named!(Machine: Graph "graph", Terms "terms", Secd "secd", SecdCode "secd-code", Calls "calls");
    named!(Notation: Greek "greek", Ski "ski", Compact "compact", Unlambda "unlambda", Iota "iota", Jot "jot");
    named!(Passing: Value "value", Name "name");
    named!(Strategy: Normal "normal", CallByName "cbn", CallByValue "cbv", CallByNormalForm "cbnf");
    named!(Strategy: Applicative "applicative", Head "head", All "all", Compare "compare");
}

#[test]
fn facts_about_choices() {
    assert!(Notation::Jot.is_code() && !Notation::Compact.is_code());
    assert!(Language::Iswim.has_layout() && !Language::Mini.has_layout());
    assert_eq!((Language::LazyK.io(), Language::Lambda.io()), (Some(Io::Numerals), None));
    assert_eq!(["a.ski", "a.lazy", "a.txt"].map(Language::of_file), [Some(Language::Ski), Some(Language::LazyK), None]);
    assert_eq!(Source::new("a.lc", "I").name(), "a.lc");
}

#[test]
fn defaults() {
    let options = Options::default();
    assert!(options.native && options.keep_values && options.only.is_empty());
    assert!(!(options.inline || options.types_go_on || options.keep_definitions || options.profiles));
    assert!(!(options.pages || options.in_stages || options.lenient));
    assert_eq!((options.basis, options.expression, options.shown_steps), (None, None, None));
    let Search { basis, max_size, all, .. } = Search::default();
    assert_eq!((basis, max_size, all), (String::from("SKI"), 12_u32, false));
    assert_eq!((Marks::default().total(), Marking::default().right, Expense::default().calls), (0.0, 0, 0));
    assert_eq!(Stats::default().search_size, None);
}

// These are checked by compiling them.
const fn is_plain<T: Clone + Debug + PartialEq + Send + Sync>() {}
const fn is_exact<T: Clone + Debug + Eq + Send + Sync>() {}
const fn is_small<T: Copy + Debug + Eq + Send + Sync>() {}
const fn is_shared<T: Clone + Debug + Send + Sync>() {}
const fn is_key<T: Ord + Hash>() {}
const fn is_copied<T: Copy>() {}
const fn is_shown<T: Debug>() {}
const _: () = {
    is_plain::<(Award, Marks, SheetQuestion)>();
    is_exact::<(Answer, BuiltIn, Cps, Expense, Limits, Line, Listed, Location, Marking, Mistake)>();
    is_exact::<(Options, Search, Stats)>();
    is_exact::<(data::Measure, data::Number, data::Step, data::Term, data::Type, data::Value)>();
    is_small::<(data::Cost, Equality, ErrorKind, Setting)>();
    is_shared::<(Error, Sheet, Source)>();
    is_key::<data::Number>();
    is_copied::<data::Subject>();
    is_shown::<(data::TermView, data::TypeView, data::ValueView)>();
};
