//! Maximum cut, after Bergman, Cire, van Hoeve and Hooker, *Discrete Optimization with Decision
//! Diagrams*.
//!
//! An item is a vertex. Those that a path covers are on one side of the cut, and those that it
//! skips on the other. Run it with `cargo run --release --example max_cut`.

use colim::model::{self, Merge, Model, Search, Transitions};

/// Split the vertices in two, so that the edges between the sides weigh the most.
pub struct MaxCut {
    /// For each vertex: the weight of its edge to each later one.
    pub weights: Vec<Vec<u32>>,
}

/// For each undecided vertex: how much more it gains by being covered than by being skipped.
/// What it gains either way has been counted already.
type Leads = Vec<i64>;

impl MaxCut {
    fn weight_from(&self, vertex: usize) -> u64 {
        self.weights[vertex..].iter().flatten().map(|&weight| u64::from(weight)).sum()
    }
}

impl Model for MaxCut {
    type State = Leads;

    fn items(&self) -> usize {
        self.weights.len()
    }

    fn max_cost(&self) -> u64 {
        self.weight_from(0)
    }

    fn root(&self) -> Leads {
        vec![0; self.items()]
    }

    fn layer(&self, leads: &Leads) -> u64 {
        (self.items() - leads.len()) as u64
    }

    fn transitions(&self, leads: &Leads, next: &mut Transitions<Leads>) {
        let Some((own, later)) = leads.split_first() else { return next.end(0) };
        let vertex = self.items() - leads.len();
        let decide = |side: i64| {
            let (mut gain, mut later) = ((side * own).max(0), later.to_vec());
            for (lead, &weight) in later.iter_mut().zip(&self.weights[vertex]) {
                gain += (side * *lead).clamp(0, weight.into());
                *lead -= side * i64::from(weight);
            }
            (gain as u64, later)
        };
        let (gain, later) = decide(-1);
        next.skip(gain, later);
        // The sides can be swapped, so the first vertex need not try both.
        if vertex > 0 {
            let (gain, later) = decide(1);
            next.cover(vertex + 1, gain, later);
        }
    }
}

/// Each lead shrinks to what both states agree on.
impl Merge for MaxCut {
    fn merge(&self, leads: &mut Leads, others: &Leads) {
        for (lead, &other) in leads.iter_mut().zip(others) {
            *lead = other.clamp(0.min(*lead), 0.max(*lead));
        }
    }
}

impl Search for MaxCut {
    fn maximises(&self) -> bool {
        true
    }

    fn rough_bound(&self, leads: &Leads) -> u64 {
        at_stake(leads) + self.weight_from(self.items() - leads.len())
    }

    fn merge_margin(&self, leads: &Leads, merged: &Leads) -> u64 {
        at_stake(leads) - at_stake(merged)
    }
}

fn at_stake(leads: &Leads) -> u64 {
    leads.iter().map(|lead| lead.unsigned_abs()).sum()
}

fn main() -> Result<(), colim::Error> {
    // The Paley graph: an edge joins two numbers whose difference is a square.
    const PRIME: usize = 29;
    let is_square = |number| (1..PRIME).any(|root| root * root % PRIME == number);
    let edges = |vertex| (1..PRIME - vertex).map(|step| is_square(step).into()).collect();
    let instance = model::search("paley", MaxCut { weights: (0..PRIME).map(edges).collect() })?;
    let outcome = colim::solve(&instance, &colim::Options::default(), |_| ())?;
    println!("{}: {:?} edges leave {:?}", outcome.status, outcome.solution_cost, outcome.routes);
    Ok(())
}
