//! The stack that stands in for recursion when a tree is folded from its leaves up.

/// The results for the parts of a node, which wait here until the node itself is reached.
pub struct ResultStack<T>(Vec<T>);

impl<T> Default for ResultStack<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ResultStack<T> {
    pub fn push(&mut self, result: T) {
        self.0.push(result);
    }

    pub fn one(&mut self) -> T {
        self.0.pop().expect("a fold leaves a result for each part")
    }

    /// The last two results, in the order in which they were made.
    pub fn two(&mut self) -> (T, T) {
        let second = self.one();
        (self.one(), second)
    }
}
