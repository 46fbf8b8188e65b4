//! What a dump must know of the whole program before its first line, so that it is a program again.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::options::Options;
use crate::Abstraction;
use crate::abstraction::rules::has_only_basic_combinators;
use crate::base::choices::{Basis, Format};
use crate::base::symbols::{Symbol, Symbols};
use crate::combinator::constant::{Combinator, Constant};
use crate::combinator::terms::{Global, Shape};
use crate::languages::constants::constant_word;
use crate::languages::notation::Spelling;
use crate::term::program::{Action, Program, Statement};
use crate::term::table::Node;

#[derive(Default)]
pub struct DumpPlan {
    /// New spellings for the names that the dump's language would read as something else.
    pub renamed: FxHashMap<Symbol, String>,
    /// The combinators that the language lacks, to be defined at the start and after each `@clear`.
    pub extra: BTreeSet<Combinator>,
    /// The imported definitions that the program uses.
    imported: FxHashSet<Global>,
    /// Whether it is inlined, and has expressions to put the definitions in.
    omits_definitions: bool,
    /// The first statement that is of a strict language, and may not end or may fail unless it is run lazily.
    pub first_lazy: Option<Action>,
}

/// A name of the program's, and whether it is free.
type UsedName = (Symbol, bool);

impl DumpPlan {
    pub fn of(program: &Program, options: &Options, statements: &[Statement]) -> Self {
        let mut plan = Self { imported: imported_definitions(program, statements), ..Self::default() };
        let shown: Vec<_> = statements.iter().copied().filter(|&statement| plan.shows(program, statement)).collect();
        plan.extra = extra_combinators(program, options, &shown);
        plan.omits_definitions = options.inlines() && shown.iter().any(|statement| statement.expression().is_some());
        if let Some(place) = first_to_need_laziness(program, options, &shown) {
            let mut later = shown[place..].iter().chain(&shown);
            plan.first_lazy =
                later.find(|&&statement| plan.shows(program, statement)).map(|statement| statement.action);
        }

        let members = options.basis.map_or(&[][..], Basis::members);
        let combinators = Combinator::BASIC.iter().chain(&plan.extra).chain(members);
        let mut constants: FxHashSet<Constant> = combinators.map(|&combinator| combinator.into()).collect();
        let mut names = BTreeSet::new();
        for &statement in &shown {
            names.extend(program.defined_name(statement).map(|name| (name, false)));
            for leaf in program.term(statement).into_iter().flat_map(|term| program.terms.leaves(term)) {
                match program.terms.node(leaf) {
                    Node::Constant(constant) => _ = constants.insert(constant),
                    Node::Free(name) => _ = names.insert((name, true)),
                    _ => {}
                }
            }
        }
        plan.renamed = renamings(&program.terms.symbols, options, names, &constants);
        plan
    }

    pub fn shows(&self, program: &Program, statement: Statement) -> bool {
        match statement.action {
            Action::Evaluate(_) => true,
            _ if self.omits_definitions => false,
            Action::Define(global) => program.is_own(statement) || self.imported.contains(&global),
            Action::Clear => true,
        }
    }
}

/// A dump has no guards. Without them, strict evaluation unfolds a recursion for ever, and takes both branches of a
/// conditional in a function. A typed program always ends, whatever is evaluated.
fn first_to_need_laziness(program: &Program, options: &Options, statements: &[Statement]) -> Option<usize> {
    if !options.is_strict() || options.profile().typing.is_required {
        return None;
    }
    if options.abstraction.lifts() {
        // A rule waits for its arguments as a λ does. What is taken out of one is evaluated sooner.
        let last = statements.len().checked_sub(1);
        return if options.abstraction == Abstraction::FullLift { last } else { None };
    }
    let terms = &program.terms;
    let named = statements.iter().filter_map(|&statement| program.term(statement)).flat_map(|term| terms.globals(term));
    let groups = program.needed(named.collect(), |_| false).into_iter();
    let recursive: FxHashSet<Global> = groups.filter(|group| program.is_recursive(group)).flatten().collect();
    statements.iter().position(|&statement| {
        let mut parts = program.term(statement).into_iter().flat_map(|term| terms.subterms(term));
        parts.any(|(part, depth)| match terms.node(part) {
            Node::Global(global, _) => recursive.contains(&global),
            Node::Constant(constant) if constant.is_fixed_point() => true,
            Node::Constant(Constant::Primitive(primitive)) => primitive.delays(1) && depth > 0,
            _ => false,
        })
    })
}

fn imported_definitions(program: &Program, statements: &[Statement]) -> FxHashSet<Global> {
    if statements.iter().all(|&statement| program.is_own(statement)) {
        return FxHashSet::default();
    }
    let own = statements.iter().filter(|&&statement| program.is_own(statement));
    let named = own.filter_map(|&statement| program.term(statement)).flat_map(|term| program.terms.globals(term));
    program.needed(named.collect(), |_| false).into_iter().flatten().collect()
}

fn extra_combinators(program: &Program, options: &Options, statements: &[Statement]) -> BTreeSet<Combinator> {
    let lacks_all = options.profile().dumps.shares_prelude && !options.prelude;
    let mut extra = BTreeSet::new();
    let is_for_other_tools = options.inlines() || options.format == Format::Tree;
    if is_for_other_tools || !lacks_all && has_only_basic_combinators(options.abstraction) {
        return extra;
    }
    let is_built_in =
        |combinator: Combinator| options.profile().constants().any(|own| own.constant == combinator.into());
    let meter = &program.terms.meter;
    for term in statements.iter().filter_map(|&statement| program.term(statement)) {
        let collected = options.translation().with_result(&program.terms, term, meter, |combinators| {
            for shape in combinators.postfix() {
                meter.work(2)?;
                if let Shape::Constant(Constant::Combinator(combinator)) = shape
                    && (lacks_all || combinator > Combinator::Y && !is_built_in(combinator))
                {
                    extra.insert(combinator);
                }
            }
            Ok(())
        });
        // A statement that is too large is refused when its turn comes, after the lines before it.
        if collected.is_err() {
            break;
        }
    }
    extra
}

fn renamings(
    symbols: &Symbols,
    options: &Options,
    names: BTreeSet<UsedName>,
    constants: &FxHashSet<Constant>,
) -> FxHashMap<Symbol, String> {
    let dumps = options.profile().dumps;
    let spelling @ Spelling { syntax, .. } = options.spelling();
    let mut taken: FxHashSet<String> = dumps.reserved.iter().map(|&name| name.to_owned()).collect();
    taken
        .extend(constants.iter().map(|&constant| constant_word(symbols, constant, spelling).replace('′', dumps.prime)));
    let is_name = |name: &str| syntax.is_operator(name) || (dumps.is_name)(name);

    let mut renamed = FxHashMap::default();
    for (symbol, is_free) in names {
        let old = symbols.text(symbol);
        if is_name(old) && !taken.contains(old) && !(is_free && (dumps.is_predefined)(old)) {
            continue;
        }
        let starts_badly = !is_name(old) && old.starts_with(|c: char| c.is_ascii_digit() || c == '\'');
        let mut name = if starts_badly { format!("n{old}") } else { old.replace("B*", "Bstar") };
        let suffix = if syntax.is_operator(old) && !old.starts_with(char::is_alphabetic) { '%' } else { '\'' };
        while taken.contains(&name) || symbols.find(&name).is_some() || !is_name(&name) || (dumps.is_predefined)(&name)
        {
            name.push(suffix);
        }
        taken.insert(name.clone());
        renamed.insert(symbol, name);
    }
    renamed
}
