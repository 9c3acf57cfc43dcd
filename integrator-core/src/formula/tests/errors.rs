//! The error bounds, against errors measured at far higher precision.

use super::*;
use crate::Limit;

fn with_errors(builder: FormulaBuilder, from: &str, to: &str) -> (Function, ErrorBounds) {
    let g = builder.errors(Limit::parse(from).unwrap(), Limit::parse(to).unwrap()).build().unwrap();
    (Function::new(&g.to_string()), g.errors().unwrap().clone())
}

/// The largest forward error, less its allowance for growth, and the largest backward error.
fn measure(f: &str, printed: &Function, growth: f64, points: &[Rational]) -> [f64; 2] {
    let (exact, f) = (Function::new(&text(formula(f).digits(120))), Function::new(f));
    let forward = |x: &Rational| {
        (&printed.at(x) - &exact.at(x)).to_f64().abs() - growth * x.to_f64().powi(2).ln_1p()
    };
    let backward = |x: &Rational| (&printed.slope(x) - &f.at(x)).to_f64().abs();
    [
        points.iter().map(forward).fold(0.0, f64::max),
        points.iter().map(backward).fold(0.0, f64::max),
    ]
}

fn grid(from: i32, to: i32) -> Vec<Rational> {
    (0..=120).map(|k| Rational::from((k * (to - from), 120)) + from).collect()
}

const WITHOUT_REAL_POLES: [&str; 4] = [
    "(x^2-1)/(x^4+5x^2+7)",
    "x^5/(x^6+x+1)",
    "(x^4-3x^2+6)/(2*(x^3-3x)^2+(x^2-2)^2)",
    "(x+e)/(x^2+x+pi)^2",
];

#[test]
fn bounds_on_a_range_hold_and_are_tight() {
    for f in WITHOUT_REAL_POLES.into_iter().chain(["pi*x^2 + 1/(x^3+70)"]) {
        let (printed, bounds) = with_errors(formula(f).digits(10), "-3", "2");
        let measured = measure(f, &printed, 0.0, &grid(-3, 2));
        for (bound, measured) in [bounds.forward(), bounds.backward()].into_iter().zip(measured) {
            assert!(measured <= bound && bound < 2.0 * measured, "{f}: {measured} against {bound}");
        }
    }
}

#[test]
fn bounds_on_the_whole_line_hold_in_the_tails() {
    let far = [3, 10, 40, 200]
        .into_iter()
        .flat_map(|k: u32| [1, -1].map(|sign| Rational::from(sign) << k));
    let points: Vec<Rational> = grid(-4, 4).into_iter().step_by(3).chain(far).collect();
    for f in WITHOUT_REAL_POLES {
        let (printed, bounds) =
            with_errors(formula(f).digits(10).rationals(f.contains('7')), "-inf", "inf");
        let [forward, backward] = measure(f, &printed, bounds.growth(), &points);
        assert!(
            forward <= bounds.forward() && bounds.forward() < 1e-7,
            "{f}: {forward} against {bounds}"
        );
        assert!(
            backward <= bounds.backward() && bounds.backward() < 1e-7,
            "{f}: {backward} against {bounds}"
        );
    }
}

#[test]
fn what_grows_is_said_to() {
    let line = |f| with_errors(formula(f).digits(11).rationals(true), "-inf", "inf").1;
    // The residues add up to 1, so the weights of the quadratics add up to 1/2 until rounded.
    let (growth, symmetric) = (line("x^5/(x^6+x+1)").growth(), line("1/(x^4+1)").growth());
    assert!(growth > 0.0 && growth < 1e-10 && symmetric == 0.0, "{growth}");
    let polynomial = line("pi + 1/(x^2+2)");
    assert!(polynomial.forward().is_infinite() && polynomial.backward() < 1e-9);
}

#[test]
fn the_error_passes_the_tolerance_just_inside_a_width() {
    let (f, tolerance) = ("1/(x^3-2)", 1e-10);
    let (printed, bounds) = with_errors(formula(f).tolerance(tolerance), "0", "5");
    assert!(bounds.forward() <= tolerance && bounds.backward() <= tolerance);
    let pole = Function::new("cbrt(2)").at(&0.into()).mid().to_rational().unwrap();
    let [widths] = bounds.poles() else { panic!("one real pole") };
    for (which, width) in [widths.forward(), widths.backward()].into_iter().enumerate() {
        let error = |distance: f64| {
            let points = [distance, -distance].map(|d| Rational::from_f64(d).unwrap() + &pole);
            measure(f, &printed, 0.0, &points)[which]
        };
        assert!(error(width) <= tolerance && error(width / 2.0) > tolerance);
    }
}

#[test]
fn widths_take_in_a_whole_cluster_and_a_faint_pole_that_has_moved() {
    // In the last, the roundings of the two coefficients cancel at the pole.
    for f in ["1/((x-1)^2-2e-20)", "1e-60/(x^2-2)", "(2x+pi)/(x^2+pi*x+pi-1)"] {
        let bounds = with_errors(formula(f), "-5", "5").1;
        assert!(bounds.forward() <= 1e-7 && bounds.backward() <= 1e-7, "{f}: {bounds}");
    }
}

#[test]
fn bounds_and_widths_fall_with_the_tolerance() {
    for method in [Method::Pfd, Method::Lrt] {
        let figures = [-20, -34, -55, -89].map(|bits| {
            let line = |f| {
                with_errors(formula(f).method(method).tolerance(2f64.powi(bits)), "-inf", "inf").1
            };
            let (smooth, singular) = (line("1/(x^8+2)"), line("1/(x^3+x+1)"));
            assert!(smooth.forward().max(smooth.backward()) < 2f64.powi(bits));
            [
                smooth.forward(),
                smooth.backward(),
                singular.poles()[0].forward(),
                singular.poles()[0].backward(),
            ]
        });
        for pair in figures.windows(2) {
            assert!(
                pair[0].iter().zip(pair[1]).all(|(coarse, fine)| fine < coarse / 10.0),
                "{pair:?}"
            );
        }
    }
}

#[test]
fn exact_terms_have_no_error() {
    for f in ["2x/(x^2-(1+1e-16)^2)", "2x/(x^2+1e-32)"] {
        let bounds = with_errors(formula(f), "-inf", "inf").1;
        assert_eq!([bounds.forward(), bounds.growth(), bounds.backward()], [0.0; 3]);
        assert!(bounds.poles().iter().all(|pole| pole.forward() == 0.0 && pole.backward() == 0.0));
    }
}
