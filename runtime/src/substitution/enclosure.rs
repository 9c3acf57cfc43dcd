//! Double-doubles with a proved bound on their error, and the few functions of them that a change
//! of variable needs. Nothing here calls libm but for `sqrt`, which IEEE 754 defines.
//!
//! Errors are in u = 2^-53. Where an operation cannot bound its result, as after an overflow, the
//! radius is NaN or infinite, and so is that of all that follows from it.

use crate::dd::{Dd, fast_two_sum, two_prod, two_sum};
use crate::math::{fma, sqrt};

const fn two_to(k: i64) -> f64 {
    f64::from_bits(((k + 1023) as u64) << 52)
}

/// Covers the rounding of a radius, and terms of second order in a relative radius up to [`SHARP`].
pub(super) const SLACK: f64 = 1.0 + two_to(-16);
const SHARP: f64 = two_to(-20);
/// 64 u²: several times the error of any of the four operations, or of a root.
const ROUNDING: f64 = two_to(-100);
/// More than underflow can lose.
const TINY: f64 = two_to(-960);

/// log 2 in two parts. The first has 42 bits, so its product with an exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_559_890_3, 5.497_923_018_708_371e-14];
/// Adding this rounds a double to an integer, which is then in its low bits.
const ROUNDER: f64 = 1.5 * two_to(52);

/// A number within `radius` of `hi + lo`, where `lo` is at most half a unit in the last place of
/// `hi`.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub(super) hi: f64,
    pub(super) lo: f64,
    pub(super) radius: f64,
}

#[allow(clippy::should_implement_trait, reason = "generated source calls these by name")]
impl Enclosure {
    #[inline(always)]
    pub const fn new(hi: f64, lo: f64, radius: f64) -> Enclosure {
        Enclosure { hi, lo, radius }
    }

    #[inline(always)]
    pub const fn exact(x: f64) -> Enclosure {
        Enclosure::new(x, 0.0, 0.0)
    }

    /// `hi`, `lo` and `radius`.
    pub const fn parts(self) -> [f64; 3] {
        [self.hi, self.lo, self.radius]
    }

    #[inline(always)]
    fn around(centre: Dd, radius: f64) -> Enclosure {
        Enclosure::new(centre.hi, centre.lo, radius)
    }

    /// The same if `valid`, and else a number of which nothing is known.
    #[inline(always)]
    pub(super) fn only_if(self, valid: bool) -> Enclosure {
        Enclosure { radius: if valid { self.radius } else { f64::NAN }, ..self }
    }

    /// Whether it is surely positive, and known to 20 bits.
    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.radius + TINY < SHARP * self.hi
    }

    /// Likewise.
    #[inline(always)]
    pub fn is_nonzero(self) -> bool {
        self.radius + TINY < SHARP * self.hi.abs()
    }

    /// Whether it is `x` and nothing else.
    #[inline(always)]
    pub(super) fn is(self, x: f64) -> bool {
        self.hi == x && self.lo == 0.0 && self.radius == 0.0
    }

    /// 1 or -1, or NaN if that is not sure.
    #[inline(always)]
    pub(super) fn sign(self) -> f64 {
        if self.is_nonzero() { 1f64.copysign(self.hi) } else { f64::NAN }
    }

    #[inline(always)]
    pub fn neg(self) -> Enclosure {
        Enclosure::new(-self.hi, -self.lo, self.radius)
    }

    #[inline(always)]
    pub fn abs(self) -> Enclosure {
        if self.hi < 0.0 { self.neg() } else { self }
    }

    /// Only the sum of the low parts is rounded.
    #[inline(always)]
    pub fn add(self, y: Enclosure) -> Enclosure {
        let sum = two_sum(self.hi, y.hi);
        let rounding = fma(self.hi.abs() + y.hi.abs(), ROUNDING, TINY);
        let centre = fast_two_sum(sum.hi, sum.lo + (self.lo + y.lo));
        Enclosure::around(centre, fma(self.radius + y.radius, SLACK, rounding))
    }

    #[inline(always)]
    pub fn mul(self, y: Enclosure) -> Enclosure {
        let spread = fma(self.hi.abs(), y.radius, (y.hi.abs() + y.radius) * self.radius);
        let centre = Dd::new(self.hi, self.lo) * Dd::new(y.hi, y.lo);
        Enclosure::around(centre, fma(spread, SLACK, fma(centre.hi.abs(), ROUNDING, TINY)))
    }

    /// One Newton step from the reciprocal of `hi`.
    #[inline(always)]
    pub fn recip(self) -> Enclosure {
        let q = 1.0 / self.hi;
        let centre = fast_two_sum(q, q * fma(-q, self.lo, fma(-q, self.hi, 1.0)));
        let share = fma(self.radius * q.abs(), SLACK, ROUNDING);
        Enclosure::around(centre, fma(share, q.abs(), TINY)).only_if(self.is_nonzero())
    }

    /// One Newton step from the root of `hi`.
    #[inline(always)]
    pub fn sqrt(self) -> Enclosure {
        let root = sqrt(self.hi.abs());
        let slope = 0.5 / root;
        let centre = fast_two_sum(root, (fma(-root, root, self.hi) + self.lo) * slope);
        let radius = fma((self.radius + TINY) * slope, SLACK, root * ROUNDING);
        Enclosure::around(centre, radius).only_if(self.is_positive())
    }

    /// With x = 2^k z and z between 1/√2 and √2, this is k log 2 + 2 atanh((z - 1)/(z + 1)). Its
    /// own error is that of [`beyond_twice`], under u/16.
    #[inline(always)]
    pub fn log(self) -> Enclosure {
        let biased = self.hi.to_bits().wrapping_add(0x0009_5f61_9980_c433) >> 52;
        let k = f64::from_bits(two_to(52).to_bits() | biased) - (two_to(52) + 1023.0);
        let unit = f64::from_bits(2046u64.wrapping_sub(biased) << 52);
        let (z, z_lo) = (self.hi * unit, self.lo * unit);
        let (top, bottom) = (z - 1.0, two_sum(z, 1.0));
        let inverse = 1.0 / bottom.hi;
        let q = top * inverse;
        let q_lo = fma(-q, bottom.lo + z_lo, fma(-q, bottom.hi, top) + z_lo) * inverse;
        let lead = fast_two_sum(k * LN_2[0], q + q);
        let centre = fast_two_sum(lead.hi, lead.lo + fma(k, LN_2[1], beyond_twice(q, q_lo)));
        let valid = self.is_positive() & (self.hi < two_to(1000));
        Enclosure::around(centre, fma(self.radius * unit, 1.5, two_to(-57))).only_if(valid)
    }

    /// log((1 + q)/(1 - q)) for |q| up to 0.17, with a relative error of its own under u/4.
    #[inline(always)]
    pub(super) fn twice_atanh(self) -> Enclosure {
        let centre = fast_two_sum(self.hi + self.hi, beyond_twice(self.hi, self.lo));
        let radius = fma(self.radius, 2.1, fma(centre.hi.abs(), two_to(-55), TINY));
        Enclosure::around(centre, radius).only_if(self.hi.abs() + self.radius < 0.17)
    }

    /// 2^k exp(r), where r = x - k log 2. Its own relative error is that of [`less_one`], under
    /// u/8.
    #[inline(always)]
    pub fn exp(self) -> Enclosure {
        let rounded = fma(self.hi, core::f64::consts::LOG2_E, ROUNDER);
        let k = rounded - ROUNDER;
        let unit = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
        let r = two_sum(fma(-k, LN_2[0], self.hi), fma(-k, LN_2[1], self.lo));
        let near_one = less_one(r) + 1.0;
        let (hi, share) = (near_one.hi * unit, fma(self.radius, SLACK, two_to(-56)));
        let valid = (self.hi.abs() < 600.0) & (self.radius < SHARP);
        Enclosure::new(hi, near_one.lo * unit, fma(hi, share, TINY)).only_if(valid)
    }

    /// exp(x) - 1 for |x| up to 0.34, with a relative error of its own under u/4.
    #[inline(always)]
    pub(super) fn expm1(self) -> Enclosure {
        let centre = less_one(Dd::new(self.hi, self.lo));
        let radius = fma(self.radius, 1.5, fma(centre.hi.abs(), two_to(-55), TINY));
        Enclosure::around(centre, radius).only_if(self.hi.abs() + self.radius < 0.34)
    }
}

/// 2 atanh(q + q_lo) - 2q for |q| up to 0.172, by the series to q^23. That is at most 0.0035, and
/// seven roundings reach it, those of the caller included: 0.025 u. What is left out adds 0.003 u.
#[inline(always)]
fn beyond_twice(q: f64, q_lo: f64) -> f64 {
    let z = q * q;
    let zz = z * z;
    let even = fma(fma(fma(2.0 / 23.0, zz, 2.0 / 19.0), zz, 2.0 / 15.0), zz, 2.0 / 11.0);
    let odd = fma(fma(fma(2.0 / 21.0, zz, 2.0 / 17.0), zz, 2.0 / 13.0), zz, 2.0 / 9.0);
    let series = fma(fma(fma(even, zz, 2.0 / 7.0), z, fma(odd, zz, 2.0 / 5.0)), z, 2.0 / 3.0);
    fma(q * z, series, fma(q_lo, z, q_lo) * 2.0)
}

/// exp(r) - 1 for |r| up to 0.35, by the series to r^15. The first two terms are exact. The others
/// make at most 0.008, and six roundings reach that: 0.05 u.
#[inline(always)]
fn less_one(r: Dd) -> Dd {
    let square = two_prod(r.hi, r.hi);
    let z = square.hi;
    let even = fma(fma(1.0 / 87_178_291_200.0, z, 1.0 / 479_001_600.0), z, 1.0 / 3_628_800.0);
    let even = fma(fma(fma(even, z, 1.0 / 40_320.0), z, 1.0 / 720.0), z, 1.0 / 24.0);
    let odd = fma(fma(1.0 / 1_307_674_368_000.0, z, 1.0 / 6_227_020_800.0), z, 1.0 / 39_916_800.0);
    let odd = fma(fma(fma(odd, z, 1.0 / 362_880.0), z, 1.0 / 5040.0), z, 1.0 / 120.0);
    let series = fma(fma(odd, r.hi, even), r.hi, 1.0 / 6.0);
    let lead = fast_two_sum(r.hi, 0.5 * z);
    let small = fma(0.5, square.lo, lead.lo) + fma(r.lo, lead.hi, r.lo);
    fast_two_sum(lead.hi, fma(r.hi * z, series, small))
}
