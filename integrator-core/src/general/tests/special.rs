//! Bessel functions and exponential integrals, at the orders and sizes that `functions` leaves out.

use rug::{Float, Rational};

use super::{check, failure};
use crate::expr::Family;
use crate::functions::{Analytic, Reduced};
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::number::{Ball, Disc, Interval, Mag};
use crate::poly::Scalar;
use crate::{Constant, ErrorKind, Integrand, constant};

#[test]
fn values_agree_with_arb_in_programs_and_in_constants() {
    for line in include_str!("special.txt").lines().skip(1) {
        let [name, order, x, value] = line.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        let truth = Ball::exact(Float::with_val(128, Float::parse(value).unwrap()));
        let f = Integrand::parse(&format!("{name}({order}, x)")).unwrap();
        let x = Constant::parse(x).unwrap();
        let point = constant::enclose(x.expr(), 160).unwrap();
        let in_program = Program::new(&f, 160, PLAIN_PRECISION).unwrap().value(&point, None);
        for found in [in_program, constant::enclose(&f.expr().at(x.expr()), 160).unwrap()] {
            assert!(((&found - &truth).mag() / truth.least()).log2() < -100.0, "{line}");
        }
    }
}

#[test]
fn integrals_with_singular_ends_waves_and_vast_factors() {
    check(
        16,
        false,
        "besselj(7/3, x)/x; 0; inf; 3/7
        bessely(1/3, x); 0; inf; -tan(pi/6)
        2*j1(x)^2/x; 0; inf; 1
        (1 - j0(x))/x^2; 0; inf; 1
        x*besselk(5/3, x); 0; inf; gamma(11/6)*gamma(1/6)
        k0(x)^2; 0; inf; pi^2/4
        exp(-x)*besseli(2, x)/x; 0; inf; 1/2
        exp(x)*i1(x)/x; -inf; 0; 1
        i1e(x)/x; -inf; inf; 2
        exp(-x)*(i0(x) - i1(x)); 0; 1e30; 1 - 1/sqrt(2e30*pi)
        besseli(-1/3, x)*exp(-2*x); 0; inf; cbrt(2 + sqrt(3))/sqrt(3)
        x*exp(-(x^2 + 300^2)/2)*i0(300*x); 0; inf; 1
        exp(-x)*i0(x/sqrt(2)); 0; 1e300; sqrt(2)
        exp1(x)^2; 0; inf; 2*log(2)
        expint(50, x); 0; inf; 1/50
        besselj(sqrt(2), x)*exp(-x); 0; inf; (sqrt(2) - 1)^sqrt(2)/sqrt(2)",
    );
}

#[test]
fn what_has_no_value_is_refused() {
    for (problem, kind) in [
        ("besselk(5/3, x); 0; 1", ErrorKind::Diverges),
        ("1/j0(x); 0; 3", ErrorKind::Diverges),
        ("k0(x); -1; 1", ErrorKind::NotReal),
        ("besselj(1/2, x); -1; 1", ErrorKind::NotReal),
        ("besselj(x, 1); 0; 1", ErrorKind::Input),
        ("besselj(2000, x); 0; 1", ErrorKind::Limit),
    ] {
        assert_eq!(failure(problem, false).kind(), kind, "{problem}");
    }
}

proptest::proptest! {
    #![proptest_config(crate::seeded(150))]
    /// The Taylor series sums to the function; at complex points too it stays within the disc.
    #[test]
    fn bounds_hold_at_every_order(
        family in 0..5usize, sixths in 0..40i32, scale in 1..6i32, binades in -6.0..8.0f64,
        share in 0.001..0.3f64, angle in 0.0..3.2f64,
    ) {
        let family = [Family::J, Family::Y, Family::I, Family::K, Family::E][family];
        let shift = if family == Family::E { 30 } else { 0 };
        let order = Rational::from((sixths * scale * scale - shift, 6));
        let f = Reduced::new(family, Scalar::Exact(order));
        let centre = binades.exp2() * if f.is_entire() && scale == 2 { -1.0 } else { 1.0 };
        let radius = share * (centre.abs() / (1.0 + f.steepness() / 8.0)).min(8.0);
        let (x, step) = (Ball::from_f64(centre, 128), Ball::from_f64(radius, 128));
        let (jet, beside) = (f.coefficients(&x, 60), f.at(&(&x + &step)));
        let sum = jet.iter().rev().fold(Ball::zero(128), |sum, c| &(&sum * &step) + c);
        assert!((&sum - &beside).mag() < (jet[0].mag() + beside.mag()).mul_pow2(-50));

        let size = |part: fn(f64) -> f64| {
            let term = |k: usize| &(&jet[k] * &step.powi(k as i64)) * &Ball::from_f64(part(k as f64 * angle), 64);
            (1..60).fold(Ball::zero(128), |sum, k| &sum + &term(k)).least()
        };
        let reach = f.image(&Disc::within(x.clone(), step.mag())).reach;
        assert!(size(f64::cos).hypot(size(f64::sin)) <= reach * Mag::from_f64(1.0001));

        let range = f.interval(&Interval::spanning(&(&x - &step.mul_i64(2)), &(&x + &step.mul_i64(2)), 64));
        assert!(range.is_some_and(|range| range.lo <= *beside.mid() && *beside.mid() <= range.hi));
        let wide = f.coefficients(&x.clone().widened(step.mag()), 6);
        for (wide, exact) in wide.iter().zip(f.coefficients(&(&x + &step), 6)) {
            assert!((wide - &exact).contains_zero());
        }
    }
}
