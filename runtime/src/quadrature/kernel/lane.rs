//! Elementary functions of one double, with no branches and no tables, so that a loop over them
//! becomes vector code. They use no fused multiply-add, so every processor gives the same bits.
//!
//! Each is a truncated Taylor series on a reduced argument, but for `erfcx`, a truncated Chebyshev
//! series. The truncation is below u/10, with u = 2^-53 (u for `erfcx`). The stated errors add the
//! roundings of the leading terms, with room to spare; tests hold each function to half of them.

use super::tables::{ERF, ERFCX, STIRLING};
use crate::math::{least, most};

/// The unit roundoff.
pub const U: f64 = 0.5 * f64::EPSILON;
/// Covers what an operation loses to underflow.
pub const TINY: f64 = 1e-306;
pub const LN_2: f64 = core::f64::consts::LN_2;
pub const LOG2_E: f64 = core::f64::consts::LOG2_E;
pub const PI: f64 = core::f64::consts::PI;

/// The relative error of each function here; `erfc` adds x^2 u to twice this.
pub const FUNCTION_ERROR: f64 = 8.0 * U;
/// The same for those that are called rough.
pub const ROUGH_ERROR: f64 = 1.25e-4;
/// Where `exp` and `expm1` hold.
pub const EXP_LEAST: f64 = -704.0;
pub const EXP_MOST: f64 = 709.0;
/// Where `wave` holds, and the absolute error that it adds for each unit of its argument.
pub const WAVE_MOST: f64 = 4e6;
pub const WAVE_ERROR: f64 = 1e-33;

/// Adding this rounds a number below 2^51 to an integer, which then stands in the lowest bits.
const ROUNDER: f64 = 6755399441055744.0;
const TWO_TO_52: f64 = 4503599627370496.0;
const TWO_TO_40: f64 = 1099511627776.0;
/// The first part has 40 bits, so its product with an exponent is exact.
const LN_2_HEAD: f64 = 0.6931471805592082;
const LN_2_REST: f64 = 7.371002565167799e-13;

/// Past the roundings of three operations, and of its own.
#[inline(always)]
pub fn up(x: f64) -> f64 {
    most(x * (1.0 + 4.0 * U), x * (1.0 - 4.0 * U))
}

#[inline(always)]
pub fn down(x: f64) -> f64 {
    least(x * (1.0 + 4.0 * U), x * (1.0 - 4.0 * U))
}

/// The place of a double among all of them, and the inverse.
pub fn rank_of(x: f64) -> u64 {
    if x < 0.0 { (1 << 63) - x.abs().to_bits() } else { (1 << 63) + x.abs().to_bits() }
}

pub fn of_rank(rank: u64) -> f64 {
    if rank < 1 << 63 {
        -f64::from_bits((1 << 63) - rank)
    } else {
        f64::from_bits(rank - (1 << 63))
    }
}

#[inline(always)]
pub fn nearest_integer(x: f64) -> f64 {
    let rounded = (x + ROUNDER) - ROUNDER;
    let large = (x.abs() + TWO_TO_52) - TWO_TO_52;
    let far = if x.abs() < TWO_TO_52 { large.copysign(x) } else { x };
    if x.abs() < 0.25 * TWO_TO_52 { rounded } else { far }
}

#[inline(always)]
pub fn round_down(x: f64) -> f64 {
    let near = nearest_integer(x);
    near - if near > x { 1.0 } else { 0.0 }
}

/// The bits of x >= 0 as a number: log2 x made linear between powers of two, at most 0.0861 low.
#[inline(always)]
pub fn linear_log2(x: f64) -> f64 {
    let bits = f64::from_bits((x.abs().to_bits() >> 12) | TWO_TO_52.to_bits());
    (bits - (TWO_TO_52 + 1023.0 * TWO_TO_40)) * (1.0 / TWO_TO_40)
}

/// The inverse of `linear_log2`, for t in [-1023, 1024].
#[inline(always)]
fn linear_exp2(t: f64) -> f64 {
    f64::from_bits((t * TWO_TO_40 + (TWO_TO_52 + 1023.0 * TWO_TO_40)).to_bits() << 12)
}

/// Bounds within 0.09 on log2 x, for any x >= 0.
#[inline(always)]
pub fn log2_below(x: f64) -> f64 {
    let rough = linear_log2(x) - 1e-9;
    if x >= f64::MIN_POSITIVE { rough } else { f64::NEG_INFINITY }
}

#[inline(always)]
pub fn log2_above(x: f64) -> f64 {
    let rough = linear_log2(x) + 0.0862;
    let finite = if x <= f64::MAX { rough } else { f64::INFINITY };
    if x == 0.0 { f64::NEG_INFINITY } else { finite }
}

/// Bounds within 7% on 2^t, where that is a normal double.
#[inline(always)]
pub fn exp2_above(t: f64) -> f64 {
    linear_exp2(most(least(t + 1e-9, 1024.0), -1022.0))
}

#[inline(always)]
pub fn exp2_below(t: f64) -> f64 {
    let rough = linear_exp2(least(most(t - 0.0862, -1022.0), 1023.0));
    if t > -1021.0 { rough } else { 0.0 }
}

/// Four terms by Estrin's scheme.
#[inline(always)]
fn cubic(x: f64, c0: f64, c1: f64, c2: f64, c3: f64) -> f64 {
    (c0 + c1 * x) + (c2 + c3 * x) * (x * x)
}

/// Eight terms from `c[k]` on.
#[inline(always)]
pub(super) fn septic(x: f64, c: &[f64], k: usize) -> f64 {
    let square = x * x;
    cubic(x, c[k], c[k + 1], c[k + 2], c[k + 3])
        + cubic(x, c[k + 4], c[k + 5], c[k + 6], c[k + 7]) * (square * square)
}

#[inline(always)]
pub(super) fn eighth_power(x: f64) -> f64 {
    let fourth = (x * x) * (x * x);
    fourth * fourth
}

/// exp x = scale (1 + excess), with a power of two for the scale.
#[derive(Clone, Copy)]
struct Exponential {
    scale: f64,
    excess: f64,
}

#[inline(always)]
fn exponential(x: f64) -> Exponential {
    let marked = x * LOG2_E + (ROUNDER + 1023.0);
    let k = marked - (ROUNDER + 1023.0);
    let r = (x - k * LN_2_HEAD) - k * LN_2_REST;
    let fourth = (r * r) * (r * r);
    let low = cubic(r, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0);
    let middle = cubic(r, 1.0 / 720.0, 1.0 / 5040.0, 1.0 / 40320.0, 1.0 / 362880.0);
    let high = cubic(r, 1.0 / 3628800.0, 1.0 / 39916800.0, 1.0 / 479001600.0, 1.0 / 6227020800.0);
    let excess = r + (r * r) * (low + fourth * (middle + fourth * high));
    Exponential { scale: f64::from_bits(marked.to_bits() << 52), excess }
}

#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let parts = exponential(x);
    parts.scale * (1.0 + parts.excess)
}

#[inline(always)]
pub fn expm1(x: f64) -> f64 {
    let parts = exponential(x);
    parts.scale * parts.excess + (parts.scale - 1.0)
}

/// exp x to four digits.
#[inline(always)]
pub fn rough_exp(x: f64) -> f64 {
    let marked = x * LOG2_E + (ROUNDER + 1023.0);
    let r = x - (marked - (ROUNDER + 1023.0)) * LN_2;
    let series = (1.0 + r) + (r * r) * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0)));
    f64::from_bits(marked.to_bits() << 52) * series
}

/// A positive normal x as 2^k (1 + f), with 1 + f within a factor sqrt(2) of 1.
#[derive(Clone, Copy)]
struct Reduced {
    k: f64,
    f: f64,
}

#[inline(always)]
fn reduced(x: f64) -> Reduced {
    // The bits of 1 less those of sqrt(1/2).
    let field = x.to_bits().wrapping_add(0x0009_5f61_9980_c433) >> 52;
    let k = f64::from_bits(field | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let f = f64::from_bits(x.to_bits().wrapping_sub(field << 52).wrapping_add(1023 << 52)) - 1.0;
    Reduced { k, f }
}

/// log x to five digits, and to five places.
#[inline(always)]
pub fn rough_log(x: f64) -> f64 {
    let parts = reduced(x);
    let s = parts.f / (2.0 + parts.f);
    parts.k * LN_2 + s * (2.0 + (s * s) * (2.0 / 3.0 + (s * s) * (2.0 / 5.0)))
}

/// k log 2 + 2 atanh(f/(2 + f)).
#[inline(always)]
pub fn log(x: f64) -> f64 {
    let parts = reduced(x);
    let (k, f) = (parts.k, parts.f);
    let s = f / (2.0 + f);
    let z = s * s;
    let fourth = (z * z) * (z * z);
    let low = cubic(z, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0);
    let middle = cubic(z, 2.0 / 11.0, 2.0 / 13.0, 2.0 / 15.0, 2.0 / 17.0);
    let rest = z * (low + fourth * (middle + fourth * (2.0 / 19.0 + z * (2.0 / 21.0))));
    // 2s = f - sf, so the rounding of s touches only a correction.
    k * LN_2_HEAD + (f - (s * (f - rest) - k * LN_2_REST))
}

#[inline(always)]
pub fn log1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    log(sum) + (x - (sum - 1.0)) / sum
}

/// Which half period holds x: the wave rises on the even ones. `lead` is 0 for the sine and 1/2
/// for the cosine.
#[inline(always)]
pub fn half_period(x: f64, lead: f64) -> f64 {
    ((x * (1.0 / PI) + lead) + ROUNDER) - ROUNDER
}

/// 1 for an even k, and -1 for an odd one.
#[inline(always)]
pub fn parity(k: f64) -> f64 {
    f64::from_bits(((k + ROUNDER).to_bits() << 63) | (1023 << 52))
}

/// sin(x + pi lead). Pi is in three parts, and the first two have 31 bits.
#[inline(always)]
pub fn wave(x: f64, lead: f64) -> f64 {
    let k = half_period(x, lead);
    let turns = k - lead;
    let r = ((x - turns * 3.1415926534682512) - turns * 1.215420100718692e-10)
        - turns * 5.825464112186712e-20;
    let z = r * r;
    let fourth = (z * z) * (z * z);
    let low = cubic(z, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362880.0);
    let middle = cubic(
        z,
        -1.0 / 39916800.0,
        1.0 / 6227020800.0,
        -1.0 / 1307674368000.0,
        1.0 / 355687428096000.0,
    );
    let high = z * (1.0 / 51090942171709440000.0) - 1.0 / 121645100408832000.0;
    parity(k) * (r + (r * z) * (low + fourth * (middle + fourth * high)))
}

/// The same to four digits, and 4 u (|x| + lead).
#[inline(always)]
pub fn rough_wave(x: f64, lead: f64) -> f64 {
    let k = half_period(x, lead);
    let r = x - (k - lead) * PI;
    parity(k)
        * (r + (r * (r * r)) * cubic(r * r, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362880.0))
}

/// Twenty terms, after a turn by 0, pi/4 or pi/2 that leaves at most pi/8.
#[inline(always)]
pub fn atan(x: f64) -> f64 {
    let t = least(1e300, x.abs());
    let near = t <= 0.41421356237309503;
    let far = t > 2.414213562373095;
    let top = if far { -1.0 } else { t - if near { 0.0 } else { 1.0 } };
    let bottom = if near { 1.0 } else { t + if far { 0.0 } else { 1.0 } };
    let turn = (if near { 0.0 } else { 0.25 }) + (if far { 0.25 } else { 0.0 });
    let r = top / bottom;
    let z = r * r;
    let fourth = (z * z) * (z * z);
    let mut sum = cubic(z, -1.0 / 35.0, 1.0 / 37.0, -1.0 / 39.0, 1.0 / 41.0);
    sum = cubic(z, -1.0 / 27.0, 1.0 / 29.0, -1.0 / 31.0, 1.0 / 33.0) + fourth * sum;
    sum = cubic(z, -1.0 / 19.0, 1.0 / 21.0, -1.0 / 23.0, 1.0 / 25.0) + fourth * sum;
    sum = cubic(z, -1.0 / 11.0, 1.0 / 13.0, -1.0 / 15.0, 1.0 / 17.0) + fourth * sum;
    sum = cubic(z, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0) + fourth * sum;
    (turn * PI + (r + ((r * z) * sum + turn * 1.2246467991473532e-16))).copysign(x)
}

/// exp(-x^2), or a number below `TINY` where that is.
#[inline(always)]
pub fn gaussian(x: f64) -> f64 {
    exp(most(-(x * x), -706.0))
}

/// Within `TINY` too.
#[inline(always)]
pub fn erfc(x: f64) -> f64 {
    let size = least(27.0, x.abs());
    let t = (size - 3.75) / (size + 3.75);
    let eighth = eighth_power(t);
    let high = septic(t, &ERFCX, 8) + eighth * septic(t, &ERFCX, 16);
    let tail = gaussian(size) * ((septic(t, &ERFCX, 0) + eighth * high) / (1.0 + 2.0 * size));
    let rest = 2.0 - tail;
    if x < 0.0 { rest } else { tail }
}

#[inline(always)]
pub fn erfc_error(x: f64) -> f64 {
    2.0 * FUNCTION_ERROR + least(x * x, 800.0) * U
}

#[inline(always)]
pub fn erf(x: f64) -> f64 {
    let z = least(1.0, x * x);
    let near = x * (septic(z, &ERF, 0) + eighth_power(z) * septic(z, &ERF, 8));
    let far = (1.0 - erfc(x.abs())).copysign(x);
    if x.abs() < 0.75 { near } else { far }
}

/// The least argument of `binet`.
pub const BINET_LEAST: f64 = 7.9;

/// What Stirling's formula leaves of log gamma(x). Sixteen terms of its series leave 4e-21.
#[inline(always)]
pub fn binet(x: f64) -> f64 {
    let r = 1.0 / x;
    let z = r * r;
    r * (septic(z, &STIRLING, 0) + eighth_power(z) * septic(z, &STIRLING, 8))
}
