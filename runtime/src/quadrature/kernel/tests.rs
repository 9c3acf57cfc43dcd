//! Each operation on enclosures holds the true values, which complex arithmetic gives.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::ball::Ball;
use super::enclosure::{Enclosure, fixed, rectangle};
use super::rectangle::Rectangle;
use super::rule::{LEBESGUE, LONGEST, rule_start};
use super::sample::Sample;
use super::tables::RULE_NODES;

/// A function on a box, with its value at one point, and the argument there, continued from the
/// real axis.
#[derive(Clone, Copy)]
struct Traced {
    enclosure: Enclosure,
    path: [Complex64; STEPS],
}

/// Points on the way from the real axis to the one that is tried.
const STEPS: usize = 48;

impl Traced {
    fn then(self, enclosure: Enclosure, f: impl Fn(Complex64) -> Complex64) -> Traced {
        Traced { enclosure, path: self.path.map(f) }
    }

    fn with(
        self,
        other: Traced,
        enclosure: Enclosure,
        f: fn(Complex64, Complex64) -> Complex64,
    ) -> Traced {
        Traced { enclosure, path: std::array::from_fn(|i| f(self.path[i], other.path[i])) }
    }

    /// The logarithm of the value times its sign on the axis, continued along the path.
    fn logarithms(&self) -> [Complex64; STEPS] {
        let mut angle = 0.0;
        std::array::from_fn(|i| {
            angle += (self.path[i] / self.path[i.saturating_sub(1)]).arg();
            Complex64::new(self.path[i].norm().ln(), angle)
        })
    }

    /// Whether doubles can follow it along the path.
    fn is_tame(&self) -> bool {
        let gentle = |pair: &[Complex64]| (pair[1] / pair[0]).arg().abs() < PI / 4.0;
        self.path.iter().all(|z| (1e-6..1e6).contains(&z.norm()))
            && self.path.windows(2).all(gentle)
    }

    fn holds(&self) -> bool {
        let (e, z) = (self.enclosure, self.path[STEPS - 1]);
        let slack = 1e-7 * (1.0 + z.norm());
        let signed = e.sign == 0.0
            || (e.sign * self.path[0].re > 0.0
                && self.logarithms()[STEPS - 1].im.abs() <= e.angle + 1e-6);
        (e.lo - slack..=e.hi + slack).contains(&z.re)
            && z.im.abs() <= e.im + slack
            && (e.least - 1e-6..=e.most + 1e-6).contains(&z.norm().log2())
            && signed
    }
}

#[test]
fn enclosures_hold_the_values_of_random_functions() {
    let mut random = fastrand::Rng::with_seed(13);
    let mut tried = 0;
    for round in 0..6000 {
        let (centre, width) = (6.0 * random.f64() - 3.0, 4f64.powf(-4.0 * random.f64()));
        let im = if round % 4 == 0 { 0.0 } else { 2.0 * width * random.f64() };
        let x = centre + width * (2.4 * random.f64() - 1.2).clamp(-1.0, 1.0);
        let height = im * (1.5 * random.f64()).min(1.0);
        let path =
            std::array::from_fn(|i| Complex64::new(x, height * i as f64 / (STEPS - 1) as f64));
        let mut parts =
            vec![Traced { enclosure: rectangle(centre - width, centre + width, im, 0.0), path }];
        for _ in 0..8 {
            let (u, v) = (parts[parts.len() - 1], parts[random.usize(..parts.len())]);
            let (e, c, operation) = (u.enclosure, 4.0 * random.f64() - 2.0, random.u8(..13));
            let constant = fixed(Ball::exact(c));
            let next = match operation {
                0 => u.then(e.plus(constant), |z| z + c),
                1 => u.then(e.scaled(constant), |z| z * c),
                2 => u.with(v, e.plus(v.enclosure), |p, q| p + q),
                3 => u.with(v, e.plus(v.enclosure.signed(-1.0)), |p, q| p - q),
                4 => u.with(v, e.times(v.enclosure), |p, q| p * q),
                5 => u.then(e.squared(), |z| z * z),
                6 => u.then(e.reciprocal(1.0), |z| z.inv()),
                7 => {
                    Traced { enclosure: e.root(1.0), path: u.logarithms().map(|z| (0.5 * z).exp()) }
                }
                8 => Traced { enclosure: e.log(1.0), path: u.logarithms() },
                9 => u.then(e.exp(), Complex64::exp),
                10 => u.then(e.wave(0.0).as_near(e), Complex64::sin),
                11 => u.then(e.wave(0.5), Complex64::cos),
                _ => u.then(e.atan(1.0).as_near(e), Complex64::atan),
            };
            if next.enclosure.flaw > 0.0 || !next.is_tame() {
                continue;
            }
            assert!(next.holds(), "operation {operation} in round {round}");
            parts.push(next);
            tried += 1;
        }
    }
    assert!(tried > 30_000, "only {tried} were tried");
}

#[test]
fn rectangles_hold_the_values_of_random_functions() {
    let mut random = fastrand::Rng::with_seed(17);
    let exact = |value| Sample { value, error: 0.0 };
    let (mut tried, mut doubted) = (0, 0);
    for round in 0..40_000 {
        let centre = (2.0 * random.f64() - 1.0) * 10f64.powf(3.0 * random.f64() - 1.5);
        let width = 10f64.powf(-8.0 * random.f64().powi(3));
        let im = 2.0 * width * random.f64();
        let x = centre + width * (3.0 * random.f64() - 1.5).clamp(-1.0, 1.0);
        let point = Complex64::new(x, im * (2.0 * random.f64() - 0.5).clamp(0.0, 1.0));
        let mut parts = vec![(Rectangle { lo: centre - width, hi: centre + width, im }, point)];
        for _ in 0..6 {
            let ((u, z), (v, w)) = (parts[parts.len() - 1], parts[random.usize(..parts.len())]);
            let (c, operation) = (8.0 * random.f64() - 4.0, random.u8(..15));
            let (r, value) = match operation {
                0 => (u.offset(exact(c)), z + c),
                1 => (u.scaled(exact(c)), z * c),
                2 => (u.line(exact(c), exact(1.0)), z * c + 1.0),
                3 => (u.plus(v), z + w),
                4 => (u.minus(v), z - w),
                5 => (u.times(v), z * w),
                6 => (u.squared(), z * z),
                7 => (u.reciprocal(), z.finv()),
                8 => (u.root(), z.sqrt()),
                9 => (u.log(), z.ln()),
                10 => (u.exp(), z.exp()),
                11 => (u.expm1(), z.exp() - 1.0),
                12 => (u.wave(0.0), z.sin()),
                13 => (u.wave(0.5), z.cos()),
                _ => (u.atan(), z.atan()),
            };
            let singular = match operation {
                7 => u.lo <= 0.0 && u.hi >= 0.0,
                8 | 9 => u.lo <= 0.0,
                _ => !u.im.is_finite() || ((3..6).contains(&operation) && !v.im.is_finite()),
            };
            parts.push((r, value));
            if !r.im.is_finite() {
                doubted += 1;
                continue;
            }
            assert!(!singular && u.im.is_finite(), "operation {operation} in round {round}");
            // The reference for the arctangent is good only in absolute terms.
            let slack = if operation == 14 { 1e-15 * (1.0 + z.norm()) } else { 0.0 };
            let inside = (r.lo - slack..=r.hi + slack).contains(&value.re)
                && value.im.abs() <= r.im + slack
                && value.norm() <= r.modulus() + slack;
            assert!(inside, "operation {operation} in round {round}");
            tried += 1;
            if operation == 14 {
                break;
            }
        }
    }
    assert!(tried > 100_000 && doubted > 10_000, "{tried} were tried, and {doubted} doubted");
}

/// For Gauss-Legendre nodes the Lebesgue function is greatest at the ends.
#[test]
fn the_lebesgue_constants_are_bounded() {
    for blocks in 1..=LONGEST {
        let nodes = &RULE_NODES[rule_start(blocks)..][..8 * blocks];
        let basis = |x: f64, t: f64| -> f64 {
            nodes.iter().filter(|&&y| y != x).map(|y| (t - y) / (x - y)).product()
        };
        for t in (0..=200).map(|k| (f64::from(k) * PI / 400.0).sin().powi(2)) {
            assert!(nodes.iter().map(|&x| basis(x, t).abs()).sum::<f64>() < LEBESGUE - 0.01);
        }
    }
}
