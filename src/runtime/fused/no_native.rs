//! Stands in for `native/` where there is no machine code to be had.

#[cfg(test)]
pub fn steps_taken() -> Option<u64> {
    None
}

pub(super) mod tier {
    use crate::runtime::context::RunContext;
    use crate::runtime::fused::code::{Code, Target};
    use crate::runtime::fused::entries::Entries;
    use crate::runtime::fused::frames::Position;
    use crate::runtime::fused::request::Request;
    use crate::runtime::fused::template::RuleId;
    use crate::runtime::heap::header::EntryId;
    use crate::runtime::heap::store::Heap;

    pub enum NativeTier {}

    impl NativeTier {
        pub fn new() -> Option<Self> {
            None
        }

        pub fn bytes(&self) -> usize {
            match *self {}
        }

        pub fn is_broken(&self) -> bool {
            match *self {}
        }

        pub fn compile_entry(&mut self, _: EntryId, _: &Code, _: &Entries, _: &Heap) {
            match *self {}
        }

        pub fn forget(&mut self, _: RuleId, _: &Entries) {
            match *self {}
        }

        pub fn has_code(&self, _: EntryId) -> bool {
            match *self {}
        }

        pub fn count_resumption(&mut self, _: Target, _: u32, _: &Code, _: &Heap) {
            match *self {}
        }

        #[allow(unsafe_code)]
        pub unsafe fn run(
            &mut self,
            _: Option<EntryId>,
            _: &Code,
            _: &Entries,
            _: &mut Heap,
            _: &mut Position,
            _: &mut RunContext,
        ) -> Option<Request> {
            match *self {}
        }
    }
}
