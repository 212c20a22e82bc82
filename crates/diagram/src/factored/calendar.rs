//! A queue of partial paths by load, for loads of any size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Calendar {
    waiting: FxHashMap<u32, Vec<u32>>,
    loads: BinaryHeap<Reverse<u32>>,
    spare: Vec<Vec<u32>>,
}

impl Calendar {
    #[inline]
    pub fn push(&mut self, load: u32, path: u32) {
        let level = self.waiting.entry(load).or_insert_with(|| {
            self.loads.push(Reverse(load));
            self.spare.pop().unwrap_or_default()
        });
        level.push(path);
    }

    pub fn next_load(&self) -> Option<u32> {
        self.loads.peek().map(|load| load.0)
    }

    /// Replaces `paths` with those at `load`, which is at most the next load.
    pub fn take(&mut self, load: u32, paths: &mut Vec<u32>) {
        paths.clear();
        if let Some(level) = self.waiting.remove(&load) {
            self.loads.pop();
            self.spare.push(std::mem::replace(paths, level));
        }
    }
}
