//! Which of its parameters a rule is sure to evaluate, so that a caller may do it first and make no thunk.

/// A set of parameters, among the first 64.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Parameters(u64);

impl Parameters {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub fn has(self, parameter: usize) -> bool {
        parameter < 64 && self.0 >> parameter & 1 == 1
    }

    fn add(&mut self, parameter: usize) {
        if parameter < 64 {
            self.0 |= 1 << parameter;
        }
    }

    pub fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// Of a rule, or of the paths through its plan so far.
#[derive(Clone, Copy)]
pub struct Strictness {
    /// Evaluated on every path, before any `error` that the plan shows. Such an error may guard against just the
    /// argument that would never end.
    pub always: Parameters,
    /// Evaluated on every path that has no `error`. This serves for a rule's calls of itself, so that a missing
    /// equation does not make an accumulator pile up.
    pub unless_error: Parameters,
    pub has_error: bool,
}

impl Strictness {
    pub const NONE: Self = Self { always: Parameters::NONE, unless_error: Parameters::NONE, has_error: false };
    /// Of a path that no program with types takes.
    pub const IMPOSSIBLE: Self = Self { always: Parameters::ALL, unless_error: Parameters::ALL, has_error: false };

    pub fn evaluates(&mut self, parameter: usize) {
        self.unless_error.add(parameter);
        if !self.has_error {
            self.always.add(parameter);
        }
    }

    pub fn fails(&mut self) {
        self.unless_error = Parameters::ALL;
        self.has_error = true;
    }

    /// Where either path may be taken.
    pub fn or(self, other: Self) -> Self {
        Self {
            always: self.always.common(other.always),
            unless_error: self.unless_error.common(other.unless_error),
            has_error: self.has_error || other.has_error,
        }
    }
}
