//! Guesses what was meant where two types clash. Each guess looks at the syntax round the place, and at the two types.

use super::constraint::{Argument, Constraint, Role, Subject, call_parts};
use super::context::{Context, Goal};
use crate::base::miranda::types::Fix;
use crate::base::span::Span;
use crate::languages::miranda::operators::Operator;
use crate::languages::miranda::syntax::{Definition, Expression, ExpressionId, Literal, Pattern};
use crate::types::graph::{Kind, Type, Types};
use crate::types::shapes::Shape;

pub struct Suspect<'a> {
    pub types: &'a mut Types,
    pub context: Context<'a>,
    pub goal: Goal<'a>,
    pub constraint: Constraint,
    pub is_cyclic: bool,
}

impl Suspect<'_> {
    /// The first guess that fits. `print_alike` is whether the two types do.
    pub fn fix(&mut self, print_alike: bool) -> Option<Fix> {
        let role = self.constraint.role;
        match role {
            Role::Surplus(place) => return self.surplus(place),
            Role::SurplusPattern(_) => return self.tupled_specification(),
            Role::Bound if self.is_found(self.context.basics.char) => return Some(Fix::CharacterRange),
            _ if print_alike && !self.is_cyclic => return Some(Fix::Namesakes),
            _ => {}
        }
        let guesses = [
            Self::bracketed_cons,
            Self::cons,
            Self::quotes,
            Self::tupled,
            Self::operand,
            Self::missing_arguments,
            Self::precedence,
            Self::number_as_text,
            Self::abstract_type,
            Self::rigid,
            Self::list_levels,
        ];
        guesses.into_iter().find_map(|guess| guess(self))
    }

    fn expression(&self) -> Option<ExpressionId> {
        if let Subject::Expression(expression) = self.constraint.subject { Some(expression) } else { None }
    }

    fn argument(&self) -> Option<Argument> {
        if let Role::Argument(place) = self.constraint.role { Some(place) } else { None }
    }

    fn operator(&self, function: ExpressionId) -> Option<Operator> {
        if let Expression::Operator(operator) = self.context.syntax[function] { Some(operator) } else { None }
    }

    fn same(&mut self, a: Type, b: Type) -> bool {
        self.types.find(a) == self.types.find(b)
    }

    fn is_found(&mut self, basic: Type) -> bool {
        self.same(self.constraint.found, basic)
    }

    fn item(&mut self, list: Type) -> Option<Type> {
        if let Shape::List(item) = self.types.view(list) { Some(item) } else { None }
    }

    /// How many lists are round each other in a type.
    fn depth(&mut self, mut node: Type) -> usize {
        let mut depth = 0;
        while let Some(item) = self.item(node) {
            depth += 1;
            node = item;
        }
        depth
    }

    /// How many arguments a value of this type can take.
    fn arity(&mut self, mut node: Type) -> usize {
        let mut arity = 0;
        while let Shape::Function(_, result) = self.types.view(node) {
            arity += 1;
            node = result;
        }
        arity
    }

    fn is_text(&mut self, node: Type) -> bool {
        self.item(node).is_some_and(|item| self.same(item, self.context.basics.char))
    }

    /// `2 x`, `xs[0]`, `f g x y`
    fn surplus(&mut self, place: Argument) -> Option<Fix> {
        Some(match self.types.view(self.constraint.found) {
            // An argument that has no text is one that the parser has added.
            _ if place.call.span(self.context.syntax) == place.function.span(self.context.syntax) => {
                Fix::FewerParameters
            }
            Shape::Rigid(stars) => Fix::TooGeneral(stars),
            _ if place.index > 0 => Fix::TooManyArguments,
            Shape::List(_) => Fix::Subscript,
            _ if self.is_found(self.context.basics.num) => Fix::Multiplication,
            _ => Fix::Separator,
        })
    }

    /// `f :: (num,num)->num` with `f x y = …`
    fn tupled_specification(&mut self) -> Option<Fix> {
        let Shape::Function(parameter, _) = self.types.view(self.constraint.expected) else { return None };
        matches!(self.types.view(parameter), Shape::Tuple(_)).then_some(Fix::CurriedSpecification)
    }

    /// `[x:xs]` for `(x:xs)`, in the definition at fault or in that of the function which is called.
    fn bracketed_cons(&mut self) -> Option<Fix> {
        let Constraint { expected, found, .. } = self.constraint;
        if self.depth(expected) == self.depth(found) {
            return None;
        }
        let syntax = self.context.syntax;
        let extent = |definition: &Definition| definition.left.span(syntax).to(definition.right.span(syntax));
        let mut places: Vec<Span> = match self.goal {
            Goal::Group(group) => group.iter().map(|&definition| extent(&syntax[definition])).collect(),
            Goal::Expression(expression) => vec![expression.span(syntax)],
        };
        let here = match self.constraint.subject {
            Subject::Expression(expression) => expression.span(syntax),
            Subject::Pattern(pattern) => pattern.span(syntax),
        };
        places.retain(|&place| place.to(here) == place);
        if let Some(Expression::Name(callee)) = self.argument().map(|place| &syntax[place.function]) {
            let is_callee = |left| matches!(syntax[left], Pattern::Variable(name) if syntax[name].meaning == syntax[*callee].meaning);
            places.extend(syntax.definitions.iter().find(|(it, _)| is_callee(it.left)).map(|(it, _)| extent(it)));
        }
        let is_suspect = |(pattern, span): &(Pattern, Span)| {
            matches!(pattern, Pattern::List(items) if items.len() == 1 && matches!(syntax[items[0]], Pattern::Cons(..)))
                && places.iter().any(|&place| place.to(*span) == place)
        };
        syntax.patterns.iter().any(is_suspect).then_some(Fix::BracketedCons)
    }

    /// `xs : ys` for `xs ++ ys`, and `xs : x` for `xs ++ [x]`
    fn cons(&mut self) -> Option<Fix> {
        let Constraint { expected, found, .. } = self.constraint;
        if let Some(place) = self.argument()
            && self.operator(place.function) == Some(Operator::Cons)
        {
            let left = self.item(expected)?;
            let is_list = self.item(left).is_some();
            return if self.is_cyclic && self.same(left, found) || is_list && self.types.resemble(left, found) {
                Some(Fix::AppendForCons)
            } else if let Some(item) = self.item(left) {
                self.types.resemble(item, found).then_some(Fix::ItemLast)
            } else {
                (self.item(found).is_none() && self.types.resemble(left, found)).then_some(Fix::ConsOntoItem)
            };
        }
        // The whole of `f xs : x` is a list of what `f` gives.
        let Expression::Infix { function, .. } = self.context.syntax[self.expression()?] else { return None };
        let left = self.item(found)?;
        let is_too_deep = self.same(left, expected) || self.item(left).is_some() && self.types.resemble(left, expected);
        (self.operator(function) == Some(Operator::Cons) && is_too_deep).then_some(Fix::ItemLast)
    }

    /// `"a"` for `'a'`, and back
    fn quotes(&mut self) -> Option<Fix> {
        let syntax = self.context.syntax;
        let literal = match self.constraint.subject {
            Subject::Expression(it) if let Expression::Literal(literal) = &syntax[it] => literal,
            Subject::Pattern(it) if let Pattern::Literal(literal) = &syntax[it] => literal,
            Subject::Expression(_) | Subject::Pattern(_) => return None,
        };
        let character = self.context.basics.char;
        match *literal {
            Literal::String(ref text)
                if text.chars().count() == 1 && self.same(self.constraint.expected, character) =>
            {
                text.chars().next().map(Fix::SingleQuotes)
            }
            Literal::Character(letter) => {
                let item = self.item(self.constraint.expected)?;
                self.types.resemble(item, character).then_some(Fix::DoubleQuotes(letter))
            }
            Literal::String(_) | Literal::Integer(_) | Literal::Float(_) => None,
        }
    }

    /// `f(x,y)` for `f x y`, and back
    fn tupled(&mut self) -> Option<Fix> {
        let syntax = self.context.syntax;
        let Constraint { expected, found, subject, .. } = self.constraint;
        let shapes = (self.types.view(expected), self.types.view(found));
        if let Subject::Pattern(_) = subject {
            return None;
        }
        if let Some(place) = self.argument()
            && let Expression::Apply(..) = syntax[place.call]
            && let Some(name) = self.context.spelling(place.function)
        {
            let later = call_parts(syntax, place.call).1.len() - place.index;
            match shapes {
                (Shape::Tuple(_), Shape::Tuple(_)) => return None,
                (Shape::Tuple(parts), _) if parts.len() > 1 && later > 1 => {
                    return Some(Fix::Tupled(name, parts.len()));
                }
                (_, Shape::Tuple(parts))
                    if parts.len() > 1 && matches!(syntax[self.expression()?], Expression::Tuple(_)) =>
                {
                    return Some(Fix::Curried(name, parts.len()));
                }
                _ => {}
            }
        }
        // A polymorphic function has taken the tuple for its first argument, and waits for more.
        let (function, arguments) = call_parts(syntax, self.expression()?);
        let [argument] = arguments[..] else { return None };
        let Expression::Tuple(parts) = &syntax[argument] else { return None };
        let name = self.context.spelling(function)?;
        (parts.len() > 1 && self.arity(found) + 1 == parts.len()).then_some(Fix::Curried(name, parts.len()))
    }

    /// An operator that is the wrong one, or that has taken the wrong operand.
    fn operand(&mut self) -> Option<Fix> {
        let syntax = self.context.syntax;
        let place = self.argument()?;
        let Expression::Infix { left, function, right } = syntax[place.call] else { return None };
        let found = self.constraint.found;
        let (callee, arguments) = call_parts(syntax, self.expression()?);
        let is_call = matches!(syntax[self.expression()?], Expression::Apply(..));
        let is_function = self.arity(found) > 0;
        let sign = function.span(syntax);
        let looks_negative = left.span(syntax).end < sign.start && sign.end == right.span(syntax).start;
        let is_text = |it| matches!(syntax[it], Expression::Literal(Literal::String(_)));
        // `f n-1 x` and `f x n-1`
        let continues_call = match syntax[right] {
            Expression::Apply(..) => is_function,
            Expression::Literal(_) => !is_function,
            _ => false,
        };
        match self.operator(function)? {
            Operator::Subtract if place.index == 0 && is_function && (looks_negative || arguments.is_empty()) => {
                Some(Fix::Negative(self.context.spelling(callee)?))
            }
            Operator::Compose if place.index == 1 && is_call && !is_function => Some(Fix::Composition),
            Operator::Append if (is_text(left) || is_text(right)) && self.is_found(self.context.basics.num) => {
                Some(Fix::Show)
            }
            Operator::Add if is_text(left) || is_text(right) => Some(Fix::AppendForPlus),
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Power
                if place.index == 0 && is_call && continues_call =>
            {
                Some(Fix::Precedence(self.context.spelling(callee)?, self.operator(function)?.sign()))
            }
            Operator::Add if self.item(found).is_some() => Some(Fix::AppendForPlus),
            Operator::Append if self.depth(found) <= self.depth(self.constraint.expected) && !is_function => {
                let item = self.item(self.constraint.expected)?;
                self.types.resemble(item, found).then_some(Fix::ItemInAppend)
            }
            _ => None,
        }
    }

    /// A function where a value is needed: `f x` for `f x y`, or `f g x` for `f (g x)`.
    fn missing_arguments(&mut self) -> Option<Fix> {
        let Constraint { expected, found, .. } = self.constraint;
        let syntax = self.context.syntax;
        let missing = self.arity(found).checked_sub(self.arity(expected)).filter(|&missing| missing > 0)?;
        let (callee, arguments) = call_parts(syntax, self.expression()?);
        let name = self.context.spelling(callee)?;
        if let Some(place) = self.argument()
            && let Expression::Apply(..) = syntax[place.call]
            && arguments.is_empty()
            && call_parts(syntax, place.call).1.len() > place.index + 1
        {
            return Some(Fix::NestedCall(self.context.spelling(place.function)?, name));
        }
        Some(Fix::MissingArguments(name, missing))
    }

    /// `f x:xs` for `f (x:xs)`
    fn precedence(&mut self) -> Option<Fix> {
        let syntax = self.context.syntax;
        let place = self.argument()?;
        let item = self.item(self.constraint.expected)?;
        let Expression::Apply(_, last) = syntax[place.call] else { return None };
        let is_before_cons = syntax.expressions.iter().any(|(expression, _)| {
            matches!(*expression, Expression::Infix { left, function, .. }
                if left == place.call && self.operator(function) == Some(Operator::Cons))
        });
        if !is_before_cons || self.expression() != Some(last) || !self.types.resemble(item, self.constraint.found) {
            return None;
        }
        Some(Fix::Precedence(self.context.spelling(place.function)?, Operator::Cons.sign()))
    }

    fn number_as_text(&mut self) -> Option<Fix> {
        let Constraint { expected, found, .. } = self.constraint;
        let num = self.context.basics.num;
        self.expression()?;
        if self.is_text(expected) && self.is_found(num) {
            return Some(Fix::Show);
        }
        if self.same(expected, self.context.basics.bool) && self.is_found(num) {
            return Some(Fix::Comparison);
        }
        (self.argument().is_some() && self.same(expected, num) && self.is_text(found)).then_some(Fix::Numval)
    }

    fn abstract_type(&mut self) -> Option<Fix> {
        [self.constraint.found, self.constraint.expected].into_iter().find_map(|node| {
            let Shape::Declared(global, _) = self.types.view(node) else { return None };
            let declared = self.types.declared(global)?;
            matches!(declared.kind, Kind::Abstract(..)).then(|| Fix::Abstract(declared.name.to_string()))
        })
    }

    /// A variable of the specification is where the two types part.
    fn rigid(&mut self) -> Option<Fix> {
        let (expected, found) = self.types.difference(self.constraint.expected, self.constraint.found)?;
        match (self.types.view(expected), self.types.view(found)) {
            (Shape::Rigid(_), Shape::List(item)) if self.same(expected, item) => None,
            (Shape::List(item), Shape::Rigid(_)) if self.same(item, found) => None,
            (Shape::Rigid(stars), _) | (_, Shape::Rigid(stars)) => Some(Fix::TooGeneral(stars)),
            _ => None,
        }
    }

    /// An item for a list of one, and back.
    fn list_levels(&mut self) -> Option<Fix> {
        let Constraint { expected, found, .. } = self.constraint;
        self.expression()?;
        let mut holds = |list, other| match self.item(list) {
            Some(item) if self.is_cyclic => self.same(item, other),
            Some(item) => self.types.view(item) != Shape::Variable && self.types.resemble(item, other),
            None => false,
        };
        if holds(expected, found) { Some(Fix::ItemForList) } else { holds(found, expected).then_some(Fix::ListForItem) }
    }
}
