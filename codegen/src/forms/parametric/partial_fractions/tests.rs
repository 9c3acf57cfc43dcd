//! Whatever a routine accepts is within its bound, by multiprecision; and the usual call is accepted.

use fpint_core::{Constant, Integral, Integrand, Limit};
use fpint_runtime::v2::partial_fractions::{Job, Routines, angle, log1p_ratio};
use rug::Float;

use super::PartialFractions;

const NAMES: [&str; 3] = ["p", "q", "r"];
const INF: f64 = f64::INFINITY;

/// Each has its features about x = p, where they are about q wide.
const INTEGRANDS: [&str; 20] = [
    "1/((x-p)^2+q^2+0.01*r^2)",
    "(x+r)/(x^2-2*p*x+p^2+q^2)",
    "(r+(x-p)/q)^2/(1+((x-p)/q)^2)",
    "(x-r)/(3*x^2+p*x+q*r)",
    "1/((x^2-p^2)^2+p^2*q^2)",
    "x^3*(x-p)/((x^2-p^2)^2+x^4*q^2/p^2)",
    "1/((1-(x/p)^2)^2+(q*x/p^2)^2)",
    "(x+q)/(x^4+p*r*x^2+q*r^3)",
    "x/((x-p)^4+q^4)",
    "1/(x^4-p^4)",
    "(x-p)^2/((x-p)^2+q^2)^3",
    "(x^3+r^3)/(x^2-q*r)^2",
    "1/(((x-p)^2+q^2)*((x-p-r)^2+r^2))",
    "x/((x+p)*(0.3*x+q)^2)",
    "1/((x+p)*(x+p+q))",
    "(x^2+r^2)/((x^3+q^2*x)*(x-p)^2)",
    "q/(pi*((x-p)^2+q^2))-r/((x+p)^2+r^2)/3+(x-p)^2/p^3",
    "1/((x-p/3-r)^2+(q-r)^2)",
    "x/(((x^2-p^2)^2+p^2*q^2)^2)",
    "abs(q-r)/((x-max(p,r))^2+min(p^2,q^2))",
];

fn closed(text: &str) -> Option<PartialFractions> {
    let f = Integrand::parse_with(text, None, &NAMES).unwrap();
    PartialFractions::new(f.expr(), f.params(), [-INF, INF])
}

/// `None` where it diverges.
fn reference(text: &str, values: [f64; 3], a: f64, b: f64) -> Option<Float> {
    let bindings: Vec<_> =
        NAMES.into_iter().zip(values.map(|x| Constant::from_f64(x).unwrap())).collect();
    let f = Integrand::parse_with(text, None, &NAMES).unwrap().bind(&bindings).unwrap();
    let [a, b] = [a, b].map(|x| Limit::from_f64(x).unwrap());
    let value = Integral::new(&f, a, b).digits(22).evaluate().ok()?;
    Some(Float::with_val(128, Float::parse(value.to_string()).unwrap()))
}

#[test]
fn what_a_routine_accepts_is_within_its_bound() {
    let mut random = fastrand::Rng::with_seed(13);
    let mut signed = |low: f64, high: f64| {
        10f64.powf(low + (high - low) * random.f64()).copysign(random.f64() - 0.3)
    };
    for text in INTEGRANDS {
        let (routines, mut accepted) = (&closed(text).unwrap(), 0);
        for round in 0..60 {
            let p = signed(-1.0, 1.0) * if round % 2 == 0 { 1.0 } else { signed(-90.0, 90.0) };
            let values = [p, p * signed([-1.0, -12.0][round % 4 / 2], 1.0), p * signed(-2.0, 1.0)];
            let a = [p + values[1] * signed(-2.0, 2.0), p * signed(-2.0, 2.0), 0.0][round % 3];
            let ends = [
                a + values[1] * signed(-9.0, 0.0),
                a + p * signed(-2.0, 1.0),
                p * signed(0.0, 9.0),
                INF.copysign(p),
            ];
            let (state, usable) = routines.bind(&values);
            for (b, job) in ends
                .into_iter()
                .flat_map(|b| [Job::Finite, Job::Endless, Job::Panel].map(|job| (b, job)))
            {
                let (value, error, holds) = routines.run(job, &state, a, b);
                if usable && holds && (b.is_infinite() || !matches!(job, Job::Endless)) {
                    let truth = reference(text, values, a, b);
                    let right = truth.clone().is_some_and(|truth| (truth - value).abs() <= error);
                    assert!(
                        right,
                        "{text} at {values:?} on [{a:e}, {b:e}]: {value:e} ± {error:e} for {truth:?}"
                    );
                    accepted += 1;
                }
            }
        }
        assert!(accepted >= 40, "{text}: {accepted}");
    }
}

/// The step from `a`, and the panel that it allows, are enough for a bin.
fn serves(routines: &PartialFractions, state: &Vec<f64>, a: f64, b: f64) -> bool {
    let holds = |job, b| routines.run(job, state, a, b).2;
    holds(Job::Finite, b) || holds(Job::Panel, b.min(a + routines.run(Job::Step, state, a, b).0))
}

#[test]
fn a_fit_needs_no_roots_at_any_scale() {
    for text in
        INTEGRANDS.into_iter().filter(|text| !text.contains("x^4-") && !text.contains("(x-p)^2)"))
    {
        for scale in [1e-19, 1.0, 1e12] {
            let routines = &closed(text).unwrap();
            let (state, usable) = routines.bind(&[91.2, 1.25, 2.5].map(|x| x * scale));
            let mut edges = (0..100).map(|i| (60.0 + 0.6 * f64::from(i)) * scale);
            assert!(
                usable && edges.all(|a| serves(routines, &state, a, a + 0.6 * scale)),
                "{text} at {scale:e}"
            );
        }
    }
}

#[test]
fn only_factors_of_the_three_kinds_have_one() {
    for text in ["1/(x^3+p*x+1)", "1/(x^4+p*x+q)", "1/(x^2+p)^40"] {
        assert!(closed(text).is_none(), "{text}");
    }
    for text in ["(x^9+p*x+q)/(x^5+r*x)", "1/(p*x^4+2*p*q*x^2+p*q^2)", "exp(-q)*p^r*x", "1/(x+p/x)"]
    {
        assert!(closed(text).is_some(), "{text}");
    }
}

#[test]
fn the_angle_and_the_logarithm_are_within_their_bound() {
    let mut random = fastrand::Rng::with_seed(8);
    for round in 0..20_000 {
        let reach = [1.0, 3.0, 300.0][round % 3];
        let [x, y] = [(); 2].map(|()| (reach * (2.0 * random.f64() - 1.0)).exp2());
        let exact = Float::with_val(128, y);
        let signed = x.copysign(random.f64() - 0.5);
        let cases = [
            (angle(signed, y), exact.clone().atan2(&Float::with_val(53, signed))),
            (log1p_ratio(y, x), (exact / x).ln_1p()),
        ];
        for (found, truth) in cases {
            assert!((found / truth - 1u8).abs() <= 3.0 * f64::EPSILON, "{signed:e}, {y:e}");
        }
    }
}
