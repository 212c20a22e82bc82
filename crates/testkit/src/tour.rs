//! Random instances with one tour, and their optimum by the program of Bellman, Held and Karp.

use colim_instance::Sequence;
use fastrand::Rng;

/// The parts of an instance, which a test may change.
#[derive(Clone, Debug)]
pub struct Parts {
    /// Row by row.
    pub costs: Vec<Vec<i64>>,
    /// They have no cycle.
    pub precedences: Vec<[usize; 2]>,
    /// By location.
    pub windows: Option<Vec<[u32; 2]>>,
}

impl Parts {
    /// Symmetric or not, near a metric or far from one, with many ties or with huge costs. Half
    /// have precedences.
    pub fn random(rng: &mut Rng, size: usize) -> Self {
        let most = [3, 30, 1000, 1 << 38][rng.usize(..4)];
        let (is_symmetric, spread) = (rng.bool(), [0, most][rng.usize(..2)]);
        let points: Vec<_> = (0..size).map(|_| [(); 2].map(|()| rng.i64(0..=spread))).collect();
        let mut costs = vec![vec![0; size]; size];
        for (a, b) in pairs(size) {
            let apart = (0..2).map(|axis| (points[a][axis] - points[b][axis]).abs()).sum::<i64>();
            let mut draw = || apart + rng.i64(0..=if spread > 0 { most / 8 } else { most });
            costs[a][b] = draw();
            costs[b][a] = if is_symmetric { costs[a][b] } else { draw() };
        }
        let (mut order, density) = (Vec::from_iter(1..size), rng.f64() * 0.6 - 0.3);
        rng.shuffle(&mut order);
        let chosen = pairs(size - 1).filter(|_| rng.f64() < density);
        Self {
            costs,
            precedences: chosen.map(|(a, b)| [order[a], order[b]]).collect(),
            windows: None,
        }
    }

    /// With small costs and with windows, which may leave no tour.
    pub fn with_windows(mut self, rng: &mut Rng) -> Self {
        self.costs.iter_mut().flatten().for_each(|cost| *cost %= 40);
        let horizon = 25 * self.costs.len() as u32;
        let window = |_| {
            let opens = rng.u32(..horizon / 2);
            [opens, opens + rng.u32(20..horizon)]
        };
        let windows = [[0, horizon]].into_iter().chain((1..self.costs.len()).map(window));
        Self { windows: Some(windows.collect()), ..self }
    }

    /// The instance.
    pub fn sequence(&self) -> Sequence {
        let Self { costs, precedences, windows } = self.clone();
        Sequence::from_matrix("random", costs, precedences, windows.as_deref()).unwrap()
    }

    /// The least cost of a tour, if there is one.
    pub fn optimum(&self) -> Option<i64> {
        let size = self.costs.len();
        // By the locations visited and the last: each cost and time that no other beats in both.
        let mut labels = vec![vec![Vec::<(i64, i64)>::new(); size]; 1 << size];
        labels[1][0].push((0, 0));
        let extend = |(cost, time): (i64, i64), from: usize, to: usize| {
            let cost = cost + self.costs[from][to];
            let Some(windows) = &self.windows else { return Some((cost, 0)) };
            let time = (time + self.costs[from][to]).max(windows[to][0].into());
            (time <= windows[to][1].into()).then_some((cost, time))
        };
        for (visited, last) in (0..1 << size).flat_map(|set| (0..size).map(move |last| (set, last)))
        {
            let has = |location: usize| visited >> location & 1 == 1;
            let is_free = |next| self.precedences.iter().all(|&[a, b]| b != next || has(a));
            for label in labels[visited][last].clone() {
                for next in (1..size).filter(|&next| !has(next) && is_free(next)) {
                    let Some(new) = extend(label, last, next) else { continue };
                    let rivals = &mut labels[visited | 1 << next][next];
                    if !rivals.iter().any(|old| old.0 <= new.0 && old.1 <= new.1) {
                        rivals.retain(|old| old.0 < new.0 || old.1 < new.1);
                        rivals.push(new);
                    }
                }
            }
        }
        let ends = labels[(1 << size) - 1].iter().zip(0..);
        let tours =
            ends.flat_map(|(all, last)| all.iter().filter_map(move |&own| extend(own, last, 0)));
        tours.map(|(cost, _)| cost).min()
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|b| (0..b).map(move |a| (a, b)))
}
