//! How many digits of f survive in the slope of an antiderivative whose numbers are rounded.
//!
//! Partial fractions cancel wherever f is far smaller than its terms: beside a cluster of poles,
//! and as well far from any pole, as for a Pade approximant near the origin. So the slope is tried
//! beside the poles, the most crowded first, and on a geometric ladder through all the scales of
//! the poles and zeros. Digits are spared only where f is negligible: beside a real zero, and in a
//! tail once f has fallen well below its size at the outermost pole. This is an estimate.

use num_complex::Complex64;

use super::Algebra;
use crate::algebra::poly::{Poly, Scalar};
use crate::number::{Ball, CBall, Mag};
use crate::{Result, limits};

/// The points of each kind, times the degree; but there are never fewer than [`FEWEST_POINTS`].
const POINT_WORK: usize = 10_000;
const FEWEST_POINTS: usize = 12;

/// The digits that may be lost before more are printed: five, less a margin for sampling.
const SPARE_DIGITS: f64 = 4.5;

/// Points of the real line, each with the size of f beside which an error there is judged.
pub(crate) struct Samples {
    points: Vec<(Ball, Mag)>,
    wanted: usize,
}

impl Samples {
    /// For a formula of `wanted` digits. The points have `bits` bits.
    pub fn new(algebra: &Algebra, poles: &[CBall], bits: u32, wanted: usize) -> Samples {
        let degree = poles.len().max(algebra.f.numerator.degree()).max(1);
        let count = (POINT_WORK / degree).max(FEWEST_POINTS);
        let point = |size: Mag| Ball::exact(size.to_float()).with_prec(bits);
        let mut points = Vec::new();
        for (pole, gap) in crowded(poles).into_iter().take(count / 2) {
            let step = point(gap * Mag::from_f64(0.3719));
            points.extend([&pole.re() - &step, &pole.re() + &step]);
        }
        let scales = poles.iter().filter(|pole| !pole.contains_zero()).map(|p| p.mag().log2());
        let scales: Vec<f64> = scales.chain(scales_of_roots(&algebra.f.numerator)).collect();
        let low = scales.iter().copied().reduce(f64::min).unwrap_or(0.0) - 4.0;
        let high = scales.iter().copied().reduce(f64::max).unwrap_or(0.0) + 8.0;
        let steps = ((2.0 * (high - low)) as usize).min(count / 2);
        for k in 0..steps {
            let log = low + (high - low) * (k as f64 + 0.2371) / steps as f64;
            let x = point(Mag::from_f64((log - log.floor()).exp2()).mul_pow2(log.floor() as i64));
            points.extend([-&x, x]);
        }

        // A ten-thousandth is negligible, or more than that in a formula of few digits.
        let negligible = 0.1_f64.powf((wanted as f64 * 4.0 / 15.0).min(4.0));
        let zeros = algebra.f.numerator.square_free();
        let size = |x: &Ball| size(algebra, &zeros, poles, x, negligible);
        let outermost = poles.iter().map(CBall::mag).fold(Mag::ZERO, Mag::max);
        let edge = point(outermost * Mag::from_f64(1.0 + 1.0 / poles.len().max(1) as f64));
        let floors = [size(&edge), size(&-&edge)].map(|size| size * Mag::from_f64(negligible));
        let judged = |x: Ball| {
            let x = Ball::exact(x.into_mid());
            let floor = floors[usize::from(x.is_negative())];
            let in_tail = x.mag() > edge.mag() && floor.is_finite();
            let size = if in_tail { size(&x).max(floor) } else { size(&x) };
            (x, size)
        };
        Samples { points: points.into_iter().map(judged).collect(), wanted }
    }

    /// The right digits at the worst point, where `error` is that of the slope.
    pub fn right_digits(&self, error: impl Fn(&Ball) -> Mag) -> f64 {
        let errors = self.points.iter().map(|(x, size)| error(x) / *size);
        let worst = errors.filter(|error| error.is_finite()).fold(Mag::ZERO, Mag::max);
        -worst.log2() * std::f64::consts::LOG10_2
    }

    /// The digits to print in the place of `digits`, if those leave too few `right`.
    pub fn more_digits(&self, digits: usize, right: f64) -> Result<Option<usize>> {
        if right > (self.wanted as f64 - SPARE_DIGITS).max(0.0) {
            return Ok(None);
        }
        let more = digits + ((self.wanted as f64 - right) as usize).max(1);
        limits::check_digits(more).map(|()| Some(more))
    }
}

/// |f(x)|, with each factor of the numerator kept from falling to a `negligible` part of what it is
/// a pole's distance from its zero.
fn size(
    algebra: &Algebra,
    zeros: &[(Poly<Scalar>, usize)],
    poles: &[CBall],
    x: &Ball,
    negligible: f64,
) -> Mag {
    let distances = poles.iter().map(|pole| (pole - &CBall::real(x.clone())).mag());
    let reach = distances.reduce(Mag::min).unwrap_or(x.mag());
    let above = zeros.iter().fold(algebra.f.numerator.leading().to_ball(64).mag(), |p, (v, m)| {
        let share = Mag::from_f64(negligible.powf(1.0 / *m as f64));
        p * v.at(x).mag().max(share * reach * v.derivative().at(x).mag()).powi(*m as u64)
    });
    algebra.factors.iter().fold(above, |size, (v, m)| size / v.at(x).least().powi(*m as u64))
}

/// The binary logarithms of the least and the greatest size of a root other than 0, roughly: the
/// outer slopes of Newton's polygon.
fn scales_of_roots(poly: &Poly<Scalar>) -> impl Iterator<Item = f64> {
    let log = |(k, c): (usize, &Scalar)| (k as f64, c.to_ball(64).mag().log2());
    let terms: Vec<_> = poly.terms().map(log).collect();
    let slopes = |end: Option<&(f64, f64)>| {
        let (j, a) = end.copied().unwrap_or_default();
        terms.iter().filter(move |term| term.0 != j).map(move |(k, b)| (a - b) / (k - j))
    };
    let least = slopes(terms.first()).reduce(f64::min);
    least.into_iter().chain(slopes(terms.last()).reduce(f64::max))
}

/// The poles on and above the axis, each with its distance from the nearest other; those come
/// first for which that is least beside their size.
fn crowded(poles: &[CBall]) -> Vec<(&CBall, Mag)> {
    let rough: Vec<Complex64> =
        poles.iter().map(|p| Complex64::new(p.mid().0.to_f64(), p.mid().1.to_f64())).collect();
    let distance = |i: usize, j: usize| match (rough[i] - rough[j]).l1_norm() {
        d if d.is_normal() && d > 1e-7 * rough[i].l1_norm() => Mag::from_f64(d),
        _ => (&poles[i] - &poles[j]).mag(),
    };
    let upper = (0..poles.len()).filter(|&i| *poles[i].mid().1 >= 0 && !poles[i].contains_zero());
    let gap = |i: usize| {
        (0..poles.len()).filter(|&j| j != i).map(|j| distance(i, j)).fold(poles[i].mag(), Mag::min)
    };
    let mut gaps: Vec<(&CBall, Mag)> = upper.map(|i| (&poles[i], gap(i))).collect();
    let crowding = |(pole, gap): &(&CBall, Mag)| (*gap / pole.mag()).log2();
    gaps.sort_by(|a, b| crowding(a).total_cmp(&crowding(b)));
    gaps
}
