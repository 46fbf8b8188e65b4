//! The words for each [`SyntaxSlip`].

use crate::base::miranda::syntax::{Foreign, SyntaxSlip, Wanted};
use crate::base::text::abridged;
use crate::render::hints::{character, quoted};

const GUARDS: &str = "each alternative is `= value, if test`, and the last may be `= value, otherwise`";

impl Wanted {
    /// What it is called, and how it is written.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Expression => ("an expression", "write a value here; to pass an operator, enclose it, as in `(+)`"),
            Self::Definition => ("a definition", "one starts with the name that it defines, as in `double x = 2 * x`"),
            Self::Equals => ("`=`", "a definition is a name, its parameters with blanks between them, `=` and a value"),
            Self::If => ("`if` or `otherwise`", "a guard is written `value, if test`; a tuple needs parentheses"),
            Self::Close => ("`)`", "close the `(` that is still open"),
            Self::CloseSquare => ("`]`", "close the `[` that is still open; commas go between the items of a list"),
            Self::Nothing => {
                ("nothing more", "what comes before it is complete; remove it, or look for a missing bracket")
            }
            Self::Name => ("a name", "that of a value or a type starts with a small letter"),
            Self::HasType => ("`::`", "a specification has only names before it, as in `double, half :: num -> num`"),
            Self::Type => ("a type", "types look like `num`, `[char]`, `(bool, *)` and `num -> num`"),
            Self::TypeParameter => (
                "a type variable",
                "the parameters of a type are `*`, `**` and so on, as in `pair * == (*, *)`; one `=` defines a value",
            ),
            Self::Constructor => {
                ("a constructor", "each starts with a capital, as in `shape ::= Dot | Circle num`; `==` names a type")
            }
            Self::With => ("`with`", "write `abstype stack * with`, and then the types of its functions"),
            Self::Path => ("the name of a file", "put it in double quotes, as in `%include \"lists\"`"),
            Self::Alias => ("an alias", "`new/old` renames, and `-old` leaves a value out"),
            Self::Export => (
                "something to export",
                "list names, `-name`, `+` or `\"file\"` without commas; constructors go with their type",
            ),
        }
    }
}

impl Foreign {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Equality => ("`==` does not compare in Miranda", "write `=`, as in `x = 0`; `==` only names a type"),
            Self::DoubleEqualsDefines => ("`==` only names a type", "define a value or a function with one `=`"),
            Self::Unequal => ("this is not how Miranda says that two values differ", "write `~=`"),
            Self::Comparison => ("there is no such operator", "the comparisons are `<`, `<=`, `=`, `~=`, `>=` and `>`"),
            Self::And => ("Miranda has no `&&`", "write `&` for and, `\\/` for or, and `~` for not"),
            Self::Bar => ("`|` cannot be here", "write `\\/` for or; a type with constructors is defined with `::=`"),
            Self::Subscript => ("Miranda has no `!!`", "write `xs ! n` for an item of a list"),
            Self::Power => ("`**` is a type variable, not an operator", "write `^` for a power"),
            Self::Remainder => ("`%` is not an operator", "write `a mod b` for a remainder"),
            Self::Dollar => {
                ("`$` does not apply a function", "write `f (g x)`; `a $f b`, with no blank, means `f a b`")
            }
            Self::Backquotes => {
                ("Miranda has no backquotes", "write `a $f b` for `f a b`; `a div b` and `a mod b` need no sign")
            }
            Self::Braces => (
                "Miranda has no braces",
                "indentation shows where a definition ends; group with `( )`, and write a list in `[ ]`",
            ),
            Self::Comment => ("this does not start a comment", "a comment starts with `||`, and ends with its line"),
            Self::Dashes => ("`--` takes one list from another", "a comment starts with `||`, and ends with its line"),
            Self::If => (
                "Miranda has no `if … then … else`",
                "use guards: `f x = a, if test`, and on the next line `= b, otherwise`",
            ),
            Self::Lambda => (
                "Miranda has no anonymous functions",
                "name it in a `where`, as in `map f xs where f x = x + 1`, or use a section such as `(+ 1)`",
            ),
            Self::Let => ("Miranda has no `let … in`", "put local definitions last, as in `y * y where y = x + 1`"),
            Self::Case => (
                "Miranda has no `case … of`",
                "define a function with an equation for each pattern, perhaps in a `where`",
            ),
            Self::Do => ("Miranda has no `do`", "`main` is the value to print, and `$-` is the input as a string"),
            Self::Guard => (
                "a guard does not start with `|`",
                "it follows its value: `f x = a, if test`, and on the next line `= b, otherwise`",
            ),
            Self::QualifierComma => ("a comma does not separate qualifiers", "write `;`, as in `[x | x <- xs; x > 0]`"),
            Self::SingleColon => ("one `:` puts an item on a list", "a type is specified with two, as in `n :: num`"),
            Self::Wildcard => (
                "`_` is not a pattern, and no name starts with it",
                "write a name that is used nowhere else in the equation, such as `any`",
            ),
            Self::AsPattern => (
                "Miranda has no `@` in patterns",
                "match the parts and build the whole again, or take it apart in a `where`",
            ),
            Self::Data => (
                "Miranda has no `data`",
                "write `tree * ::= Leaf | Node (tree *) * (tree *)`, with a small first letter",
            ),
            Self::TypeSynonym => ("a synonym does not start with `type`", "write `word == [char]`"),
            Self::Class => {
                ("Miranda has no type classes", "leave this out: `=`, `<` and `show` work for all types of data")
            }
            Self::Import => {
                ("Miranda has no `import`", "write `%include \"file\"`; the standard environment is always there")
            }
            Self::Module => ("Miranda has no `module`", "leave this line out; `%export` lists what other scripts see"),
        }
    }
}

fn instead_of(feature: &str) -> &'static str {
    match feature {
        "readvals" | "$+" => "read text with `read` or `$-`, and turn it into numbers with `numval`",
        "$*" => "pass what the program needs in the expression, or read it from `$-`",
        "$$" => "write the expression again, or give it a name in a script",
        "$:-" => "`$-` is the input as text, and `readb` reads the bytes of a file",
        "%free" => "pass those names as parameters",
        "%insert" => "copy the text here, or `%include` a whole script",
        "%bnf" | "%lex" => "write the grammar as ordinary functions",
        _ => "copy that script beside this one, and write its name in double quotes",
    }
}

fn type_for(name: &str) -> String {
    let own = match name {
        "Int" | "Integer" | "Float" | "Double" | "Num" => "num",
        "Bool" | "Boolean" => "bool",
        "Char" => "char",
        "String" => "[char]",
        "Eq" | "Ord" | "Show" => return Foreign::Class.words().1.into(),
        _ => return "types start with a small letter, and `*` is any type; `|` goes between constructors".into(),
    };
    format!("write `{own}`")
}

impl SyntaxSlip {
    /// The message and the likely fix.
    pub fn words(&self) -> (String, Option<String>) {
        let help = |message: &str, hint: &str| (message.to_owned(), Some(hint.to_owned()));
        match self {
            Self::Expected(Wanted::Nothing, Some(found)) => {
                help(&format!("{} cannot be here", quoted(found)), Wanted::Nothing.words().1)
            }
            Self::Expected(wanted, Some(found)) => {
                help(&format!("expected {}, but found {}", wanted.words().0, quoted(found)), wanted.words().1)
            }
            Self::Expected(wanted, None) | Self::Unfinished(wanted) => {
                help(&format!("expected {} after this", wanted.words().0), wanted.words().1)
            }
            Self::Unclosed(open) => help(
                &format!("this `{open}` is never closed"),
                &format!("add a `{}` before the value ends", if *open == '[' { ']' } else { ')' }),
            ),
            Self::Foreign(foreign) => help(foreign.words().0, foreign.words().1),
            Self::Unsupported(feature) => help(&format!("`{feature}` is not supported"), instead_of(feature)),

            Self::LookAlike(c, plain) => help(
                &format!("the character {} cannot be here", character(*c)),
                &format!("type {} in its place", quoted(plain)),
            ),
            Self::ForeignLetter(c) => help(
                &format!("the character {} cannot be here", character(*c)),
                "a name has only the letters `a` to `z` and `A` to `Z`, digits, `_` and `'`",
            ),
            Self::BadNumeral => {
                help("this is not a number", "numbers look like `12`, `1.5`, `2e-3`, `0xff` and `0o17`")
            }
            Self::HugeFloat => {
                help("this number is too large for a float", "an integer may have any size, as `10^400` has")
            }
            Self::UnclosedString => {
                help("this string is not closed on its line", "add a `\"`; inside a string, `\\n` starts a new line")
            }
            Self::UnclosedCharacter => {
                help("this character is not closed", "write it as `'a'`; a backslash is `'\\\\'`, and a quote `'\\''`")
            }
            Self::NotOneCharacter => {
                help("single quotes hold exactly one character", "a string goes in double quotes, as in `\"ab\"`")
            }
            Self::BadEscape(escape) => help(
                &format!("{} stands for no character", quoted(escape)),
                "write `\\\\` for a backslash; others are `\\n`, `\\t`, `\\\"`, `\\'`, and codes such as `\\65` and `\\x41`",
            ),
            Self::UnknownDirective(word) => {
                help(&format!("unknown directive {}", quoted(word)), "there are `%include` and `%export`")
            }
            Self::Reserved(word) => {
                help(&format!("{} is a reserved word, and cannot be a name", quoted(word)), "choose another name")
            }

            Self::Offside { found, column, margin, has_tabs } => help(
                &format!(
                    "{} is offside: it is in column {column}, but the right-hand side starts in column {margin}",
                    quoted(found)
                ),
                &format!(
                    "indent it by {} more, since no part of a right-hand side may be left of its first token{}",
                    margin - column,
                    if *has_tabs { "; a tab goes on to the next of the columns 9, 17, 25 …" } else { "" }
                ),
            ),
            Self::AlternativeTooFarRight { margin } => help(
                "this `=` is read as a comparison, because it is inside the alternative above",
                &format!("put it under the first `=`, to the left of column {margin}"),
            ),
            Self::DeclarationTooFarRight { margin } => help(
                "this line is read as part of the right-hand side above",
                &format!("start it to the left of column {margin}, or put `where` before it if it is local"),
            ),
            Self::NarrativeTouchesProgram => help(
                "this line of narrative touches the program",
                "start it with `>` if it is program, or else leave a blank line between them",
            ),

            Self::LooseSection => help(
                "this operator has no right operand",
                "add one; for a section, enclose all of the left operand, as in `((a + b) *)`",
            ),
            Self::PrefixArgument(sign) => help(
                &format!("`{sign}` goes before one operand, not between two"),
                &format!("as an argument it needs parentheses, as in `f ({sign}x)`"),
            ),
            Self::BadRange => help("`..` cannot be here", "a range is `[a..]`, `[a..z]`, `[a, b..]` or `[a, b..z]`"),
            Self::TypeInExpression => help(
                "an expression cannot be given a type",
                "specify a name on a line of its own in a script, as in `n :: num`; one `:` puts an item on a list",
            ),
            Self::WhereInBrackets => {
                help("`where` cannot be inside brackets", "it follows a whole right-hand side; close them first")
            }
            Self::DefinitionAsExpression => help(
                "this looks like a definition, but only an expression can be here",
                "definitions go in a script file, such as `script.m`; a local one may follow `where`",
            ),

            Self::NoDefinition => help(
                "this is not a definition, as it has no `=`",
                "a script holds only definitions; to have a value printed, write `main = …`",
            ),
            Self::DefinesNothing => help(
                "this left side has no variable to define",
                "the name of a value or a function starts with a small letter",
            ),
            Self::NotAPattern => help(
                "this is not a pattern",
                "patterns are made of names, literals, constructors, `:`, lists, tuples and `n+1`; test the rest in a guard",
            ),
            Self::CallInPattern(name) => help(
                &format!("{} is not a constructor, so it takes no arguments in a pattern", quoted(name)),
                "a constructor starts with a capital; a parameter with `:` or `+` needs parentheses, as in `f (x:xs)`",
            ),
            Self::FloatPattern => {
                help("a float cannot be a pattern", "compare it in a guard, as in `f x = 1, if x = 0.5`")
            }
            Self::MissingGuard => help("this is one of several alternatives, but it has no guard", GUARDS),
            Self::MissingComma(word) => help(&format!("a comma is missing before `{word}`"), GUARDS),
            Self::IfOtherwise => help("`otherwise` is not a test", "leave out the `if`, and write `value, otherwise`"),
            Self::OtherwiseNotLast => help(
                "`otherwise` must be the last guard, as no alternative after it could be reached",
                "move this alternative to the end, or give it an `if`",
            ),
            Self::StrayAlternative => help(
                "this `=` has no left side, and continues no guards",
                "a `where` follows the last alternative, and serves them all; the `=`s of one equation line up",
            ),
            Self::SecondExport => help("a script has only one `%export`", "list these in the first"),

            Self::LocalType => help(
                "types can be declared and specified only at the top level",
                "leave this out, or move it out of the `where`; one `=` defines a value",
            ),
            Self::CapitalType(name) => help(&format!("{} is not a type", quoted(name)), &type_for(name)),
            Self::CapitalName(name) => help(
                &format!("{} starts with a capital, as only a constructor does", quoted(name)),
                &format!("write `{}`", abridged(&(name[..1].to_lowercase() + &name[1..]), 40)),
            ),
            Self::TypesSideBySide => {
                help("the type before this takes no arguments", "put `->` between them, or `,` in a tuple")
            }
            Self::TypeParameterTwice => {
                help("this type variable is already a parameter", "give it another number of stars, as in `pair * **`")
            }
            Self::ParametersOfValue => {
                help("only a type has type variables as parameters", "write just the name before the `::`")
            }
        }
    }
}
