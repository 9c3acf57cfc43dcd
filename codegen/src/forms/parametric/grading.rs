//! How long the runtime's panels may be, from the degrees alone.
//!
//! The error of the G-point Gauss rule on q(x) / (x - z)^d is a residue at z. With z on the ellipse
//! of semi-axis kappa, rho = kappa + sqrt(kappa^2 - 1) and q of degree n, it is at most about
//!
//! ```text
//! pi (n + 1) C(2G + d, d - 1) kappa^d (kappa^2 - 1)^((1 - d)/2) rho^(n - 2G - 1)
//! ```
//!
//! times the integral of |f|. Poles that lie apart do less harm than those that coincide. Only
//! correctly rounded operations are used, so the source is the same on every machine.

use fpint_runtime::v1::params::Grading;

pub(super) const TRUNCATION: f64 = 16.0 * f64::EPSILON;

/// The least kappa, to 1%, at which the error is small enough; if there is a useful one.
pub(super) fn kappa(points: usize, zeros: usize, poles: usize) -> Option<f64> {
    let error = |kappa: f64| {
        let minor = (kappa * kappa - 1.0).sqrt();
        let start = std::f64::consts::PI * (zeros + 1) as f64 * kappa;
        let order =
            |error: f64, k: usize| error * (2 * points + 1 + k) as f64 / k as f64 * kappa / minor;
        (zeros..=2 * points).fold((1..poles).fold(start, order), |error, _| error / (kappa + minor))
    };
    let candidates = std::iter::successors(Some(1.5), |kappa| Some(kappa * 1.01));
    candidates.take_while(|&kappa| kappa < 1e6).find(|&kappa| error(kappa) <= TRUNCATION)
}

/// For a numerator and a denominator of these degrees, and so many factors with their repeats.
pub(super) fn grading(zeros: usize, poles: usize, factors: usize) -> Grading {
    let degree = zeros + poles;
    let models = [(zeros, poles), (0, degree)];
    let [cells, short, long] = [4, 8, 16].map(|points| models.map(|(n, d)| kappa(points, n, d)));
    let rule = |kappa: Option<f64>| kappa.map_or([1.0, 0.0], |k| [k, 2.0 / (k * k - 1.0)]);
    // A step is 2 d / (kappa - 1) at best for the long rule, and there the short one gains least.
    let shares =
        (0..2).filter_map(|i| Some((long[i]? - 1.0) / (short[i].unwrap_or(f64::INFINITY) - 1.0)));
    let reach = (1..(960 / (degree + 1)).min(300)).skip(1).fold(1.0, |reach, _| 2.0 * reach);
    // A factor of 3.5 keeps the roots well outside; each repeat of a factor adds a little.
    let lead_to_the_eighth = (0..3).fold(3.5 + 0.25 * factors as f64, |x, _| x * x);
    Grading {
        panels: long.map(rule),
        cells: cells.map(rule),
        short: shares.fold(1.0, f64::min),
        tail: kappa(16, poles.saturating_sub(2), poles).map_or(1e300, |kappa| 0.5 * (kappa + 1.0)),
        finest: 1.0 / reach,
        reach,
        lead: f64::from((lead_to_the_eighth as u64).ilog2() + 1) / 8.0,
        rounding: 2.0 * TRUNCATION + 8.0 * f64::EPSILON * degree as f64,
    }
}
