//! Where in the source a marked run was when it failed, and which calls led there.

use rustc_hash::FxHashMap;

use crate::base::files::Files;
use crate::base::problem::{Caller, ErrorKind, Fault, Remark};
use crate::base::span::Span;
use crate::combinator::sites::{SiteKind, Sites};
use crate::runtime::tracking::tracker::Tracker;

/// The callers that are listed from each end of a long chain.
const NEAREST: usize = 6;
const OUTERMOST: usize = 2;

/// The innermost site of one call, or of one piece of lazy work.
struct Station {
    site: u32,
    /// Whether the station before it in the list was called from here, rather than needed.
    is_caller: bool,
    is_repeated: bool,
}

/// Innermost first. A place that the trail passes again is listed only the first time, unless that is the fault's own.
fn stations(tracker: &Tracker) -> Vec<Station> {
    let sites = &tracker.book.sites;
    let mut stations: Vec<Station> = Vec::new();
    let mut listed: FxHashMap<u32, usize> = FxHashMap::default();
    let mut inner_owner = None;
    let mut is_caller = false;
    for footprint in tracker.trail.0.iter().rev() {
        let site = sites.get(footprint.site);
        if is_caller || inner_owner != Some(site.owner) {
            if let Some(&index) = listed.get(&footprint.site) {
                stations[index].is_repeated = true;
            } else {
                if !stations.is_empty() {
                    listed.insert(footprint.site, stations.len());
                }
                stations.push(Station { site: footprint.site, is_caller, is_repeated: footprint.is_repeated });
            }
        }
        inner_owner = Some(site.owner);
        is_caller = site.kind.parameters() > 0;
    }
    stations
}

fn own_span(files: &Files, span: Span) -> Option<Span> {
    files.find(span).filter(|file| !file.is_built_in).and(Some(span))
}

fn owner_name(sites: &Sites, site: u32) -> Option<String> {
    (sites.get(site).owner != Sites::TOP_LEVEL).then(|| sites.owner(site).name.clone())
}

fn caller(files: &Files, sites: &Sites, station: &Station) -> Remark {
    let site = sites.get(station.site);
    let span = own_span(files, site.span);
    let quoted = if site.kind == SiteKind::Application { span } else { None };
    Remark::Caller(Caller {
        name: owner_name(sites, station.site),
        place: span.and_then(|span| files.location(span)),
        text: quoted.and_then(|span| files.first_line(span)),
        is_call: station.is_caller,
        is_repeated: station.is_repeated,
    })
}

/// Adds to a fault what the tracker knows of it. A limit keeps its place, as no one subterm is to blame.
pub fn add_whereabouts(fault: &mut Fault, tracker: &Tracker, files: &Files) {
    let sites = &tracker.book.sites;
    let stations = stations(tracker);
    let Some((first, callers)) = stations.split_first() else { return };
    let name = owner_name(sites, first.site);
    if fault.kind() == ErrorKind::Program {
        let span = stations.iter().find_map(|station| own_span(files, sites.get(station.site).span));
        fault.span = span.unwrap_or(fault.span);
        for function in &tracker.stuck_functions {
            let place = function.site.and_then(|site| files.location(own_span(files, sites.get(site).span)?));
            fault.remarks.push(Remark::Lacks { name: function.name.clone(), place, missing: function.missing });
            if let Some(span) = function.made_at.and_then(|site| own_span(files, sites.get(site).span))
                && let (Some(place), Some(text)) = (files.location(span), files.first_line(span))
            {
                fault.remarks.push(Remark::PartialCall { place, text });
            }
        }
        fault.remarks.extend(name.map(Remark::Inside));
    } else if stations.iter().any(|station| owner_name(sites, station.site).is_some()) {
        fault.remarks.push(Remark::Running { name, is_second_run: false });
    } else {
        return;
    }
    let left_out = callers.len().saturating_sub(NEAREST + OUTERMOST);
    for (index, station) in callers.iter().enumerate() {
        if left_out < 2 || !(NEAREST..NEAREST + left_out).contains(&index) {
            fault.remarks.push(caller(files, sites, station));
        } else if index == NEAREST {
            fault.remarks.push(Remark::MoreCallers(left_out));
        }
    }
}
