//! A rational integral far beyond all poles, or far inside them, from the series in 1/x or x.
//!
//! There the terms of the antiderivative cancel by as many digits as the power of x that f
//! follows, which can be millions. The series loses none. Write f = x^n P(t)/Q(t), and take a
//! radius r within which Q stays above half of Q(0). Then |P/Q| <= M there, and the terms from
//! the N-th on sum to at most 2 M (t/r)^N for t <= r/2.

use crate::algebra::poly::{Poly, Scalar};
use crate::number::{Ball, Mag};
use crate::rational::RationalFn;
use crate::rational::divide_series;

/// The series is used only if it needs no more terms than this.
const MOST_TERMS: f64 = 100.0;

/// The integral from `a` to `b`, where `None` is infinite, if the series serves at `prec` bits.
/// The integral must converge.
pub(super) fn integrate(
    f: &RationalFn,
    a: Option<&Ball>,
    b: Option<&Ball>,
    prec: u32,
) -> Option<Ball> {
    let sign = |x: Option<&Ball>, infinite: bool| x.map_or(infinite, Ball::is_positive);
    let least = [a, b].into_iter().flatten().map(Ball::least).reduce(Mag::min)?;
    let most = a.zip(b).map_or(Mag::INFINITY, |(a, b)| a.mag().max(b.mag()));
    let tail =
        (sign(a, false) == sign(b, true)).then(|| Series::new(f, true, Mag::ONE / least, prec));
    let series = tail.flatten().or_else(|| Series::new(f, false, most, prec))?;

    // The integral of x^power; a logarithm for -1. Across a pole at 0, its finite part.
    let moment = |power: i64| {
        let at = |x: Option<&Ball>| match x {
            Some(x) if power == -1 => x.abs().log(),
            Some(x) => x.powi(power + 1).div_i64(power + 1),
            None => Ball::zero(prec),
        };
        &at(b) - &at(a)
    };
    let powers = (0..).map(|k| series.power + series.step * k);
    let terms = series.coefficients.iter().zip(powers).map(|(c, power)| c * &moment(power));
    let sum = terms.fold(Ball::zero(prec), |sum, term| &sum + &term);
    // The remainder is at most `bound` times |x|^next, whose integral is at most this.
    let next = series.power + series.step * series.coefficients.len() as i64;
    let reach = match series.step {
        1 if next >= 0 => most.powi(next as u64 + 1).mul_pow2(1),
        -1 if next < -1 => (Mag::ONE / least).powi((-next - 1) as u64),
        _ => return None,
    };
    Some(sum.widened(series.bound * reach))
}

/// f as the sum of `coefficients[k] * x^(power + step k)`.
struct Series {
    power: i64,
    step: i64,
    coefficients: Vec<Ball>,
    /// 2 M / r^N.
    bound: Mag,
}

impl Series {
    /// The series in t = 1/x or t = x, for |t| up to `reach`.
    fn new(f: &RationalFn, tail: bool, reach: Mag, prec: u32) -> Option<Series> {
        let in_t = |poly: &Poly<Scalar>| {
            let lowest = poly.terms().next()?.0;
            let mut balls = poly.to_balls(prec).split_off(lowest);
            if tail {
                balls.reverse();
            }
            Some((if tail { poly.degree() } else { lowest } as i64, balls))
        };
        let ((m, mut top), (n, bottom)) = (in_t(&f.numerator)?, in_t(&f.denominator)?);
        // Each term of a polynomial is at most 4^-k of its first within this radius.
        let radius = |poly: &[Ball]| {
            let limit =
                |(c, k): (&Ball, u32)| (poly[0].least().log2() - c.mag().log2()) / f64::from(k);
            poly[1..].iter().zip(1..).map(limit).fold(f64::INFINITY, f64::min).floor() - 2.0
        };
        let radius = radius(&top).min(radius(&bottom)).min(reach.log2().ceil() + f64::from(prec));
        let count = (f64::from(prec) / (radius - reach.log2())).ceil() + 1.0;
        if !(reach.is_finite()
            && (1.0..=MOST_TERMS).contains(&count)
            && radius >= reach.log2() + 2.0)
        {
            return None;
        }
        let bound = (top[0].mag() / bottom[0].least()).mul_pow2(2 - (radius * count) as i64);
        top.resize(count as usize, Ball::zero(prec));
        let step = if tail { -1 } else { 1 };
        Some(Series { power: m - n, step, coefficients: divide_series(&top, &bottom), bound })
    }
}
