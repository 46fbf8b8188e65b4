//! Finds and parses a script and all that it includes.

use rustc_hash::FxHashMap;

use crate::base::fault::Fallible;
use crate::base::problem::Problem;
use crate::base::source::Source;
use crate::languages::miranda::parse;
use crate::languages::miranda::syntax::{Include, Script, Syntax};
use crate::languages::profile::ReadContext;
use crate::term::program::Origin;

pub struct Module {
    pub script: Script,
    pub origin: Origin,
    /// For each `%include`, the number of its module.
    pub included: Vec<usize>,
}

/// Each comes after those that it includes. A file that is included along several ways is there once.
#[derive(Default)]
pub struct Modules {
    pub list: Vec<Module>,
    numbers: FxHashMap<String, usize>,
}

/// The file that a directive means by this path.
pub fn with_extension(path: &str) -> String {
    if path.ends_with(".m") { path.to_owned() } else { format!("{path}.m") }
}

impl Modules {
    pub fn add(
        &mut self,
        context: &mut ReadContext,
        syntax: &mut Syntax,
        source: &Source,
        origin: Origin,
    ) -> Fallible<()> {
        // The scripts whose includes are being followed, and the place of each among them.
        let mut open = vec![(source.clone(), parse_module(context, syntax, source, origin)?)];
        let mut depths = FxHashMap::from_iter([(source.identity().to_owned(), 0)]);
        while let Some((source, mut module)) = open.pop() {
            let Some(include) = module.script.includes.get(module.included.len()) else {
                depths.remove(source.identity());
                self.numbers.insert(source.identity().to_owned(), self.list.len());
                if let Some((_, includer)) = open.last_mut() {
                    includer.included.push(self.list.len());
                }
                self.list.push(module);
                continue;
            };
            let span = include.span;
            let found = find(context, &source, include)?;
            if let Some(&depth) = depths.get(found.identity()) {
                let ring = open[depth..].iter().map(|(source, _)| source).chain([&source, &found]);
                return Err(Problem::ImportCycle(ring.map(|source| source.name().to_owned()).collect()).at(span));
            }
            let known = self.numbers.get(found.identity());
            module.included.extend(known);
            open.push((source, module));
            if known.is_none() {
                let module =
                    parse_module(context, syntax, &found, Origin::Imported).map_err(|fault| fault.or_at(span))?;
                depths.insert(found.identity().to_owned(), open.len());
                open.push((found, module));
            }
        }
        Ok(())
    }
}

fn parse_module(context: &mut ReadContext, syntax: &mut Syntax, source: &Source, origin: Origin) -> Fallible<Module> {
    let file = context.program.add_file(source)?;
    let script = parse::script(&file, &mut context.program.terms, syntax)?;
    Ok(Module { script, origin, included: Vec::new() })
}

fn find(context: &mut ReadContext, includer: &Source, include: &Include) -> Fallible<Source> {
    let path = with_extension(&include.path);
    let found = context.importer.as_mut().map_or(Ok(None), |importer| importer(includer.name(), &path));
    match found {
        Ok(Some(source)) => Ok(source),
        Ok(None) => Err(Problem::MissingImport(path).at(include.span)),
        Err(why) => Err(Problem::Unreadable(path, why).at(include.span)),
    }
}
