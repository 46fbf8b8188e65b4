//! The combinators' rules. Each overwrites the root of its redex, and copies no argument.
//!
//! ```text
//!         @                  @
//!        / \               /   \
//!       @   x     →       @     @        S f g x  →  f x (g x)
//!      / \               / \   / \
//!     @   g             f   | g   |      with one x, shared
//!    / \                    `--x--'
//!   S   f
//! ```

use super::load::{GraphBuilder, MAX_NODE_WORDS};
use super::spine::{Spine, parts};
use crate::combinator::constant::Combinator;
use crate::combinator::equations::{Equation, RhsNode};
use crate::runtime::definitions::Definitions;
use crate::runtime::halt::Halt;
use crate::runtime::heap::header::Kind;
use crate::runtime::heap::value::Value;

#[inline(always)]
pub fn rewrite_combinator(
    spine: &mut Spine,
    definitions: &mut Definitions,
    combinator: Combinator,
) -> Result<(), Halt> {
    match combinator {
        // I x  →  x
        Combinator::I => {
            let [x] = spine.arguments();
            spine.redirect(x)?;
        }
        // K x y  →  x
        Combinator::K => {
            let [x, _] = spine.arguments();
            spine.redirect(x)?;
        }
        // S f g x  →  f x (g x)
        Combinator::S => {
            let [f, g, x] = spine.arguments();
            let fx = spine.heap.apply(f, x);
            let gx = spine.heap.apply(g, x);
            spine.overwrite(fx, gx);
        }
        // B f g x  →  f (g x)
        Combinator::B => {
            let [f, g, x] = spine.arguments();
            let gx = spine.heap.apply(g, x);
            spine.overwrite(f, gx);
        }
        // C f g x  →  f x g
        Combinator::C => {
            let [f, g, x] = spine.arguments();
            let fx = spine.heap.apply(f, x);
            spine.overwrite(fx, g);
        }
        Combinator::Y => tie_knot(spine),
        _ => {
            let equation = Equation::of(combinator.into()).expect("a combinator has an equation");
            rewrite_by_equation(spine, definitions, &equation)?;
        }
    }
    Ok(())
}

/// `Y f  →  f (Y f)`, where the inner `Y f` is the root itself.
pub fn tie_knot(spine: &mut Spine) {
    let [f] = spine.arguments();
    let mut itself = spine.root();
    if spine.is_strict {
        // Or it would be needed before it is made.
        itself = spine.heap.make(Kind::SUSPENSION, [itself]);
    }
    spine.overwrite(f, itself);
}

/// Any rule of the table, or of the program's own.
pub fn rewrite_by_equation(spine: &mut Spine, definitions: &mut Definitions, equation: &Equation) -> Result<(), Halt> {
    spine.heap.reserve(MAX_NODE_WORDS * equation.right_side.len())?;
    let mut arguments = vec![Value::ZERO; equation.arity as usize];
    spine.read_arguments(&mut arguments);
    let result = equation.instantiate(&mut GraphBuilder { heap: spine.heap, definitions }, &arguments);
    if equation.right_side.last() != Some(&RhsNode::Apply) {
        return spine.redirect(result);
    }
    let [function, argument] = parts(spine.heap, result);
    spine.overwrite(function, argument);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::meter::{Limits, Meter};
    use crate::runtime::heap::store::{Collection, Heap};
    use crate::runtime::heap::value::Atom;

    fn shown(heap: &Heap, value: Value) -> String {
        match heap.follow(value) {
            node if node.is_node() => {
                format!("({} {})", shown(heap, heap.field(node, 0)), shown(heap, heap.field(node, 1)))
            }
            atom => format!("{:?}", atom.as_atom().unwrap()),
        }
    }

    /// What the combinator with variables for its arguments becomes.
    fn rewritten(combinator: Combinator, rewrite: impl Fn(&mut Spine, &mut Definitions) -> Result<(), Halt>) -> String {
        let mut heap = Heap::new(Meter::new(&Limits::default()), Collection::Never);
        heap.reserve(100).unwrap();
        let variables = (0..combinator.arity()).map(|number| Value::atom(Atom::Bound(number)));
        let redex = variables.fold(Value::atom(Atom::Combinator(combinator)), |function, x| heap.apply(function, x));
        let mut spine = Spine { heap: &mut heap, is_strict: false, floor: 0, last_popped: Value::ZERO };
        spine.push(redex);
        rewrite(&mut spine, &mut Definitions::default()).unwrap();
        shown(&heap, redex)
    }

    #[test]
    fn the_rules_that_are_written_out_are_those_of_the_table() {
        for combinator in Combinator::BASIC {
            let equation = Equation::of(combinator.into()).unwrap();
            assert_eq!(
                rewritten(combinator, |spine, definitions| rewrite_combinator(spine, definitions, combinator)),
                rewritten(combinator, |spine, definitions| rewrite_by_equation(spine, definitions, &equation)),
            );
        }
    }
}
