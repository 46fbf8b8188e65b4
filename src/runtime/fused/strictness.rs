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
    /// Evaluated on every path, before any failure that the plan shows.
    pub always: Parameters,
    /// The same, but a failure counts only if it is a guard. This serves for a rule's calls of itself, so that a
    /// missing equation does not make an accumulator pile up.
    pub unless_failing: Parameters,
    pub may_fail: bool,
    /// Whether there is an `error` that may guard against just the argument that would never end.
    pub has_guard: bool,
    /// For each parameter, its place from 1 in the order of evaluation. Another order could keep what this one drops.
    pub places: [u8; 64],
}

impl Strictness {
    pub const NONE: Self = Self {
        always: Parameters::NONE,
        unless_failing: Parameters::NONE,
        may_fail: false,
        has_guard: false,
        places: [0; 64],
    };
    /// Of a path that no program with types takes.
    pub const IMPOSSIBLE: Self = Self { always: Parameters::ALL, unless_failing: Parameters::ALL, ..Self::NONE };

    pub fn evaluates(&mut self, parameter: usize) {
        if !self.has_guard {
            self.unless_failing.add(parameter);
        }
        if !self.may_fail {
            self.always.add(parameter);
        }
        if self.places.get(parameter) == Some(&0) {
            self.places[parameter] = 1 + self.places.iter().max().unwrap_or(&0);
        }
    }

    pub fn fails(&mut self, is_guard: bool) {
        self.may_fail = true;
        self.has_guard |= is_guard;
        if !self.has_guard {
            self.unless_failing = Parameters::ALL;
        }
    }

    /// Where either path may be taken.
    pub fn or(self, other: Self) -> Self {
        Self {
            always: self.always.common(other.always),
            unless_failing: self.unless_failing.common(other.unless_failing),
            may_fail: self.may_fail || other.may_fail,
            has_guard: self.has_guard || other.has_guard,
            places: std::array::from_fn(|parameter| self.places[parameter].max(other.places[parameter])),
        }
    }

    /// Some of the first parameters, in the order in which they are evaluated.
    pub fn in_order(&self, some: Parameters, count: usize) -> Vec<usize> {
        let mut parameters: Vec<usize> = (0..count).filter(|&parameter| some.has(parameter)).collect();
        parameters.sort_by_key(|&parameter| self.places[parameter]);
        parameters
    }
}
