//! Where in the source a run was when it failed, and which calls led there.

use rustc_hash::FxHashMap;

use crate::base::fault::{Caller, Fault, Note};
use crate::base::files::Files;
use crate::base::problem::ErrorKind;
use crate::base::span::Span;
use crate::combinator::sites::{SiteKind, Sites};
use crate::runtime::blame::Blame;
use crate::runtime::tracking::tracker::Tracker;
use crate::term::program::Program;
use crate::term::table::{Node, Term, Terms};

/// The callers that are listed from each end of a long chain.
const NEAREST: usize = 6;
const OUTERMOST: usize = 2;

/// The innermost site of one call, or of one piece of lazy work.
struct Frame {
    site: u32,
    /// Whether the frame before it in the list was called from here, rather than needed.
    is_caller: bool,
    is_repeated: bool,
}

/// Innermost first. A place that the call stack passes again is listed only the first time, unless that is the fault's own.
fn frames(tracker: &Tracker) -> Vec<Frame> {
    let sites = &tracker.site_table.sites;
    let mut frames: Vec<Frame> = Vec::new();
    let mut listed: FxHashMap<u32, usize> = FxHashMap::default();
    let mut inner_owner = None;
    let mut is_caller = false;
    for entry in tracker.call_stack.0.iter().rev() {
        let site = sites.get(entry.site);
        if is_caller || inner_owner != Some(site.owner) {
            if let Some(&index) = listed.get(&entry.site) {
                frames[index].is_repeated = true;
            } else {
                if !frames.is_empty() {
                    listed.insert(entry.site, frames.len());
                }
                frames.push(Frame { site: entry.site, is_caller, is_repeated: entry.is_repeated });
            }
        }
        inner_owner = Some(site.owner);
        is_caller = site.kind.parameters() > 0;
    }
    frames
}

/// Leaves out what means nothing to a program's author: the built-ins' own helpers, and the code that prints the value.
fn without_machinery(mut frames: Vec<Frame>, sites: &Sites, files: &Files) -> Vec<Frame> {
    frames.retain(|frame| !sites.owner(frame.site).is_private);
    let outermost = frames.iter().rposition(|frame| own_span(files, sites.get(frame.site).span).is_some());
    frames.truncate(outermost.unwrap_or(0) + 1);
    frames
}

fn own_span(files: &Files, span: Span) -> Option<Span> {
    files.find(span).filter(|file| !file.is_built_in).and(Some(span))
}

fn owner_name(sites: &Sites, site: u32) -> Option<String> {
    (sites.get(site).owner != Sites::TOP_LEVEL).then(|| sites.owner(site).name.clone())
}

fn caller(files: &Files, sites: &Sites, frame: &Frame) -> Note {
    let site = sites.get(frame.site);
    let span = own_span(files, site.span);
    let quoted = if site.kind == SiteKind::Application { span } else { None };
    Note::Caller(Caller {
        name: owner_name(sites, frame.site),
        place: span.and_then(|span| files.location(span)),
        text: quoted.and_then(|span| files.first_line(span)),
        is_call: frame.is_caller,
        is_repeated: frame.is_repeated,
    })
}

/// Adds to a fault what the tracker knows of it. A limit keeps its place, as no one subterm is to blame.
pub fn add_backtrace(fault: &mut Fault, tracker: &Tracker, files: &Files) {
    let sites = &tracker.site_table.sites;
    let frames = without_machinery(frames(tracker), sites, files);
    let Some((first, callers)) = frames.split_first() else { return };
    let name = owner_name(sites, first.site);
    if fault.kind() == ErrorKind::Program {
        let span = frames.iter().find_map(|frame| own_span(files, sites.get(frame.site).span));
        fault.span = span.unwrap_or(fault.span);
        for function in &tracker.stuck_functions {
            let place = function.site.and_then(|site| files.location(own_span(files, sites.get(site).span)?));
            fault.notes.push(Note::MissingArguments { name: function.name.clone(), place, missing: function.missing });
            if let Some(span) = function.partial_call_site.and_then(|site| own_span(files, sites.get(site).span))
                && let (Some(place), Some(text)) = (files.location(span), files.first_line(span))
            {
                fault.notes.push(Note::PartialCall { place, text });
            }
        }
        fault.notes.extend(name.map(Note::Inside));
    } else if frames.iter().any(|frame| owner_name(sites, frame.site).is_some()) {
        fault.notes.push(Note::Running { name, is_second_run: false });
    } else {
        return;
    }
    let left_out = callers.len().saturating_sub(NEAREST + OUTERMOST);
    for (index, frame) in callers.iter().enumerate() {
        if left_out < 2 || !(NEAREST..NEAREST + left_out).contains(&index) {
            fault.notes.push(caller(files, sites, frame));
        } else if index == NEAREST {
            fault.notes.push(Note::MoreCallers(left_out));
        }
    }
}

/// Adds to a fault what the fused gear knows of it, which is less: the code that has failed, and that which waits.
pub fn add_blame(fault: &mut Fault, blames: &[Blame], program: &Program) {
    let Program { terms, files, .. } = program;
    let mut definitions = blames.iter().filter_map(|blame| blame.definition);
    let inside = definitions.next();
    let body = inside.map(|global| program.definition(global).body);
    let primitive = blames.first().and_then(|blame| terms.all().nth(blame.primitive? as usize));
    let call = body.zip(primitive).and_then(|(body, primitive)| call_of(terms, primitive, body));
    let spans = [call, primitive, body].into_iter().flatten().map(|term| terms.span(term));
    fault.span = spans.filter_map(|span| own_span(files, span)).next().unwrap_or(fault.span);
    fault.notes.extend(inside.map(|global| Note::Inside(program.name(global).into())));
    fault.notes.extend(definitions.take(NEAREST).map(|global| {
        let place = files.location(terms.span(program.definition(global).body));
        Note::Caller(Caller {
            name: Some(program.name(global).into()),
            place,
            text: None,
            is_call: false,
            is_repeated: false,
        })
    }));
}

/// The largest application in a term that has this function at its head.
fn call_of(terms: &Terms, function: Term, whole: Term) -> Option<Term> {
    let mut spine = None;
    for (part, _) in terms.subterms(whole) {
        match terms.node(part) {
            _ if part == function => return spine,
            Node::Apply(..) => spine = spine.or(Some(part)),
            _ => spine = None,
        }
    }
    None
}
