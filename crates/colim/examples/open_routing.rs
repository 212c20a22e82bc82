//! Open vehicle routing: `cargo run --release --example open_routing`.

use colim::model::{Builder, Dominance, Model, Network, Transitions};

/// Location 0 is the depot, and the others are customers, with demands of at least 1.
#[derive(Clone)]
pub struct OpenRouting {
    /// By the location left, and then by the one reached.
    pub distances: Vec<Vec<u64>>,
    /// By location.
    pub demands: Vec<u64>,
    /// Of each vehicle.
    pub capacity: u64,
}

/// The state of a path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Vehicle {
    at: usize,
    load: u64,
}

// Step 1. The model. This is all that colim needs.
impl Model for OpenRouting {
    type State = Vehicle;

    fn items(&self) -> usize {
        self.demands.len() - 1
    }

    fn max_cost(&self) -> u64 {
        self.distances.iter().flatten().copied().max().unwrap_or(0)
    }

    fn root(&self) -> Vehicle {
        Vehicle { at: 0, load: 0 }
    }

    // Each customer adds load, so no path can go on for ever.
    fn layer(&self, vehicle: &Vehicle) -> u64 {
        vehicle.load
    }

    fn transitions(&self, vehicle: &Vehicle, next: &mut Transitions<Vehicle>) {
        for customer in 1..=self.items() {
            let load = vehicle.load + self.demands[customer];
            if load <= self.capacity {
                let distance = self.distances[vehicle.at][customer];
                next.cover(customer, distance, Vehicle { at: customer, load });
            }
        }
        // The vehicle stays where it is.
        next.end(0);
    }
}

// Step 2, optional. With less on board, a vehicle can do all that a fuller one can.
impl Dominance for OpenRouting {
    fn dominates(&self, vehicle: &Vehicle, other: &Vehicle) -> bool {
        vehicle.load <= other.load
    }
}

// Step 3, optional. The costs are the same at every load, which allows the fastest form.
impl Network for OpenRouting {
    fn cost(&self, from: usize, to: usize) -> u64 {
        if to == 0 { 0 } else { self.distances[from][to] }
    }

    fn weight(&self, customer: usize) -> u64 {
        self.demands[customer]
    }

    fn capacity(&self) -> u64 {
        self.capacity
    }
}

/// Customers on a spiral around the depot.
fn spiral(customers: usize) -> OpenRouting {
    let point = |number: usize| {
        let (radius, angle) = (20.0 * (number as f64).sqrt(), 2.4 * number as f64);
        (radius * angle.cos(), radius * angle.sin())
    };
    let points: Vec<_> = (0..=customers).map(point).collect();
    let distance = |a: &(f64, f64), b: &(f64, f64)| (a.0 - b.0).hypot(a.1 - b.1).round() as u64;
    OpenRouting {
        distances: points.iter().map(|a| points.iter().map(|b| distance(a, b)).collect()).collect(),
        demands: (0..=customers as u64).map(|number| 1 + 7 * number % 9).collect(),
        capacity: 30,
    }
}

// Step 4. Choose the additions, and solve.
fn main() -> Result<(), colim::Error> {
    let routing = || Builder::new("spiral", spiral(40));
    for (form, builder) in [
        ("stored", routing()),
        ("dominance", routing().dominance()),
        ("network", routing().network()),
    ] {
        let outcome = colim::solve(&builder.build()?, &colim::Options::default(), |_| ())?;
        println!("{form}: {} after {:.2} s", outcome.status, outcome.seconds);
        println!("  no solution costs less than {:?}", outcome.lower_bound);
        println!("  best routes: {:?}", outcome.routes);
    }
    Ok(())
}
