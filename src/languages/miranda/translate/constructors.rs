//! Constructors, and the names that have a type but no equations.
//!
//! ```text
//! t ::= C a b     ⇒  C = Pack(tag, 2)
//! t ::= C a! b    ⇒  C = λa b. seq a (Pack(tag, 2) a b)
//! ```

use super::tree::Tree;
use crate::combinator::constant::{Constant, Constructor};
use crate::combinator::primitive::Primitive;
use crate::languages::miranda::standard::built_in;
use crate::languages::miranda::syntax::{Construct, DefinitionId, Expression, Literal, Meaning, NameId};
use crate::term::program::{Origin, Role};

impl Tree<'_> {
    pub fn constructor(&mut self, construct: &Construct) -> DefinitionId {
        let Meaning::Global(global) = self.syntax[construct.name].meaning else { unreachable!("it is declared") };
        let definition = self.program.definition(global);
        let Role::Constructor { tag, fields } = definition.role else { unreachable!("it is declared") };
        let pack =
            self.built_in(construct.name).unwrap_or(Constant::Pack(Constructor { name: definition.name, tag, fields }));
        if construct.fields.iter().all(|&(_, is_strict)| !is_strict) {
            let value = self.call(pack, &[]);
            return self.definition(construct.name, value);
        }
        let parameters: Vec<NameId> = (1..=fields).map(|number| self.new_variable(&format!("x{number}"))).collect();
        let arguments: Vec<_> = parameters.iter().map(|&parameter| self.use_of(parameter)).collect();
        let mut body = self.call(pack, &arguments);
        for (&argument, &(_, is_strict)) in arguments.iter().zip(&construct.fields).rev() {
            if is_strict {
                body = self.call(Primitive::Seq, &[argument, body]);
            }
        }
        let value = self.lambdas(&parameters, body);
        self.definition(construct.name, value)
    }

    /// In the standard environment such a name is built in. In a script it is a fault to need its value.
    pub fn only_specified(&mut self, name: NameId) -> DefinitionId {
        let value = if let Some(constant) = self.built_in(name) {
            self.call(constant, &[])
        } else if self.standard_name(name) == Some("input") {
            let unit = self.add(Expression::Tuple(Vec::new()));
            self.call(Primitive::StandardInput, &[unit])
        } else {
            let message =
                format!("`{}` has a type, but no definition", self.program.terms.name(self.syntax[name].symbol));
            let message = self.add(Expression::Literal(Literal::String(message.into())));
            self.call(Primitive::Error, &[message])
        };
        self.set_span(value, name.span(self.syntax));
        self.definition(name, value)
    }

    fn standard_name(&self, name: NameId) -> Option<&str> {
        let Meaning::Global(global) = self.syntax[name].meaning else { return None };
        let is_standard = self.program.definition(global).origin == Origin::Prelude;
        is_standard.then(|| self.program.terms.name(self.syntax[name].symbol))
    }

    fn built_in(&self, name: NameId) -> Option<Constant> {
        built_in(self.standard_name(name)?)
    }
}
