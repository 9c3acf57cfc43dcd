//! Double-doubles with an exponent of their own, and their powers, logarithms and exponentials.
//! A power of a distance may leave the range of a double while the integral does not.
//!
//! The functions are good to about 2^-64, and call no libm, so they give the same bits everywhere.

use crate::dd::Dd;
use crate::math::fma;

pub(super) const LN_2: Dd = Dd::new(core::f64::consts::LN_2, 2.319_046_813_846_299_6e-17);
const THIRD: Dd = Dd::new(1.0 / 3.0, 1.850_371_707_708_594e-17);
const FIFTH: Dd = Dd::new(0.2, -1.110_223_024_625_156_6e-17);
/// Adding and subtracting this rounds to an integer.
pub(super) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `mantissa * 2^exponent`.
#[derive(Clone, Copy)]
pub(super) struct Extended {
    pub mantissa: Dd,
    pub exponent: i32,
}

#[inline(always)]
pub(super) fn pow2(n: i32) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// `x * 2^n`, for any n.
#[inline(always)]
pub(super) fn scaled(x: Dd, n: i32) -> Dd {
    if (-1022..=1023).contains(&n) {
        return Dd::new(x.hi * pow2(n), x.lo * pow2(n));
    }
    scaled_far(x, n)
}

#[cold]
#[inline(never)]
fn scaled_far(x: Dd, n: i32) -> Dd {
    let n = n.clamp(-3000, 3000);
    let (third, rest) = (pow2(n / 3), pow2(n - n / 3 * 2));
    Dd::new(x.hi * third * third * rest, x.lo * third * third * rest)
}

impl Extended {
    pub const ONE: Extended = Extended { mantissa: Dd::ONE, exponent: 0 };

    /// A positive, finite `x`, with its mantissa between sqrt(1/2) and sqrt(2).
    #[inline(always)]
    pub fn new(x: Dd) -> Extended {
        let (lift, lifted) =
            if x.hi < f64::MIN_POSITIVE { (64, x.hi * pow2(64)) } else { (0, x.hi) };
        let above = lifted.to_bits().wrapping_sub(core::f64::consts::FRAC_1_SQRT_2.to_bits());
        let exponent = ((above as i64) >> 52) as i32 - lift;
        Extended { mantissa: scaled(x, -exponent), exponent }
    }

    /// `self^n`, for n > 0.
    #[inline(always)]
    pub fn powi(self, n: u32) -> Extended {
        let Extended { mut mantissa, mut exponent } = self;
        for bit in (0..n.ilog2()).rev() {
            (mantissa, exponent) = (mantissa * mantissa, 2 * exponent);
            if (n >> bit) & 1 == 1 {
                (mantissa, exponent) = (mantissa * self.mantissa, exponent + self.exponent);
            }
            if bit % 8 == 7 {
                let fresh = Extended::new(mantissa);
                (mantissa, exponent) = (fresh.mantissa, exponent + fresh.exponent);
            }
        }
        Extended { mantissa, exponent }
    }

    /// The logarithm of a number fresh from [`new`](Self::new).
    #[inline(always)]
    pub fn log(self) -> Dd {
        LN_2 * f64::from(self.exponent) + log_ratio((self.mantissa - 1.0) / (self.mantissa + 1.0))
    }

    /// e^x, and e^r - 1 for the r that is left of x after whole binades.
    #[inline(always)]
    pub fn exp(x: Dd) -> (Extended, Dd) {
        let binades = (x.hi * core::f64::consts::LOG2_E + ROUNDER) - ROUNDER;
        let r = x - LN_2 * binades;
        let mut rest = 0.0;
        for factorial in FACTORIALS {
            rest = fma(rest, r.hi, 1.0 / factorial);
        }
        let sum = (r * (r * rest + 0.25) + 1.0) * THIRD;
        let less_one = r * (r * ((r * sum + 1.0) * 0.5) + 1.0);
        (Extended { mantissa: less_one + 1.0, exponent: binades as i32 }, less_one)
    }
}

/// 16!/3! down to 5!/3!.
const FACTORIALS: [f64; 12] = [
    3_487_131_648_000.0,
    217_945_728_000.0,
    14_529_715_200.0,
    1_037_836_800.0,
    79_833_600.0,
    6_652_800.0,
    604_800.0,
    60_480.0,
    6_720.0,
    840.0,
    120.0,
    20.0,
];

/// log((1 + t) / (1 - t)) for |t| < 0.18, as twice the series of atanh.
#[inline(always)]
pub(super) fn log_ratio(t: Dd) -> Dd {
    let z = t * t;
    let mut rest = 0.0;
    for odd in [25.0, 23.0, 21.0, 19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0] {
        rest = fma(rest, z.hi, 1.0 / odd);
    }
    scaled(t * (z * (z * (FIFTH + z.hi * rest) + THIRD) + 1.0), 1)
}
