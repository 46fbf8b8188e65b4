//! The menu of examples. Each is small enough for the graph of every expression to be followed to its end.

use serde_json::{Value, json};

/// The title, the settings as in a link, and the program.
type Example = (&'static str, &'static [(&'static str, &'static str)], &'static str);

/// The page opens on the first.
const EXAMPLES: &[Example] = &[
    ("Sharing", &[("language", "iswim"), ("evaluation", "lazy")], include_str!("../../square.iswim")),
    (
        "Factorial",
        &[("language", "iswim")],
        "-- The name stays one node until it is called.
fac n = if n = 0 then 1 else n * fac (n - 1)

fac 1
fac 3
",
    ),
    (
        "An endless list",
        &[("language", "iswim")],
        "-- The fields of cons wait until they are needed.
from n = cons n (from (n + 1))

head (tail (tail (from 1)))
",
    ),
    (
        "The cycle that Y ties",
        &[("language", "lambda")],
        "-- Y f becomes f applied to the result itself.
Y (K a)
Y (λself x. x) b
",
    ),
    (
        "Church numerals",
        &[("language", "lambda")],
        "-- A numeral applies its first argument so many times.
plus := λm n f x. m f (n f x)
times := λm n f. m (n f)

plus 1 2 f x
times 2 3 f x
",
    ),
    (
        "Ackermann's function",
        &[("language", "mini")],
        "# Each row applies the row before n + 1 times to 1.
# For the engine's speed, try (ackermann 4 1).
next-row = (row n -> ^ row n (row 1))
ackermann = (m -> ^ next-row m s)

(ackermann 1 2)
(ackermann 2 2)
",
    ),
    (
        "Birds and rules",
        &[("language", "ski")],
        "-- A rule takes one step once it has its arguments.
Swap x y = y x

S(KS)K f g x
Swap a (S K K)
",
    ),
    (
        "Escaping with callcc",
        &[("language", "iswim")],
        "-- The continuation-passing form is what runs.
1 + callcc (λescape. 10 * escape 2)
",
    ),
    ("Powers of numerals", &[("language", "lam")], include_str!("../../power.lam")),
    (
        "Reversing the input",
        &[("language", "lam"), ("io", "bytes"), ("input", "stressed")],
        include_str!("../../streams/reverse.lam"),
    ),
    ("Binary lambda calculus", &[("language", "blc"), ("io", "bytes"), ("input", "echo")], "0010"),
    ("Lazy K", &[("language", "lazyk"), ("input", "brain")], include_str!("../../combinators/skip.lazy")),
    (
        "Miranda: patterns",
        &[("language", "miranda")],
        "|| The page evaluates main. Derivation shows how the patterns become a case.
total [] = 0
total (n:ns) = n + total ns

main = total [3,4]
",
    ),
    (
        "Miranda: an endless list",
        &[("language", "miranda")],
        "|| For all of them, try main = fibonacci
fibonacci = 0 : 1 : map2 (+) fibonacci (tl fibonacci)

main = fibonacci ! 3
",
    ),
    (
        "Miranda: a tree",
        &[("language", "miranda")],
        "tree * ::= Leaf | Node (tree *) * (tree *)

insert x Leaf = Node Leaf x Leaf
insert x (Node l y r) = Node (insert x l) y r, if x < y
                      = Node l y (insert x r), otherwise

main = foldr insert Leaf \"ab\"
",
    ),
    (
        "Miranda: a filter",
        &[("language", "miranda"), ("input", "stressed\ndrawer")],
        "|| $- is the text in the box below.
main = lay (map reverse (lines $-))
",
    ),
    (
        "A sheet of exercises",
        &[("view", "exercises"), ("sheet", include_str!("../../class/sheet.toml")), ("language", "lambda")],
        "-- Terms can be tried out here.\nS K K x\n",
    ),
];

pub fn all() -> Vec<Value> {
    let entry = |&(title, settings, program): &Example| {
        let settings: Value = settings.iter().copied().chain([("program", program)]).collect();
        json!({"title": title, "settings": settings})
    };
    EXAMPLES.iter().map(entry).collect()
}
