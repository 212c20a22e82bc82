//! Which of the violated rank-1 cuts are worth the time that they add to pricing.

use colim_core::Item;
use colim_diagram::{Cut, RankOne, SharedCut};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::incidence::Incidence;
use crate::memory::{Edge, ends, memory_for};
use crate::{MIN_VIOLATION, Violated};

/// This many candidates get a memory for each cut that is wanted.
const SHORTLIST: usize = 10;
/// An edge is remembered if it saves this share of the violation.
const EDGE_WORTH: f64 = 0.03;
/// An item is a row of about this many new cuts, if a cut is wanted for each item.
const USES: usize = 6;
/// A label has 256 slots for the states of cuts, and cannot always fill them all.
const MAX_CUTS_AT_ITEM: usize = 200;

/// What [`rank_one_cuts`](crate::rank_one_cuts) looks for.
#[derive(Clone, Copy, Debug)]
pub struct RankOneSearch<'a> {
    /// The items are `1..=items`.
    pub items: usize,
    /// The most rows in a cut, from 3 to 11.
    pub rows: usize,
    /// The most cuts to return.
    pub count: usize,
    /// Whether cuts remember everything, rather than only what this flow needs.
    pub full_memory: bool,
    /// The cuts in force. One on the same rows as one of these remembers all that it does, and more.
    pub known: &'a [SharedCut],
    /// The effort to spend, in steps of very roughly a nanosecond.
    pub work: u64,
}

/// Gives the most violated cuts their memory, and takes those that do most for its size. As many
/// known cuts that the flow escapes come back with more memory.
pub(crate) fn choose(
    incidence: &Incidence,
    mut found: Vec<(RankOne, f64)>,
    search: RankOneSearch,
) -> Vec<Violated> {
    found.sort_by(|a, b| (b.1).total_cmp(&a.1).then_with(|| a.0.rows.cmp(&b.0.rows)));
    found.truncate(SHORTLIST * search.count);
    let known = || search.known.iter().filter_map(rank_one);
    let mut widened = Vec::new();
    if !search.full_memory {
        let weights: FxHashSet<_> = known().map(|cut| (&cut.rows, cut.denominator)).collect();
        found.retain(|(cut, _)| !weights.contains(&(&cut.rows, cut.denominator)));
        let support = support_edges(incidence);
        let limited = |cut: &RankOne| with_needed_memory(cut, incidence, &support);
        found = found.par_iter().filter_map(|(cut, _)| limited(cut)).collect();
        let widen = |cut: &RankOne| limited(cut).filter(|(wider, _)| wider != cut);
        let known = search.known.par_iter().filter_map(rank_one);
        widened = known.filter(|cut| cut.memory.is_some()).filter_map(widen).collect();
        widened.sort_by(|a, b| b.1.total_cmp(&a.1));
        widened.truncate(search.count);
    }
    let score = |(cut, violation): &(RankOne, f64)| {
        violation / (cut.limit() as f64 * cut.memory.as_ref().map_or(1, Vec::len) as f64).sqrt()
    };
    found.sort_by(|a, b| score(b).total_cmp(&score(a)));

    let remembered = |cut: &RankOne| ends(cut.memory.as_deref().unwrap_or_default());
    let (mut uses, mut remembering) = (vec![0; search.items + 1], vec![0; search.items + 1]);
    known().flat_map(remembered).for_each(|item| remembering[item] += 1);
    let most_uses = (USES * search.count / search.items).max(2);
    found.retain(|(cut, _)| {
        let items = remembered(cut);
        let fits = cut.rows.iter().all(|&(item, _)| uses[item] < most_uses)
            && items.iter().all(|&item| remembering[item] < MAX_CUTS_AT_ITEM);
        cut.rows.iter().for_each(|&(item, _)| uses[item] += usize::from(fits));
        items.iter().for_each(|&item| remembering[item] += usize::from(fits));
        fits
    });
    let violated = |(cut, violation)| Violated { cut: Cut::RankOne(cut), violation };
    found.into_iter().take(search.count).chain(widened).map(violated).collect()
}

fn rank_one(cut: &SharedCut) -> Option<&RankOne> {
    if let Cut::RankOne(cut) = &**cut { Some(cut) } else { None }
}

/// By item: the edges with flow of which it is the lower end.
fn support_edges(incidence: &Incidence) -> Vec<Vec<Edge>> {
    let mut edges = vec![Vec::new(); incidence.paths_of.len()];
    for step in incidence.items_of.iter().flat_map(|items| items.windows(2)) {
        let edge = RankOne::edge(step[0] as Item, step[1] as Item);
        if !edges[edge.0].contains(&edge) {
            edges[edge.0].push(edge);
        }
    }
    edges
}

/// `cut` with the memory that the flow needs added to its own, if it is then violated, and by how
/// much. Every edge with flow between the same items comes too: those slow pricing little, and the
/// next flow would escape along them.
fn with_needed_memory(
    cut: &RankOne,
    incidence: &Incidence,
    support: &[Vec<Edge>],
) -> Option<(RankOne, f64)> {
    let mut numbers: Vec<_> = cut.rows.iter().flat_map(|&(i, _)| &incidence.paths_of[i]).collect();
    numbers.sort_unstable();
    let repeated = numbers.chunk_by(|a, b| a == b).filter(|same| same.len() > 1);
    let paths: Vec<_> = repeated.map(|same| incidence.paths[*same[0] as usize]).collect();
    let violated = |memory| {
        let cut = RankOne { rows: cut.rows.clone(), memory, ..*cut };
        let counted: f64 = paths.iter().map(|(path, flow)| flow * f64::from(cut.count(path))).sum();
        let violation = counted - cut.limit() as f64;
        (violation > MIN_VIOLATION).then_some((cut, violation))
    };
    let mut memory = memory_for(cut, &paths, EDGE_WORTH * violated(None)?.1);
    let items = ends(&memory);
    let inside = |edge: &&Edge| items.binary_search(&edge.1).is_ok();
    memory.extend(items.iter().flat_map(|&item| &support[item]).filter(inside));
    memory.sort_unstable();
    memory.dedup();
    violated(Some(memory))
}
