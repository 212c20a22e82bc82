//! Completion bounds from the prices of the edge relaxation.
//!
//! The rest of a tour costs what it earns, and its reduced costs, which are not negative. What it
//! is sure to earn follows from the customers who are left.

use colim_core::{Limits, Stop};
use colim_edges::{Cut, Graph, Prices, Segment};
use colim_search::Set;

use super::network::Network;
use super::state::State;

/// A set whose border the rest of a tour may have to cross, and what that earns.
struct Crossing<const W: usize> {
    /// It has to if any of these is open, unless it starts from one of `spared`.
    ahead: Set<W>,
    spared: Set<W>,
    /// It also has to if it starts from one of these, and all of `beyond` are open.
    tails: Set<W>,
    beyond: Set<W>,
    price: i64,
}

/// For the states with one number of customers left. The precedences settle most of what they earn.
struct Layer<const W: usize> {
    /// What all of them earn.
    certain: i128,
    /// The customers that some have visited and some have not.
    unsettled: Set<W>,
    /// The positions of the crossings that some have to make.
    crossings: Vec<u32>,
}

pub(super) struct EdgePrices<const W: usize> {
    shift: u32,
    /// By location.
    leaving: Vec<i64>,
    entering: Vec<i64>,
    /// Row by row.
    reduced_costs: Vec<i64>,
    crossings: Vec<Crossing<W>>,
    /// By the customers who are left.
    layers: Vec<Layer<W>>,
}

impl<const W: usize> EdgePrices<W> {
    /// They hold for the tours on the edges of `graph`, which is directed. No set has the depot.
    pub fn new(
        (graph, network): (&Graph, &Network<W>),
        prices: &Prices,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (size, mut leaving) = (graph.locations(), prices.leaving.clone());
        let mut reduced_costs = vec![0; size * size];
        prices.price(graph, limits, |[tail, head], reduced_cost| {
            reduced_costs[tail * size + head] = reduced_cost;
            true
        })?;
        for (row, price) in reduced_costs.chunks_mut(size).zip(&mut leaving) {
            let least = row.iter().copied().fold(0, i64::min);
            row.iter_mut().for_each(|reduced_cost| *reduced_cost -= least);
            *price += least;
        }
        let crossings = prices.cuts.iter().flat_map(|(cut, price)| crossings(cut, *price, size));
        let (shift, entering, crossings) =
            (prices.shift, prices.entering.clone(), crossings.collect());
        let own = Self { shift, leaving, entering, reduced_costs, crossings, layers: Vec::new() };
        Ok(Self { layers: (0..size).map(|left| own.layer(network, left)).collect(), ..own })
    }

    fn layer(&self, network: &Network<W>, left: usize) -> Layer<W> {
        let (customers, visited) = (1..network.size, network.size - 1 - left);
        let open: Set<W> =
            customers.clone().filter(|&own| network.before[own].len() >= visited).collect();
        // These may be open, or the last that was visited.
        let near: Set<W> = customers.filter(|&own| network.after[own].len() <= left).collect();
        let (unsettled, mut crossings) = (near.less(open), Vec::new());
        let mut certain = i128::from(self.of_customers(open) + self.entering[0]);
        for (own, position) in self.crossings.iter().zip(0..) {
            if own.ahead.meets(open) && own.spared.is_within(open) {
                certain += i128::from(own.price);
            } else if own.ahead.meets(near) || own.beyond.is_within(near) {
                crossings.push(position);
            }
        }
        Layer { certain, unsettled, crossings }
    }

    #[inline]
    fn of_customers(&self, customers: Set<W>) -> i64 {
        customers.members().map(|own| self.leaving[own] + self.entering[own]).sum()
    }

    /// The least that a way from `state`, which is exact, to the end earns.
    #[inline]
    pub fn earnings(&self, state: &State<W>) -> i128 {
        let (open, last, layer) =
            (state.open, state.last as usize, &self.layers[state.left as usize]);
        // All prices together have 59 bits, and no cut has more than eight segments.
        let of_crossings = layer.crossings.iter().map(|&position| {
            let own = &self.crossings[position as usize];
            let is_ahead = own.ahead.meets(open) & !own.spared.has(last);
            let is_under_way = own.tails.has(last) & own.beyond.is_within(open);
            if is_ahead | is_under_way { own.price } else { 0 }
        });
        let of_locations = self.of_customers(open & layer.unsettled) + self.leaving[last];
        layer.certain + i128::from(of_locations) + i128::from(of_crossings.sum::<i64>())
    }

    /// In ticks: the least that a way with these `earnings` costs, if it starts with `edge`.
    #[inline]
    pub fn bound(&self, [tail, head]: [usize; 2], earnings: i128) -> i64 {
        let least = earnings + i128::from(self.reduced_costs[tail * self.leaving.len() + head]);
        (-(-least >> self.shift)).clamp(0, colim_core::INFINITE.into()) as i64
    }
}

/// What a comb still earns does not follow from a state, so it counts for nothing.
fn crossings<const W: usize>(cut: &Cut, price: i64, size: usize) -> Vec<Crossing<W>> {
    let of_segment = |segment: &Segment| {
        let [ahead, tails, beyond] = [&segment.from, &segment.tails, &segment.to]
            .map(|set| set.ones().filter(|&member| member < size).collect());
        Crossing { ahead, spared: Set::EMPTY, tails, beyond, price }
    };
    match cut {
        Cut::Subtour(set) => {
            let set = set.iter().copied().collect();
            vec![Crossing { ahead: set, spared: set, tails: Set::EMPTY, beyond: set, price }]
        }
        Cut::Comb(_) => Vec::new(),
        Cut::Precedence(segments) => segments.iter().map(of_segment).collect(),
    }
}
