//! How many digits survive when the numbers of a formula are rounded.
//!
//! Clustered poles have large residues of opposite sign, and the roots of a merged polynomial can
//! be very sensitive to its coefficients, so right digits do not always make a right formula. The
//! slope of the rounded formula is therefore compared with the integrand beside the most crowded
//! poles, and a tenth of their size away. This is an estimate; `errors` has the proofs.

use num_complex::Complex64;

use super::errors::{Difference, Measure, Region};
use super::group::Kind;
use super::numeric::Solution;
use super::poles::Pole;
use super::rounding::Rounding;
use crate::Result;
use crate::algebra::poly::{Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::number::{Ball, Mag};

const POLES_TRIED: usize = 6;

/// The right digits of the slope at the worst of the points tried; none if rounding gives the
/// argument of a logarithm a real root, or takes one away.
pub(super) fn right_digits(solution: &Solution, rounding: Rounding) -> Result<f64> {
    let right = right_in_slope(solution, rounding);
    Ok(if keeps_real_roots(solution, rounding)? { right } else { right.min(0.0) })
}

fn keeps_real_roots(solution: &Solution, rounding: Rounding) -> Result<bool> {
    let mut count = 0;
    for part in solution.parts.iter().filter(|part| part.kind != Kind::Atan) {
        let printed = part.argument.map(|c| rounding.printed(c));
        if printed.gcd(&printed.derivative()).degree() > 0 {
            return Ok(false);
        }
        let real = Roots::new(&printed, 32)?.real().len();
        if real > 0 && part.kind == Kind::Log {
            return Ok(false);
        }
        count += real;
    }
    Ok(count == solution.poles.iter().filter(|pole| pole.is_real && pole.residue.is_some()).count())
}

fn right_in_slope(solution: &Solution, rounding: Rounding) -> f64 {
    let difference = Difference::new(solution, rounding);
    let relative_error = |x: Ball| {
        let x = Ball::exact(x.into_mid());
        let power = |product: Mag, (v, m): &(Poly<Scalar>, usize)| {
            product * v.at(&x).least().powi(*m as u64)
        };
        let below = solution.algebra.factors.iter().fold(Mag::ONE, power);
        let error = difference.on(&Region::point(x.mid()), Measure::Backward);
        error.least() * below / solution.algebra.f.numerator.at(&x).mag()
    };
    let mut worst = Mag::ZERO;
    for (pole, gap) in crowded(&solution.poles) {
        let ball = |size: Mag| Ball::exact(size.to_float()).with_prec(solution.bits);
        let (centre, step) = (pole.root.re(), ball(gap * Mag::from_f64(0.3719)));
        let side = if centre.is_negative() { -1 } else { 1 };
        let away = [0.9137, 1.0913]
            .map(|ratio| ball(pole.root.mag() * Mag::from_f64(ratio)).mul_i64(side));
        // One point of a pair may fall where the integrand is nearly zero.
        for pair in [[&centre - &step, &centre + &step], away] {
            let errors = pair.map(relative_error).into_iter().filter(|error| error.is_finite());
            worst = worst.max(errors.reduce(Mag::min).unwrap_or(Mag::ZERO));
        }
    }
    -worst.log2() * std::f64::consts::LOG10_2
}

/// The poles that are nearest another for their size, with that distance.
fn crowded(poles: &[Pole]) -> Vec<(&Pole, Mag)> {
    let rough: Vec<Complex64> = poles
        .iter()
        .map(|p| Complex64::new(p.root.mid().0.to_f64(), p.root.mid().1.to_f64()))
        .collect();
    let distance = |i: usize, j: usize| match (rough[i] - rough[j]).l1_norm() {
        d if d.is_normal() && d > 1e-7 * rough[i].l1_norm() => Mag::from_f64(d),
        _ => (&poles[i].root - &poles[j].root).mag(),
    };
    let upper =
        (0..poles.len()).filter(|&i| *poles[i].root.mid().1 >= 0 && !poles[i].root.contains_zero());
    let gap = |i: usize| {
        (0..poles.len())
            .filter(|&j| j != i)
            .map(|j| distance(i, j))
            .fold(poles[i].root.mag(), Mag::min)
    };
    let mut gaps: Vec<(&Pole, Mag)> = upper.map(|i| (&poles[i], gap(i))).collect();
    let crowding = |(pole, gap): &(&Pole, Mag)| (*gap / pole.root.mag()).log2();
    gaps.sort_by(|a, b| crowding(a).total_cmp(&crowding(b)));
    gaps.truncate(POLES_TRIED);
    gaps
}
