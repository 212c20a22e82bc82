//! Enumerated routes.

use std::ops::Range;

use colim_core::{Item, Path};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// What an [`Enumerated`](super::Enumerated) diagram is built from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Routes {
    locations: usize,
    /// The items of all paths, one path after another.
    items: Vec<u32>,
    /// By path: where its items end.
    ends: Vec<usize>,
    ticks: Vec<i64>,
}

impl Routes {
    pub(super) fn none(locations: usize) -> Self {
        Self { locations, items: Vec::new(), ends: Vec::new(), ticks: Vec::new() }
    }

    pub(super) fn push(&mut self, items: impl Iterator<Item = Item>, ticks: i64) {
        self.items.extend(items.map(|item| item as u32));
        self.ends.push(self.items.len());
        self.ticks.push(ticks);
    }

    /// Those with these numbers, in this order.
    pub(super) fn selection(&self, numbers: impl Iterator<Item = usize>) -> Self {
        let mut selection = Self::none(self.locations);
        // Looked up ahead of the copying, these miss the cache side by side.
        let routes: Vec<_> = numbers.map(|route| (self.span(route), self.ticks[route])).collect();
        selection.items.reserve_exact(routes.iter().map(|(span, _)| span.len()).sum());
        for (span, ticks) in routes {
            selection.push(self.items[span].iter().map(|&item| item as Item), ticks);
        }
        selection
    }

    /// The same in the order of their lowest items, which makes neighbours of similar ones.
    pub(super) fn sorted(&self) -> Self {
        let keyed = |items: &mut Vec<Item>, route: usize| {
            items.clear();
            items.extend(self.items(route));
            items.sort_unstable();
            items.resize(8, 0);
            (items.iter().fold(0, |key, &item| key << 16 | item as u128), route)
        };
        let mut order: Vec<_> =
            (0..self.count()).into_par_iter().map_init(Vec::new, keyed).collect();
        order.par_sort_unstable();
        self.selection(order.into_iter().map(|(_, route)| route))
    }

    /// The items of each.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.count()).map(|route| &self.items[self.span(route)])
    }

    pub(super) fn locations(&self) -> usize {
        self.locations
    }

    pub(super) fn count(&self) -> usize {
        self.ends.len()
    }

    /// The items of all, counted together.
    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    /// Where the items of `route` are among those of all.
    #[inline]
    pub(super) fn span(&self, route: usize) -> Range<usize> {
        route.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[route]
    }

    #[inline]
    pub(super) fn items(&self, route: usize) -> impl Iterator<Item = Item> {
        self.items[self.span(route)].iter().map(|&item| item as Item)
    }

    #[inline]
    pub(super) fn ticks(&self, route: usize) -> i64 {
        self.ticks[route]
    }

    pub(super) fn path(&self, route: usize) -> Path {
        Path::covering(self.items(route), self.ticks[route])
    }
}
