//! The tables alone, with a fallback that refuses every call, against multiprecision.

use fpint_core::{Ball, Constant, Integral, Integrand, Limit};
use fpint_runtime::Kernel;
use fpint_runtime::v2::substitution::{Enclosure, Substituted};
use rug::Float;

use super::SubstitutionPlan;
use super::run::Refusal;
use crate::request::{Form, Request};

const INF: f64 = f64::INFINITY;

/// An integrand in m and s.
struct Subject {
    f: Integrand,
    plan: SubstitutionPlan,
}

impl Subject {
    fn new(text: &str, tolerance: f64) -> Subject {
        let f = Integrand::parse_with(text, Some("x"), &["m", "s"]).unwrap();
        let request = Request {
            integrand: f.clone(),
            domain: None,
            form: Form::Auto,
            tolerance: None,
            gradient: false,
        };
        let plan = SubstitutionPlan::new(&request, tolerance);
        Subject { f, plan: plan.unwrap_or_else(|| panic!("{text} has no tables")) }
    }

    fn kernel(&self, params: [f64; 2]) -> impl Kernel {
        Substituted::new(&self.plan.scope, move || self.plan.bound_terms(&params), || Refusal)
    }

    fn serves(&self, params: [f64; 2], a: f64, b: f64) -> bool {
        !self.kernel(params).value(a, b).is_nan()
    }

    /// Whether the tables serve. If so the result is within its bound, and that within the
    /// tolerance of the integral of |f|; f keeps one sign on either side of m.
    #[track_caller]
    fn is_right(&self, params @ [m, s]: [f64; 2], a: f64, b: f64) -> bool {
        let Ok(got) = self.kernel(params).checked(a, b).ok() else { return false };
        let exact = |x| Constant::from_f64(x).unwrap();
        let f = self.f.bind(&[("m", exact(m)), ("s", exact(s))]).unwrap();
        let part = |a, b| {
            let [a, b] = [a, b].map(|x| Limit::from_f64(x).unwrap());
            Integral::new(&f, a, b).digits(20).evaluate().unwrap().ball().clone()
        };
        let whole = part(a, b);
        let error = (&whole - &Ball::from_f64(got.value, 128)).to_f64().abs();
        let mut size = whole.to_f64().abs().max(1e-290);
        if got.error > self.plan.tolerance * size {
            let cut = m.clamp(a.min(b), a.max(b));
            size = part(a, cut).to_f64().abs() + part(cut, b).to_f64().abs();
        }
        let context = format!("{} from {a:e} to {b:e} at {params:?}: {got:?}", self.f.text());
        assert!(error <= got.error, "{context} is off by {error:e}");
        assert!(got.error <= self.plan.tolerance * size, "{context} of {size:e}");
        assert_eq!(self.kernel(params).value(b, a), -got.value, "{context}");
        true
    }

    /// Tries seeded scales and limits, with u in the range given. `x` is its inverse, given m and
    /// s.
    fn try_at_random(&self, (low, high): (f64, f64), x: fn(f64, f64, f64) -> f64) {
        let mut random = fastrand::Rng::with_seed(2008);
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let served = (0..ROUNDS).filter(|round| {
            let s = 10f64.powf(between(-25.0, 25.0));
            let (m, u) = (s * 10f64.powf(between(-2.0, 4.0)), between(low, high));
            let v = match round % 3 {
                0 => between(low, high),
                1 => u + 10f64.powf(between(-4.0, -1.0)),
                _ => u + 10f64.powf(between(-11.0, -4.0)),
            };
            self.is_right([m, s], x(u, m, s), x(v, m, s))
        });
        let served = served.count();
        assert!(served >= ROUNDS - 1, "{} served {served} calls", self.f.text());
    }
}

const ROUNDS: usize = 15;

fn shifted(u: f64, m: f64, s: f64) -> f64 {
    m + s * u
}

#[test]
fn a_bell_is_right_at_every_scale_and_far_into_its_tails() {
    let text = "exp(-(x-m)^2/(2*s^2))/(s*sqrt(2*pi))";
    let [bell, strict] = [1e-12, 1e-14].map(|tolerance| Subject::new(text, tolerance));
    for range in [(-36.0, 36.0), (-3.0, 3.0)] {
        bell.try_at_random(range, shifted);
        strict.try_at_random(range, shifted);
    }
    let ends = [(-INF, INF), (3.0, INF), (3.0, 3f64.next_up()), (1e-30, 2e-30), (3.0, 3.0)];
    assert!(ends.into_iter().all(|(a, b)| bell.is_right([3.0, -0.7], a, b)));
    assert_eq!(bell.kernel([0.0, 1e-9]).value(1.0, 2.0), 0.0);
}

#[test]
fn a_result_that_is_zero_by_symmetry_is_proved() {
    let odd = Subject::new("(x-m)*exp(-((x-m)/s)^2)", 1e-12);
    odd.try_at_random((-5.0, 5.0), shifted);
    assert!(odd.is_right([1.0, 3.0], -1.0, 3.0) && odd.is_right([1.0, 3.0], -INF, INF));
}

#[test]
fn singular_points_kinks_and_slow_tails_are_graded() {
    let root = Subject::new("exp(-(x-m)/s)/sqrt(x-m)", 1e-12);
    root.try_at_random((1e-3, 50.0), shifted);
    assert!(root.is_right([0.0, 4e-21], 0.0, INF) && root.is_right([2.0, 1.0], 2.0, 2.0 + 1e-6));
    assert!(!root.serves([2.0, 1.0], 2f64.next_down(), 3.0) && !root.serves([0.0, -1.0], 1.0, 2.0));

    let tent = Subject::new("max(0, 1-abs(x-m)/s)", 1e-12);
    tent.try_at_random((-1.5, 1.5), shifted);
    assert!(tent.is_right([1.0, 2.0], 1.0, 3.0) && tent.is_right([1.0, 2.0], 5.0, 6.0));

    let slow = Subject::new("(s^2+(x-m)^2)^(-3/2)", 1e-12);
    slow.try_at_random((-1e3, 1e3), shifted);
    assert!(slow.is_right([0.0, 1.0], 1e7, INF));
}

#[test]
fn logarithms_and_powers_keep_their_digits() {
    let log = Subject::new("exp(-log(x/s)^2)/x + 0*m", 1e-12);
    log.try_at_random((-20.0, 20.0), |u, _, s| s * u.exp());
    assert!(log.is_right([1.0, 1e-9], 0.0, INF) && !log.serves([1.0, 1.0], -1e-300, 1.0));

    let square = Subject::new("x*exp(-((x^2-m)/s)^2)", 1e-12);
    let limits = [(0.0, INF), (0.0, 1.0), (0.3, 2.5), (5.0, 5.1), (1.7, 1.7 + 1e-12)];
    for unit in [1.0, 1e-19, 3e11] {
        let params = [2.0 * unit * unit, 1.5 * unit * unit];
        assert!(limits.into_iter().all(|(a, b)| square.is_right(params, a * unit, b * unit)));
    }
}

#[test]
fn what_the_bounds_do_not_prove_is_left_to_the_fallback() {
    let pair = Subject::new("(exp(-m*x)-exp(-s*x))/(s-m)", 1e-12);
    assert!(pair.is_right([1.0, 2.0], 0.0, INF));
    for params in [[1.0, 1.0 + 1e-9], [1.0, 1.0], [0.0, 1.0], [f64::NAN, 1.0], [1.0, INF]] {
        assert!(!pair.serves(params, 0.0, 1.0), "{params:?}");
    }
    for (a, b) in [(-INF, 0.0), (-800.0, 0.0), (f64::NAN, 1.0)] {
        assert!(!pair.serves([1.0, 2.0], a, b), "{a} {b}");
    }

    let pole = Subject::new("exp(-(x/s)^2)/x + 0*m", 1e-12);
    assert!(pole.is_right([0.0, 1.0], 1e-6, INF) && pole.is_right([0.0, 1.0], -2.0, -1.0));
    assert!([(-1.0, 2.0), (0.0, 1.0), (0.0, 0.0)].iter().all(|&(a, b)| !pole.serves(
        [0.0, 1.0],
        a,
        b
    )));
    assert!(!pole.serves([INF, 1.0], 1.0, 2.0));
}

#[test]
fn bins_and_batches_have_the_bits_of_the_single_call() {
    let mixed = Subject::new("exp(-((x-m)/s)^2)+exp(-log(x/s)^2)", 1e-12);
    let (kernel, mut random) = (mixed.kernel([3.0, 2.0]), fastrand::Rng::with_seed(1));
    let mut edge = 0.0;
    let steps = (0..150).map(|_| 10f64.powf(-6.0 * random.f64()));
    let steps = steps.map(|step| {
        edge += step;
        edge
    });
    let edges: Vec<f64> = [-1.0, 0.0].into_iter().chain(steps).chain([3.0, INF]).collect();
    let single: Vec<f64> = edges.windows(2).map(|pair| kernel.value(pair[0], pair[1])).collect();
    assert_eq!(single.iter().filter(|value| value.is_nan()).count(), 1);
    for count in [0, 1, 7, 63, 64, single.len()] {
        let (mut bins, mut batch) = (vec![0.0; count], vec![0.0; count]);
        kernel.bins(&edges[..=count], &mut bins);
        kernel.batch(&edges[..count], &edges[1..=count], &mut batch);
        assert_eq!(format!("{bins:?} {batch:?}"), format!("{0:?} {0:?}", &single[..count]));
    }
}

#[test]
fn the_radius_of_each_function_holds_its_error() {
    type Pair = (fn(Enclosure) -> Enclosure, fn(Float) -> Float, f64, f64);
    let functions: [Pair; 6] = [
        (Enclosure::log, Float::ln, 0.5, 2.0),
        (Enclosure::log, Float::ln, 0.0, 1e200),
        (Enclosure::exp, Float::exp, -1.0, 1.0),
        (Enclosure::exp, Float::exp, -590.0, 590.0),
        (Enclosure::sqrt, Float::sqrt, 0.0, 9.0),
        (Enclosure::recip, Float::recip, -9.0, 9.0),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for (bounded, exact, low, high) in functions {
        for _ in 0..3000 {
            let hi = low + (high - low) * random.f64();
            let lo = (hi.next_up() - hi) * (random.f64() - 0.5) / 2.0;
            let [value, rest, radius] = bounded(Enclosure::new(hi, lo, 0.0)).parts();
            let error = (exact(Float::with_val(256, hi) + lo) - value - rest).abs();
            assert!(error < radius / 2.0 && radius < 2e-17 * value.abs().max(1.0), "at {hi:e}");
        }
    }
}
