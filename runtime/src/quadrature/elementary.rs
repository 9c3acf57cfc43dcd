//! The built-in functions on double-double arguments of any size.
//!
//! Most values are only as accurate as libm's, but the argument counts in full, and so does the
//! distance of a value from 1 or from its argument. That is what 1/sqrt(1 - x^2), exp(x) - 1 or
//! x - sin(x) need beside an end. Radii are estimates to first order. The C twin is `elementary.h`.

use core::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, LOG2_E};

use crate::dd::{Dd, two_sum};
use crate::math::{self, floor, least};
use crate::parametric::{Func, Wide};

const EPS: f64 = f64::EPSILON;
const ONE: Wide = Wide::ONE;
const HALF_PI: Wide = Wide::new(FRAC_PI_2, 6.123233995736766e-17, 2e-33, 0.0);
const PI: Wide = Wide::new(2.0 * FRAC_PI_2, 1.2246467991473532e-16, 4e-33, 0.0);

/// A value from libm, a correction to it, and the error that comes from the argument.
fn rounded(value: f64, correction: f64, rad: f64) -> Wide {
    Wide::make(two_sum(value, correction), EPS * value.abs() + rad, 0.0)
}

/// x + c x^3.
fn with_cube(x: Wide, c: f64) -> Wide {
    x + x * x * x * rounded(c, 0.0, 0.0)
}

fn with_sign(value: Wide, negative: bool) -> Wide {
    if negative { -value } else { value }
}

/// For |x| < 1/2: cos and sin if `sign` is -1, cosh and sinh if it is 1. Only the terms from x^3
/// on are rounded to doubles.
fn series(x: Wide, sign: f64) -> (Wide, Wide) {
    let square = with_sign(x * x, sign < 0.0);
    let (z, mut even, mut odd) = (square.to_f64(), 1.0, 1.0);
    for k in (2..=8).rev().map(|k| f64::from(2 * k)) {
        even = 1.0 + even * z / ((k + 1.0) * (k + 2.0));
        odd = 1.0 + odd * z / (k * (k + 1.0));
    }
    let even = square * (Wide::exact(0.5) + square * rounded(even / 24.0, 0.0, 0.0));
    (ONE + even, x + x * square * rounded(odd / 6.0, 0.0, 0.0))
}

fn exp(x: Wide) -> Wide {
    let plain = x.to_f64();
    if plain.abs() < 0.5 {
        let (even, odd) = series(x, 1.0);
        return even + odd;
    }
    let halvings = floor(plain.clamp(-1e300, 1e300) * LOG2_E);
    if plain.abs() > 1e15 {
        return Wide::new(1.0, 0.0, 0.125, halvings);
    }
    let rest = x - Wide::LN_2 * Wide::exact(halvings);
    let value = math::exp(rest.to_f64());
    rounded(value, value * rest.to_dd().lo, value * least(rest.radius(), 0.125)).shifted(halvings)
}

fn cos_and_sin(x: Wide) -> (Wide, Wide) {
    let Dd { hi, lo } = x.to_dd();
    if hi.abs() < 0.5 {
        return series(x, -1.0);
    }
    let (cos, sin, cos_lo, sin_lo) = (math::cos(hi), math::sin(hi), math::cos(lo), math::sin(lo));
    let rad = least(x.radius() + EPS * lo.abs(), 1.0);
    let pair =
        (rounded(cos * cos_lo, -sin * sin_lo, rad), rounded(sin * cos_lo, cos * sin_lo, rad));
    let near_one = |own: Wide, other: Wide| match own.to_f64().abs() > 0.9 && rad < 0.125 {
        true => with_sign(ONE - other * other / (ONE + own.abs()), own.hi < 0.0),
        false => own,
    };
    (near_one(pair.0, pair.1), near_one(pair.1, pair.0))
}

fn cosh_and_sinh(x: Wide) -> (Wide, Wide) {
    if x.to_f64().abs() < 0.5 {
        return series(x, 1.0);
    }
    let (up, down) = (exp(x).shifted(-1.0), exp(-x).shifted(-1.0));
    (up + down, up - down)
}

fn atan(x: Wide) -> Wide {
    let large = x.to_f64().abs() > 1.0;
    let small = if large { ONE / x } else { x };
    let Dd { hi, lo } = small.to_dd();
    let angle = match hi.abs() < 1e-4 {
        true => with_cube(small, 0.2 * hi * hi - 1.0 / 3.0),
        false => rounded(math::atan(hi), lo / (1.0 + hi * hi), small.radius()),
    };
    if large { with_sign(HALF_PI, x.hi < 0.0) - angle } else { angle }
}

/// x^y, which is real for a negative x only at integers.
pub(crate) fn pow(x: Wide, y: Wide) -> Wide {
    let Dd { hi: power, lo } = y.to_dd();
    if y.is_zero() || x.hi == 0.0 {
        return Wide::exact(math::pow(x.to_f64(), power));
    }
    if x.hi < 0.0 {
        let whole = power == floor(power) && lo.abs() <= y.radius();
        let odd = 0.5 * power != floor(0.5 * power);
        return if whole { with_sign(pow(-x, y), odd) } else { Wide::NAN };
    }
    // exp(y log x) would multiply the rounding of the logarithm by its size, so that is kept for
    // values near 1. Otherwise x = m 2^e, and only the exact e log 2 goes through it.
    let exponent = y * x.log();
    let x = x.rescaled();
    let main = math::pow(x.hi, power);
    if exponent.to_f64().abs() < 0.5 || !main.is_normal() {
        return exp(exponent);
    }
    let slip = power * (x.lo / x.hi) + lo * math::log(x.hi);
    let rad = main * least(power.abs() * x.rad + y.radius(), 0.125);
    rounded(main, main * slip, rad) * exp(y * Wide::LN_2 * Wide::exact(x.exp))
}

pub(crate) fn apply(func: Func, x: Wide) -> Wide {
    let (Dd { hi, lo }, rad, negative) = (x.to_dd(), x.radius(), x.hi < 0.0);
    let quotient = |(below, above): (Wide, Wide)| above / below;
    match func {
        Func::Sqrt => x.sqrt(),
        Func::Cbrt => with_sign(pow(x.abs(), ONE / Wide::exact(3.0)), negative),
        Func::Exp => exp(x),
        Func::Log => x.log(),
        Func::Cos => cos_and_sin(x).0,
        Func::Sin => cos_and_sin(x).1,
        Func::Tan => quotient(cos_and_sin(x)),
        Func::Cosh => cosh_and_sinh(x).0,
        Func::Sinh => cosh_and_sinh(x).1,
        Func::Tanh if hi.abs() < 0.5 => quotient(series(x, 1.0)),
        Func::Tanh => {
            with_sign(ONE - (ONE / (ONE + exp(x.abs().shifted(1.0)))).shifted(1.0), negative)
        }
        Func::Atan => atan(x),
        Func::Asin => atan(x / (ONE + ((ONE - x) * (ONE + x)).sqrt())).shifted(1.0),
        Func::Acos if hi < -0.5 => PI - apply(func, -x),
        Func::Acos => atan(((ONE - x) / (ONE + x)).sqrt()).shifted(1.0),
        Func::Asinh if hi.abs() < 1e-4 => with_cube(x, 0.075 * hi * hi - 1.0 / 6.0),
        Func::Atanh if hi.abs() < 1e-4 => with_cube(x, 0.2 * hi * hi + 1.0 / 3.0),
        Func::Asinh => with_sign((x.abs() + (x * x + ONE).sqrt()).log(), negative),
        Func::Acosh => (x + ((x - ONE) * (x + ONE)).sqrt()).log(),
        Func::Atanh => ((ONE + x) / (ONE - x)).log().shifted(-1.0),
        Func::Abs => x.abs(),
        Func::Sign => Wide::exact(func.of(x.hi)),
        Func::Floor if hi.abs() > 1e300 => x,
        Func::Floor if hi == 0.0 && negative => -ONE,
        Func::Floor => {
            Wide::make(two_sum(floor(hi), if floor(hi) == hi { floor(lo) } else { 0.0 }), 0.0, 0.0)
        }
        Func::Erf if hi.abs() < 1e-9 => x * rounded(FRAC_2_SQRT_PI, 0.0, 0.0),
        Func::Erf if hi.abs() > 1.0 => with_sign(ONE - apply(Func::Erfc, x.abs()), negative),
        Func::Erfc if hi > 25.0 => {
            // The asymptotic series, whose ninth term is below eps.
            let sum =
                (1..=8).rev().fold(1.0, |sum, k| 1.0 - sum * (f64::from(k) - 0.5) / (hi * hi));
            exp(-(x * x)) * rounded(0.5 * FRAC_2_SQRT_PI * sum, 0.0, 0.0) / x
        }
        Func::Erfc if hi < -25.0 => Wide::exact(2.0),
        Func::Erf | Func::Erfc => {
            let slope = FRAC_2_SQRT_PI * math::exp(-hi * hi);
            rounded(
                func.of(hi),
                if func == Func::Erf { slope * lo } else { -slope * lo },
                slope * rad,
            )
        }
        Func::Gamma => gamma(x),
    }
}

fn gamma(x: Wide) -> Wide {
    let Dd { hi, lo } = x.to_dd();
    if hi < 0.5 {
        return PI / (cos_and_sin(PI * x).1 * gamma(ONE - x));
    }
    let digamma = math::log(hi + 0.5) - 1.0 / hi;
    if hi > 170.0 {
        // Stirling's series.
        let z = 1.0 / (hi * hi);
        let rest = 0.918_938_533_204_672_8 + (1.0 / 12.0 - z * (1.0 / 360.0 - z / 1260.0)) / hi;
        return exp((x - Wide::exact(0.5)) * x.log() - x + rounded(rest, 0.0, 0.0));
    }
    let value = math::tgamma(hi);
    rounded(value, value * digamma * lo, value * (2.0 * EPS + digamma.abs() * x.radius()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_agrees_with_libm() {
        use Func::*;
        let funcs = [
            Sqrt, Cbrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh,
            Atanh, Abs, Sign, Floor, Erf, Erfc, Gamma,
        ];
        let sizes = [1e-200, 3e-9, 9e-5, 0.1, 0.49, 0.51, 0.9999, 1.0001, 1.5, 3.2, 25.5, 170.5];
        for (func, size) in funcs.into_iter().flat_map(|func| sizes.map(|size| (func, size))) {
            for x in [size, -size] {
                let (got, expected) = (apply(func, Wide::exact(x)), func.of(x));
                // Only Stirling's series loses more, and its radius says so.
                let slack = if func == Gamma && size > 170.0 { got.radius() } else { 0.0 };
                let close = (got.to_f64() - expected).abs() <= 8.0 * EPS * expected.abs() + slack;
                assert!(close || (got.hi.is_nan() && expected.is_nan()), "{func:?}({x}): {got:?}");
            }
        }
    }

    #[test]
    fn the_distance_from_one_survives() {
        let t = Wide::exact(1e-40);
        let cases = [
            (exp(t) - ONE, 1e-40),
            (ONE - cos_and_sin(t).0, 0.5e-80),
            (t - cos_and_sin(t).1, 1e-120 / 6.0),
            (ONE - pow(ONE - t, Wide::exact(2.5)), 2.5e-40),
            (apply(Func::Acos, ONE - t.shifted(-1.0)), 1e-20),
            ((ONE + t).log(), 1e-40),
        ];
        for (got, expected) in cases {
            assert!((got.to_f64() / expected - 1.0).abs() < 8.0 * EPS, "{got:?} for {expected}");
        }
    }
}
