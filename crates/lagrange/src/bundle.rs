//! A smoothed proximal bundle method.
//!
//! Each sweep adds about a path for each item to a pool. The multipliers then climb the smoothed
//! bound of that pool, staying near where they were, and the next sweep tests them.

use colim_diagram::knob;
use colim_diagram::{
    Columns, Flow, FlowError, FlowProblem, FlowSolver, Multipliers, PATH_ROW, Path, Request, Scale,
};

use crate::Ascent;
use crate::pool::Pool;
use crate::smoothed::{Smoothed, flow_and_penalty};

/// Finds multipliers on any form of diagram, without an LP.
pub struct Bundle {
    pool: Pool,
    multipliers: Multipliers,
    temperature: f64,
    /// The mean multiplier of an item at the start.
    unit: f64,
    sweeps: usize,
    converged: bool,
    reach: f64,
}

impl Bundle {
    /// Starts from `multipliers`, which should add up to about the cost of a solution.
    pub fn new(multipliers: Multipliers) -> Self {
        let unit =
            (multipliers.values.iter().sum::<f64>() / multipliers.values.len() as f64).max(1e-3);
        Self {
            pool: Pool::default(),
            multipliers,
            temperature: knob("T0", 0.1) * unit,
            unit,
            sweeps: 0,
            converged: false,
            reach: knob("REACH", 2.0),
        }
    }

    /// The `count` paths of the pool with the least reduced costs.
    pub fn cheapest_paths(&self, count: usize) -> Vec<Path> {
        let threshold = self.pool.quantile(count);
        let cheap = self.pool.members.iter().filter(|member| member.reduced_cost < threshold);
        cheap.map(|member| member.path.clone()).collect()
    }

    /// Moves the multipliers to the top of the smoothed bound. Returns the least reduced cost.
    fn climb(&mut self, problem: &mut FlowProblem) -> Result<f64, FlowError> {
        let constraints = problem.constraints;
        let centre = self.multipliers.values.clone();
        self.pool.price(&centre);
        let threshold =
            self.pool.quantile((knob("ACTIVE", 8.0) * constraints.items as f64) as usize + 200);
        let reach = self.reach * self.temperature;
        let t = std::time::Instant::now(); // KNOB
        let mut function =
            Smoothed::new(constraints, (&self.pool, threshold), self.temperature, (&centre, reach));
        let mut ascent = Ascent::new(&mut function, centre.clone());
        let mut steps = 0;
        let tol = knob("TOL", 0.02);
        for _ in 0..knob("STEPS", 40.0) as usize {
            problem.limits.check()?;
            steps += 1;
            let gain = ascent.step(&mut function);
            let error = ascent.slope[1..=constraints.items].iter().map(|s| s * s).sum::<f64>()
                / constraints.items as f64;
            if gain == 0.0 || error < tol * tol {
                break;
            }
        }
        if knob("V", 0.0) > 1.0 {
            let n = constraints.items;
            eprint!(
                "   steps {steps} thr {:.1} err {:.3} move {:.3} {:.1}ms",
                threshold / self.temperature,
                (ascent.slope[1..=n].iter().map(|s| s * s).sum::<f64>() / n as f64).sqrt(),
                ((1..=n).map(|i| (ascent.point[i] - centre[i]).powi(2)).sum::<f64>() / n as f64)
                    .sqrt()
                    / reach,
                t.elapsed().as_secs_f64() * 1e3
            );
        } // KNOB
        problem.work += function.work;
        self.multipliers.values = ascent.point;
        Ok(self.pool.price(&self.multipliers.values))
    }

    fn flows(&self) -> impl Iterator<Item = (&crate::pool::Member, f64)> {
        let flow = |cost| flow_and_penalty(cost, self.temperature).0;
        self.pool.members.iter().map(move |member| (member, flow(member.reduced_cost)))
    }

    /// One climb and one sweep. Returns the value of the flow.
    fn iterate(
        &mut self,
        problem: &mut FlowProblem,
        columns: &mut Columns,
        width: Option<usize>,
    ) -> Result<f64, FlowError> {
        let constraints = problem.constraints;
        let least = if self.pool.members.is_empty() { 0.0 } else { self.climb(problem)? };
        let (total, smoothing) = self.flows().fold((0.0, 0.0), |(total, sum), (member, flow)| {
            (total + flow, sum + flow * member.reduced_cost)
        });
        let mut point = self.multipliers.clone();
        let lift = least.max(0.0) * knob("LIFT", 0.0);
        point.values[PATH_ROW] += lift;
        let below = Scale::fixed_from_real(knob("BELOW", 3.0) * self.temperature);
        let count = (knob("PATHS", 1.0) * constraints.items as f64) as usize + 50;
        let t = std::time::Instant::now(); // KNOB
        let (sweep, value) =
            problem.sweep(&point, Request { below, width, ..Request::complete(count) })?;
        let ms = t.elapsed().as_secs_f64() * 1e3; // KNOB
        self.sweeps += 1;
        let base = value - Scale::real_from_fixed(sweep.shortfall);
        let cheapest = Scale::real_from_fixed(sweep.least.into());
        let capacity = (knob("POOL", 30.0) * constraints.items as f64) as usize + 1000;
        if self.pool.members.len() > capacity {
            let threshold = self.pool.quantile(capacity * 3 / 4);
            self.pool.retain(|member| member.reduced_cost < threshold);
        }
        let found = sweep.paths.len();
        let before = self.pool.members.len();
        let new = self.pool.add(sweep.paths, constraints, columns);
        let signed = self.pool.signed(&self.multipliers.values);
        let mut missed = 0.0;
        for member in &mut self.pool.members[before..] {
            member.reduced_cost = member.cost - crate::pool::sum_over(&member.rows, &signed);
            missed += flow_and_penalty(member.reduced_cost, self.temperature).0;
        }
        let missed = missed / total.max(1.0);
        if knob("V", 0.0) > 1.0 {
            let k = constraints.scale.real_per_tick();
            eprintln!(
                " | #{} T {:.3} pool {} least {:.1} / {:.1} base {:.1} primal {:.1} val {:.1} new {new}/{found} missed {missed:.2} w {width:?} work {} {ms:.1}ms",
                self.sweeps,
                self.temperature / k,
                self.pool.members.len(),
                least / self.temperature,
                cheapest / self.temperature,
                base / k,
                (base + smoothing) / k,
                value / k,
                sweep.work / 1000
            );
        } // KNOB
        if missed < knob("MISS", 3.0) {
            self.temperature = (self.temperature * knob("COOL", 0.9)).max(1e-5 * self.unit);
        }
        self.converged = sweep.complete && self.temperature <= 1e-5 * self.unit;
        Ok(base + smoothing)
    }
}

impl FlowSolver for Bundle {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        let t = std::time::Instant::now(); // KNOB
        self.pool.follow(problem.diagram, constraints);
        if knob("V", 0.0) > 1.0 {
            eprintln!("   follow {:.1}ms", t.elapsed().as_secs_f64() * 1e3);
        } // KNOB
        self.multipliers = self.multipliers.carried_to(constraints);
        let mut columns = constraints.columns();
        let mut value = 0.0;
        let sweeps = knob("SWEEPS", 8.0) as usize;
        for sweep in 1..=sweeps {
            let width = if sweep == sweeps || self.sweeps == 0 || knob("W", 3.0) == 0.0 {
                None
            } else {
                problem.widths()[0].map(|_| knob("W", 3.0) as usize)
            };
            value = self.iterate(problem, &mut columns, width)?;
        }
        self.climb(problem)?;
        let carrying = self.flows().filter(|&(_, flow)| flow > 1e-4);
        let mut paths: Vec<_> =
            carrying.map(|(member, flow)| (member.path.clone(), flow)).collect();
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Flow { paths, multipliers: self.multipliers.clone(), value, converged: self.converged })
    }
}
