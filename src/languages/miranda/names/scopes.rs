//! Looks up each use of a name, and notes which definitions need which.

use rustc_hash::{FxHashMap, FxHashSet};

use super::top_level::{Names, specifications, standard_meaning};
use crate::base::fault::{Fallible, Fault};
use crate::base::miranda::names::NameSlip;
use crate::base::miranda::syntax::Foreign;
use crate::base::problem::{Hint, Problem};
use crate::base::symbols::Symbol;
use crate::combinator::terms::Global;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::standard::{REFUSED, spelling_in_miranda};
use crate::languages::miranda::syntax::{
    DefinitionId, Expression, ExpressionId, Meaning, NameId, Pattern, PatternId, Qualifier, Script, Syntax,
    TypeDeclaration, TypeExpression, TypeId,
};
use crate::languages::miranda::variables::{subpatterns, variables_of};
use crate::languages::words::similar;
use crate::term::program::{Origin, Program, Role};

enum Task {
    Visit(ExpressionId),
    /// Bring the variables of these patterns into scope.
    Bind(Vec<PatternId>),
    /// Go back to the scope of so many variables.
    Unbind(usize),
    /// What follows is the right side of this definition of the innermost block, or if there is none its body.
    Enter(Option<DefinitionId>),
    LeaveBlock,
}

pub struct Scopes<'a> {
    program: &'a Program,
    syntax: &'a mut Syntax,
    top_level: &'a Names,
    origin: Origin,
    /// The innermost variable of each name.
    variables: FxHashMap<Symbol, NameId>,
    /// For each variable in scope, the one that it hides.
    hidden: Vec<(Symbol, Option<NameId>)>,
    /// For the top level and each `where` around the place that is visited, the definition that the place is in.
    blocks: Vec<Option<DefinitionId>>,
    /// The definition of each name that has one, and the depth of its block.
    definitions: FxHashMap<Meaning, (DefinitionId, usize)>,
    needs: FxHashSet<(DefinitionId, DefinitionId)>,
}

impl<'a> Scopes<'a> {
    pub fn new(program: &'a Program, syntax: &'a mut Syntax, top_level: &'a Names, origin: Origin) -> Self {
        Self {
            program,
            syntax,
            top_level,
            origin,
            variables: FxHashMap::default(),
            hidden: Vec::new(),
            blocks: vec![None],
            definitions: FxHashMap::default(),
            needs: FxHashSet::default(),
        }
    }

    pub fn script(&mut self, script: &Script) -> Fallible<()> {
        for declaration in &script.types {
            match declaration {
                &TypeDeclaration::Synonym(_, meant) => self.type_expression(meant)?,
                TypeDeclaration::Algebraic(_, constructs) => {
                    for &(field, _) in constructs.iter().flat_map(|construct| &construct.fields) {
                        self.type_expression(field)?;
                    }
                }
                TypeDeclaration::Abstract(..) | TypeDeclaration::Placeholder(_) => {}
            }
        }
        for specification in specifications(script) {
            self.type_expression(specification.specified)?;
        }
        for &definition in &script.definitions {
            self.constructors_in(self.syntax[definition].left)?;
            self.note_names_of(definition);
        }
        for &definition in &script.definitions {
            self.blocks[0] = Some(definition);
            self.expression(self.syntax[definition].right)?;
        }
        Ok(())
    }

    pub fn expression(&mut self, root: ExpressionId) -> Fallible<()> {
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            self.program.terms.meter.work(8)?;
            match task {
                Task::Visit(expression) => tasks.extend(self.visit(expression)?.into_iter().rev()),
                Task::Bind(patterns) => self.bind(&patterns)?,
                Task::Unbind(count) => {
                    for (symbol, before) in self.hidden.drain(count..).rev() {
                        match before {
                            Some(variable) => self.variables.insert(symbol, variable),
                            None => self.variables.remove(&symbol),
                        };
                    }
                }
                Task::Enter(definition) => *self.blocks.last_mut().expect("the top level is a block") = definition,
                Task::LeaveBlock => _ = self.blocks.pop(),
            }
        }
        Ok(())
    }

    /// Gives what is to be done for the parts of an expression, in order.
    fn visit(&mut self, expression: ExpressionId) -> Fallible<Vec<Task>> {
        let unbind = self.hidden.len();
        let parts = match self.syntax[expression] {
            Expression::Name(name) => {
                self.look_up(name)?;
                Vec::new()
            }
            Expression::Apply(function, argument) => vec![function, argument],
            Expression::Infix { left, function, right } => vec![left, function, right],
            Expression::Section { function, right } => vec![function, right],
            Expression::Relations(first, ref others) => {
                [first].into_iter().chain(others.iter().map(|&(_, operand)| operand)).collect()
            }
            Expression::List(ref parts) | Expression::Tuple(ref parts) => parts.clone(),
            Expression::Range { first, second, last } => [first].into_iter().chain(second).chain(last).collect(),
            Expression::Guarded(ref alternatives, otherwise) => {
                alternatives.iter().flat_map(|&(first, second)| [first, second]).chain(otherwise).collect()
            }
            Expression::Comprehension { item, ref qualifiers, .. } => {
                let tasks = qualifiers.iter().flat_map(|qualifier| match *qualifier {
                    Qualifier::Filter(test) => vec![Task::Visit(test)],
                    Qualifier::Generator(ref patterns, list) => {
                        let binds = patterns.iter().map(|&pattern| Task::Bind(vec![pattern]));
                        [Task::Visit(list)].into_iter().chain(binds).collect()
                    }
                    Qualifier::Recurrence { pattern, first, next } => {
                        vec![Task::Visit(first), Task::Bind(vec![pattern]), Task::Visit(next)]
                    }
                });
                return Ok(tasks.chain([Task::Visit(item), Task::Unbind(unbind)]).collect());
            }
            Expression::Equations(ref equations) => {
                let tasks = equations.iter().flat_map(|equation| {
                    [Task::Bind(equation.patterns.clone()), Task::Visit(equation.right), Task::Unbind(unbind)]
                });
                return Ok(tasks.collect());
            }
            Expression::Where(body, ref definitions) => return self.enter_block(body, definitions.clone()),
            _ => Vec::new(),
        };
        Ok(parts.into_iter().map(Task::Visit).collect())
    }

    fn enter_block(&mut self, body: ExpressionId, definitions: Vec<DefinitionId>) -> Fallible<Vec<Task>> {
        let unbind = self.hidden.len();
        self.blocks.push(None);
        let mut tasks = vec![Task::Visit(body)];
        let mut defined = FxHashMap::default();
        for definition in definitions {
            let left = self.syntax[definition].left;
            for name in variables_of(self.syntax, left) {
                if defined.insert(self.syntax[name].symbol, definition).is_some_and(|other| other != definition) {
                    return Err(self.slip(name, NameSlip::DefinedTwice(self.word(name))));
                }
            }
            self.bind(&[left])?;
            self.note_names_of(definition);
            tasks.extend([Task::Enter(Some(definition)), Task::Visit(self.syntax[definition].right)]);
        }
        tasks.extend([Task::LeaveBlock, Task::Unbind(unbind)]);
        Ok(tasks)
    }

    fn note_names_of(&mut self, definition: DefinitionId) {
        for name in variables_of(self.syntax, self.syntax[definition].left) {
            self.definitions.insert(self.syntax[name].meaning, (definition, self.blocks.len() - 1));
        }
    }

    fn bind(&mut self, patterns: &[PatternId]) -> Fallible<()> {
        let mut firsts = FxHashMap::default();
        for &pattern in patterns {
            self.constructors_in(pattern)?;
            for name in variables_of(self.syntax, pattern) {
                let symbol = self.syntax[name].symbol;
                let first = *firsts.entry(symbol).or_insert(name);
                self.syntax[name].meaning = Meaning::Local(first);
                self.hidden.push((symbol, self.variables.insert(symbol, first)));
            }
        }
        Ok(())
    }

    fn constructors_in(&mut self, pattern: PatternId) -> Fallible<()> {
        for part in subpatterns(self.syntax, pattern) {
            let Pattern::Constructor(name, ref parts) = self.syntax[part] else { continue };
            let given = parts.len();
            let global = self.global(name, false)?;
            self.syntax[name].meaning = Meaning::Global(global);
            let Role::Constructor { fields, .. } = self.program.definition(global).role else {
                return Err(self.slip(name, NameSlip::NoConstructor(self.word(name))));
            };
            if given != fields as usize {
                let slip = NameSlip::Fields { constructor: self.word(name), fields: fields as usize, given };
                return Err(slip.at(part.span(self.syntax)));
            }
        }
        Ok(())
    }

    fn type_expression(&mut self, root: TypeId) -> Fallible<()> {
        let mut todo = vec![root];
        while let Some(written) = todo.pop() {
            match self.syntax[written] {
                TypeExpression::Variable(_) => {}
                TypeExpression::Function(from, to) => todo.extend([to, from]),
                TypeExpression::List(item) => todo.push(item),
                TypeExpression::Tuple(ref parts) => todo.extend(parts.iter().rev()),
                TypeExpression::Named(name, ref arguments) => {
                    todo.extend(arguments.iter().rev());
                    self.syntax[name].meaning = Meaning::Global(self.global(name, true)?);
                }
            }
        }
        Ok(())
    }

    fn look_up(&mut self, name: NameId) -> Fallible<()> {
        let meaning = match self.variables.get(&self.syntax[name].symbol) {
            Some(&variable) => Meaning::Local(variable),
            None => Meaning::Global(self.global(name, false)?),
        };
        self.syntax[name].meaning = meaning;
        if let Some(&(needed, depth)) = self.definitions.get(&meaning)
            && let Some(user) = self.blocks[depth]
            && self.needs.insert((user, needed))
        {
            self.syntax[user].needs.push(needed);
        }
        Ok(())
    }

    fn global(&self, name: NameId, is_type: bool) -> Fallible<Global> {
        let symbol = self.syntax[name].symbol;
        // An included script sees nothing of the one that includes it.
        let outside = match self.origin {
            Origin::Own => self.program.look_up(symbol),
            _ => standard_meaning(self.program, symbol),
        };
        match (self.top_level.get(&symbol), outside) {
            (Some(&global), _) => Ok(global),
            (None, Some(_)) if REFUSED.contains(&self.program.terms.name(symbol)) => {
                Err(self.slip(name, NameSlip::Refused(self.word(name))))
            }
            (None, Some(global)) => Ok(global),
            (None, None) => Err(self.unknown(name, is_type)),
        }
    }

    fn unknown(&self, name: NameId, is_type: bool) -> Fault {
        if let Some(dashes) = self.dashes_before_prose(name) {
            return Foreign::Dashes.at(dashes.span(self.syntax));
        }
        let word = self.word(name);
        if !is_type && let Some(foreign) = Foreign::of_keyword(&word) {
            return foreign.at(name.span(self.syntax));
        }
        if let Some(spelling) = spelling_in_miranda(&word, is_type) {
            return self.slip(name, NameSlip::Foreign(word, spelling));
        }
        let globals = self.top_level.values().copied().chain(self.program.visible());
        let definitions = globals.map(|global| self.program.definition(global));
        let fitting = definitions.filter(|definition| matches!(definition.role, Role::Type { .. }) == is_type);
        let known = fitting.map(|definition| definition.name).chain(self.variables.keys().copied());
        match similar(&word, known.map(|symbol| self.program.terms.name(symbol))) {
            hint @ Some(Hint::Similar(_)) if !is_type || word.chars().count() > 1 => {
                Problem::Unknown(word, hint).at(name.span(self.syntax))
            }
            _ if is_type => self.slip(name, NameSlip::UnknownType(word)),
            _ if word.starts_with(char::is_uppercase) => self.slip(name, NameSlip::NoConstructor(word)),
            _ => Problem::Unknown(word, None).at(name.span(self.syntax)),
        }
    }

    /// The `--` of `e -- some words`, if this name is one of several of those words that are unknown.
    fn dashes_before_prose(&self, name: NameId) -> Option<ExpressionId> {
        let syntax = &*self.syntax;
        let as_name = |expression| if let Expression::Name(word) = syntax[expression] { Some(word) } else { None };
        let is_unknown = |word: &&NameId| {
            let symbol = syntax[**word].symbol;
            !self.variables.contains_key(&symbol)
                && !self.top_level.contains_key(&symbol)
                && self.program.look_up(symbol).is_none()
        };
        syntax.expressions.iter().find_map(|(expression, _)| {
            let &Expression::Infix { function, right: mut rest, .. } = expression else { return None };
            let Expression::Operator(Operator::Difference) = syntax[function] else { return None };
            let mut words = Vec::new();
            while let Expression::Apply(earlier, last) = syntax[rest] {
                words.extend(as_name(last));
                rest = earlier;
            }
            words.extend(as_name(rest));
            (words.contains(&name) && words.iter().filter(is_unknown).count() > 1).then_some(function)
        })
    }

    fn word(&self, name: NameId) -> String {
        self.program.terms.name(self.syntax[name].symbol).to_owned()
    }

    fn slip(&self, name: NameId, slip: NameSlip) -> Fault {
        slip.at(name.span(self.syntax))
    }
}
