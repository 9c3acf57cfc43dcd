//! First approximations: circles from the Newton polygon, then Aberth's iteration in doubles.

use num_complex::Complex64;
use rug::Float;

use crate::algebra::poly::{Poly, Scalar};
use crate::number::{CBall, Mag};

/// Coefficients and roots within this many binades of 1 are safe in doubles.
const RANGE: f64 = 400.0;
const SWEEPS: usize = 100;

/// One point for each root of `poly`, whose constant term is not zero.
pub(super) fn approximations(poly: &Poly<Scalar>) -> Vec<CBall> {
    let n = poly.degree();
    if n < 2 {
        return Vec::new();
    }
    let terms: Vec<(usize, Float)> =
        poly.terms().map(|(k, c)| (k, c.to_ball(53).into_mid())).collect();
    let heights: Vec<(usize, f64)> =
        terms.iter().map(|(k, c)| (*k, Mag::above(c).log2())).collect();
    let mut points = circles(&heights);

    // In the variable x / 2^unit the roots have a geometric mean near 1.
    let unit = ((heights[0].1 - heights[heights.len() - 1].1) / n as f64).round();
    let level = |&(k, height): &(usize, f64)| height + k as f64 * unit;
    let top = heights.iter().map(level).fold(f64::MIN, f64::max);
    let ends = level(&heights[0]).min(level(&heights[heights.len() - 1]));
    if top - ends < 2.0 * RANGE && points.iter().all(|(_, size)| (size - unit).abs() < RANGE) {
        let shift = |k: usize| (k as f64 * unit - top) as i32;
        let scaled: Vec<(usize, f64)> =
            terms.iter().map(|(k, c)| (*k, (c.clone() << shift(*k)).to_f64())).collect();
        let mut z: Vec<Complex64> =
            points.iter().map(|(z, size)| z * (size - unit).exp2()).collect();
        iterate(&scaled, &mut z);
        points = z.into_iter().map(|z| (z, unit)).collect();
    }
    points.into_iter().map(point).collect()
}

/// `z` times 2^`size`.
pub(super) fn point((z, size): (Complex64, f64)) -> CBall {
    let part = |x: f64| Float::with_val(53, x * size.fract().exp2()) << size as i32;
    CBall::disc(part(z.re), part(z.im), Mag::ZERO)
}

/// Directions with the logarithms of their radii. An edge of the upper hull of (k, log|a_k|) that
/// spans m powers stands for m roots, of the size that its slope gives.
pub(super) fn circles(heights: &[(usize, f64)]) -> Vec<(Complex64, f64)> {
    let slope = |a: (usize, f64), b: (usize, f64)| (b.1 - a.1) / (b.0 - a.0) as f64;
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for &point in heights {
        while matches!(hull[..], [.., a, b] if slope(a, b) <= slope(b, point) + 0.01) {
            hull.pop();
        }
        hull.push(point);
    }
    let mut points = Vec::new();
    for edge in hull.windows(2) {
        let count = edge[1].0 - edge[0].0;
        // The offset keeps the points off the real axis and out of conjugate pairs.
        let offset = 0.237 + 0.382 * edge[0].0 as f64;
        let angle = |j: usize| std::f64::consts::TAU * (j as f64 + offset) / count as f64;
        points.extend((0..count).map(|j| (Complex64::cis(angle(j)), -slope(edge[0], edge[1]))));
    }
    points
}

fn iterate(terms: &[(usize, f64)], z: &mut [Complex64]) {
    let n = z.len();
    let reversed: Vec<(usize, f64)> = terms.iter().rev().map(|&(k, c)| (n - k, c)).collect();
    let mut active: Vec<usize> = (0..n).collect();
    for _ in 0..SWEEPS {
        active.retain(|&i| {
            crate::budget::stop_if_abandoned();
            // z p'/p; outside the unit circle it comes from the reversed polynomial at 1/z.
            let ratio = match z[i].norm_sqr() <= 1.0 {
                true => log_slope(terms, z[i]),
                false => log_slope(&reversed, z[i].inv()).map(|r| n as f64 - r),
            };
            let Some(ratio) = ratio else { return false };
            let others: Complex64 = (0..n).filter(|&j| j != i).map(|j| (z[i] - z[j]).inv()).sum();
            let next = z[i] - (ratio / z[i] - others).inv();
            let usable = next.is_finite() && next.norm_sqr() > 0.0 && next != z[i];
            if usable {
                z[i] = next;
            }
            usable
        });
    }
}

/// z p'(z) / p(z), or `None` where p(z) is lost in its rounding errors.
fn log_slope(terms: &[(usize, f64)], z: Complex64) -> Option<Complex64> {
    let (mut value, mut slope, mut size) = (Complex64::ZERO, Complex64::ZERO, 0.0);
    let (mut power, mut last) = (Complex64::ONE, 0);
    for &(k, c) in terms {
        power *= if k == last + 1 { z } else { z.powu((k - last) as u32) };
        let term = power * c;
        (value, slope, last) = (value + term, slope + term * k as f64, k);
        size += term.l1_norm() * (k as f64 + 2.0).sqrt();
    }
    (value.l1_norm() > 2.0 * f64::EPSILON * size).then(|| slope.fdiv(value))
}
