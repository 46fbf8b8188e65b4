//! The options that a user can set by name. Flags, a prompt's `:set` and a page's menus are all made from this table.

use super::options::Options;
use crate::base::choices::{Abstraction, Basis, Decoding, Evaluation, Format, Machine, Notation, Strategy};

/// A field of [`Options`] that can be read and written as text, for a caller that has flags, commands or menus.
///
/// ```
/// let mut options = kapsi::Options::default();
/// kapsi::SettingSpec::from_name("max-steps").unwrap().set(&mut options, "5M").unwrap();
/// assert_eq!(options.limits.steps, Some(5_000_000));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct SettingSpec {
    /// Such as `eval` or `max-steps`.
    pub name: &'static str,
    /// What to call its value, such as `SIZE`. A switch, which is `on` or `off`, has none.
    pub value_name: Option<&'static str>,
    /// What it is for, in a line. For a switch, what it does when it is changed from its default.
    pub help: &'static str,
    field: fn(&mut Options) -> Field<'_>,
    reset: fn(&mut Options),
}

/// A field, by the way in which its value is written.
enum Field<'a> {
    Switch(&'a mut bool),
    Choice(&'a mut dyn Choice),
    Names(&'a mut Vec<String>),
    Column(&'a mut Option<usize>),
    Count(&'a mut Option<u64>),
    Size(&'a mut u64),
}

macro_rules! settings {
    ($($name:literal $($value:literal)?: $kind:ident($($field:ident).+), $help:literal;)*) => {
        &[$(SettingSpec {
            name: $name,
            value_name: [$(Some($value),)? None][0],
            help: $help,
            field: |options| Field::$kind(&mut options.$($field).+),
            reset: |options| options.$($field).+ = Options::default().$($field).+,
        },)*]
    };
}

impl SettingSpec {
    /// Every setting.
    pub const ALL: &[Self] = settings! {
        "abstraction" "ALGORITHM": Choice(abstraction), "The algorithm that turns λs into combinators [default: turner]";
        "notation" "NOTATION": Choice(notation), "How to write combinators [default: greek for mini, else ski]";
        "inline": Switch(inline), "Dump each expression alone, with definitions in place of their names";
        "basis" "BASIS": Choice(basis), "Dump it with no other combinators than these";
        "eval" "WHEN": Choice(evaluation), "When to evaluate arguments [default: the language's own]";
        "format" "FORMAT": Choice(format), "How to write the results";
        "as" "KIND": Choice(decoding), "Print only the number or boolean that each normal form encodes";
        "machine" "MACHINE": Choice(machine), "What takes the steps";
        "strategy" "STRATEGY": Choice(strategy), "Which redex of a term is next [default: as the language runs]";
        "only" "NAME,…": Names(only), "Show only the calls of these functions";
        "fuse": Switch(fuse), "Do one combinator rewrite at a time";
        "native": Switch(native), "Run fused rules as bytecode, and make no machine code";
        "prelude": Switch(prelude), "Leave out the built-in definitions";
        "eta": Switch(eta), "Also η-reduce normal forms";
        "letters": Switch(letters), "Read each lower-case letter as a variable of its own, as in λxy.yx";
        "width" "N": Column(width), "Wrap lines at this column";
        "max-steps" "N": Count(limits.steps), "Stop after this many steps [default: no limit]";
        "max-memory" "SIZE": Size(limits.memory), "Memory for all that grows with the input [default: 2G]";
        "max-source" "SIZE": Size(limits.source), "Bytes of one file [default: 64M]";
        "max-output" "SIZE": Size(limits.output), "Bytes of one result or dump [default: 64M]";
        "max-bits" "SIZE": Size(limits.bits), "Bits of one number [default: 16M]";
    };

    /// The setting with this name.
    pub fn from_name(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|setting| setting.name == name)
    }

    /// The words that it takes; none if it takes a number or names.
    pub fn choices(&self) -> Vec<&'static str> {
        match (self.field)(&mut Options::default()) {
            Field::Switch(_) => vec!["on", "off"],
            Field::Choice(choice) => choice.names(),
            Field::Names(_) | Field::Column(_) | Field::Count(_) | Field::Size(_) => Vec::new(),
        }
    }

    /// Its value, if it has been given one or has one by default.
    pub fn get(&self, options: &Options) -> Option<String> {
        Some(match (self.field)(&mut options.clone()) {
            Field::Switch(on) => if *on { "on" } else { "off" }.into(),
            Field::Choice(choice) => choice.get()?.into(),
            Field::Names(names) if names.is_empty() => return None,
            Field::Names(names) => names.join(","),
            Field::Column(column) => column.as_ref()?.to_string(),
            Field::Count(count) => count.as_ref()?.to_string(),
            Field::Size(size) => size.to_string(),
        })
    }

    /// Changes it, or says what it takes.
    pub fn set(&self, options: &mut Options, value: &str) -> Result<(), String> {
        let choices = self.choices();
        if !choices.is_empty() && !choices.contains(&value) {
            return Err(format!("{} is one of {}", self.name, choices.join(", ")));
        }
        match (self.field)(options) {
            Field::Switch(on) => *on = value == "on",
            Field::Choice(choice) => choice.set(value),
            Field::Names(names) => *names = value.split(',').map(|name| name.trim().into()).collect(),
            Field::Column(_) | Field::Count(_) if value == "none" => self.reset(options),
            Field::Column(column) => match scaled(value, 1000) {
                None | Some(0) => return Err("expected a column, such as 80".into()),
                Some(number) => *column = Some(number.min(u16::MAX.into()) as usize),
            },
            Field::Count(count) => {
                *count = Some(scaled(value, 1000).ok_or("expected a whole number, such as 100000 or 5M")?);
            }
            Field::Size(size) => *size = scaled(value, 1024).ok_or("expected a size, such as 4096, 64M or 2G")?,
        }
        Ok(())
    }

    /// Gives it its default.
    pub fn reset(&self, options: &mut Options) {
        (self.reset)(options);
    }
}

/// A number with an optional K, M, G or T, each `unit` times the one before: `5M`, `100_000`, `2GiB`.
fn scaled(text: &str, unit: u64) -> Option<u64> {
    let text = text.replace(['_', ','], "").to_ascii_uppercase();
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, suffix) = text.split_at(digit_count);
    let letter = suffix.trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&own| own == letter)?;
    digits.parse::<u64>().ok()?.checked_mul(unit.pow(power as u32))
}

/// An enum whose values have names, or an `Option` of one.
trait Choice {
    fn names(&self) -> Vec<&'static str>;
    fn get(&self) -> Option<&'static str>;
    fn set(&mut self, name: &str);
}

macro_rules! choices {
    ($($type:ty),*) => { $(choices!($type => $type); choices!($type => Option<$type>);)* };
    ($type:ty => $field:ty) => {
        impl Choice for $field {
            fn names(&self) -> Vec<&'static str> {
                <$type>::ALL.iter().map(|value| value.name()).collect()
            }

            fn get(&self) -> Option<&'static str> {
                Option::from(*self).map(<$type>::name)
            }

            fn set(&mut self, name: &str) {
                *self = <$type>::from_name(name).map_or(*self, Into::into);
            }
        }
    };
}

choices!(Abstraction, Basis, Decoding, Evaluation, Format, Machine, Notation, Strategy);
