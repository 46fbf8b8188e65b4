//! The order in which definitions are listed.

use rustc_hash::FxHashSet;

use super::state::Session;
use crate::base::components::components;
use crate::combinator::terms::Global;

/// The definitions that programs have made and that still have their names. Each comes after those whose names it
/// uses, which a name that has been defined again may not have done.
pub fn in_order_of_use(session: &Session) -> Vec<Global> {
    let program = &session.program;
    let own = program.visible_from_programs();
    let is_own: FxHashSet<Global> = own.iter().copied().collect();
    let groups = components(own, |global| {
        let used = program.terms.globals(program.definition(global).body).into_iter();
        used.filter_map(|used| program.look_up(program.definition(used).name))
            .filter(|now| is_own.contains(now))
            .collect()
    });
    groups.into_iter().flatten().collect()
}
