//! General integrands with run-time parameters, against closed forms and values from mpmath.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use fpint_codegen::{Builder, Estimate, Status};

use crate::{INF, twins};

const ROOT_PI: f64 = 1.772_453_850_905_516;

fn integral(text: &str, domain: &str, p: f64, a: f64, b: f64, pv: bool) -> Estimate {
    let evaluator = Builder::new(text).params(["p"]).domain(domain).generate().unwrap();
    let kernel = evaluator.bind(&[p]).unwrap();
    if pv { kernel.checked_pv(a, b) } else { kernel.checked(a, b) }
}

/// The value is within 256 eps and within the estimate, which is small.
#[track_caller]
fn assert_near(got: Estimate, expected: f64) {
    let error = (got.value - expected).abs();
    let good = error <= got.error.min(256.0 * f64::EPSILON * expected.abs());
    assert!(good && got.status == Status::Ok, "{got:?} for {expected}");
}

#[track_caller]
fn reaches(text: &str, p: f64, a: f64, b: f64, expected: f64) {
    assert_near(integral(text, "..", p, a, b, false), expected);
}

#[test]
fn singular_ends() {
    reaches("1/sqrt(p^2-x^2)", 0.3, -0.3, 0.3, PI);
    reaches("x^p", -0.9990234375, 0.0, 1.0, 1024.0);
    reaches("x^(p-1)*(1-x)^(-p)", 0.25, 0.0, 1.0, PI * 2f64.sqrt());
    reaches("p*log(x)*log(1-x)", 1.0, 0.0, 1.0, 2.0 - PI * PI / 6.0);
    reaches("1/sqrt(1-x^p)", 2.0, 1.0, 0.0, -FRAC_PI_2);
    reaches("abs(x-p/3)^(-1/2)", 1.0, 0.0, 1.0, 2.0 * (1.0 + 2f64.sqrt()) / 3f64.sqrt());
}

#[test]
fn infinite_limits() {
    reaches("x^p*exp(-x)", -0.5, 0.0, INF, ROOT_PI);
    reaches("1/(1+x)^p", 1.0078125, 0.0, INF, 128.0);
    reaches("1/(x^2+p)^(3/2)", 1e-12, -INF, INF, 2e12);
    for temperature in [1.0, 1e-8, 1e20] {
        reaches("x^3/(exp(x/p)-1)", temperature, 0.0, INF, (temperature * PI).powi(4) / 15.0);
    }
}

#[test]
fn a_tail_is_cut_off_only_where_nothing_lies_beyond() {
    // This term is too small to count, and keeps the integrand from the tables.
    let at_three_scales = |text: &str, a: f64, b: f64| {
        let text = format!("{text}+exp(-100-x^2)*atan(p*x)");
        let evaluator = Builder::new(&text).params(["p"]).generate().unwrap();
        [1e10, 1e16, 1e40].map(|p| evaluator.bind(&[p]).unwrap().checked(a, b))
    };
    // Half of each integral lies near p.
    for (text, a, b, expected) in [
        ("exp(-x)+exp(-x/p)/p", 0.0, INF, 2.0),
        ("3.5/(1+x)^4.5+3.5/p/(1+x/p)^4.5", 0.0, INF, 2.0),
        ("sqrt(-x)*(exp(x)+exp(x/p)/p^1.5)", -INF, 0.0, ROOT_PI),
    ] {
        at_three_scales(text, a, b).into_iter().for_each(|got| assert_near(got, expected));
    }
    for text in ["exp(-x)/(x-p)", "exp(x^2/p-x)"] {
        for got in at_three_scales(text, 0.0, INF) {
            assert!(!got.value.is_finite(), "{text}: {got:?}");
        }
    }
}

#[test]
fn thousands_of_periods_are_not_taken_for_a_lack_of_progress() {
    let evaluator = Builder::new("exp(-x/4)*(1-cos(p*x))/x").params(["p"]).generate().unwrap();
    for p in [700.0f64, 1000.0, 2000.0] {
        let got = evaluator.bind(&[p]).unwrap().checked(0.0, INF);
        let error = (got.value - 0.5 * (16.0 * p * p).ln_1p()).abs();
        assert!(got.status == Status::Ok && error <= got.error, "{got:?} at {p}");
    }
}

#[test]
fn peaks_kinks_and_jumps_are_found() {
    for width in [1.0, 1e-6] {
        reaches("exp(-((x-800)/p)^2)+exp(-abs(x))", width, -INF, INF, width * ROOT_PI + 2.0);
    }
    reaches("floor(2*x)+max(x,p)+sign(x-p)", 0.75, 0.0, 1.25, 1.0 + 1.0625 - 0.25);
}

#[test]
fn cancellation_is_not_taken_for_a_smooth_function() {
    reaches("log(1+p*x)", 1.0, 0.0, 1e-20, 0.5e-40);
    reaches("(1-cos(p*x))/x^2", 1.0, 0.0, 1e-9, 0.5e-9);
    reaches("(x-sin(p*x))/x^3", 1.0, 0.0, 1e-9, 1e-9 / 6.0);
}

#[test]
fn integrals_over_a_whole_domain() {
    let text = "log(1+x)/x*x^p";
    assert_near(integral(text, "0..1", 0.0, 0.0, 1.0, false), PI * PI / 12.0);
    assert_near(integral(text, "0..1", 1.0, 1.0, 0.0, false), 1.0 - 2.0 * LN_2);
    assert_near(integral(text, "0..2", 1.0, 0.0, 1.0, false), 2.0 * LN_2 - 1.0);
    assert_near(integral("exp(-x)*cos(p*x)", "0..inf", 0.5, 0.0, INF, false), 0.8);
}

#[test]
fn no_scale_is_special() {
    reaches("x^2*exp(-p*x^2)*(2+tanh(x))", 1.0, -1000.0, 1000.0, ROOT_PI);
    reaches("1/(exp((x-1)/p)+1)", 1e-9, 0.0, INF, 1.0);
    reaches("exp(-((x-800)/p)^2)*cos(x-800)", 1e-20, -INF, INF, 1e-20 * ROOT_PI);
    reaches("exp(-abs(x)^p)", 0.5, -1e308, 1e308, 4.0);
    for k in [0.001, 50.0, 400.0] {
        reaches("(1e-7)^p*x^(p-1)*exp(-1e-7*x)/gamma(p)", k, 0.0, INF, 1.0);
    }
    // The error function's argument is far out where the other factor is singular.
    reaches("(erfc(p-x)+erfc(x-p))/sqrt(x)", 3.9, 0.0, 1.0, 4.0);
}

#[test]
fn oscillating_ends() {
    for k in [1e-3, 1.0, 7.0] {
        let got = integral("cos(p*x)/(1+x^2)", "..", k, 0.0, INF, false);
        let error = (got.value - FRAC_PI_2 * (-k).exp()).abs();
        assert!(got.status == Status::Ok && error <= got.error && got.error < 2e-12, "{got:?}");
    }
    reaches("sin(p*x)/x", 1e9, 0.0, INF, FRAC_PI_2);
    reaches("sin(p*x)^2/x^2", 3.0, -INF, INF, 3.0 * PI);
    reaches("cos(p*x^2)", 2.0, 0.0, INF, ROOT_PI / 4.0);
    // sin 1 - Ci 1.
    reaches("sin(p/x)", 1.0, 0.0, 1.0, 0.504_067_061_906_928_4);
}

#[test]
fn a_limit_beside_a_singular_point_counts_as_the_double_that_it_is() {
    let past = std::f64::consts::SQRT_2;
    reaches("1/sqrt(p-x^2)", 2.0, 0.0, past.next_up(), FRAC_PI_2);
    let short = past.next_down();
    let gap = (-short).mul_add(short, 2.0);
    reaches("1/sqrt(p-x^2)", 2.0, 0.0, short, FRAC_PI_2 - (gap / 2.0).sqrt());
    reaches("tan(p*x)", 1.0, 0.0, FRAC_PI_2, -FRAC_PI_2.cos().ln());
    assert_eq!(
        integral("1/sqrt(p-x^2)", "..", 2.0, 0.0, 1.414_213_562_374, false).status,
        Status::OutsideDomain
    );
}

#[test]
fn bins_and_batches_agree_with_the_antiderivative() {
    // A kink, a singular end, and a tail in which the bins are tiny.
    let evaluator = Builder::new("(p*x^(p-1)+sign(x-1))*exp(-x^p-abs(x-1))").params(["p"]);
    let evaluator = evaluator.generate().unwrap();
    let kernel = evaluator.bind(&[0.5]).unwrap();
    let g = |x: f64| -(-x.sqrt() - (x - 1.0).abs()).exp();
    let edges: Vec<f64> = (0..=101).map(|i| 0.7 * f64::from(i)).chain([INF]).collect();
    let (lower, upper) = (&edges[..102], &edges[1..]);
    let check = |a: &[f64], b: &[f64], out: &[f64]| {
        for ((&a, &b), got) in a.iter().zip(b).zip(out) {
            assert!((got - (g(b) - g(a))).abs() <= -2e-12 * g(a.min(b)), "{got} on {a}..{b}");
        }
    };
    let mut out = vec![0.0; 102];
    kernel.bins(&edges, &mut out);
    check(lower, upper, &out);
    let scattered: Vec<f64> = (0..102).map(|i| edges[i * 37 % 103] + 0.1).collect();
    kernel.batch(&scattered, upper, &mut out);
    check(&scattered, upper, &out);
}

#[test]
fn a_principal_value() {
    // -log(-cos 2), at a pole that no formula gives.
    assert_near(integral("tan(p*x)", "..", 1.0, 0.0, 2.0, true), 0.876_717_108_531_908_4);
    assert_eq!(
        integral("exp(x)/(x-p)^2", "..", 1.0, 0.0, 2.0, true).status,
        Status::NoPrincipalValue
    );
    // e (Ei(1) - Ei(-1)).
    assert_near(integral("exp(x)/(x-p)", "..", 1.0, 0.0, 2.0, true), 5.747_811_685_312_522);
}

#[test]
fn failures_are_reported() {
    let outcome = |text, p, a, b| {
        let got = integral(text, "-9..inf", p, a, b, false);
        format!("{} {}", got.status.name(), got.value)
    };
    assert_eq!(outcome("x^p", -1.0, 1.0, 0.0), "diverges -inf");
    assert_eq!(outcome("1/(1+x)^p", 1.0, 0.0, INF), "diverges inf");
    assert_eq!(outcome("exp(p*x)", 1.0, 0.0, INF), "diverges inf");
    assert_eq!(outcome("exp(x)/(x-p)", 1.0, 0.0, 2.0), "diverges NaN");
    assert_eq!(outcome("tan(p*x)", 1.0, 0.0, 2.0), "diverges NaN");
    assert_eq!(outcome("exp(-x)/(x-p)", 50.0, 0.0, INF), "diverges NaN");
    assert_eq!(outcome("sin(p*x)^2/x", 1.0, 1.0, INF), "diverges inf");
    assert_eq!(outcome("sin(p*x)*log(x)", 1e100, 1.0, 2.0), "inaccurate NaN");
    assert_eq!(outcome("x^2*sqrt(p*x)", 1.0, -1e-9, 1.0), "outside-domain NaN");
    assert_eq!(outcome("sqrt(p-x)", 1.0, 0.0, 2.0), "outside-domain NaN");
    assert_eq!(outcome("exp(p*x)", 1.0, -10.0, 0.0), "outside-domain NaN");
    assert_eq!(outcome("exp(x/p)", 0.0, 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("exp(p*x)", 1.0, 0.0, 1000.0), "overflow NaN");
}

/// Many easy intervals, then `hard` ones.
fn limits(hard: &[(f64, f64)]) -> (Vec<f64>, Vec<f64>) {
    let easy = (0..30).map(|i| (0.35 + 1e-3 * f64::from(i), 0.39));
    easy.chain(hard.iter().copied()).unzip()
}

/// Every kind of step, in every arithmetic.
#[test]
fn twins_with_every_step() {
    let text = "(sin(x)*cos(9*x)+atan(p*x)+erf(x)-erfc(30*x)+floor(3*x)+abs(log(x))+x^p\
        +log(1+x^2)+(exp(x)-1))/sqrt(1-x)/gamma(2+1/(1+p^2))";
    let builder = Builder::new(text).params(["p"]).domain("0..1");
    let hard = [(0.0, 1.0), (f64::NAN, 0.5), (0.5, 2.0)];
    twins::check_on(builder, "quadrature", &[0.75], limits(&hard));
}

#[test]
fn twins_with_a_pole_and_a_tail() {
    let builder = Builder::new("exp(-x^2)/(x-p)").params(["p"]);
    twins::check_on(builder, "quadrature", &[0.5], limits(&[(-INF, INF), (0.5, 1.0), (INF, 7.0)]));
}
