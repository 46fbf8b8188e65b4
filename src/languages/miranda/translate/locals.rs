//! `where`. Its definitions are sorted into groups of mutual recursion, each inside those that it needs.
//!
//! ```text
//! e where x = a            =  let x = a in e                 a does not use x
//! e where f = a            =  let f = Y (λf. a) in e
//! e where f = a; g = b     =  let group = Y (λgroup. ⟨(a, b)⟩) in ⟨e⟩
//!                                 in which ⟨M⟩ is  let f = sel0 group in let g = sel1 group in M
//! ```

use super::tree::Tree;
use crate::base::components::components;
use crate::base::meter::Stop;
use crate::base::span::Span;
use crate::combinator::constant::Combinator;
use crate::languages::miranda::syntax::{DefinitionId, Expression, ExpressionId, NameId};
use crate::languages::miranda::variables::as_variable;

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    tree.replace_each(|tree, expression| {
        let Expression::Where(mut body, ref definitions) = tree.syntax[expression] else { return None };
        for group in components(definitions.clone(), |definition| needs(tree, definition)).into_iter().rev() {
            body = bind(tree, &group, body);
        }
        tree.set_span(expression, Span::NOWHERE);
        Some(body)
    })
}

/// Whatever needed a conformal definition may need any of its variables.
fn needs(tree: &Tree, definition: DefinitionId) -> Vec<DefinitionId> {
    let mut needs = tree.syntax[definition].needs.clone();
    for needed in &tree.syntax[definition].needs {
        needs.extend(
            tree.selections
                .get(needed)
                .filter(|selections| selections.binary_search(&definition).is_err())
                .into_iter()
                .flatten(),
        );
    }
    needs
}

fn bind(tree: &mut Tree, group: &[DefinitionId], body: ExpressionId) -> ExpressionId {
    let name = |&definition: &DefinitionId| as_variable(tree.syntax, tree.syntax[definition].left);
    let names: Vec<NameId> = group.iter().filter_map(name).collect();
    let values: Vec<ExpressionId> = group.iter().map(|&definition| tree.syntax[definition].right).collect();
    if let ([definition], &[name], &[value]) = (group, &names[..], &values[..]) {
        let is_recursive = tree.syntax[*definition].needs.contains(definition);
        let value = if is_recursive { fixed_point(tree, name, value) } else { value };
        return tree.add(Expression::Let { name, value, body });
    }
    for (&name, &value) in names.iter().zip(&values) {
        tree.members.insert(value, tree.syntax[name].symbol);
    }
    let name = tree.new_variable("group");
    let tuple = tree.add(Expression::Tuple(values));
    let [tuple, body] = [tuple, body].map(|inside| with_members(tree, name, &names, inside));
    let value = fixed_point(tree, name, tuple);
    tree.add(Expression::Let { name, value, body })
}

fn fixed_point(tree: &mut Tree, name: NameId, value: ExpressionId) -> ExpressionId {
    let function = tree.lambdas(&[name], value);
    tree.call(Combinator::Y, &[function])
}

fn with_members(tree: &mut Tree, group: NameId, members: &[NameId], mut body: ExpressionId) -> ExpressionId {
    for (index, &name) in members.iter().enumerate().rev() {
        let value = tree.select(index, group);
        body = tree.add(Expression::Let { name, value, body });
    }
    body
}
