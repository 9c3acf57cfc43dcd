//! The integral of a polynomial, with no table. `codegen/kernels/polynomial.h` is its twin.
//!
//! As a rule it is G(b) - G(a), by Horner's rule with every rounding error carried beside it. With
//! n steps and u = 2^-53, each value is then within 6 (n + 2)² u² of the sum of the sizes of its
//! terms. A difference is *sound* if that is below 2 eps of it; its own roundings add 1.1 eps.
//!
//! Otherwise f is multiplied out from its roots, in t = (x - middle) / half the width. The terms of
//! that product are within 4^degree of the largest |f|, so double-doubles are ample for them.

#![allow(missing_docs, reason = "only generated source names these types")]

use core::array::from_fn;

use crate::cpu::with_fma;
use crate::dd::{Dd, two_prod, two_sum};
use crate::kernel::check_batch;
use crate::math::{fma, frexp, ldexp, least, most};
use crate::{Estimate, Kernel, Status};

/// Integrals that a batch takes at once.
const LANES: usize = 8;
/// A value beyond this counts as an overflow.
const LARGEST: f64 = 8e307;

/// A polynomial of degree [`MOST_DEGREE`](Self::MOST_DEGREE) at most.
#[derive(Clone, Copy, Debug)]
pub struct Polynomial<'a> {
    domain: [f64; 2],
    centre: f64,
    coefficients: &'a [[f64; 2]],
    lead: [f64; 2],
    roots: &'a [f64],
}

fn shifted(x: Dd, n: i32) -> Dd {
    Dd::new(ldexp(x.hi, n), ldexp(x.lo, n))
}

impl<'a> Polynomial<'a> {
    pub const MOST_DEGREE: usize = 16;

    /// `coefficients` are those of the antiderivative in x - `centre`, from the highest, and `lead`
    /// is the first of f. Each real root or conjugate pair, as often as it is repeated, is five of
    /// the `roots`: three for its real part and two for its imaginary part.
    pub const fn new(
        domain: [f64; 2],
        centre: f64,
        coefficients: &'a [[f64; 2]],
        lead: [f64; 2],
        roots: &'a [f64],
    ) -> Self {
        Polynomial { domain, centre, coefficients, lead, roots }
    }

    #[inline(always)]
    fn holds(&self, x: f64) -> bool {
        (x >= self.domain[0]) & (x <= self.domain[1])
    }

    /// G at each point as two doubles, and the sum of the sizes of its terms.
    #[inline(always)]
    fn levels<const N: usize>(&self, x: [f64; N]) -> [[f64; N]; 3] {
        let (mut y, mut y_low, is_shifted) = (x, [0.0; N], self.centre != 0.0);
        if is_shifted {
            for k in 0..N {
                Dd { hi: y[k], lo: y_low[k] } = two_sum(x[k], -self.centre);
            }
        }
        let [first, first_low] = self.coefficients[0];
        let (mut sum, mut lost, mut terms) = ([first; N], [first_low; N], [first.abs(); N]);
        for &[c, c_low] in &self.coefficients[1..] {
            let mut errors = [0.0; N];
            for k in 0..N {
                let product = two_prod(sum[k], y[k]);
                errors[k] = if is_shifted { fma(sum[k], y_low[k], product.lo) } else { product.lo };
                sum[k] = product.hi;
            }
            for k in 0..N {
                lost[k] = fma(lost[k], y[k], errors[k]);
                terms[k] = fma(terms[k], y[k].abs(), c.abs());
            }
            if c != 0.0 {
                for k in 0..N {
                    let next = two_sum(sum[k], c);
                    (sum[k], lost[k]) = (next.hi, lost[k] + (next.lo + c_low));
                }
            }
        }
        [sum, lost, terms]
    }

    /// The difference of the levels at `i` and `j`, or NaN if it is not sound.
    #[inline(always)]
    fn difference<const N: usize>(
        &self,
        x: &[f64; N],
        levels: &[[f64; N]; 3],
        [i, j]: [usize; 2],
    ) -> f64 {
        let ([high, low, size], steps) = (levels, self.coefficients.len() as f64 + 1.0);
        let (value, guard) = ((high[j] - high[i]) + (low[j] - low[i]), 6.0 * steps * steps);
        let least = fma(guard * (f64::EPSILON / 8.0), size[i] + size[j], 1e-300);
        if (value.abs() > least) & self.holds(x[i]) & self.holds(x[j]) { value } else { f64::NAN }
    }

    #[inline(always)]
    fn quickly(&self, a: f64, b: f64) -> f64 {
        with_fma(
            #[inline(always)]
            || self.difference(&[a, b], &self.levels([a, b]), [0, 1]),
        )
    }

    /// The integral from `a` up to `b` and a bound on its error, and the power of 2 that both lack.
    #[inline(always)]
    fn by_roots(&self, a: f64, b: f64) -> (Dd, i32) {
        let is_halved = b - a > 1e300;
        let width = if is_halved { two_sum(0.5 * b, -0.5 * a) } else { two_sum(b, -a) };
        let (of_width, of_lead) = (frexp(width.hi).1, frexp(self.lead[0]).1);
        let (width, of_width) = (shifted(width, -of_width), of_width + i32::from(is_halved));
        // Term k is at k + 2, after two zeros.
        let mut c = [Dd::ZERO; Self::MOST_DEGREE + 3];
        c[2] = shifted(Dd::new(self.lead[0], self.lead[1]), -of_lead) * width;
        let (mut degree, mut exponent, mut size) = (0, of_lead + of_width, 1.0);
        for &[re, re_mid, re_low, im, im_low] in self.roots.as_chunks().0 {
            let d = two_sum(a, -re) - Dd::new(re_mid, re_low);
            let unit = frexp(most(most(d.hi.abs(), im), f64::MIN_POSITIVE)).1.max(of_width);
            let h = shifted(width, of_width - unit - 1);
            let (d, q) = (shifted(d, -unit) + h, shifted(Dd::new(im, im_low), -unit));
            let (order, factor) = match im == 0.0 {
                true => (1, [d, h, Dd::ZERO]),
                false => (2, [d * d + q * q, d * h * 2.0, h * h]),
            };
            (degree, exponent) = (degree + order, exponent + order as i32 * unit);
            size *= factor[0].hi.abs() + factor[1].hi.abs() + factor[2].hi;
            for k in (2..=degree + 2).rev() {
                c[k] = c[k] * factor[0] + c[k - 1] * factor[1] + c[k - 2] * factor[2];
            }
        }
        let mut sum = c[2];
        for k in (2..=degree).step_by(2) {
            sum = sum + c[k + 2] / (k + 1) as f64;
        }
        (Dd::new(sum.hi, f64::EPSILON * sum.hi.abs() + ldexp(size, -94)), exponent)
    }

    /// The integral where the difference is not sound.
    #[inline(never)]
    fn carefully(&self, a: f64, b: f64, principal: bool) -> Estimate {
        let (low, high, way) = (least(a, b), most(a, b), if a > b { -1.0 } else { 1.0 });
        if a.is_nan() || b.is_nan() {
            return Estimate::failed(f64::NAN, Status::NanInput);
        }
        if !(self.holds(a) && self.holds(b)) {
            return Estimate::failed(f64::NAN, Status::OutsideDomain);
        }
        if a == b || self.lead[0] == 0.0 {
            return Estimate::new(0.0, 0.0, Status::Ok);
        }
        if low.is_infinite() || high.is_infinite() {
            let part = |end: f64| if end.is_infinite() { f64::INFINITY } else { 0.0 };
            let parity = if self.coefficients.len().is_multiple_of(2) { 1.0 } else { -1.0 };
            let status = if principal { Status::NoPrincipalValue } else { Status::Diverges };
            return Estimate::failed(
                (part(high) + parity * part(low)) * self.lead[0] * way,
                status,
            );
        }
        let (found, exponent) = with_fma(
            #[inline(always)]
            || self.by_roots(low, high),
        );
        let Dd { hi: value, lo: error } = shifted(found, exponent);
        if value.abs() <= LARGEST && error <= LARGEST {
            return Estimate::new(value * way, error + 1e-306, Status::Ok);
        }
        let sign = if found.hi.abs() > found.lo { found.hi * way } else { f64::NAN };
        Estimate::failed(sign * f64::INFINITY, Status::Overflow)
    }

    fn estimate(&self, a: f64, b: f64, principal: bool) -> Estimate {
        match self.quickly(a, b) {
            value if value.is_nan() => self.carefully(a, b, principal),
            value => Estimate::new(value, 3.5 * f64::EPSILON * value.abs(), Status::Ok),
        }
    }
}

impl Kernel for Polynomial<'_> {
    #[inline]
    fn value(&self, a: f64, b: f64) -> f64 {
        let value = self.quickly(a, b);
        if value.is_nan() { self.carefully(a, b, false).value } else { value }
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        const HALF: usize = LANES / 2;
        check_batch(a, b, out);
        let (blocks, rest) = out.as_chunks_mut::<HALF>();
        rest.fill(f64::NAN);
        let limits = a.as_chunks::<HALF>().0.iter().zip(b.as_chunks::<HALF>().0);
        with_fma(
            #[inline(always)]
            || {
                for (out, (a, b)) in blocks.iter_mut().zip(limits) {
                    let x: [f64; LANES] = from_fn(|k| if k < HALF { a[k] } else { b[k - HALF] });
                    let levels = self.levels(x);
                    for (k, out) in out.iter_mut().enumerate() {
                        *out = self.difference(&x, &levels, [k, k + HALF]);
                    }
                }
            },
        );
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b).filter(|((out, _), _)| out.is_nan()) {
            *out = self.value(a, b);
        }
    }
}
