//! Kepler orbits around the Sun, and the transfers between them.

use std::array::from_fn;
use std::f64::consts::TAU;

use lambert_izzo::{LambertInput, RevolutionBudget, TransferWay, lambert};

/// The Sun's gravitational parameter, in km³/s².
const MU: f64 = 1.327_124_400_18e11;
const KM_PER_AU: f64 = 1.495_978_706_91e8;
const SECONDS_PER_DAY: f64 = 86_400.0;
const MAX_NEWTON_STEPS: usize = 50;
/// In km/s, for a transfer whose plane is not defined.
const IMPOSSIBLE: f64 = 1e5;

type Vector = [f64; 3];

/// Where a body is, in km, and how it moves, in km/s.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    position: Vector,
    velocity: Vector,
}

#[derive(Clone, Debug)]
pub(super) struct Orbit {
    epoch: f64,
    eccentricity: f64,
    mean_anomaly: f64,
    /// In radians a second.
    mean_motion: f64,
    /// The two half axes, the first of them towards the periapsis.
    axes: [Vector; 2],
}

impl Orbit {
    /// From the epoch as a modified Julian date, the semi-major axis in AU and the eccentricity;
    /// and in degrees the inclination, the node, the argument of periapsis and the mean anomaly.
    pub fn new([epoch, axis, eccentricity, angles @ ..]: [f64; 7]) -> Self {
        let [inclination, node, periapsis, mean_anomaly] = angles.map(f64::to_radians);
        let ((sin_i, cos_i), (sin_n, cos_n)) = (inclination.sin_cos(), node.sin_cos());
        let in_plane = |angle: f64, length: f64| {
            let (sin, cos) = angle.sin_cos();
            [cos_n * cos - sin_n * sin * cos_i, sin_n * cos + cos_n * sin * cos_i, sin * sin_i]
                .map(|part| part * length)
        };
        let major = axis * KM_PER_AU;
        let minor = major * (1.0 - eccentricity * eccentricity).sqrt();
        let axes = [in_plane(periapsis, major), in_plane(periapsis + TAU / 4.0, minor)];
        Self { epoch, eccentricity, mean_anomaly, mean_motion: (MU / major.powi(3)).sqrt(), axes }
    }

    /// At a modified Julian date.
    pub fn at(&self, date: f64) -> Motion {
        let Self { eccentricity, axes: [major, minor], .. } = *self;
        let mean = self.mean_anomaly + self.mean_motion * (date - self.epoch) * SECONDS_PER_DAY;
        let mean = mean.rem_euclid(TAU);
        // Danby's first guess, from which Newton's method converges on every ellipse.
        let mut anomaly = mean + 0.85 * eccentricity * mean.sin().signum();
        for _ in 0..MAX_NEWTON_STEPS {
            let (sin, cos) = anomaly.sin_cos();
            let error = (anomaly - eccentricity * sin - mean) / (1.0 - eccentricity * cos);
            anomaly -= error;
            if error.abs() < 1e-9 {
                break;
            }
        }
        let (sin, cos) = anomaly.sin_cos();
        let rate = self.mean_motion / (1.0 - eccentricity * cos);
        Motion {
            position: from_fn(|axis| major[axis] * (cos - eccentricity) + minor[axis] * sin),
            velocity: from_fn(|axis| rate * (minor[axis] * cos - major[axis] * sin)),
        }
    }
}

/// The km/s that it takes to leave one body and to stay with another so many `days` later, on the
/// prograde arc without a full revolution.
pub fn velocity_change(from: Motion, to: Motion, days: f64) -> f64 {
    let (r1, r2, tof) = (from.position, to.position, days * SECONDS_PER_DAY);
    let way = if r1[0] * r2[1] >= r1[1] * r2[0] { TransferWay::Short } else { TransferWay::Long };
    let input =
        LambertInput { r1, r2, tof, mu: MU, way, revolutions: RevolutionBudget::SingleOnly };
    let change = |a: Vector, b: Vector| (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt();
    lambert(&input).map_or(IMPOSSIBLE, |arcs| {
        (change(arcs.single.v1, from.velocity) + change(arcs.single.v2, to.velocity))
            .min(IMPOSSIBLE)
    })
}
