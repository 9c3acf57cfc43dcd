//! The integrands and their intervals. The Rust side of each is the macro, as a user writes it.

use std::fmt;
use std::hint::black_box;

use fpint::Kernel;

use super::{Contender, Job, run};

fpint::integrate! {
    fn quintic(x) = 1 / (x^5 + x + 3);
    fn mirrored(x) = 1 / (3 - x - x^5);
    fn in_hertz(x) = 1 / ((x/1e9)^5 + x/1e9 + 3);
    fn in_metres(x) = exp(-(x/5e-9)^2);
    fn cubic_polynomial(x) = x^3 - 2*x^2 + x/3 + 9;
    fn wave(x) = 1 / (2 + cos(x));
    #[fpint(domain = "0..10", tolerance = 1e-7)]
    fn loose(x) = 1 / (x^5 + x + 3);
    fn degree_21(x) = 1 / (x^21 + x + 3);
    fn resonance(x) = 1 / ((x^2 - 91.1876^2)^2 + 91.1876^2 * 2.4952^2);
    fn pole(x) = 1 / (x^2 - 2);
    #[fpint(domain = "0..inf")]
    fn planck(x) = x^3 / (exp(x) - 1);
    fn gauss(x) = exp(-x^2);
    fn peak(x; m, w) = 1 / ((x - m)^2 + w^2);
    fn cubic(x; p) = 1 / (x^3 + p*x + 1);
    fn stretched(x; s) = exp(-x^s);
}

pub(super) struct Workload {
    pub f: &'static str,
    pub domain: &'static str,
    pub tolerance: Option<f64>,
    pub params: &'static [(&'static str, f64)],
    /// f as one would write it in C, for GSL.
    pub f_in_c: &'static str,
    /// An antiderivative in C. That of a rational integrand is derived if this is not given.
    pub g_in_c: Option<&'static str>,
    pub columns: &'static [Draw],
    /// The first is the scalar call.
    pub in_rust: Vec<Contender>,
}

/// How the intervals of a column are drawn from a range.
pub(super) enum Draw {
    Uniform(f64, f64),
    /// b exceeds a by between 1e-12 and 1e-3 of it.
    Close(f64, f64),
    /// Bins of one width that fill the range.
    Adjacent(f64, f64),
}

use Draw::{Adjacent, Close, Uniform};

fn scalar(name: &'static str, job: Job, f: impl Fn(f64, f64) -> f64 + 'static) -> Contender {
    let run = move |a: &[f64], b: &[f64], out: &mut [f64]| {
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            *out = f(a, b);
        }
    };
    Contender { name, job, run: Box::new(run) }
}

fn many(
    name: &'static str,
    job: Job,
    run: impl Fn(&[f64], &[f64], &mut [f64]) + 'static,
) -> Contender {
    Contender { name, job, run: Box::new(run) }
}

/// The entry points of one use of the macro.
macro_rules! entries {
    ($f:ident) => {
        vec![
            scalar("scalar", Job::Integrals, $f),
            many("batch", Job::Integrals, $f::batch),
            many("bins", Job::Bins, |edges, _, out| $f::bins(edges, out)),
        ]
    };
    ($f:ident, inverse) => {{
        let mut entries = entries!($f);
        entries.push(scalar("inverse", Job::Inverse, $f::inverse));
        entries.push(many("inverse batch", Job::Inverse, $f::inverse_batch));
        entries
    }};
    // The compiler is kept from doing the parameters' work once for a whole loop.
    ($f:ident($($p:expr),*)) => {{
        let bound = $f::bind($(black_box($p)),*);
        vec![
            scalar("scalar", Job::Integrals, |a, b| $f(a, b, $(black_box($p)),*)),
            scalar("bound scalar", Job::Integrals, move |a, b| bound.value(a, b)),
            many("batch", Job::Integrals, |a, b, out| $f::batch(a, b, $(black_box($p),)* out)),
            many("bins", Job::Bins, |edges, _, out| $f::bins(edges, $(black_box($p),)* out)),
        ]
    }};
}

const FIXED: Workload = Workload {
    f: "",
    domain: "-inf..inf",
    tolerance: None,
    params: &[],
    f_in_c: "",
    g_in_c: None,
    columns: &[],
    in_rust: Vec::new(),
};

/// The quintic, on ordinary intervals, short ones, its tail and bins.
pub fn run_quintic() {
    run(Workload {
        f: "1/(x^5+x+3)",
        f_in_c: "1 / (x * x * x * x * x + x + 3)",
        columns: &[Uniform(0., 10.), Close(0., 10.), Uniform(10., 1000.), Adjacent(0., 10.)],
        in_rust: entries!(quintic),
        ..FIXED
    });
}

/// A high degree; a narrow peak, which also has an inverse; and the zones of a pole and a tail.
pub fn run_rational() {
    run(Workload {
        f: "1/(x^21+x+3)",
        f_in_c: "1 / (__builtin_powi(x, 21) + x + 3)",
        columns: &[Uniform(0., 10.), Close(0., 10.), Adjacent(0., 10.)],
        in_rust: entries!(degree_21),
        ..FIXED
    });
    run(Workload {
        f: "1/((x^2-91.1876^2)^2+91.1876^2*2.4952^2)",
        f_in_c: "1 / (pow(x * x - 91.1876 * 91.1876, 2) + pow(91.1876 * 2.4952, 2))",
        columns: &[Uniform(60., 120.), Close(60., 120.), Adjacent(60., 120.)],
        in_rust: entries!(resonance, inverse),
        ..FIXED
    });
    run(Workload {
        f: "1/(x^2-2)",
        f_in_c: "1 / (x * x - 2)",
        columns: &[Uniform(1.41422, 1.42), Uniform(1000., 1e6)],
        in_rust: entries!(pole),
        ..FIXED
    });
}

/// Planck's law, which has no elementary antiderivative, and a Gaussian.
pub fn run_general() {
    run(Workload {
        f: "x^3/(exp(x)-1)",
        domain: "0..inf",
        f_in_c: "x * x * x / expm1(x)",
        columns: &[Uniform(0.1, 30.), Close(0.1, 30.), Adjacent(0.1, 30.)],
        in_rust: entries!(planck, inverse),
        ..FIXED
    });
    run(Workload {
        f: "exp(-x^2)",
        f_in_c: "exp(-x * x)",
        g_in_c: Some("0.886226925452758 * erf(x)"),
        columns: &[Uniform(-5., 5.), Close(-5., 5.), Adjacent(-5., 5.)],
        in_rust: entries!(gauss, inverse),
        ..FIXED
    });
}

/// The quintic on the other side of 0 and in hertz, and a Gaussian in metres.
pub fn run_scales() {
    run(Workload {
        f: "1/(3-x-x^5)",
        f_in_c: "1 / (3 - x - x * x * x * x * x)",
        columns: &[Uniform(-10., 0.), Close(-10., 0.), Adjacent(-10., 0.)],
        in_rust: entries!(mirrored),
        ..FIXED
    });
    run(Workload {
        f: "1/((x/1e9)^5+x/1e9+3)",
        f_in_c: "1 / (__builtin_powi(x * 1e-9, 5) + x * 1e-9 + 3)",
        columns: &[Uniform(0., 1e10), Close(0., 1e10), Adjacent(0., 1e10)],
        in_rust: entries!(in_hertz),
        ..FIXED
    });
    run(Workload {
        f: "exp(-(x/5e-9)^2)",
        f_in_c: "exp(-x * x * 4e16)",
        g_in_c: Some("4.43113462726379e-9 * erf(x * 2e8)"),
        columns: &[Uniform(-2.5e-8, 2.5e-8), Close(-2.5e-8, 2.5e-8), Adjacent(-2.5e-8, 2.5e-8)],
        in_rust: entries!(in_metres, inverse),
        ..FIXED
    });
}

/// The small forms: a polynomial, a periodic integrand, and the quintic to 1e-7.
pub fn run_small() {
    run(Workload {
        f: "x^3-2*x^2+x/3+9",
        f_in_c: "((x - 2) * x + 1.0 / 3) * x + 9",
        columns: &[Uniform(0., 10.), Close(0., 10.), Adjacent(0., 10.)],
        in_rust: entries!(cubic_polynomial),
        ..FIXED
    });
    run(Workload {
        f: "1/(2+cos(x))",
        f_in_c: "1 / (2 + cos(x))",
        g_in_c: Some("(x - 2 * atan(sin(x) / (cos(x) + 2 + sqrt(3)))) / sqrt(3)"),
        columns: &[Uniform(0., 100.), Close(0., 100.), Adjacent(0., 100.)],
        in_rust: entries!(wave, inverse),
        ..FIXED
    });
    run(Workload {
        f: "1/(x^5+x+3)",
        domain: "0..10",
        tolerance: Some(1e-7),
        f_in_c: "1 / (x * x * x * x * x + x + 3)",
        columns: &[Uniform(0., 10.), Close(0., 9.9), Adjacent(0., 10.)],
        in_rust: entries!(loose),
        ..FIXED
    });
}

/// Run-time parameters: a peak, a cubic whose roots must be found, and no rational function.
pub fn run_parameters() {
    run(Workload {
        f: "1/((x-m)^2+w^2)",
        params: &[("m", 91.1876), ("w", 1.2476)],
        f_in_c: "1 / ((x - m) * (x - m) + w * w)",
        g_in_c: Some("atan((x - m) / w) / w"),
        columns: &[Uniform(60., 120.), Close(60., 120.), Adjacent(60., 120.)],
        in_rust: entries!(peak(91.1876, 1.2476)),
        ..FIXED
    });
    run(Workload {
        f: "1/(x^3+p*x+1)",
        params: &[("p", 1.0)],
        f_in_c: "1 / (x * x * x + p * x + 1)",
        columns: &[Uniform(0., 10.), Close(0., 10.), Adjacent(0., 10.)],
        in_rust: entries!(cubic(1.0)),
        ..FIXED
    });
    run(Workload {
        f: "exp(-x^s)",
        params: &[("s", 1.5)],
        f_in_c: "exp(-pow(x, s))",
        columns: &[Uniform(0.1, 5.), Adjacent(0.1, 5.)],
        in_rust: entries!(stretched(1.5)),
        ..FIXED
    });
}

impl Draw {
    /// The lower and the upper limits. For bins the first array holds every edge.
    pub fn limits(&self, count: usize) -> (Vec<f64>, Vec<f64>) {
        let mut random = fastrand::Rng::with_seed(2008);
        let (Uniform(low, high) | Close(low, high) | Adjacent(low, high)) = *self;
        let at = |fraction: f64| low + (high - low) * fraction;
        if let Adjacent(..) = self {
            let edges: Vec<f64> = (0..=count).map(|i| at(i as f64 / count as f64)).collect();
            return (edges.clone(), edges[1..].to_vec());
        }
        let interval = |_| {
            let (a, other) = (at(random.f64()), random.f64());
            match self {
                Close(..) => (a, a + a.abs() * 10f64.powf(-3.0 - 9.0 * other)),
                _ => (a.min(at(other)), a.max(at(other))),
            }
        };
        (0..count).map(interval).unzip()
    }
}

impl fmt::Display for Draw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Uniform(low, high) => write!(f, "a, b in [{low}, {high}]"),
            Close(..) => f.write_str("b close to a"),
            Adjacent(low, high) => write!(f, "bins of [{low}, {high}]"),
        }
    }
}
