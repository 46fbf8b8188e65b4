//! The ways in which an engine can be set up.

use super::options::Options;
use crate::abstraction::guards::Guards;
use crate::abstraction::translation::Translation;
use crate::base::choices::Evaluation;
use crate::passes::list::Optimisations;
use crate::runtime::heap::store::Collection;
use crate::runtime::reducer::{Compilation, Mode};

/// How an engine runs its terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EngineConfig {
    pub(super) mode: Mode,
    pub(super) translation: Translation,
    /// Nothing for terms that are to run as they were written.
    pub(super) optimisations: Option<Optimisations>,
}

impl EngineConfig {
    pub fn of(options: &Options) -> Self {
        let is_strict = options.is_strict();
        let collection = if options.always_collect { Collection::Always } else { Collection::WhenFull };
        let compilation = match (options.native, options.always_compile) {
            (false, _) => Compilation::Never,
            (true, false) => Compilation::WhenHot,
            (true, true) => Compilation::Always,
        };
        let profile = options.profile();
        let guards = match (is_strict, options.fuse) {
            _ if profile.is_combinatory() => Guards::None,
            (true, _) => Guards::Strict,
            (false, true) => Guards::All,
            (false, false) => Guards::Eta,
        };
        let finds_rules = profile.is_combinatory() && !is_strict && options.decoding.is_some();
        let optimisations = Optimisations {
            ties_knots: options.fuse && !is_strict && profile.ties_knots,
            shares_work: options.fuse && !is_strict && profile.has_data,
            is_strict,
            is_fused: options.fuse,
        };
        let config = Self {
            mode: Mode { is_strict, is_fused: options.fuse, finds_rules, is_tracked: false, compilation, collection },
            translation: Translation { guards, printed: false, ..options.translation() },
            optimisations: if profile.is_combinatory() { None } else { Some(optimisations) },
        };
        if options.profiles { config.tracked() } else { config }
    }

    /// Without the passes that make a term cheaper.
    pub fn unoptimised(self) -> Self {
        Self { optimisations: None, ..self }
    }

    /// The plain gear, on terms whose origins have ticks.
    pub fn tracked(mut self) -> Self {
        self.mode = Mode { is_fused: false, is_tracked: true, ..self.mode };
        self.optimisations = self.optimisations.map(|optimisations| Optimisations {
            ties_knots: false,
            shares_work: false,
            is_fused: false,
            ..optimisations
        });
        if self.translation.guards == Guards::Eta {
            self.translation.guards = Guards::All;
        }
        self
    }

    /// For reading weak normal forms.
    pub fn weak(options: &Options) -> Self {
        Self::of(&Options { decoding: None, ..options.clone() })
    }

    /// Lazy, whatever the language's habit.
    pub fn lazy(options: &Options) -> Self {
        Self::of(&Options { evaluation: Some(Evaluation::Lazy), ..options.clone() })
    }

    /// For a program that runs on its input.
    pub fn streaming(options: &Options) -> Self {
        let mut config = Self::lazy(options);
        if options.profile().is_combinatory() {
            config.mode.finds_rules = true;
            // The λs of the encodings are the only ones.
            config.translation.guards = Guards::All;
        } else {
            config.optimisations = config
                .optimisations
                .map(|optimisations| Optimisations { ties_knots: config.mode.is_fused, ..optimisations });
        }
        config
    }

    /// The plain gear, on terms as they were written. Nothing is read back from it, so lazily it needs no guards.
    pub fn watched(options: &Options) -> Self {
        let mut config = Self::of(options);
        config.mode = Mode { is_fused: false, is_tracked: false, collection: Collection::Never, ..config.mode };
        config.optimisations = None;
        if !config.mode.is_strict {
            config.translation.guards = Guards::None;
        }
        config
    }

    pub fn is_tracked(self) -> bool {
        self.mode.is_tracked
    }

    pub fn is_strict(self) -> bool {
        self.mode.is_strict
    }
}
