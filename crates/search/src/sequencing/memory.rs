//! Memory that grows where relaxed paths repeat an item.
//!
//! Where nodes know their last item, an item is remembered through the items of its cycles, as in
//! the dynamic ng-paths of Roberti and Mingozzi. Elsewhere it is remembered for good, as in the
//! successive sublimation of Ibaraki and Nakamura.

use colim_core::{Item, Limits, NO_ITEM, Stop};
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Filter};

/// The bits of a node's memory, which is how many items can gain some in one split.
const MAX_GROWING: usize = 64;
/// A split should multiply the arcs by about this, or else make at least so many.
const GROWTH: f64 = 1.8;
const TRIFLING_ARCS: f64 = 100_000.0;
/// After one that falls short, the next may add up to this many times as much memory.
const MAX_BOLDNESS: f64 = 3.0;

pub(super) struct Memory {
    /// By item, and by another: whether a path still remembers the first after the second.
    through: Vec<Vec<bool>>,
    is_local: bool,
    /// How many entries of `through` the next split may set.
    budget: f64,
}

/// An item, and those through which it is to be remembered.
type Growth = (Item, Vec<bool>);

impl Memory {
    pub fn new(items: usize, is_local: bool) -> Self {
        let through = (0..=items).map(|own| (0..=items).map(|item| item == own).collect());
        Self { through: through.collect(), is_local, budget: 2.0 * items as f64 }
    }

    /// The diagram without the most frequent cycles of these `paths`. `None` if they have none, or
    /// if there is no room for even one.
    pub fn grow(
        &mut self,
        (diagram, paths): (&Diagram, &[Vec<Item>]),
        is_optional: impl Fn(Item) -> bool,
        room: (Filter, usize),
        limits: &Limits,
    ) -> Result<Option<Diagram>, Stop> {
        let cycles = self.cycles(paths);
        loop {
            let (growths, spent, count) = self.choose(&cycles);
            if growths.is_empty() {
                return Ok(None);
            }
            if let Some(split) = remember(diagram, &growths, &is_optional, room, limits)? {
                let wanted = GROWTH.max(TRIFLING_ARCS / diagram.arcs() as f64);
                let ratio = (split.arcs() as f64 / diagram.arcs() as f64).max(1.01);
                self.budget = spent * (wanted.ln() / ratio.ln()).clamp(0.5, MAX_BOLDNESS);
                growths.into_iter().for_each(|(item, through)| self.through[item] = through);
                return Ok(Some(split));
            } else if count == 1 {
                return Ok(None);
            }
            self.budget = spent / 4.0;
        }
    }

    /// Each item that is repeated, with those in between that do not remember it. Those come first
    /// that are frequent and need little memory.
    fn cycles(&self, paths: &[Vec<Item>]) -> Vec<(Item, Vec<Item>)> {
        let mut counts = FxHashMap::<_, f64>::default();
        for path in paths {
            let mut seen = vec![None; self.through.len()];
            for (position, &item) in path.iter().enumerate() {
                let Some(earlier) = seen[item].replace(position) else { continue };
                let mut between = match self.is_local {
                    true => path[earlier + 1..position].to_vec(),
                    false => (1..self.through.len()).collect(),
                };
                between.retain(|&other| !self.through[item][other]);
                between.sort_unstable();
                between.dedup();
                *counts.entry((item, between)).or_default() += 1.0;
            }
        }
        let merit = |((_, between), count): &((Item, Vec<Item>), f64)| {
            count / (between.len().max(1) as f64).powi(2)
        };
        let mut cycles = Vec::from_iter(counts);
        cycles.sort_by(|a, b| merit(b).total_cmp(&merit(a)).then_with(|| a.0.cmp(&b.0)));
        cycles.into_iter().map(|(cycle, _)| cycle).collect()
    }

    /// The memory that the first `cycles` need, what it spends of the budget, and their number.
    fn choose(&self, cycles: &[(Item, Vec<Item>)]) -> (Vec<Growth>, f64, usize) {
        let (mut growths, mut spent, mut count) = (Vec::<Growth>::new(), 0.0, 0);
        for (item, between) in cycles {
            if count > 0 && spent >= self.budget {
                break;
            }
            let known = growths.iter().position(|(own, _)| own == item);
            if known.is_none() && growths.len() < MAX_GROWING {
                growths.push((*item, self.through[*item].clone()));
            }
            if let Some((_, through)) = growths.iter_mut().find(|(own, _)| own == item) {
                let added = between.iter().filter(|&&other| !through[other]).count();
                between.iter().for_each(|&other| through[other] = true);
                (spent, count) = (spent + added.max(known.is_none().into()) as f64, count + 1);
            }
        }
        (growths, spent, count)
    }
}

/// The diagram whose nodes have a bit for each of the `growths`, as long as that bit can matter.
fn remember(
    diagram: &Diagram,
    growths: &[Growth],
    is_optional: impl Fn(Item) -> bool,
    room: (Filter, usize),
    limits: &Limits,
) -> Result<Option<Diagram>, Stop> {
    // By item: its own bit, and the bits that outlast it.
    let (mut bits, mut due) = (vec![[0_u64; 2]; growths[0].1.len()], 0);
    for ((item, through), bit) in growths.iter().zip((0..).map(|place| 1 << place)) {
        bits[*item][0] = bit;
        bits.iter_mut().zip(through).filter(|pair| *pair.1).for_each(|(own, _)| own[1] |= bit);
        if !is_optional(*item) && through[1..].iter().all(|&remembers| remembers) {
            due |= bit;
        }
    }
    bits[NO_ITEM][1] = u64::MAX;
    let live = diagram.backward([0, 0], |live, edge, later| {
        let [own, lasting] = bits[diagram.item(edge)];
        live | own | later & lasting
    });
    // The arcs of an item stay together, so those read the same bits whatever their heads.
    let reads = |[_, head, edge]: [u32; 3]| match diagram.item(edge) {
        NO_ITEM => live[head as usize] | due,
        item => bits[item][0] | bits[item][1] | due,
    };
    diagram.split(room, limits, reads, |memory, [tail, head, edge]| {
        let ([own, lasting], later) = (bits[diagram.item(edge)], live[head as usize]);
        let next = memory & lasting | own;
        // An item that is never forgotten has had its last chance.
        let missed = due & live[tail as usize] & !later & !next;
        (memory & own == 0 && missed == 0).then_some(next & later)
    })
}
