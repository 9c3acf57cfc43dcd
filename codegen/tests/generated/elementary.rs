//! The quadrature's elementary functions against MPFR: in doubles they keep well within their stated
//! errors, and their balls hold the true values and are tight.

use fpint_runtime::quadrature::{Ball, Code, apply, lane};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

const BITS: u32 = 480;

fn binet(x: Float) -> Float {
    let half_log = (Float::with_val(BITS, Constant::Pi) * 2u8).ln() / 2u8;
    x.clone().ln_gamma() - (x.clone() - 0.5) * x.clone().ln() + x - half_log
}

/// A number with a size between 2^low and 2^high, and either sign if `signed`.
fn draw(random: &mut fastrand::Rng, (low, high, signed): (f64, f64, bool)) -> f64 {
    // Half of them are of ordinary size, where the ranges of the reductions meet.
    let (low, high) =
        if random.bool() || low > 4.0 { (low, high) } else { (low.max(-3.0), high.min(4.0)) };
    let size = (low + (high - low) * random.f64()).exp2();
    if signed && random.bool() { -size } else { size }
}

#[test]
fn doubles_keep_within_their_stated_errors() {
    type Case = (&'static str, fn(f64) -> f64, fn(Float) -> Float, (f64, f64, bool));
    let cases: [Case; 10] = [
        ("exp", lane::exp, Float::exp, (-60.0, 9.4, true)),
        ("expm1", lane::expm1, Float::exp_m1, (-900.0, 9.4, true)),
        ("log", lane::log, Float::ln, (-1000.0, 1023.0, false)),
        ("log1p", lane::log1p, Float::ln_1p, (-900.0, 1000.0, false)),
        ("sin", |x| lane::wave(x, 0.0), Float::sin, (-900.0, 21.9, true)),
        ("cos", |x| lane::wave(x, 0.5), Float::cos, (-60.0, 21.9, true)),
        ("atan", lane::atan, Float::atan, (-900.0, 900.0, true)),
        ("erf", lane::erf, Float::erf, (-900.0, 9.0, true)),
        ("erfc", lane::erfc, Float::erfc, (-60.0, 4.7, true)),
        ("binet", lane::binet, binet, (3.0, 60.0, false)),
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for (name, function, reference, range) in cases {
        for _ in 0..3000 {
            let x = draw(&mut random, range);
            let truth = reference(Float::with_val(BITS, x));
            let error = ((truth.clone() - function(x)) / truth).to_f64().abs();
            // The square in erfc's exponent is rounded, and all of that may show.
            let allowed = match name {
                "erfc" => lane::erfc_error(x) - lane::FUNCTION_ERROR,
                _ => 0.6 * lane::FUNCTION_ERROR,
            };
            assert!(error <= allowed, "{name}({x:e}) is off by {error:e}");
        }
    }
}

fn parts_of(ball: Ball) -> (Float, Float) {
    let [hi, lo, rad, exp] = ball.parts();
    ((Float::with_val(BITS, hi) + lo) << exp as i32, Float::with_val(BITS, rad) << exp as i32)
}

#[test]
fn balls_hold_the_true_values_and_are_tight() {
    // With the digits that each must keep.
    type Case = (Code, fn(Float) -> Float, (f64, f64, bool), i32);
    let cases: [Case; 14] = [
        (Code::Recip, Float::recip, (-150.0, 150.0, true), 29),
        (Code::Sqrt, Float::sqrt, (-150.0, 150.0, false), 29),
        (Code::Pow, |x| x.pow(-2.25), (-150.0, 150.0, false), 27),
        (Code::Exp, Float::exp, (-150.0, 12.0, true), 27),
        (Code::Expm1, Float::exp_m1, (-150.0, 12.0, true), 27),
        (Code::Log, Float::ln, (-150.0, 150.0, false), 28),
        (Code::Log1p, Float::ln_1p, (-150.0, 150.0, false), 28),
        (Code::Sin, Float::sin, (-150.0, 12.0, true), 24),
        (Code::Cos, Float::cos, (-150.0, 12.0, true), 24),
        (Code::Sin, Float::sin, (40.0, 70.0, true), 6),
        (Code::Atan, Float::atan, (-150.0, 150.0, true), 27),
        (Code::Erf, Float::erf, (-150.0, 12.0, true), 26),
        (Code::Erfc, Float::erfc, (-150.0, 8.0, true), 22),
        (Code::Binet, binet, (3.0, 60.0, false), 17),
    ];
    let mut random = fastrand::Rng::with_seed(6);
    let exponent = Ball::new(-2.25, 0.0, 0.0, 0.0);
    for (code, reference, range, digits) in cases {
        for round in 0..300 {
            let hi = draw(&mut random, range);
            let blur = [0.0, 0.0, 1e-24, 1e-16, 1e-7][round % 5];
            let x = Ball::new(hi, hi * 1e-17 * random.f64(), hi.abs() * blur, 0.0);
            let (mid, rad) = parts_of(apply(code, x, x, x, exponent));
            let (centre, reach) = parts_of(x);
            for point in [centre.clone() - &reach, centre + &reach] {
                let truth = reference(point);
                assert!((truth.clone() - &mid).abs() <= rad, "{code:?} of {x:?}");
                let tight = rad <= truth.abs() * 10f64.powi(-digits);
                assert!(tight || blur > 0.0, "{code:?} of {x:?} is loose");
            }
        }
    }
}
