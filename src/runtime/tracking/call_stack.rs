//! The sites whose evaluation has begun and not ended, outermost first.

use crate::combinator::sites::{SiteKind, Sites};

/// How many sites are kept of one chain of tail calls.
const MAX_CHAIN: usize = 32;

#[derive(Clone, Copy)]
pub struct Frame {
    pub site: u32,
    /// The depth of the spine at which it is evaluated. A tail call has that of its caller.
    depth: u32,
    /// Whether a loop has come round to this call again.
    pub is_repeated: bool,
}

#[derive(Default)]
pub struct CallStack(pub Vec<Frame>);

impl CallStack {
    /// An application takes the place of one that ends in it. A tail call is added to the chain at its depth, unless
    /// the same application has made that call before; then the chain is cut back to there:
    ///
    /// ```text
    /// ⟨f 9⟩ f ⟨g n⟩ g ⟨f m⟩ f ⟨g n⟩   and g again   ⇒   ⟨f 9⟩ f ⟨g n⟩ g
    /// ```
    pub fn enter(&mut self, sites: &Sites, site: u32, depth: usize) {
        let new = Frame { site, depth: depth as u32, is_repeated: false };
        let is_application = |site| sites.get(site).kind == SiteKind::Application;
        if is_application(site) {
            self.0.pop_if(|last| last.depth == new.depth && is_application(last.site));
            return self.0.push(new);
        }
        let length = self.0.iter().rev().take_while(|old| old.depth == new.depth).count();
        let start = self.0.len() - length;
        let chain = &self.0[start..];
        let is_same_call = |two: &[Frame]| two[1].site == site && two[0].site == chain[length - 1].site;
        if let Some(place) = chain.windows(2).position(is_same_call) {
            self.0.truncate(start + place + 2);
            self.0[start + place].is_repeated = true;
            return;
        }
        // A long chain keeps its beginning and its end.
        if length >= MAX_CHAIN {
            self.0.drain(start + MAX_CHAIN / 4..start + MAX_CHAIN / 2);
        }
        self.0.push(new);
    }

    /// The innermost site, if it is deeper than this.
    pub fn ending_at(&self, depth: usize) -> Option<u32> {
        self.0.last().filter(|last| last.depth as usize > depth).map(|last| last.site)
    }

    /// All that was deeper than this has its value.
    pub fn leave(&mut self, depth: usize) {
        while self.0.pop_if(|last| last.depth as usize > depth).is_some() {}
    }

    /// The index of the definition whose text is being evaluated.
    pub fn owner(&self, sites: &Sites) -> usize {
        self.0.last().map_or(Sites::TOP_LEVEL, |last| sites.get(last.site).owner)
    }
}
