//! Places in the sources.

/// Bytes of the sources, which are numbered one after another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of what no source has: no source starts at 0.
    pub const NOWHERE: Self = Self { start: 0, end: 0 };

    /// The least span that covers both.
    pub fn to(self, other: Self) -> Self {
        if self == Self::NOWHERE {
            return other;
        }
        if other == Self::NOWHERE {
            return self;
        }
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}
