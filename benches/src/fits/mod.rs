//! Evaluators as a fit calls them, with new parameters every time, beside GSL in the same run.
//!
//! A trial is a seeded draw of the parameters and of a range, which is one integral or is cut into
//! bins. The contenders take turns on the same trials, and each keeps its best round. Some of the
//! results that were timed are compared with multiprecision.

mod data;
mod workloads;

use std::hint::black_box;
use std::time::{Duration, Instant};

use fpint_codegen::{Builder, Evaluator};
use fpint_core::{Ball, Constant, Integral, Integrand, Limit};
use libloading::Library;

use crate::process::shared_library;
use workloads::Range;
pub(crate) use workloads::{WORKLOADS, Workload};

/// Trials, and the bins of each: for single calls, and for bins. There are too many for the branch
/// predictor to learn.
pub(crate) const SHAPES: [(usize, usize); 2] = [(1024, 1), (32, 100)];

/// The results of each contender that are checked.
const CHECKED: usize = 12;

/// How long the contenders take turns.
pub(crate) const SPELL: Duration = Duration::from_millis(700);

/// The evaluator is compiled as a user would; the peers may use all that this CPU has.
const STEPS: [&str; 3] = [
    "-O2 -fno-math-errno -c F.c",
    "-O3 -march=native -fno-math-errno -c loops.c",
    "-shared -Wl,-Bsymbolic F.o loops.o -o loops.so -lgsl -lgslcblas -lm",
];

pub(crate) struct Trials {
    pub bins: usize,
    /// For each trial in turn, its edges; and its parameters.
    pub edges: Vec<f64>,
    pub params: Vec<f64>,
    /// The same by columns: each edge, and then each parameter.
    columns: Vec<Vec<f64>>,
}

type Contender<'a> = Box<dyn Fn(&Trials, &mut [f64]) + 'a>;

struct Outcome {
    nanoseconds: f64,
    /// The worst, relative to the integral. Every integrand here keeps one sign.
    error: f64,
}

pub fn run() {
    let built: Vec<_> = std::thread::scope(|scope| {
        let jobs = WORKLOADS.each_ref().map(|workload| scope.spawn(|| build(workload)));
        jobs.into_iter().map(|job| job.join().expect("an evaluator")).collect()
    });
    println!(
        "New parameters for each call, or for each 100 bins. Nanoseconds a result for GSL; how"
    );
    println!(
        "many times faster the others are; and the worst relative error of fpint and of GSL\n"
    );
    let titles = ["GSL ns", "C", "Rust", "No compiler", "Its rows", "libm", "fpint", "GSL"];
    println!("{:<56}{}", "", titles.map(|title| format!("{title:>12}")).concat());
    for (workload, (evaluator, library)) in WORKLOADS.iter().zip(&built) {
        for (count, bins) in SHAPES {
            // GSL takes a fraction of a millisecond across the kinks of data.
            let count = if workload.data.is_some() { count / 8 } else { count };
            let trials = Trials::new(workload, count, bins);
            let outcomes = race(&contenders(workload, evaluator, library, bins), &trials, workload);
            let label = match bins {
                1 if workload.f.len() >= 38 => {
                    println!("{}", workload.f);
                    format!("{:<38}{:<13}call", "", evaluator.form_name())
                }
                1 => format!("{:<38}{:<13}call", workload.f, evaluator.form_name()),
                _ => format!("{:<51}bins", ""),
            };
            println!("{label:<56}{}", cells(&outcomes).map(|cell| format!("{cell:>12}")).concat());
        }
    }
    println!();
}

/// A line of the table, from the outcomes in the order of [`contenders`].
fn cells([qag, qags, others @ ..]: &[Option<Outcome>; 7]) -> [String; 8] {
    let both = [qag, qags].into_iter().flatten();
    let gsl = both.min_by(|x, y| x.nanoseconds.total_cmp(&y.nanoseconds)).expect("qag");
    let ratio = |own: &Outcome| format!("{:.1}x", gsl.nanoseconds / own.nanoseconds);
    let [c, rust, interpreted, rows, libm] =
        others.each_ref().map(|own| own.as_ref().map(ratio).unwrap_or_default());
    let worst = others[..4].iter().flatten().fold(0.0, |worst, own| own.error.max(worst));
    let [ours, theirs] = [worst, gsl.error].map(|error| format!("{error:.0e}"));
    [format!("{:.0}", gsl.nanoseconds), c, rust, interpreted, rows, libm, ours, theirs]
}

fn build(workload: &Workload) -> (Evaluator, &'static Library) {
    let names = || workload.params.iter().map(|(name, _)| *name);
    let builder = Builder::new(workload.f).name("F").params(names());
    let builder =
        workload.tabulated().into_iter().fold(builder, |b, (name, data)| b.data(name, data));
    let evaluator = builder.generate().expect("an evaluator");
    let each = |spell: fn(usize, &str) -> String| -> String {
        names().enumerate().map(|(k, name)| spell(k, name)).collect()
    };
    let unpack = each(|k, name| format!("const double {name} = ((double *)params)[{k}]; "));
    let function = |name: &str, body: &str| {
        format!("static double {name}(double x, void *params) {{ {unpack}return {body}; }}\n")
    };
    let mut header = format!("#define COUNT {}\n", workload.params.len());
    header += &format!("#define ARGS(p) {}\n", each(|k, _| format!(", p[{k}]")));
    header += &workload.spline_in_c();
    header += &function("f", workload.f_in_c);
    header.extend(workload.g_in_c.map(|g| format!("#define HAS_G\n{}", function("G", g))));
    let files = [
        ("F.c", evaluator.c_source().expect("a free name")),
        ("F.h", evaluator.c_header().expect("a free name")),
        ("workload.h", header),
        ("loops.c", include_str!("loops.c").into()),
    ];
    (evaluator, shared_library(&files, &STEPS))
}

/// GSL's `qag`, and for a single call its `qags`; fpint in C, in Rust and with no compiler, which
/// can also take all single calls as the rows of one batch; and differences of the antiderivative.
fn contenders<'a>(
    workload: &'a Workload,
    evaluator: &'a Evaluator,
    library: &'a Library,
    bins: usize,
) -> [Option<Contender<'a>>; 7] {
    let in_c = |symbol: &str| -> Option<Contender<'a>> {
        type Loop = unsafe extern "C" fn(usize, usize, *const f64, *const f64, *mut f64);
        // SAFETY: every loop in loops.c has this type.
        let entry = *unsafe { library.get::<Loop>(symbol) }.ok()?;
        Some(Box::new(move |trials, out| {
            let (edges, params) = (trials.edges.as_ptr(), trials.params.as_ptr());
            assert_eq!(out.len(), trials.count() * trials.bins);
            // SAFETY: the arrays have the lengths that the loop reads and writes.
            unsafe { entry(trials.count(), trials.bins, edges, params, out.as_mut_ptr()) }
        }))
    };
    let in_rust = move |trials: &Trials, out: &mut [f64]| {
        for ((edges, params), out) in trials.iter().zip(out.chunks_mut(bins)) {
            match *edges {
                [a, b] => out[0] = (workload.call)(a, b, params),
                _ => (workload.bins)(edges, params, out),
            }
        }
    };
    let interpreted = move |trials: &Trials, out: &mut [f64]| {
        for ((edges, params), out) in trials.iter().zip(out.chunks_mut(bins)) {
            let kernel = evaluator.bind(params).expect("a value for each parameter");
            match *edges {
                [a, b] => out[0] = kernel.value(a, b),
                _ => kernel.bins(edges, out),
            }
        }
    };
    let rows = (bins == 1).then(|| -> Contender<'a> {
        Box::new(move |trials, out| {
            let columns: Vec<&[f64]> = trials.columns.iter().map(Vec::as_slice).collect();
            let done = evaluator.batch_each(columns[0], columns[1], &columns[2..], out);
            done.expect("a column for each parameter");
        })
    });
    let (qags, c) = if bins == 1 { (in_c("qags"), in_c("call")) } else { (None, in_c("all_bins")) };
    [in_c("qag"), qags, c, Some(Box::new(in_rust)), Some(Box::new(interpreted)), rows, in_c("libm")]
}

fn race<const N: usize>(
    contenders: &[Option<Contender<'_>>; N],
    trials: &Trials,
    workload: &Workload,
) -> [Option<Outcome>; N] {
    let results = trials.count() * trials.bins;
    let mut rounds = [(); N].map(|()| (Duration::MAX, vec![0.0; results]));
    let began = Instant::now();
    while began.elapsed() < SPELL {
        for (contender, (best, out)) in contenders.iter().zip(&mut rounds) {
            // The second run finds its data in the cache, as a fit would.
            for run in [contender, contender].into_iter().flatten() {
                let start = Instant::now();
                run(black_box(trials), black_box(out));
                *best = (*best).min(start.elapsed());
            }
        }
    }
    let checked = (0..CHECKED).map(|k| k * results / CHECKED);
    let truths: Vec<(usize, Ball)> = checked.map(|k| (k, trials.truth(workload, k))).collect();
    rounds.map(|(best, out)| {
        let error = |(k, truth): &(usize, Ball)| match out[*k].is_finite() {
            true => (&(&Ball::from_f64(out[*k], 128) - truth) / truth).to_f64().abs(),
            false => f64::INFINITY,
        };
        (best < Duration::MAX).then(|| Outcome {
            nanoseconds: best.as_secs_f64() * 1e9 / results as f64,
            error: truths.iter().map(error).fold(0.0, f64::max),
        })
    })
}

impl Trials {
    pub fn new(workload: &Workload, count: usize, bins: usize) -> Trials {
        let mut random = fastrand::Rng::with_seed(2008);
        let mut draw = |(low, high): Range| low + (high - low) * random.f64();
        let (mut edges, mut params) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let [a, b] = workload.limits.map(&mut draw);
            edges.extend((0..=bins).map(|j| a + (b - a) * j as f64 / bins as f64));
            params.extend(workload.params.iter().map(|&(_, range)| draw(range)));
        }
        let columns_of = |rows: &[f64]| -> Vec<Vec<f64>> {
            let width = rows.len() / count;
            (0..width).map(|k| rows.iter().copied().skip(k).step_by(width).collect()).collect()
        };
        let columns = [columns_of(&edges), columns_of(&params)].concat();
        Trials { bins, edges, params, columns }
    }

    pub fn count(&self) -> usize {
        self.edges.len() / (self.bins + 1)
    }

    /// The edges and the parameters of each.
    fn iter(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.edges.chunks(self.bins + 1).zip(self.params.chunks(self.params.len() / self.count()))
    }

    /// Result `k` in multiprecision.
    fn truth(&self, workload: &Workload, k: usize) -> Ball {
        let (edges, params) = self.iter().nth(k / self.bins).expect("a trial");
        let exact = params.iter().map(|&value| Constant::from_f64(value).expect("a finite value"));
        let values: Vec<_> = workload.params.iter().map(|(name, _)| *name).zip(exact).collect();
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        let f = Integrand::parse_with_data(workload.f, Some("x"), &names, &workload.tabulated());
        let f = f.and_then(|f| f.bind(&values));
        let [a, b] =
            [0, 1].map(|end| Limit::from_f64(edges[k % self.bins + end]).expect("a number"));
        let integral = Integral::new(&f.expect("a valid integrand"), a, b).digits(20).evaluate();
        integral.expect("a finite integral").ball().clone()
    }
}
