//! Facts about a term. Names stand for their definitions, and a combinator with all its arguments is a redex.

use std::collections::BTreeSet;

use super::redex::Rewriter;
use super::strategy::{Next, Reduction};
use crate::base::choices::Strategy;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::base::reservation::SMALLEST_BLOCK;
use crate::session::state::Session;
use crate::term::numerals::write_out_numerals;
use crate::term::table::{Node, Term};
use crate::term::unfolding::expanded;

pub struct Inspection {
    /// With its names unfolded.
    pub term: Term,
    /// In alphabetical order.
    pub free: Vec<String>,
    pub redexes: usize,
    pub size: u32,
    /// Those of NF, HNF and WHNF that it is in.
    pub forms: Vec<&'static str>,
    /// Whether its language has numbers.
    pub has_numbers: bool,
}

pub fn inspect(session: &mut Session, written: Term) -> Fallible<Inspection> {
    let eta = session.options.eta;
    if !write_out_numerals(&mut session.program, written)? {
        return Err(Stop::Output(session.options.limits.output).into());
    }
    let term = expanded(&mut session.program, written, false)?;
    session.meter.check_output(session.program.terms.size(term).into())?;
    let redexes = Rewriter::of(session, term).redexes(term, eta)?;

    let mut forms = Vec::new();
    if redexes.is_empty() {
        forms.push("NF");
    }
    for (form, strategy) in [("HNF", Strategy::Head), ("WHNF", Strategy::CallByName)] {
        let next = Reduction::new(Rewriter::of(session, term), term, strategy, false).next()?;
        if !matches!(next, Next::Redex(_)) {
            forms.push(form);
        }
    }

    let terms = &session.program.terms;
    let mut free = BTreeSet::new();
    for leaf in terms.leaves(term) {
        if let Node::Free(name) = terms.node(leaf) {
            free.insert(terms.name(name));
            // Each is in the set, whose nodes are half full, and then in a string of its own.
            terms.meter.check_room(free.len() * (2 * size_of::<&str>() + size_of::<String>() + SMALLEST_BLOCK))?;
        }
    }
    Ok(Inspection {
        term,
        free: free.into_iter().map(str::to_owned).collect(),
        redexes: redexes.iter().filter(|redex| redex.rule.is_step()).count(),
        size: terms.size(term),
        forms,
        has_numbers: !session.options.profile().has_normal_forms(),
    })
}
