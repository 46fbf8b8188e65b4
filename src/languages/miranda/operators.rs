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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    /// `a < b <= c`
    Chain,
    Prefix,
}

/// How an operator holds its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// The greater binds tighter.
    pub power: u8,
    pub grouping: Grouping,
}

impl Binding {
    /// That of `$name`.
    pub const INFIX_NAME: Self = Self { power: 13, grouping: Grouping::Right };

    /// Whether an operand between this operator and a `later` one belongs to this.
    pub fn goes_before(self, later: Self) -> bool {
        self.power > later.power || (self.power == later.power && later.grouping == Grouping::Left)
    }
}

impl Operator {
    pub fn binding(self) -> Binding {
        let (power, grouping) = match self {
            Self::Cons | Self::Append | Self::Difference => (1, Grouping::Right),
            Self::Or => (2, Grouping::Right),
            Self::And => (3, Grouping::Right),
            Self::Not => (4, Grouping::Prefix),
            Self::Greater | Self::AtLeast | Self::Equal | Self::Unequal | Self::AtMost | Self::Less => {
                (5, Grouping::Chain)
            }
            Self::Add | Self::Subtract => (6, Grouping::Left),
            Self::Negate => (7, Grouping::Prefix),
            Self::Multiply | Self::Divide | Self::Quotient | Self::Modulo => (8, Grouping::Left),
            Self::Power => (9, Grouping::Right),
            Self::Compose => (10, Grouping::Left),
            Self::Length => (11, Grouping::Prefix),
            Self::Subscript => (12, Grouping::Left),
        };
        Binding { power, grouping }
    }
}
