//! Definitions whose left side is a pattern. The match is made once, when the first of its variables is needed.
//!
//! ```text
//! pattern = e    ⇒    whole = (λpattern. (x, y)) e;  x = sel0 whole;  y = sel1 whole
//! (x, y) = e     ⇒    whole = e;                     x = sel0 whole;  y = sel1 whole
//! ```

use rustc_hash::FxHashMap;

use super::tree::Tree;
use crate::base::meter::Stop;
use crate::base::text::abridged;
use crate::combinator::primitive::Primitive;
use crate::languages::miranda::syntax::{
    Definition, DefinitionId, Equation, Expression, ExpressionId, Meaning, NameId, Pattern, PatternId,
};
use crate::languages::miranda::variables::{as_variable, subpatterns, variables_of};
use crate::term::program;

pub fn translate(tree: &mut Tree) -> Result<(), Stop> {
    for definition in (0..tree.syntax.definitions.len() as u32).map(DefinitionId) {
        let Definition { left, right, .. } = tree.syntax[definition];
        // A value has no other equation to go on to.
        if let Some(failure) = tree.failure_of(right) {
            let fault = tree.no_match(&tree.defined_by(left), &[], definition.span(tree.syntax));
            tree.fill(failure, fault);
        }
        if as_variable(tree.syntax, left).is_none() {
            conformal(tree, definition);
        }
        tree.check()?;
    }
    for index in 0..tree.syntax.expressions.len() {
        if let (Expression::Where(_, definitions), _) = &mut tree.syntax.expressions[index] {
            let selections = definitions.iter().filter_map(|definition| tree.selections.get(definition));
            definitions.extend(selections.flatten().copied().collect::<Vec<_>>());
        }
    }
    Ok(())
}

impl Tree<'_> {
    /// What a fault calls the definition with this left side.
    fn defined_by(&self, left: PatternId) -> String {
        let names = variables_of(self.syntax, left).into_iter();
        let words: Vec<&str> = names.map(|name| self.program.terms.name(self.syntax[name].symbol)).collect();
        abridged(&words.join(","), 40)
    }
}

fn conformal(tree: &mut Tree, definition: DefinitionId) {
    let Definition { left, right, .. } = tree.syntax[definition];
    let title = tree.defined_by(left);
    let (variables, matched) = rename_variables(tree, left);
    let is_plain_tuple = matches!(&tree.syntax[left], Pattern::Tuple(parts)
        if parts.len() == variables.len() && parts.iter().all(|&part| as_variable(tree.syntax, part).is_some()));
    let mut value = right;
    if !is_plain_tuple {
        let result = if let [only] = matched[..] { only } else { tree.add(Expression::Tuple(matched)) };
        let span = definition.span(tree.syntax);
        let other = tree.new_variable("u");
        let mismatch = Equation {
            patterns: vec![tree.pattern(Pattern::Variable(other))],
            right: tree.no_match(&title, &[], span),
            span,
        };
        let function =
            tree.add(Expression::Equations(vec![Equation { patterns: vec![left], right: result, span }, mismatch]));
        value = tree.apply(function, &[right]);
    }

    let whole = if let [only] = variables[..] { only } else { name_for_whole(tree, &variables, &title) };
    tree.syntax[definition].left = tree.pattern(Pattern::Variable(whole));
    tree.syntax[definition].right = value;
    if variables.len() > 1 {
        let selections = variables.into_iter().enumerate().map(|(index, variable)| {
            let part = tree.select(index, whole);
            let selection = tree.definition(variable, part);
            tree.syntax[selection].needs.push(definition);
            selection
        });
        let selections = selections.collect();
        tree.selections.insert(definition, selections);
    }
}

/// Gives a pattern variables of its own. The result has those that it had, and a use of the new one for each.
fn rename_variables(tree: &mut Tree, pattern: PatternId) -> (Vec<NameId>, Vec<ExpressionId>) {
    let mut variables = Vec::new();
    let mut uses = Vec::new();
    let mut firsts = FxHashMap::default();
    for part in subpatterns(tree.syntax, pattern) {
        let Some(old) = as_variable(tree.syntax, part) else { continue };
        let new = tree.variable_called(tree.syntax[old].symbol);
        let first = *firsts.entry(tree.syntax[old].meaning).or_insert(new);
        tree.syntax[new].meaning = Meaning::Local(first);
        tree.syntax[part] = Pattern::Variable(new);
        if first == new {
            variables.push(old);
            uses.push(tree.use_of(new));
        }
    }
    (variables, uses)
}

/// It is a definition of the program if the variables are.
fn name_for_whole(tree: &mut Tree, variables: &[NameId], title: &str) -> NameId {
    let name = title.replace(',', "_");
    let Some(Meaning::Global(first)) = variables.first().map(|&variable| tree.syntax[variable].meaning) else {
        return tree.new_variable(&name);
    };
    let symbol = tree.program.terms.symbols.hidden(&name);
    let body = tree.program.terms.constant(Primitive::Unit);
    let global = tree.program.add(program::Definition::new(symbol, body, tree.program.definition(first).origin));
    tree.name_of(global)
}
