//! The Mini-Lambda workloads as Chez Scheme programs. Functions stay curried, numbers stay exact, and every argument
//! is evaluated. The program writes its own running time, without start-up and compilation, to standard error.

/// The parameters and body of each built-in that the workloads use.
fn built_in(name: &str) -> Option<(&'static str, String)> {
    let (parameters, body) = match name {
        "<" | "=" | ">" | "<=" | ">=" => return Some(("a b", format!("(if ({name} a b) 1 0)"))),
        "+" | "*" => return Some(("a b", format!("({name} a b)"))),
        "s" => ("a", "(+ a 1)"),
        "!" => ("a", "(if (eq? a 0) 1 0)"),
        "-" => ("a b", "(if (> a b) (- a b) 0)"),
        "/" => ("a b", "(if (eq? b 0) a (quotient a b))"),
        "%" => ("a b", "(if (eq? b 0) a (remainder a b))"),
        "**" => ("a b", "(expt a b)"),
        "max" => ("a b", "(if (> a b) a b)"),
        "|" => ("a b", "(if (eq? a 0) b a)"),
        "&" => ("a b", "(if (eq? a 0) 0 b)"),
        "d" => ("a b n", "(if (eq? n 0) a b)"),
        "$" => ("a", "a"),
        "κ" => ("a b", "a"),
        "." => ("f g a", "(f (g a))"),
        "^" => ("f n a", "(do ((n n (- n 1)) (a a (f a))) ((eq? n 0) a))"),
        "while" => ("t f n a", "(do ((n n (- n 1)) (a a (f a))) ((or (eq? n 0) (eq? (t a) 0)) a))"),
        "`" => ("f g a", "((f a) g)"),
        "v" => ("a", "(if (eq? a 0) 0 (- a 1))"),
        "<|" => ("a", "(cons #t a)"),
        "|>" => ("a", "(cons #f a)"),
        "<|>" => ("f g a", "(if (car a) (f (cdr a)) (g (cdr a)))"),
        "*&*" => ("a b", "(cons a b)"),
        "<&" => ("p", "(car p)"),
        "&>" => ("p", "(cdr p)"),
        _ => return None,
    };
    Some((parameters, body.to_owned()))
}

fn curried<'a>(parameters: impl DoubleEndedIterator<Item = &'a str>, body: String) -> String {
    parameters.rfold(body, |body, parameter| format!("(lambda ({parameter}) {body})"))
}

fn word(word: &str) -> String {
    match built_in(word) {
        Some((parameters, body)) => curried(parameters.split(' '), body),
        None if word.starts_with(|c: char| c.is_ascii_digit()) => word.to_owned(),
        None => format!("user-{word}"),
    }
}

/// Translates the words up to the next closing parenthesis.
fn group<'a>(words: &mut impl Iterator<Item = &'a str>) -> String {
    let mut items = Vec::new();
    while let Some(next) = words.next().filter(|&next| next != ")") {
        match next {
            "->" => return curried(items.iter().map(String::as_str), group(words)),
            "(" => items.push(group(words)),
            _ => items.push(word(next)),
        }
    }
    items.into_iter().reduce(|function, argument| format!("({function} {argument})")).unwrap_or_default()
}

pub fn translate(program: &str) -> String {
    let statements = program.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        match spaced.split_whitespace().collect::<Vec<_>>()[..] {
            [name, "=", ref value @ ..] if name != "(" => {
                format!("(define {} {})\n", word(name), group(&mut value.iter().copied()))
            }
            ref term => format!("(display {}) (newline)\n", group(&mut term.iter().copied())),
        }
    });
    let end = "(display (/ (- (cpu-time) start) 1000.0) (current-error-port))";
    format!("(import (chezscheme)) (define start (cpu-time))\n{}{end}", statements.collect::<String>())
}
