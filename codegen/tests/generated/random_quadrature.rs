//! Random integrands at random scales, against the multiprecision evaluation.

use fastrand::Rng;
use fpint_codegen::{Builder, Status};
use fpint_core::{Constant, Integral, Integrand, Limit};

use crate::INF;

const NAMES: [&str; 3] = ["m", "s", "k"];

/// Positive factors in u = (x - m)/s, and a parameter k in (0.2, 3).
const FACTORS: [&str; 12] = [
    "(1+u^2)^(-k)",
    "abs(u)^(k-0.9)",
    "1/(1+exp(k*u))",
    "(2+cos(k*u))",
    "log(1+k*u^2)",
    "erfc(k*u)",
    "max(u,k)",
    "(atan(u)/u)^k",
    "sqrt(k+tanh(u)^2)",
    "exp(k*sin(u))",
    "(1+sign(u-k)/2)",
    "cosh(u/8)^k",
];
const DECAYS: [&str; 3] = ["exp(-u^2/2)", "exp(-abs(u))", "1/cosh(u)^2"];

fn reference(text: &str, values: [f64; 3], a: f64, b: f64) -> f64 {
    let values: Vec<_> =
        NAMES.into_iter().zip(values.map(|x| Constant::from_f64(x).unwrap())).collect();
    let f = Integrand::parse_with(text, None, &NAMES).unwrap().bind(&values).unwrap();
    let [a, b] = [a, b].map(|x| Limit::from_f64(x).unwrap());
    Integral::new(&f, a, b).digits(17).evaluate().unwrap_or_else(|e| panic!("{text}: {e}")).to_f64()
}

#[test]
fn bounds_hold_and_are_within_the_tolerance() {
    let mut random = Rng::with_seed(1986);
    for round in 0..12 {
        let mut pick = |list: &[&'static str]| list[random.usize(..list.len())];
        let text = [FACTORS[round % FACTORS.len()], pick(&FACTORS), pick(&DECAYS)].join("*");
        let text = text.replace('u', "((x-m)/s)");
        let s = 10f64.powf(50.0 * random.f64() - 25.0);
        let m = s * (random.f64() - 0.5) * 10f64.powf(6.0 * random.f64());
        let k = 0.2 + 2.8 * random.f64();
        let mut end = |side: f64| match random.u8(..4) {
            0 => side * INF,
            1 => m + side * s * 10f64.powf(9.0 * random.f64()),
            _ => m + s * (side + 4.0 * random.f64() - 2.0),
        };
        let (a, b) = (end(-1.0), end(1.0));
        let evaluator = Builder::new(&text).params(NAMES).generate().unwrap();
        let got = evaluator.bind(&[m, s, k]).unwrap().checked(a, b);
        let truth = reference(&text, [m, s, k], a, b);
        let error = (got.value - truth).abs() - f64::EPSILON * truth.abs();
        let good =
            got.status == Status::Ok && error <= got.error && got.error <= 1e-12 * truth.abs();
        assert!(good, "{text} on {a:e}..{b:e} at {m:e}, {s:e}, {k}: {got:?} for {truth:e}");
    }
}

/// Smooth factors, most of which plain panels on rectangles can prove.
const SMOOTH: [&str; 8] = [
    "(1+u^2)^(-k)",
    "cos(5*k*u)",
    "sqrt(k+sin(u)^2)",
    "log(1+k*u^2)",
    "erf(k*u-1)",
    "atan(k*u)",
    "1/((u-1)^2+k^2/100)",
    "exp(k*sin(u)-u^2)",
];

#[test]
fn smooth_integrands_of_either_sign_keep_their_bounds() {
    let mut random = Rng::with_seed(2008);
    for (round, first) in SMOOTH.iter().enumerate() {
        let text = format!("{first}*{}", SMOOTH[(3 * round + 1) % SMOOTH.len()]);
        let text = text.replace('u', "((x-m)/s)");
        let evaluator = Builder::new(&text).params(NAMES).generate().unwrap();
        for _ in 0..3 {
            let s = 10f64.powf(160.0 * random.f64() - 80.0);
            let m = s * (random.f64() - 0.5) * 10f64.powf(6.0 * random.f64());
            let k = 0.2 + 2.8 * random.f64();
            let a = m + s * (8.0 * random.f64() - 5.0);
            let b = a + s * 10f64.powf(2.0 * random.f64() - 1.0);
            let got = evaluator.bind(&[m, s, k]).unwrap().checked(a, b);
            let truth = reference(&text, [m, s, k], a, b);
            let size = reference(&format!("abs({text})"), [m, s, k], a, b);
            let error = (got.value - truth).abs() - f64::EPSILON * truth.abs();
            let good = got.status == Status::Ok && error <= got.error && got.error <= 1e-12 * size;
            assert!(good, "{text} on {a:e}..{b:e} at {m:e}, {s:e}, {k}: {got:?} for {truth:e}");
        }
    }
}
