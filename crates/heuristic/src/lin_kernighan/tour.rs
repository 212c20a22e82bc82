//! A cyclic order of the locations, whose changes can be taken back.

use colim_core::Item;

#[derive(Clone, Copy)]
enum Change {
    /// Of so many locations from a position on, past the end if need be.
    Reversal { first: usize, count: usize },
    /// Of the locations after the first position up to the second, with those up to the third.
    Swap([usize; 3]),
}

#[derive(Clone)]
pub(super) struct Tour {
    pub order: Vec<Item>,
    /// By location.
    pub positions: Vec<usize>,
    changes: Vec<Change>,
    pub work: u64,
}

impl Tour {
    pub fn new(order: Vec<Item>) -> Self {
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &location)| positions[location] = position);
        Self { order, positions, changes: Vec::new(), work: 0 }
    }

    /// The location at `position`, which may be up to one lap too far.
    #[inline]
    pub fn at(&self, position: usize) -> Item {
        self.order[position.checked_sub(self.order.len()).unwrap_or(position)]
    }

    #[inline]
    pub fn next(&self, location: Item) -> Item {
        self.at(self.positions[location] + 1)
    }

    #[inline]
    pub fn previous(&self, location: Item) -> Item {
        self.at(self.positions[location] + self.order.len() - 1)
    }

    /// The edges on the way forward from `from` to `to`.
    #[inline]
    pub fn distance(&self, from: Item, to: Item) -> usize {
        let (from, to) = (self.positions[from], self.positions[to]);
        if to >= from { to - from } else { to + self.order.len() - from }
    }

    #[inline]
    pub fn has_edge(&self, a: Item, b: Item) -> bool {
        let apart = self.positions[a].abs_diff(self.positions[b]);
        apart == 1 || apart == self.order.len() - 1
    }

    /// The order, turned so that location 0 is first.
    pub fn depot_first(&self) -> Vec<Item> {
        let (before, after) = self.order.split_at(self.positions[0]);
        [after, before].concat()
    }

    /// Reverses the way from `first` to `last` that does not pass `outer`, a neighbour of `first`.
    /// If the rest of the tour is shorter it reverses that, which gives the same edges.
    pub fn reverse(&mut self, outer: Item, [first, last]: [Item; 2]) {
        let (from, to) = if self.next(outer) == first { (first, last) } else { (last, first) };
        let (count, size) = (self.distance(from, to) + 1, self.order.len());
        self.record(match 2 * count <= size {
            true => Change::Reversal { first: self.positions[from], count },
            false => {
                Change::Reversal { first: (self.positions[to] + 1) % size, count: size - count }
            }
        });
    }

    /// Swaps the two segments between three edges, whose tails have these increasing `positions`.
    /// The first location stays first.
    pub fn swap(&mut self, positions: [usize; 3]) {
        self.record(Change::Swap(positions));
    }

    /// The number of changes that can be taken back.
    pub fn changes(&self) -> usize {
        self.changes.len()
    }

    /// Takes back all but the first so many changes.
    pub fn undo(&mut self, kept: usize) {
        while self.changes.len() > kept
            && let Some(change) = self.changes.pop()
        {
            self.apply(match change {
                Change::Swap([start, middle, end]) => {
                    Change::Swap([start, start + end - middle, end])
                }
                reversal => reversal,
            });
        }
    }

    /// Makes all changes final.
    pub fn forget(&mut self) {
        self.changes.clear();
    }

    fn record(&mut self, change: Change) {
        self.changes.push(change);
        self.apply(change);
    }

    fn apply(&mut self, change: Change) {
        let (size, order, positions) =
            (self.order.len(), &mut self.order[..], &mut self.positions[..]);
        match change {
            Change::Reversal { first, count } => {
                let (mut low, mut high) = (first, (first + count + size - 1) % size);
                for _ in 0..count / 2 {
                    order.swap(low, high);
                    (positions[order[low]], positions[order[high]]) = (low, high);
                    low = if low + 1 == size { 0 } else { low + 1 };
                    high = high.checked_sub(1).unwrap_or(size - 1);
                }
                self.work += 20 + count as u64;
            }
            Change::Swap([start, middle, end]) => {
                order[start + 1..=end].rotate_left(middle - start);
                (start + 1..=end).for_each(|position| positions[order[position]] = position);
                self.work += 30 + (end - start) as u64;
            }
        }
    }
}
