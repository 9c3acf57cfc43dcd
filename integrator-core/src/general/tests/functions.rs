//! Every function of the grammar against MPFR, in every arithmetic. A new one is tried unasked.

use rug::ops::Pow;
use rug::{Float, Rational};

use crate::Integrand;
use crate::expr::{Expr, Func, Node, Op};
use crate::functions::Domain;
use crate::general::analytic::Survey;
use crate::general::program::{PLAIN_PRECISION, Program};
use crate::general::side::Side;
use crate::number::{Ball, Disc, Interval, Mag};

const FINE: u32 = 600;

fn fine(x: f64) -> Float {
    Float::with_val(FINE, x)
}

fn mpfr(expr: &Expr, x: &Float) -> Float {
    expr.fold(|part, u: Vec<Float>| match part.node() {
        Node::Number(value) => Float::with_val(FINE, value),
        Node::Pi => Float::with_val(FINE, rug::float::Constant::Pi),
        Node::Var | Node::Param(_) => x.clone(),
        Node::Neg(_) => -u[0].clone(),
        Node::Call(func, _) => (func.definition().mpfr)(&u),
        Node::Data(..) => unreachable!("these programs have no data"),
        Node::Binary(op, ..) => match (op, u[0].clone(), &u[1]) {
            (Op::Add, u, v) => u + v,
            (Op::Sub, u, v) => u - v,
            (Op::Mul, u, v) => u * v,
            (Op::Div, u, v) => u / v,
            (Op::Pow, u, v) => u.pow(v),
            (Op::Min, u, v) => u.min(v),
            (Op::Max, u, v) => u.max(v),
        },
    })
}

/// Each function of x, with 1/2 for any arguments before the last; then the other operations.
fn programs() -> Vec<Program> {
    let call = |func: &Func| {
        format!("{}({}x)", func.name(), "1/2, ".repeat(func.definition().domains.len() - 1))
    };
    let others =
        ["exp(x^2)*erfc(x)", "max(x, 1)/min(x^3, -2) - 3^x", "where(x > 1/2, log(x), sqrt(1 - x))"]
            .map(String::from);
    let program = |text: String| {
        Program::new(&Integrand::parse(&text).unwrap(), 400, PLAIN_PRECISION).unwrap()
    };
    Func::ALL
        .iter()
        .filter(|func| **func != Func::Select)
        .map(call)
        .chain(others)
        .map(program)
        .collect()
}

fn holds(ball: &Ball, value: &Float) -> bool {
    !ball.is_finite() || (ball - &Ball::new(value.clone(), Mag::rounding(value))).contains_zero()
}

#[test]
fn domains_and_exact_values() {
    for (&func, quarters) in Func::ALL.iter().flat_map(|func| (-12..=36).map(move |k| (func, k))) {
        let (definition, x) = (func.definition(), f64::from(quarters) / 4.0);
        let mut arguments = vec![fine(0.5); definition.domains.len() - 1];
        arguments.push(fine(x));
        let value = (definition.mpfr)(&arguments);
        let inside = match definition.domains[arguments.len() - 1] {
            Domain::Real => true,
            Domain::AtLeast(edge) => x >= f64::from(edge),
            Domain::Positive => x > 0.0,
            Domain::AsPower => x >= 0.0,
            Domain::Unit { open } => x.abs() < 1.0 || (x.abs() == 1.0 && !open),
            Domain::GammaPoles => x > 0.0 || x.fract() != 0.0,
            Domain::NonZero(other) => (other.definition().mpfr)(&[fine(x)]) != 0,
        };
        assert_eq!(inside, value.is_finite(), "{func:?} at {x}");
        let arguments: Vec<Rational> = arguments.iter().filter_map(Float::to_rational).collect();
        assert!(
            (definition.exact)(&arguments).is_none_or(|exact| exact == value),
            "{func:?} at {x}"
        );
    }
}

#[test]
fn series_hold_the_function_beside_points_and_towards_infinity() {
    let points = [None, Some(-2.0), Some(-1.0), Some(0.0), Some(0.3), Some(1.0)];
    for program in programs() {
        let (f, mut sharp) = (program.integrand.expr(), 0);
        for (point, direction) in points.iter().flat_map(|point| [(point, -1), (point, 1)]) {
            let side = Side { point: point.map(|x| Ball::from_f64(x, 400)), direction };
            let Ok(series) = program.expand(&program.zone(4, 8), &side) else { continue };
            for large in [16.7, 90.1].map(|x| Ball::from_f64(x, 400)) {
                let value = mpfr(f, &side.x(&large.with_prec(FINE)).into_mid());
                assert!(holds(&series.at(&large), &value), "{f} at {side:?}");
                sharp += usize::from(series.at(&large).accuracy() > 20.0);
            }
        }
        assert!(sharp >= 4, "{f}");
    }
}

proptest::proptest! {
    #![proptest_config(crate::seeded(40))]
    #[test]
    fn balls_and_intervals_hold_each_value(mid in -4.0..4.0f64, size in -40..2i64, place in -1.0..1.0f64) {
        let (ball, x) = (Ball::from_f64(mid, 64).widened(Mag::pow2(size)), fine(mid) + (fine(place) << size as i32));
        for program in programs() {
            let (f, value) = (program.integrand.expr(), mpfr(program.integrand.expr(), &x));
            let range = program.ranges(&Interval::of(&ball, 64)).pop().unwrap();
            assert!(range.is_none_or(|range| range.lo <= value && value <= range.hi), "{f}");
            assert!(holds(&program.value(&ball, None), &value), "{f}");
            let point = program.value(&Ball::exact(x.clone()).with_prec(200), None);
            assert!(holds(&point, &value) && (point.accuracy() > 150.0 || value.is_nan()), "{f}");
            if let Some((func, _)) = f.as_call() {
                assert!(holds(&ball.apply(func), &value), "{f}");
            }
        }
    }

    /// By Cauchy's estimate, a bound on a disc bounds every Taylor coefficient; the Taylor series
    /// must give back the function; and its second coefficient is the derivative.
    #[test]
    fn discs_jets_and_slopes_agree_with_values(centre in -4.0..4.0f64, binades in -6.0..1.5f64) {
        let (x, radius) = (Ball::from_f64(centre, 160), Ball::from_f64(binades.exp2(), 160));
        for program in programs() {
            let (f, step) = (program.integrand.expr(), radius.mul_pow2(-6));
            let survey = Survey::new(&program, &(&x - &radius), &(&x + &radius), &x, &mut 160);
            let disc = survey.disc(&Disc::within(x.clone(), radius.mag()));
            let Some(disc) = disc.ok().filter(|disc| disc.bound().is_finite()) else { continue };
            let jet = program.jet(program.steps.len() - 1, &survey.centres, 14);
            for k in 1..14 {
                assert!(jet.get(k).least() * radius.least().powi(k as u64) <= disc.reach, "{f}");
            }
            let sum = jet.0.iter().rev().fold(Ball::zero(160), |sum, c| &(&sum * &step) + c);
            let value = mpfr(f, &(fine(centre) + step.mid()));
            assert!(holds(&sum.widened(disc.reach.mul_pow2(-83)), &value), "{f}");
            match f.derivative(&Expr::var()) {
                Some(slope) => assert!(holds(&jet.get(1), &mpfr(&slope, &fine(centre))), "{f}"),
                None => assert!(f.to_string().ends_with("gamma(x)")),
            }
        }
    }
}
