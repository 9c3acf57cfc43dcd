//! The closed form: a rational integrand as a polynomial and partial fractions, each term
//! integrated over [a, b] directly, so that no two values of an antiderivative are subtracted.
//!
//! With z = x - r, a pole gives the real part of c log(z(b)/z(a)) + Q(1/z(a)) - Q(1/z(b)), for a
//! polynomial Q. Each term keeps its relative accuracy, but terms can cancel one another, so the
//! error bound is a multiple of their sizes. The multiples come from counting roundings to first
//! order, with libm good to one ulp. No FMA is used, so there is one path for every CPU.
//! `codegen/kernels/closed/closed.h` is the twin of this file.

pub(crate) mod weighted;

use crate::math::{atan2, hypot, log, log1p, sqrt};
use crate::{Estimate, Kernel, Status};

/// Added to a size, this makes eps times the size cover an underflow too.
const TINY: f64 = f64::MIN_POSITIVE;

/// Squares and quotients between these keep all their bits.
const SMALL: f64 = 1e-290;
const LARGE: f64 = 1e290;

/// A real pole, or the upper one of a conjugate pair, whose coefficients then count twice.
#[derive(Clone, Copy, Debug)]
pub struct Pole {
    /// The real part, as the nearest double and the rest.
    pub re: [f64; 2],
    /// Zero or positive.
    pub im: f64,
    /// At least 1.
    pub order: usize,
}

/// An evaluator in the closed form.
#[derive(Clone, Copy, Debug)]
pub struct Closed<'a> {
    /// The least and the greatest limit.
    pub domain: [f64; 2],
    /// The integral towards -inf and +inf where it diverges, else 0.
    pub tails: [f64; 2],
    /// The greatest modulus of a pole, roughly.
    pub radius: f64,
    /// The antiderivative of the polynomial part: coefficients of x, x², ...
    pub polynomial: &'a [f64],
    /// Each pole once.
    pub poles: &'a [Pole],
    /// For each pole in turn, `order` complex numbers: c, then Q's coefficients of t, t², ...
    pub coefficients: &'a [[f64; 2]],
}

/// A value, and a bound on its error in eps.
type Bounded = (f64, f64);

/// A limit as seen from a pole: x - r is `along - i im`, and its inverse `unit / modulus`.
#[derive(Clone, Copy)]
struct Limit {
    x: f64,
    along: f64,
    modulus: f64,
    unit: [f64; 2],
}

/// Both limits as seen from a pole.
struct Limits {
    a: Limit,
    b: Limit,
    near: f64,
    far: f64,
    /// (b - a) / far.
    width: f64,
}

impl Pole {
    /// x - Re r. Its sign is exact, and it is zero only at the pole.
    #[inline(always)]
    fn offset(&self, x: f64) -> f64 {
        (x - self.re[0]) - self.re[1]
    }

    #[inline(always)]
    fn limit(&self, x: f64) -> Limit {
        let along = self.offset(x);
        if self.im == 0.0 || x.is_infinite() {
            return Limit { x, along, modulus: along.abs(), unit: [1f64.copysign(along), 0.0] };
        }
        let square = along * along + self.im * self.im;
        let modulus =
            if square > SMALL && square < LARGE { sqrt(square) } else { hypot(along, self.im) };
        Limit { x, along, modulus, unit: [along / modulus, self.im / modulus] }
    }

    #[inline(always)]
    fn limits(&self, a: f64, b: f64) -> Limits {
        let (from, to) = (self.limit(a), self.limit(b));
        let (near, far) = (from.modulus.min(to.modulus), from.modulus.max(to.modulus));
        let width = if far.is_infinite() {
            1.0
        } else if (b - a).is_infinite() {
            b / far - a / far
        } else {
            (b - a) / far
        };
        Limits { a: from, b: to, near, far, width }
    }

    /// What a real pole adds to the integral over a < b: 0 if finite, else an infinity or NaN.
    fn divergence(&self, coefficients: &[[f64; 2]], a: f64, b: f64, pv: bool) -> f64 {
        let (from, to) = (self.offset(a), self.offset(b));
        if self.im != 0.0 || from > 0.0 || to < 0.0 {
            return 0.0;
        }
        if pv && from < 0.0 && to > 0.0 {
            // The two sides of an odd power cancel; the highest even power decides.
            let even = coefficients.iter().skip(1).step_by(2).rev().find(|c| c[0] != 0.0);
            return even.map_or(0.0, |c| c[0] * f64::INFINITY);
        }
        let right = coefficients[self.order - 1][0] * f64::INFINITY;
        let left = if self.order % 2 == 1 { -right } else { right };
        (if from < 0.0 { left } else { 0.0 }) + (if to > 0.0 { right } else { 0.0 })
    }
}

/// log(p / q), to a few eps absolute, where the quotient may leave the range of doubles.
#[inline(always)]
fn log_quotient(p: f64, q: f64) -> f64 {
    let quotient = p / q;
    if quotient > SMALL && quotient < LARGE { log(quotient) } else { log(p) - log(q) }
}

#[inline(always)]
fn times(x: [f64; 2], y: [f64; 2]) -> [f64; 2] {
    [x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]]
}

/// log(|z(b)| / |z(a)|) at finite limits. Where the moduli are close, their difference is
/// (b - a)(Re z(a) + Re z(b)) / (|z(a)| + |z(b)|), which does not cancel as b nears a.
#[inline(always)]
fn log_moduli(limits: &Limits) -> f64 {
    let ratio = limits.near / limits.far;
    if ratio < 0.5 {
        return log_quotient(limits.b.modulus, limits.a.modulus);
    }
    let gap =
        limits.width * (limits.a.along / limits.far + limits.b.along / limits.far) / (1.0 + ratio);
    log1p(gap.abs() / ratio).copysign(gap)
}

/// Q(u) - Q(v) at u = 1/z(a), v = 1/z(b): u - v is (b - a) u v, and the divided difference comes
/// from Horner's rule at u feeding Horner's rule at v.
#[inline(always)]
fn powers(q: &[[f64; 2]], limits: &Limits) -> Bounded {
    let (a, b) = (limits.a, limits.b);
    let (u, v) = (a.unit.map(|t| t / a.modulus), b.unit.map(|t| t / b.modulus));
    let (u_size, v_size) = (1.0 / a.modulus + TINY, 1.0 / b.modulus + TINY);
    let (mut inner, mut outer, mut inner_size, mut size) = ([0.0; 2], [0.0; 2], 0.0, 0.0);
    for c in q.iter().rev() {
        let (s, t) = (times(inner, u), times(outer, v));
        inner = [s[0] + c[0], s[1] + c[1]];
        outer = [t[0] + inner[0], t[1] + inner[1]];
        inner_size = inner_size * u_size + (c[0].abs() + c[1].abs() + TINY);
        size = size * v_size + inner_size;
    }
    let value = limits.width / limits.near * times(times(a.unit, b.unit), outer)[0];
    let size = ((limits.width + TINY) / limits.near + TINY) * size;
    (value, (20.0 + 10.0 * q.len() as f64) * size)
}

impl Closed<'_> {
    /// log(|z| / s) at the finite limit of an infinite range, and a size for its error. Where the
    /// integral converges the c sum to zero, so any s common to all poles will do; far from them,
    /// s = |x| keeps each term small.
    #[inline(always)]
    fn log_to_infinity(&self, pole: &Pole, limit: &Limit) -> Bounded {
        if limit.x.abs() <= 2.0 * self.radius {
            return (log_quotient(limit.modulus, self.radius), 1.0);
        }
        let (re, im) = (pole.re[0] / limit.x, pole.im / limit.x);
        (0.5 * log1p(re * (re - 2.0) + im * im), re.abs() + im.abs())
    }

    /// Re(c log(z(b) / z(a))). The angle is that between the two directions, in [0, pi].
    #[inline(always)]
    fn logarithm(&self, pole: &Pole, c: [f64; 2], limits: &Limits) -> Bounded {
        let (a, b) = (&limits.a, &limits.b);
        let (real, slack) = if c[0] == 0.0 || limits.near.is_infinite() {
            (0.0, 0.0)
        } else if a.x.is_infinite() {
            self.log_to_infinity(pole, b)
        } else if b.x.is_infinite() {
            let (real, slack) = self.log_to_infinity(pole, a);
            (-real, slack)
        } else {
            (log_moduli(limits), limits.width)
        };
        let angle = if c[1] == 0.0 {
            0.0
        } else {
            let cosine = a.unit[0] * b.unit[0] + a.unit[1] * b.unit[1];
            atan2(pole.im / limits.near * limits.width, cosine)
        };
        let size = c[0].abs() * (real.abs() + slack + TINY) + c[1].abs() * (angle + TINY);
        (c[0] * real - c[1] * angle, 24.0 * size)
    }

    /// (b - a) times the divided difference of the polynomial.
    #[inline(always)]
    fn polynomial(&self, a: f64, b: f64) -> Bounded {
        if self.polynomial.is_empty() {
            return (0.0, 0.0);
        }
        let (mut inner, mut outer, mut inner_size, mut size) = (0.0, 0.0, 0.0, 0.0);
        for c in self.polynomial.iter().rev() {
            inner = inner * a + c;
            outer = outer * b + inner;
            inner_size = inner_size * a.abs() + (c.abs() + TINY);
            size = size * b.abs() + inner_size;
        }
        ((b - a) * outer, (3.0 + self.polynomial.len() as f64) * ((b - a) * size))
    }

    #[inline(always)]
    fn each_pole(&self) -> impl Iterator<Item = (&Pole, &[[f64; 2]])> {
        self.poles.iter().scan(self.coefficients, |rest, pole| {
            let own;
            (own, *rest) = rest.split_at(pole.order);
            Some((pole, own))
        })
    }

    /// The integral over a < b.
    #[inline(always)]
    fn ascending(&self, a: f64, b: f64, pv: bool) -> Estimate {
        let mut infinite = (if a.is_infinite() { self.tails[0] } else { 0.0 })
            + (if b.is_infinite() { self.tails[1] } else { 0.0 });
        for (pole, coefficients) in self.each_pole() {
            infinite += pole.divergence(coefficients, a, b, pv);
        }
        if infinite != 0.0 {
            let status = if pv { Status::NoPrincipalValue } else { Status::Diverges };
            return Estimate::failed(infinite, status);
        }
        let (mut sum, mut bound) = self.polynomial(a, b);
        let mut add = |(value, error): Bounded| {
            sum += value;
            bound += error + sum.abs();
        };
        for (pole, coefficients) in self.each_pole() {
            let limits = pole.limits(a, b);
            add(self.logarithm(pole, coefficients[0], &limits));
            if pole.order > 1 {
                add(powers(&coefficients[1..], &limits));
            }
        }
        if !sum.is_finite() {
            return Estimate::failed(sum, Status::Overflow);
        }
        // A size that overflowed and met a zero is NaN, which `min` turns into infinity.
        Estimate::new(sum, (f64::EPSILON * bound + TINY).min(f64::INFINITY), Status::Ok)
    }

    #[inline(always)]
    fn integrate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        if a.is_nan() || b.is_nan() {
            return Estimate::failed(f64::NAN, Status::NanInput);
        }
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        if low < self.domain[0] || high > self.domain[1] {
            return Estimate::failed(f64::NAN, Status::OutsideDomain);
        }
        if a == b {
            return Estimate::new(0.0, 0.0, Status::Ok);
        }
        let found = self.ascending(low, high, pv);
        Estimate { value: if a < b { found.value } else { -found.value }, ..found }
    }

    /// The value alone, for which the compiler drops the work on the bound.
    fn unchecked(&self, a: f64, b: f64, pv: bool) -> f64 {
        self.integrate(a, b, pv).value
    }

    fn estimate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        self.integrate(a, b, pv)
    }
}

impl Kernel for Closed<'_> {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        self.unchecked(a, b, false)
    }

    #[inline]
    fn pv(&self, a: f64, b: f64) -> f64 {
        self.unchecked(a, b, true)
    }

    #[inline]
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    #[inline]
    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }
}
