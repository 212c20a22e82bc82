//! Checks of solutions and certificates, in the user's units.

use std::ops::RangeInclusive;
use std::path::Path;

use colim_core::{Limits, Stop};
use colim_instance::Text;
use colim_problems::Problem;
use colim_verify::{Certificate, Rejection};
use rayon::ThreadPoolBuilder;
use serde::Serialize;

use crate::units::Units;
use crate::{Error, Instance, Options};

/// Published costs for unrounded distances are off by up to a third of this.
const STATED_COST_TOLERANCE: f64 = 0.001;

/// What a check has found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The name of the instance.
    pub instance: String,
    /// The kind of problem: as in an [`Outcome`](crate::Outcome).
    pub problem: String,
    /// What was checked: a `solution` or a `certificate`.
    pub proof: String,
    /// Whether it has passed.
    pub accepted: bool,
    /// Why not.
    pub reason: Option<String>,
    /// What an accepted certificate proves: no solution costs less. Where the problem maximises,
    /// what an accepted solution is worth.
    pub lower_bound: Option<f64>,
    /// The cost of an accepted solution. Where the problem maximises, what an accepted certificate
    /// proves: no solution is worth more.
    pub upper_bound: Option<f64>,
    /// The fleet rule under which it was checked.
    pub fleet: String,
    /// The rounding rule.
    pub rounding: String,
    /// With a drone: its rules.
    pub drone_rules: Option<String>,
    /// The time that the check took.
    pub seconds: f64,
}

/// Checks the solution or the certificate in the file `proof`. The contents tell which it is.
///
/// A proof that does not pass is a [`Verdict`], not an error. A file that cannot be read is one.
/// Of the `options`, the threads, the limits and the interrupt flag count; a check that is cut
/// short does not pass.
pub fn verify(
    instance: &Instance,
    proof: impl AsRef<Path>,
    options: &Options,
) -> Result<Verdict, Error> {
    judge(&*instance.problem, options, instance.read_proof(proof.as_ref())?)
}

/// Like [`verify`], for the text of a solution or a certificate.
pub fn verify_text(instance: &Instance, proof: &str, options: &Options) -> Result<Verdict, Error> {
    judge(&*instance.problem, options, Text::decode("the proof", proof.as_bytes())?)
}

fn judge(problem: &dyn Problem, options: &Options, text: Text) -> Result<Verdict, Error> {
    let limits = options.limits();
    let is_certificate = text.as_str().trim_start().starts_with('{');
    let result = if is_certificate {
        let pool = ThreadPoolBuilder::new().num_threads(options.threads).build();
        let pool = pool.map_err(|error| Error::Solver(error.to_string()))?;
        pool.install(|| check_certificate(problem, &text, &limits))
            .map_err(|rejection| rejection.to_string())
    } else {
        check_solution(problem, &text)?
    };
    let (about, value) = (problem.about(), result.as_ref().ok().copied());
    let is_lower = is_certificate != problem.maximises();
    Ok(Verdict {
        instance: about.name,
        problem: about.problem,
        proof: if is_certificate { "certificate" } else { "solution" }.into(),
        accepted: result.is_ok(),
        reason: result.err(),
        lower_bound: value.filter(|_| is_lower),
        upper_bound: value.filter(|_| !is_lower),
        fleet: about.fleet.to_string(),
        rounding: about.rounding.to_string(),
        drone_rules: about.drone_rules,
        seconds: limits.elapsed().as_micros() as f64 / 1e6,
    })
}

fn check_certificate(
    problem: &dyn Problem,
    text: &Text,
    limits: &Limits,
) -> Result<f64, Rejection> {
    let goes_on = || {
        limits.check().map_err(|stop| {
            Rejection::Unfinished(match stop {
                Stop::Time => "has reached its time limit",
                Stop::Memory => "has reached its memory limit",
                Stop::Interrupted => "was interrupted",
            })
        })
    };
    let certificate = Certificate::parse(text.as_str())?;
    let certifier = problem.certifier().ok_or(Rejection::NoChecker)?;
    let is_for_another =
        |checked: &Result<_, _>| matches!(checked, Err(Rejection::OtherSubject { .. }));
    let mut checked = certifier.verify(&certificate, &goes_on);
    if is_for_another(&checked)
        && let Some(earlier) = certifier.in_earlier_ticks()
    {
        let again = earlier.verify(&certificate, &goes_on);
        checked = if is_for_another(&again) { checked } else { again };
    }
    let ticks_per_unit = certificate.subject.ticks_per_unit as f64;
    let units = Units { ticks_per_unit, ..Units::of(problem, None) };
    checked.map(|()| match certifier.total_prize() {
        Some(total) => units.upper(total.saturating_sub(certificate.bound.max(0))),
        None => units.lower(certificate.bound),
    })
}

fn check_solution(problem: &dyn Problem, text: &Text) -> Result<Result<f64, String>, Error> {
    let (solution, stated) = problem.parse_solution(text)?;
    let agreeing = stated.map(|stated| ticks_agreeing_with(stated, &Units::of(problem, None)));
    Ok(match (colim_verify::solution(problem.ticks_of(&solution), agreeing), stated) {
        (Ok(_), _) => Ok(problem.cost_of(&solution)?),
        (Err(Rejection::WrongCost), Some(stated)) => Err(format!(
            "the stated cost is {stated}, but it costs {}",
            problem.cost_of(&solution)?
        )),
        (Err(rejection), _) => Err(rejection.to_string()),
    })
}

/// A cost that is an exact decimal must be stated exactly, and any other to the digits given.
fn ticks_agreeing_with(stated: f64, units: &Units) -> RangeInclusive<i64> {
    let ticks = |cost: f64| cost * units.ticks_per_unit;
    if units.lost_ticks == 0 && units.ticks_per_unit.log10().fract() == 0.0 {
        let noise = 0.01 + ticks(stated).abs() * f64::EPSILON;
        return (ticks(stated) - noise).ceil() as i64..=(ticks(stated) + noise).floor() as i64;
    }
    let places = stated.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
    let tolerance = STATED_COST_TOLERANCE.max(0.5 / 10f64.powi(places as i32));
    let lost = if units.maximises { [0, units.lost_ticks] } else { [units.lost_ticks, 0] };
    let [least, most] = [ticks(stated - tolerance).ceil(), ticks(stated + tolerance).floor()];
    (least as i64).saturating_sub(lost[0])..=(most as i64).saturating_add(lost[1])
}
