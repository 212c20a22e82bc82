//! A first tour.

use colim_core::Item;

use super::Touring;

/// An order from location 0 that keeps the precedences. It takes as many of the
/// first `edges` as it can, and otherwise short ones.
pub(super) fn greedy(
    touring: &Touring,
    edges: &[[Item; 2]],
    neighbours: &[Vec<Item>],
) -> Vec<Item> {
    if !touring.is_reversible {
        return nearest_neighbour(touring, edges);
    }
    let lists = neighbours.iter().zip(0..);
    let mut short: Vec<_> =
        lists.flat_map(|(heads, tail)| heads.iter().map(move |&head| [tail, head])).collect();
    short.sort_by_cached_key(|&[tail, head]| touring.cost(tail, head));
    let mut order = join(touring, &paths(touring.locations, edges.iter().chain(&short)));
    let depot = order.iter().position(|&location| location == 0);
    order.rotate_left(depot.unwrap_or(0));
    order
}

/// By location: its neighbours on the paths that the `edges` make, if each is taken that fits.
fn paths<'a>(locations: usize, edges: impl Iterator<Item = &'a [Item; 2]>) -> Vec<Vec<Item>> {
    let (mut links, mut other_end) = (vec![Vec::new(); locations], Vec::from_iter(0..locations));
    for &[a, b] in edges {
        if links[a].len() < 2 && links[b].len() < 2 && other_end[a] != b {
            links[a].push(b);
            links[b].push(a);
            let (first, last) = (other_end[a], other_end[b]);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    links
}

/// Follows one path after another, each from the end that is nearest.
fn join(touring: &Touring, links: &[Vec<Item>]) -> Vec<Item> {
    let mut ends: Vec<_> = (0..links.len()).filter(|&end| links[end].len() < 2).collect();
    let mut order = vec![];
    let distance = |order: &[Item], end| order.last().map(|&last| touring.cost(last, end));
    while let Some(&first) = ends.iter().min_by_key(|&&end| distance(&order, end)) {
        let (mut previous, mut at) = (first, first);
        order.push(first);
        while let Some(&next) = links[at].iter().find(|&&next| next != previous) {
            order.push(next);
            (previous, at) = (at, next);
        }
        ends.retain(|&end| end != first && end != at);
    }
    order
}

/// Always goes on to the best customer that waits for no other: the most urgent, or else the one
/// with the first of the `edges`, or else the nearest.
fn nearest_neighbour(touring: &Touring, edges: &[[Item; 2]]) -> Vec<Item> {
    let ([before, after], mut preferred) = (&touring.related, vec![Vec::new(); touring.locations]);
    edges.iter().for_each(|&[tail, head]| preferred[tail].push(head));
    let mut waiting: Vec<_> = before.iter().map(Vec::len).collect();
    let mut ready: Vec<_> = (1..touring.locations).filter(|&own| waiting[own] == 0).collect();
    let (mut order, mut at) = (vec![0], 0);
    let rank = |at: Item, next: Item| {
        let due = touring.times.as_ref().map(|times| times.windows[next][1]);
        let choice = preferred[at].iter().position(|&head| head == next);
        (due, choice.unwrap_or(usize::MAX), touring.cost(at, next))
    };
    while let Some(best) = (0..ready.len()).min_by_key(|&own| rank(at, ready[own])) {
        at = ready.swap_remove(best);
        order.push(at);
        for &follower in &after[at] {
            waiting[follower] -= 1;
            ready.extend((waiting[follower] == 0).then_some(follower));
        }
    }
    order
}
