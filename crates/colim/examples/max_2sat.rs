//! MAX-2SAT, after Bergman, Cire, van Hoeve and Hooker, *Discrete Optimization with Decision
//! Diagrams*.
//!
//! An item is a variable, and a path covers those that are true. Run it with
//! `cargo run --release --example max_2sat`.

use colim::model::{self, Merge, Model, Search, Transitions};

/// Set the variables so that the clauses which hold weigh the most.
pub struct Max2Sat {
    /// They count from 1.
    pub variables: usize,
    /// Two literals and a weight each. `-3` is the negation of variable 3.
    pub clauses: Vec<([isize; 2], u32)>,
}

/// For each undecided variable: how much more it gains by being true than by being false.
/// What it gains either way has been counted already.
type Leads = Vec<i64>;

impl Max2Sat {
    /// The example in section 4.4 of the paper.
    pub fn from_paper() -> Self {
        let clauses =
            [([1, 3], 3), ([-1, -3], 5), ([-1, 3], 4), ([2, -3], 2), ([-2, -3], 1), ([2, 3], 5)];
        Self { variables: 3, clauses: clauses.into() }
    }

    fn weight_after(&self, decided: usize) -> u64 {
        let is_open = |literals: &[isize; 2]| literals.iter().all(|l| l.unsigned_abs() > decided);
        self.clauses
            .iter()
            .filter(|(literals, _)| is_open(literals))
            .map(|&(_, w)| u64::from(w))
            .sum()
    }

    /// The gain and the leads after `literal`, of the first undecided variable, is made true.
    fn decide(&self, literal: isize, leads: &Leads) -> (u64, Leads) {
        let (variable, mut later) = (literal.unsigned_abs(), leads[1..].to_vec());
        let mut gain = (literal.signum() as i64 * leads[0]).max(0);
        for &([a, b], weight) in &self.clauses {
            let [first, second] = if a.abs() <= b.abs() { [a, b] } else { [b, a] };
            if first.unsigned_abs() != variable {
                continue;
            }
            if first == literal || second == literal {
                gain += i64::from(weight);
            } else if second != first {
                let (lead, sign) =
                    (&mut later[second.unsigned_abs() - variable - 1], second.signum() as i64);
                gain += (-sign * *lead).clamp(0, weight.into());
                *lead += sign * i64::from(weight);
            }
        }
        (gain as u64, later)
    }
}

impl Model for Max2Sat {
    type State = Leads;

    fn items(&self) -> usize {
        self.variables
    }

    fn max_cost(&self) -> u64 {
        self.weight_after(0)
    }

    fn root(&self) -> Leads {
        vec![0; self.variables]
    }

    fn layer(&self, leads: &Leads) -> u64 {
        (self.variables - leads.len()) as u64
    }

    fn transitions(&self, leads: &Leads, next: &mut Transitions<Leads>) {
        if leads.is_empty() {
            return next.end(0);
        }
        let variable = self.variables - leads.len() + 1;
        let (gain, later) = self.decide(variable as isize, leads);
        next.cover(variable, gain, later);
        let (gain, later) = self.decide(-(variable as isize), leads);
        next.skip(gain, later);
    }
}

/// Each lead shrinks to what both states agree on.
impl Merge for Max2Sat {
    fn merge(&self, leads: &mut Leads, others: &Leads) {
        for (lead, &other) in leads.iter_mut().zip(others) {
            *lead = other.clamp(0.min(*lead), 0.max(*lead));
        }
    }
}

impl Search for Max2Sat {
    fn maximises(&self) -> bool {
        true
    }

    fn rough_bound(&self, leads: &Leads) -> u64 {
        at_stake(leads) + self.weight_after(self.variables - leads.len())
    }

    fn merge_margin(&self, leads: &Leads, merged: &Leads) -> u64 {
        at_stake(leads) - at_stake(merged)
    }
}

fn at_stake(leads: &Leads) -> u64 {
    leads.iter().map(|lead| lead.unsigned_abs()).sum()
}

fn main() -> Result<(), colim::Error> {
    let instance = model::search("paper", Max2Sat::from_paper())?;
    let outcome = colim::solve(&instance, &colim::Options::default(), |_| ())?;
    println!("{}: {:?}, with {:?} true", outcome.status, outcome.solution_cost, outcome.routes);
    Ok(())
}
