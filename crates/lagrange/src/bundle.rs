//! A smoothed proximal bundle method.
//!
//! Each sweep adds about a path for each item to a pool. The multipliers then climb the smoothed
//! bound of that pool, staying near where they were, and the next sweep tests them.

use colim_diagram::knob;
use colim_diagram::{
    Columns, Flow, FlowError, FlowProblem, FlowSolver, Multipliers, Path, Request, Scale,
};

use crate::Ascent;
use crate::ladder::{Ladder, Rung};
use crate::pool::{Member, Pool};
use crate::schedule::{Reading, Schedule};
use crate::smoothed::{Smoothed, flow_and_penalty};

/// Finds multipliers on any form of diagram, without an LP.
pub struct Bundle {
    pool: Pool,
    multipliers: Multipliers,
    schedule: Schedule,
    ladder: Ladder,
    /// The work of the last sweep.
    sweep_work: u64,
}

impl Bundle {
    /// Starts from `multipliers`, which should add up to about the cost of a solution.
    pub fn new(multipliers: Multipliers) -> Self {
        let mean = multipliers.values.iter().sum::<f64>() / multipliers.values.len() as f64;
        let schedule = Schedule::new(mean.max(1e-3));
        Self { pool: Pool::default(), multipliers, schedule, ladder: Ladder::default(), sweep_work: 0 }
    }

    /// The `count` paths of the pool with the least reduced costs.
    pub fn cheapest_paths(&self, count: usize) -> Vec<Path> {
        let threshold = self.pool.quantile(count);
        let cheap = self.pool.members.iter().filter(|member| member.reduced_cost < threshold);
        cheap.map(|member| member.path.clone()).collect()
    }

    /// Moves the multipliers towards the top of the smoothed bound, and returns the drift.
    ///
    /// Only the cheap paths take part, so they are chosen again after each stretch of steps.
    fn climb(&mut self, problem: &mut FlowProblem) -> Result<f64, FlowError> {
        let (constraints, centre) = (problem.constraints, self.multipliers.values.clone());
        let (temperature, reach) = (self.schedule.temperature, self.schedule.reach());
        let t = std::time::Instant::now(); let mut steps = 0; // KNOB
        let mut work = self.pool.price(&centre);
        let mut ascent = Ascent::new(centre.clone());
        let tolerance = knob("TOL", 0.02).powi(2) * constraints.items as f64;
        let squared = |slope: &[f64]| slope[1..=constraints.items].iter().map(|s| s * s).sum::<f64>();
        let mut function = Smoothed::new(constraints, &self.pool, temperature, (&centre, reach));
        let most = knob("ACTIVE", 5.0) as usize * constraints.rows() + 200;
        let mut threshold = self.pool.quantile(most).min(knob("WARM", 14.0) * temperature);
        function.admit(&self.pool, threshold);
        ascent.resume(&mut function);
        for stretch in 0..knob("STRETCHES", 8.0) as usize {
            let (start, start_value) = (ascent.point.clone(), ascent.value);
            for _ in 0..knob("STEPS", 15.0) as usize {
                problem.limits.check()?;
                steps += 1; // KNOB
                if ascent.step(&mut function) == 0.0 || squared(&ascent.slope) < tolerance {
                    break;
                }
            }
            work += self.pool.price(&ascent.point);
            threshold = self.pool.quantile(most / 2).min(knob("WARM2", 7.0) * temperature);
            function.admit(&self.pool, threshold);
            ascent.resume(&mut function);
            if ascent.value < start_value - temperature {
                work += self.pool.price(&start);
                ascent.point = start;
                ascent.resume(&mut function);
                if knob("V", 0.0) > 1.0 { eprint!("!"); } // KNOB
            } else if squared(&ascent.slope) < 2.0 * tolerance
                || stretch > 0 && (work + function.work) as f64 > knob("CLIMB", 1.0) * self.sweep_work as f64
            {
                break;
            }
        }
        work += function.work;
        problem.work += work;
        let residual = |(row, slope): (usize, &f64)| slope + (ascent.point[row] - centre[row]) / reach;
        let residuals: Vec<_> = ascent.slope.iter().enumerate().map(residual).collect();
        if knob("V", 0.0) > 1.0 { let n = constraints.items as f64; eprint!("   steps {steps} act {} err {:.3} res {:.3} {:.1}ms", function.work/1000000, (squared(&ascent.slope)/n).sqrt(), (squared(&residuals)/n).sqrt(), t.elapsed().as_secs_f64() * 1e3); } // KNOB
        self.multipliers.values = ascent.point;
        Ok(reach * squared(&residuals))
    }

    fn flows(&self) -> impl Iterator<Item = (&Member, f64)> {
        let flow = |cost| flow_and_penalty(cost, self.schedule.temperature).0;
        self.pool.members.iter().map(move |member| (member, flow(member.reduced_cost)))
    }

    /// Adds what a sweep finds to the pool, and prices it.
    fn sweep(
        &mut self,
        problem: &mut FlowProblem,
        columns: &mut Columns,
        rung: Rung,
    ) -> Result<Reading, FlowError> {
        let width = self.ladder.width(rung);
        let (constraints, temperature) = (problem.constraints, self.schedule.temperature);
        let blur = |(member, flow): (&Member, f64)| flow * (member.reduced_cost.max(0.0) + temperature);
        let blur: f64 = self.flows().map(blur).sum();
        let count = (knob("PATHS", 1.5) * constraints.items as f64) as usize + 50;
        let below = if self.pool.members.is_empty() { 200.0 } else { knob("BELOW", 4.0) };
        let below = Scale::fixed_from_real(below * temperature);
        let sharpen = constraints.items > knob("SHARP", 150.0) as usize && (problem.closing || self.ladder.is_proof_due());
        let request = Request { below, width, sharpen, ..Request::complete(count) };
        let t = std::time::Instant::now(); // KNOB
        let (sweep, bound) = problem.sweep(&self.multipliers, request)?;
        if knob("CMP",0.0)>0.0 && width.is_none() { for w in [1,2,3,4,8] { let t=std::time::Instant::now(); let (s,_)=problem.sweep(&self.multipliers, Request { width: Some(w), ..request })?; let ms=t.elapsed().as_secs_f64()*1e3; let mut p=Pool::default(); p.follow(problem.diagram,constraints); p.add(s.paths,constraints,columns); p.price(&self.multipliers.values); eprintln!("   w{w} def {:.1} work {} {ms:.0}ms", p.deficit(constraints.items)/constraints.scale.real_per_tick(), s.work/1000000); } } // KNOB
        let ms = t.elapsed().as_secs_f64() * 1e3; let found = sweep.paths.len(); // KNOB
        self.sweep_work = sweep.work.max(1);

        let capacity = (knob("POOL", 25.0) * constraints.items as f64) as usize + 2000;
        if self.pool.members.len() > capacity {
            let threshold = self.pool.quantile(capacity * 3 / 4);
            self.pool.retain(|member| member.reduced_cost < threshold);
        }
        self.pool.add(sweep.paths, constraints, columns);
        problem.work += self.pool.price(&self.multipliers.values);
        let base = bound - Scale::real_from_fixed(sweep.shortfall);
        let deficit = self.pool.deficit(constraints.items);
        if knob("V", 0.0) > 1.0 { let k = constraints.scale.real_per_tick(); eprintln!(" | T {:.3} reach {:.1} pool {} base {:.1} blur {:.1} def {:.1} short {:.1} found {found} w {width:?} work {} {ms:.1}ms", temperature/k, self.schedule.reach()/temperature, self.pool.members.len(), base/k, blur/k, deficit/k, (base-bound)/k, sweep.work/1000000); } // KNOB
        let value = base + knob("VAL", 0.5) * blur;
        let reading = Reading { value, blur, deficit, drift: 0.0, work: sweep.work };
        self.ladder.note(rung, reading);
        Ok(reading)
    }
}

impl FlowSolver for Bundle {
    fn solve(&mut self, problem: &mut FlowProblem) -> Result<Flow, FlowError> {
        let constraints = problem.constraints;
        self.pool.follow(problem.diagram, constraints);
        self.multipliers = self.multipliers.carried_to(constraints);
        let mut columns = constraints.columns();
        if !self.ladder.has_begun() {
            self.sweep(problem, &mut columns, Rung::Narrow)?;
        }
        if problem.closing {
            self.schedule.close();
        }
        let (mut reading, mut rung) = (Reading::default(), Rung::Narrow);
        for count in 1..=knob("SWEEPS", 6.0) as usize {
            let drift = self.climb(problem)?;
            rung = self.ladder.next(problem.closing);
            reading = Reading { drift, ..self.sweep(problem, &mut columns, rung)? };
            if knob("V", 0.0) > 1.0 { eprint!("   drift {:.2}", drift / reading.blur); } // KNOB
            self.schedule.adapt(reading);
            if count >= knob("MINSWEEPS", 2.0) as usize && self.schedule.is_ready(&reading) {
                break;
            }
        }
        let mut converged = self.schedule.end_round(&reading);
        if converged && rung != Rung::Complete {
            converged = self.sweep(problem, &mut columns, Rung::Complete)?.is_settled();
        }
        self.climb(problem)?;
        let carrying = self.flows().filter(|&(_, flow)| flow > 1e-4);
        let mut paths: Vec<_> =
            carrying.map(|(member, flow)| (member.path.clone(), flow)).collect();
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Flow { paths, multipliers: self.multipliers.clone(), value: reading.value, converged })
    }
}
