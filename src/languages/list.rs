//! The list of languages.

use super::built_in::BuiltIn;
use super::profile::Profile;
use super::untyped::lexer::tokenise;
use super::{blc, iswim, lam, lamb, lambda, lazyk, mini, miranda, ski};
use crate::base::choices::{Io, named};
use crate::base::meter::{Limits, Meter};
use crate::combinator::constant::Constant;
use crate::term::program::Program;

macro_rules! languages {
    ($($(#[$doc:meta])* $variant:ident = $profile:expr,)*) => {
        named! {
            /// A source language.
            Language { $($(#[$doc])* $variant = $profile.name,)* }
        }

        /// In the order of [`Language::ALL`].
        pub static PROFILES: &[&Profile] = &[$(&$profile,)*];
    };
}

languages! {
    /// Mini-Lambda: typed and strict.
    Mini = mini::profile::MINI,
    /// The untyped λ calculus in the notation of textbooks: lazy, and reduced to normal form.
    Lambda = lambda::LAMBDA,
    /// The Lamb language: untyped, and by value.
    Lamb = lamb::LAMB,
    /// ISWIM: untyped and strict, with integers, booleans, pairs and lazy lists.
    Iswim = iswim::profile::ISWIM,
    /// The source form of binary lambda calculus: lazy, and one term a file.
    Lam = lam::LAM,
    /// Binary lambda calculus, as the characters `0` and `1` or packed into bytes.
    Blc = blc::BLC,
    /// Combinatory logic as the books write it: lazy, and reduced to weak normal form.
    Ski = ski::SKI,
    /// Lazy K: a filter of bytes, in S, K and I.
    LazyK = lazyk::LAZY_K,
    /// Miranda: typed and lazy, with numbers, text and algebraic types.
    Miranda = miranda::profile::MIRANDA,
}

impl Language {
    /// What is spoken unless another is asked for.
    pub(crate) const FIRST: Self = Self::Mini;

    /// The language of a file, by its extension in any letter case.
    pub fn of_file(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.profile().has_extension_of(name))
    }

    /// Whether an indented line may belong to the statement before it, so that a prompt should wait for one.
    pub fn has_layout(self) -> bool {
        self.profile().has_layout
    }

    /// Whether its definitions stand only in scripts, and its expressions apart from them: see
    /// [`Source::into_expression`](crate::Source::into_expression). Its programs may read their input and print for
    /// ever, as [`Answers::write_to`](crate::Answers::write_to) lets them.
    pub fn has_scripts(self) -> bool {
        self.profile().has_scripts()
    }

    /// How its programs run as filters, if they always do. See [`Interpreter::stream`](crate::Interpreter::stream).
    pub fn io(self) -> Option<Io> {
        self.profile().io
    }

    /// The tokens of a short text, without its comments. A prompt can tell from them whether an entry goes on.
    ///
    /// ```
    /// assert_eq!(kapsi::Language::Lambda.tokens("f(x) where -- two"), ["f", "(", "x", ")", "where"]);
    /// ```
    pub fn tokens(self, text: &str) -> Vec<String> {
        let mut program = Program::new(Meter::new(&Limits::default()));
        let lexed =
            program.add_file(&text.into()).and_then(|file| tokenise(&file, self.profile().dialect, &mut program.terms));
        lexed.iter().flat_map(|tokens| &tokens.list).map(|token| program.terms.name(token.symbol).to_owned()).collect()
    }

    /// The names of the [settings](crate::SettingSpec) that change nothing in how it is read.
    pub fn idle_settings(self) -> Vec<&'static str> {
        let profile = self.profile();
        let has_prelude =
            (profile.prelude)(profile.evaluation).is_some() || profile.constants().any(BuiltIn::is_in_prelude);
        let has_letters = profile.dialect.may_have_letters;
        let settings = [("letters", has_letters), ("prelude", has_prelude)];
        settings.into_iter().filter(|(_, has_effect)| !has_effect).map(|(name, _)| name).collect()
    }

    pub(crate) fn profile(self) -> &'static Profile {
        PROFILES[self as usize]
    }
}

/// What the first language that has a constant says of it.
pub fn description(constant: Constant) -> Option<&'static BuiltIn> {
    PROFILES.iter().flat_map(|profile| profile.constants()).find(|built_in| built_in.constant == constant)
}

/// Its type, as that language prints it.
pub fn signature(constant: Constant) -> Option<&'static str> {
    description(constant).map(|described| described.signature)
}
