//! One printer for every kind of term, with the fewest parentheses.

use std::borrow::Cow;

use super::page::{Page, Printed};
use crate::base::meter::Stop;
use crate::base::reservation::list_bytes;
use crate::languages::notation::{Precedence, Syntax, is_letter, is_negative, is_tupling};
use crate::term::table::BinderKind;

#[derive(Clone, Copy)]
pub enum View<N> {
    Word,
    Apply(N, N),
    /// Its word is the parameter.
    Lambda(N),
    /// `[x] e`, an abstraction still to be done. Its word is the variable.
    Bracket(N, BinderKind),
    /// `#1=e`, a shared node where it is first met. Its word is the label.
    Label(N),
}

/// Something that prints like a term.
pub trait Tree {
    type Node: Copy;

    fn view(&self, node: Self::Node) -> View<Self::Node>;

    fn word(&self, node: Self::Node) -> Cow<'_, str>;

    fn is_highlighted(&self, _node: Self::Node) -> bool {
        false
    }

    /// Whether letters that are written together would be read as this one name.
    fn is_defined(&self, _word: &str) -> bool {
        false
    }
}

/// A longer run of letters is not looked up.
const LONGEST_RUN: usize = 64;

/// How tightly a term holds together, or must where it stands. A looser one gets parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    /// Between `if` and `then`, the one place where `=` cannot be taken for a definition.
    Condition,
    /// A λ: it reaches as far right as it can.
    Open,
    /// With `true` for the side on which the operator does not group.
    Operator(Precedence, bool),
    Application,
    Atom,
}

/// What is still to be written.
enum Pending<N> {
    Text(&'static str),
    Space,
    /// A place where a line may be broken.
    Joint,
    Word(N),
    Term(N, Binding),
    /// With what parts it from the function before it.
    Argument(N),
    /// The end of a group, and whether it is in parentheses.
    Close(bool),
    EndHighlight,
}

enum LetterRun {
    Nothing,
    Letters(String),
    LongName,
}

struct TreePrinter<'a, 'p, T: Tree> {
    tree: &'a T,
    syntax: Syntax,
    page: &'a mut Page<'p>,
    pending: Vec<Pending<T::Node>>,
    /// In the compact syntax, the names that have just been written with nothing between them.
    run: LetterRun,
}

pub fn print_tree<T: Tree>(tree: &T, root: T::Node, syntax: Syntax, mut page: Page) -> Result<Printed, Stop> {
    write_tree(tree, root, syntax, &mut page)?;
    Ok(page.finish())
}

/// As it is written after a function.
pub fn print_argument<T: Tree>(tree: &T, root: T::Node, syntax: Syntax, mut page: Page) -> Result<Printed, Stop> {
    write_at(tree, root, Binding::Atom, syntax, &mut page)?;
    Ok(page.finish())
}

pub fn write_tree<T: Tree>(tree: &T, root: T::Node, syntax: Syntax, page: &mut Page) -> Result<(), Stop> {
    let whole = if syntax == Syntax::Parenthesised { Binding::Atom } else { Binding::Open };
    write_at(tree, root, whole, syntax, page)
}

/// The string whose items have these words, if they are all characters.
pub fn string_literal<'a>(words: impl Iterator<Item = Option<Cow<'a, str>>>) -> Option<String> {
    let mut string = String::from('"');
    for word in words {
        match word?.strip_prefix('\'')?.strip_suffix('\'')? {
            "\"" => string.push_str("\\\""),
            "\\'" => string.push('\''),
            character => string.push_str(character),
        }
    }
    Some(string + "\"")
}

fn write_at<T: Tree>(tree: &T, root: T::Node, whole: Binding, syntax: Syntax, page: &mut Page) -> Result<(), Stop> {
    let mut printer =
        TreePrinter { tree, syntax, page, pending: vec![Pending::Term(root, whole)], run: LetterRun::Nothing };
    // The stack keeps its memory when it shrinks.
    let mut deepest = 0;
    while let Some(next) = printer.pending.pop() {
        if matches!(next, Pending::Text(_) | Pending::Space | Pending::Close(true)) {
            printer.run = LetterRun::Nothing;
        }
        match next {
            Pending::Argument(node) => printer.argument(node),
            Pending::Text(text) => printer.page.write(text),
            Pending::Space => printer.page.space(),
            Pending::Joint => printer.page.joint(),
            Pending::Word(node) => printer.page.write(&tree.word(node)),
            Pending::Term(node, place) => printer.term(node, place),
            Pending::Close(is_enclosed) => printer.page.close(is_enclosed),
            Pending::EndHighlight => printer.page.end_highlight(),
        }
        deepest = deepest.max(list_bytes(&printer.pending));
        printer.page.check_with(deepest)?;
    }
    Ok(())
}

impl<T: Tree> TreePrinter<'_, '_, T> {
    /// Goes on with these, in order.
    fn then<const N: usize>(&mut self, next: [Pending<T::Node>; N]) {
        self.pending.extend(next.into_iter().rev());
    }

    /// Starts a group, which lasts as long as what is planned next.
    fn group(&mut self, is_enclosed: bool) {
        if is_enclosed {
            self.run = LetterRun::Nothing;
        }
        self.page.open(is_enclosed);
        self.pending.push(Pending::Close(is_enclosed));
    }

    fn start_highlight(&mut self, node: T::Node) {
        if self.tree.is_highlighted(node) {
            self.page.start_highlight();
            self.pending.push(Pending::EndHighlight);
        }
    }

    /// The parts of an application that is printed as a piece of a larger form, which a highlighted one cannot be.
    fn parts(&self, node: T::Node) -> Option<(T::Node, T::Node)> {
        match self.tree.view(node) {
            View::Apply(function, argument) if !self.tree.is_highlighted(node) => Some((function, argument)),
            _ => None,
        }
    }

    /// The word of a leaf that is not written before its operands like a function.
    fn operator(&self, node: T::Node) -> Option<Cow<'_, str>> {
        if !self.syntax.has_operators() || !matches!(self.tree.view(node), View::Word) || self.tree.is_highlighted(node)
        {
            return None;
        }
        let word = self.tree.word(node);
        let is_infix_word = self.syntax == Syntax::Applied && matches!(&*word, "and" | "or");
        (is_infix_word || self.syntax.is_operator(&word)).then_some(word)
    }

    fn is_prefix(&self, operator: &str) -> bool {
        matches!((self.syntax, operator), (Syntax::Applied, "!" | "~") | (Syntax::Equational, "#" | "~"))
    }

    fn term(&mut self, node: T::Node, place: Binding) {
        use Pending::{Space, Term, Text, Word};
        self.start_highlight(node);
        match self.tree.view(node) {
            View::Word => self.word(node, place),
            View::Apply(function, argument) => self.application(function, argument, place),
            View::Label(shared) => self.then([Word(node), Text("="), Term(shared, Binding::Atom)]),
            View::Bracket(body, sign) => {
                let (before, after) = match sign {
                    BinderKind::Bracket => ("[", "]"),
                    BinderKind::Star => ("λ*", "."),
                    BinderKind::Turner => ("λᵀ", "."),
                };
                self.group(place > Binding::Open);
                self.then([Text(before), Word(node), Text(after), Space, Term(body, Binding::Open)]);
            }
            View::Lambda(body) => self.lambda(node, body, place),
        }
    }

    fn word(&mut self, node: T::Node, place: Binding) {
        let word = self.tree.word(node);
        let has_infix_words = matches!(self.syntax, Syntax::Infix | Syntax::Applied);
        let would_be_infix = has_infix_words && place == Binding::Atom && matches!(&*word, "and" | "or");
        let has_negatives = matches!(self.syntax, Syntax::Applied | Syntax::Equational);
        let would_subtract = has_negatives && is_negative(&word) && place > Binding::Open;
        if self.syntax.is_operator(&word) || would_be_infix || would_subtract {
            self.page.write(&format!("({word})"));
            self.run = LetterRun::Nothing;
            return;
        }
        self.page.write(&word);
        if self.syntax == Syntax::Compact {
            match &mut self.run {
                _ if !is_letter(&word) => self.run = LetterRun::LongName,
                LetterRun::Letters(letters) if letters.len() > LONGEST_RUN => {}
                LetterRun::Letters(letters) => letters.push_str(&word),
                _ => self.run = LetterRun::Letters(word.into_owned()),
            }
        }
    }

    fn argument(&mut self, node: T::Node) {
        if self.syntax == Syntax::Compact && !self.would_run_together(node) {
            self.page.joint();
        } else {
            self.page.space();
            self.run = LetterRun::Nothing;
        }
        self.term(node, Binding::Atom);
    }

    fn would_run_together(&self, next: T::Node) -> bool {
        if !matches!(self.tree.view(next), View::Word | View::Label(_)) {
            return false;
        }
        let word = self.tree.word(next);
        match &self.run {
            _ if self.syntax.is_operator(&word) => false,
            LetterRun::Nothing => false,
            LetterRun::Letters(letters) => !is_letter(&word) || self.tree.is_defined(&format!("{letters}{word}")),
            LetterRun::LongName => true,
        }
    }

    fn lambda(&mut self, lambda: T::Node, mut body: T::Node, place: Binding) {
        let (start, end) = if self.syntax == Syntax::Parenthesised { ("", " ->") } else { ("λ", ".") };
        self.group(place > Binding::Open);
        self.page.write(start);
        self.page.write(&self.tree.word(lambda));
        while let View::Lambda(inner) = self.tree.view(body) {
            self.page.space();
            self.start_highlight(body);
            self.page.write(&self.tree.word(body));
            body = inner;
        }
        self.then([Pending::Text(end), Pending::Space, Pending::Term(body, Binding::Open)]);
    }

    fn application(&mut self, function: T::Node, last: T::Node, place: Binding) {
        use Binding::{Application, Atom};
        use Pending::{Argument, Term, Word};
        let is_equational = self.syntax == Syntax::Equational;
        if is_equational && place != Application && (self.list(function, last, place) || self.tuple(function, last)) {
            return;
        }
        if self.operator(function).is_some_and(|operator| self.is_prefix(&operator)) {
            // There a prefix operator binds more loosely than some infix ones.
            self.group(place > if is_equational { Binding::Open } else { Application });
            self.then([Word(function), Term(last, Atom)]);
            return;
        }
        if let Some((inner, middle)) = self.parts(function) {
            let is_infix =
                |operator: &str| !self.is_prefix(operator) && operator != "if" && !operator.starts_with(",,");
            if self.operator(inner).is_some_and(|operator| is_infix(&operator)) {
                self.infix(inner, middle, last, place);
                return;
            }
            if let Some((head, condition)) = self.parts(inner)
                && self.operator(head).is_some_and(|operator| operator == "if")
            {
                self.conditional([condition, middle, last], place);
                return;
            }
        }
        // A function and all its arguments are one group.
        if place != Application {
            self.group(place > Application);
        }
        self.then([Term(function, Application), Argument(last)]);
    }

    fn infix(&mut self, operator: T::Node, left: T::Node, right: T::Node, place: Binding) {
        use Binding::{Condition, Open, Operator};
        use Pending::{Space, Term, Text, Word};
        let word = self.tree.word(operator);
        if word == "," {
            self.group(true);
            self.then([Term(left, Open), Text(","), Space, Term(right, Open)]);
            return;
        }
        let own = match Precedence::of_equational(&word) {
            Some(own) if self.syntax == Syntax::Equational => own,
            _ => Precedence::of(&word),
        };
        let is_enclosed = place > Operator(own, false) || (word == "=" && place > Condition);
        // A run of operators of one precedence is one group.
        if is_enclosed || place != Operator(own, false) {
            self.group(is_enclosed);
        }
        let mut places = [Operator(own, !own.groups_left()), Operator(own, !own.groups_right())];
        if word == "%" && self.syntax == Syntax::Applied {
            // It binds as `*` does unless a program defines it, so it is written to be read rightly either way.
            places = [Operator(Precedence::Power, false); 2];
        }
        let right = Term(right, places[1]);
        match &*word {
            ":=" => self.then([Text("["), Term(left, Open), Text("] :="), Space, right]),
            ";" => self.then([Term(left, Operator(own, true)), Text(";"), Space, right]),
            _ => self.then([Term(left, places[0]), Text(" "), Word(operator), Space, right]),
        }
    }

    /// The head of a list, if this is `(:)` applied to it.
    fn item(&self, function: T::Node) -> Option<T::Node> {
        let (cons, item) = self.parts(function)?;
        (self.operator(cons)? == ":").then_some(item)
    }

    /// The word of a leaf that may be merged with its neighbours.
    fn plain_word(&self, node: T::Node) -> Option<Cow<'_, str>> {
        (matches!(self.tree.view(node), View::Word) && !self.tree.is_highlighted(node)).then(|| self.tree.word(node))
    }

    /// Writes an application as `"ab"`, `[a,b]`, `"ab" ++ rest` or `a : b : rest`, and says whether it is such a list.
    fn list(&mut self, function: T::Node, mut rest: T::Node, place: Binding) -> bool {
        let Some(first) = self.item(function) else { return false };
        let mut items = vec![first];
        while let Some((function, tail)) = self.parts(rest)
            && let Some(item) = self.item(function)
        {
            items.push(item);
            rest = tail;
        }
        if self.plain_word(rest).is_none_or(|word| word != "[]") {
            let own = |is_left| Binding::Operator(Precedence::List, is_left);
            self.group(place > own(false));
            self.pending.push(Pending::Term(rest, own(false)));
            if let Some(start) = self.string(&items).filter(|_| items.len() > 1) {
                self.page.write(&start);
                self.then([Pending::Text(" ++"), Pending::Space]);
                return true;
            }
            for item in items.into_iter().rev() {
                self.then([Pending::Term(item, own(true)), Pending::Text(" :"), Pending::Space]);
            }
        } else if let Some(string) = self.string(&items) {
            self.page.write(&string);
        } else {
            self.group(false);
            self.page.write("[");
            self.pending.push(Pending::Text("]"));
            self.with_commas(items.into_iter().rev());
        }
        true
    }

    /// The literal for some items, if they are all characters.
    fn string(&self, items: &[T::Node]) -> Option<String> {
        string_literal(items.iter().map(|&item| self.plain_word(item)))
    }

    /// Writes an application as `(a,b,c)`, and says whether it is such a tuple.
    fn tuple(&mut self, mut function: T::Node, last: T::Node) -> bool {
        let mut items = vec![last];
        while let Some((inner, item)) = self.parts(function) {
            items.push(item);
            function = inner;
        }
        let is_tuple = self.operator(function).is_some_and(|word| is_tupling(&word) && word.len() + 1 == items.len());
        if is_tuple {
            self.group(true);
            self.with_commas(items.into_iter());
        }
        is_tuple
    }

    /// Goes on with some items, which are given from the last.
    fn with_commas(&mut self, items: impl Iterator<Item = T::Node>) {
        for (index, item) in items.enumerate() {
            if index > 0 {
                self.then([Pending::Text(","), Pending::Joint]);
            }
            self.pending.push(Pending::Term(item, Binding::Open));
        }
    }

    fn conditional(&mut self, [condition, then, otherwise]: [T::Node; 3], place: Binding) {
        use Pending::{Space, Term, Text};
        let own = Binding::Operator(Precedence::Assignment, false);
        self.group(place > own);
        self.then([Space, Text("else "), Term(otherwise, own)]);
        self.then([Space, Text("then "), Term(then, Binding::Open)]);
        self.then([Text("if "), Term(condition, Binding::Condition)]);
    }
}
