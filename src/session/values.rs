//! A term's result, in the form that its language gives results in, and as text.

use rustc_hash::FxHashMap;

use super::config::EngineConfig;
use super::engine::{Engine, WeakForm};
use super::options::Options;
use super::stages::Runnable;
use super::state::Session;
use super::text::collect_text;
use crate::base::choices::Decoding;
use crate::base::fault::Fallible;
use crate::base::meter::Stop;
use crate::combinator::terms::ExprArena;
use crate::languages::profile::Results;
use crate::print::combinators::{Combinators, from_weak_form};
use crate::print::data::DataPrinter;
use crate::print::normal::NormalForm;
use crate::runtime::datum::Datum;
use crate::term::program::Program;

pub enum Outcome {
    /// Its nodes have been handed over as they came.
    Data,
    Normal(NormalForm),
    Weak(WeakForm),
}

impl Engine {
    /// `emit` gets the nodes of data in prefix order. A weak normal form may have no more than `most`.
    pub fn result(
        &mut self,
        program: &mut Program,
        options: &Options,
        term: Runnable,
        most: u64,
        emit: impl FnMut(Datum) -> Result<(), Stop>,
    ) -> Fallible<Outcome> {
        match options.profile().results {
            Results::NormalForms => self.normal_form(program, term, options.eta).map(Outcome::Normal),
            Results::WeakNormalForms => self.weak_form(program, term, most).map(Outcome::Weak),
            Results::Data(_) | Results::Text => {
                self.push(program, term)?;
                self.reducer.read_data(emit)?;
                Ok(Outcome::Data)
            }
        }
    }
}

/// A term's value as the options want it written, and the names that it is known by.
pub fn value_of(session: &mut Session, config: EngineConfig, term: Runnable) -> Fallible<(String, Vec<String>)> {
    let options = session.options.clone();
    if options.profile().has_scripts() {
        return Ok((collect_text(session, config, term, None)?, Vec::new()));
    }
    if let Some(decoding) = options.decoding {
        let decoded = session.with_engine(config, |engine, program| match decoding {
            Decoding::Number => Ok(engine.numeral(program, term)?.to_string()),
            Decoding::Bool => Ok(engine.boolean(program, term)?.to_string()),
        });
        return Ok((decoded?, Vec::new()));
    }
    let meter = session.meter.clone();
    let style = options.style();
    let mut printer = DataPrinter::new(style.page(&meter, ""), options.profile().typing.pairs);
    // Each node takes a character.
    let most = options.limits.output;
    let outcome = session.with_engine(config, |engine, program| {
        engine.result(program, &options, term, most, |datum| printer.push(datum))
    });
    match outcome.map_err(|fault| fault.with_partial_result(|| printer.beginning()))? {
        Outcome::Data => Ok((printer.finish(), Vec::new())),
        Outcome::Normal(form) => {
            let known_as = session.known_as(&form)?;
            Ok((form.print(&session.program.terms.symbols, style.page(&meter, ""))?, known_as))
        }
        Outcome::Weak(form) => {
            let arena = ExprArena::new(&meter);
            let term = from_weak_form(&form.nodes, arena.builder())?;
            let renamed = FxHashMap::default();
            let words = Combinators::new(&session.program, style.spelling, &renamed);
            Ok((words.print(term, style, style.page(&meter, ""))?.text, Vec::new()))
        }
    }
}
