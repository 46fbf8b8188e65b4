//! Terms and values as text. One printer serves every kind of term, through [`Tree`].

mod combinators;
mod data;
mod normal;
mod outline;
mod terms;
mod wrap;

pub use combinators::Combinators;
pub use data::DataPrinter;
pub use normal::NormalForm;
pub use outline::{Item, Outline};
pub use terms::{Spelling, leaf_word};
pub use wrap::wrap;

use crate::meter::{Meter, Stop};
use crate::options::{Language, Options};
use crate::syntax::untyped::dialect::{Precedence, is_operator_character};
use std::borrow::Cow;
use std::ops::Range;

/// The concrete syntax to print in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// `(+ x (g y))`
    Mini,
    /// `+ x (g y)`
    Prefix,
    /// `x + g y`
    Lambda,
    /// The same, with `if`, `!`, `~` and infix `and`.
    Iswim,
}

impl Syntax {
    pub fn of(options: &Options) -> Self {
        match options.language {
            _ if options.is_greek() => Self::Mini,
            Language::Mini => Self::Prefix,
            Language::Iswim => Self::Iswim,
            _ => Self::Lambda,
        }
    }

    /// Whether a name must be in parentheses to stand for itself.
    pub fn is_operator(self, word: &str) -> bool {
        let is_sign = word.starts_with(is_operator_character) && !is_negative(word) || matches!(word, "," | ";" | ":=");
        matches!(self, Self::Lambda | Self::Iswim) && is_sign || self == Self::Iswim && word == "if"
    }
}

fn is_negative(word: &str) -> bool {
    word.starts_with('-') && word.ends_with(|c: char| c.is_ascii_digit())
}

#[derive(Clone, Copy)]
pub enum View<N> {
    Word,
    Apply(N, N),
    /// Its word is the parameter.
    Lambda(N),
    /// `[x] e`, an abstraction still to be done. Its word is the variable.
    Bracket(N),
    /// `#1=e`, a shared node where it is first met. Its word is the label.
    Label(N),
}

/// Something that prints like a term.
pub trait Tree {
    type Node: Copy;

    fn view(&self, node: Self::Node) -> View<Self::Node>;

    fn word(&self, node: Self::Node) -> Cow<'_, str>;

    fn is_marked(&self, _node: Self::Node) -> bool {
        false
    }
}

/// A printed term, and the bytes of its marked part.
#[derive(Clone, Default)]
pub struct Printed {
    pub text: String,
    pub mark: Option<Range<usize>>,
}

impl Printed {
    /// The same with `start` before it.
    pub fn after(self, start: &str) -> Self {
        Self {
            text: start.to_owned() + &self.text,
            mark: self.mark.map(|mark| mark.start + start.len()..mark.end + start.len()),
        }
    }
}

/// How tightly a term holds together, or must where it stands. A looser one gets parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    /// Between `if` and `then`, the one place where `=` cannot be taken for a definition.
    Condition,
    /// A λ: it reaches as far right as it can.
    Open,
    /// With `true` for the side on which the operator does not group.
    Operator(Precedence, bool),
    Application,
    Atom,
}

enum Task<N> {
    Text(&'static str),
    Word(N),
    Term(N, Tightness),
    EndMark,
}

struct Printer<'a, T: Tree> {
    tree: &'a T,
    syntax: Syntax,
    out: Printed,
    tasks: Vec<Task<T::Node>>,
}

pub fn print<T: Tree>(tree: &T, root: T::Node, syntax: Syntax, meter: &Meter) -> Result<Printed, Stop> {
    let whole = if syntax == Syntax::Mini { Tightness::Atom } else { Tightness::Open };
    let mut printer = Printer { tree, syntax, out: Printed::default(), tasks: vec![Task::Term(root, whole)] };
    while let Some(task) = printer.tasks.pop() {
        let Printed { text, mark } = &mut printer.out;
        match task {
            Task::Text(piece) => text.push_str(piece),
            Task::Word(node) => text.push_str(&tree.word(node)),
            Task::EndMark => mark.iter_mut().for_each(|mark| mark.end = text.len()),
            Task::Term(node, place) => printer.term(node, place),
        }
        meter.check_output(printer.out.text.len() as u64)?;
        meter.work(2)?;
    }
    Ok(printer.out)
}

impl<T: Tree> Printer<'_, T> {
    /// Goes on with these pieces, in parentheses if they are to be `enclosed`.
    fn then<const N: usize>(&mut self, enclosed: bool, pieces: [Task<T::Node>; N]) {
        if enclosed {
            self.out.text.push('(');
            self.tasks.push(Task::Text(")"));
        }
        self.tasks.extend(pieces.into_iter().rev());
    }

    /// The parts of an application that is printed as a piece of a larger form, which a marked one cannot be.
    fn parts(&self, node: T::Node) -> Option<(T::Node, T::Node)> {
        match self.tree.view(node) {
            View::Apply(function, argument) if !self.tree.is_marked(node) => Some((function, argument)),
            _ => None,
        }
    }

    fn operator(&self, node: T::Node) -> Option<Cow<'_, str>> {
        let is_infix = |word: &Cow<str>| {
            self.syntax.is_operator(word) || self.syntax == Syntax::Iswim && matches!(&**word, "and" | "or")
        };
        let is_word = matches!(self.syntax, Syntax::Lambda | Syntax::Iswim)
            && matches!(self.tree.view(node), View::Word)
            && !self.tree.is_marked(node);
        is_word.then(|| self.tree.word(node)).filter(is_infix)
    }

    fn start_mark(&mut self, node: T::Node) {
        if self.tree.is_marked(node) {
            self.out.mark = Some(self.out.text.len()..0);
            self.tasks.push(Task::EndMark);
        }
    }

    fn term(&mut self, node: T::Node, place: Tightness) {
        use Task::{Term, Text, Word};
        use Tightness::{Atom, Open};
        self.start_mark(node);
        match self.tree.view(node) {
            View::Word => {
                let word = self.tree.word(node);
                let is_ambiguous = matches!(self.syntax, Syntax::Lambda | Syntax::Iswim)
                    && place == Atom
                    && matches!(&*word, "and" | "or");
                let enclosed = self.syntax.is_operator(&word)
                    || is_ambiguous
                    || self.syntax == Syntax::Iswim && is_negative(&word) && place > Open;
                self.then(enclosed, []);
                self.out.text.push_str(&word);
            }
            View::Apply(function, argument) => self.application(function, argument, place),
            View::Label(shared) => self.then(false, [Word(node), Text("="), Term(shared, Atom)]),
            View::Bracket(body) => self.then(place > Open, [Text("["), Word(node), Text("] "), Term(body, Open)]),
            View::Lambda(mut body) => {
                self.then(place > Open, []);
                self.out.text.push_str(if self.syntax == Syntax::Mini { "" } else { "λ" });
                self.out.text.push_str(&self.tree.word(node));
                while let View::Lambda(inner) = self.tree.view(body) {
                    self.out.text.push(' ');
                    self.start_mark(body);
                    self.out.text.push_str(&self.tree.word(body));
                    body = inner;
                }
                self.then(false, [Text(if self.syntax == Syntax::Mini { " -> " } else { ". " }), Term(body, Open)]);
            }
        }
    }

    fn application(&mut self, function: T::Node, last: T::Node, place: Tightness) {
        use Task::{Term, Text, Word};
        use Tightness::{Application, Atom, Condition, Open, Operator};
        let is_prefix = |word: &str| self.syntax == Syntax::Iswim && matches!(word, "!" | "~");
        if self.operator(function).is_some_and(|word| is_prefix(&word)) {
            return self.then(place > Application, [Word(function), Term(last, Atom)]);
        }
        if let Some((operator, left)) = self.parts(function) {
            if let Some(word) = self.operator(operator).filter(|word| !is_prefix(word) && word != "if") {
                let own = Precedence::of(&word);
                let (enclosed, right) = (
                    place > Operator(own, false) || word == "=" && place > Condition,
                    Term(last, Operator(own, !own.groups_right())),
                );
                return match &*word {
                    "," => self.then(true, [Term(left, Open), Text(", "), Term(last, Open)]),
                    ":=" => self.then(enclosed, [Text("["), Term(left, Open), Text("] := "), right]),
                    ";" => self.then(enclosed, [Term(left, Operator(own, true)), Text("; "), right]),
                    _ => self.then(
                        enclosed,
                        [Term(left, Operator(own, !own.groups_left())), Text(" "), Word(operator), Text(" "), right],
                    ),
                };
            }
            if let Some((_, condition)) =
                self.parts(operator).filter(|&(head, _)| self.operator(head).is_some_and(|word| word == "if"))
            {
                let own = Operator(Precedence::Assignment, false);
                return self.then(
                    place > own,
                    [
                        Text("if "),
                        Term(condition, Condition),
                        Text(" then "),
                        Term(left, Open),
                        Text(" else "),
                        Term(last, own),
                    ],
                );
            }
        }
        self.then(place > Application, [Term(function, Application), Text(" "), Term(last, Atom)]);
    }
}
