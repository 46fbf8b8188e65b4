//! Miranda's operators. Each stands for a function of the standard environment, under a name that scripts cannot see.

macro_rules! operators {
    ($($variant:ident $sign:literal $function:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator { $($variant,)* }

        impl Operator {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn sign(self) -> &'static str {
                match self { $(Self::$variant => $sign,)* }
            }

            /// What the text of the standard environment calls it.
            pub fn function(self) -> &'static str {
                match self { $(Self::$variant => $function,)* }
            }
        }
    };
}

operators! {
    Cons ":" "cons",
    Append "++" "append",
    Difference "--" "listdiff",
    Or "\\/" "either",
    And "&" "both",
    Not "~" "not",
    Greater ">" "greater",
    AtLeast ">=" "atleast",
    Equal "=" "equal",
    Unequal "~=" "unequal",
    AtMost "<=" "atmost",
    Less "<" "less",
    Add "+" "plus",
    Subtract "-" "minus",
    Negate "-" "neg",
    Multiply "*" "times",
    Divide "/" "divide",
    Quotient "div" "quotient",
    Modulo "mod" "modulo",
    Power "^" "power",
    Compose "." "compose",
    Length "#" "length",
    Subscript "!" "subscript",
}
