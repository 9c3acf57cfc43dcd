//! What a gradient costs, in plain calls of the same emitted C, with new parameters every time. The
//! models and the trials are those of the fits.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fpint_codegen::Builder;

use crate::fits::{SHAPES, SPELL, Trials, WORKLOADS, Workload};
use crate::process::shared_library;

const STEPS: [&str; 3] = [
    "-O2 -fno-math-errno -c F.c",
    "-O2 -c loops.c",
    "-shared -Wl,-Bsymbolic F.o loops.o -o loops.so -lm",
];

/// Each loop takes n sets of parameters, and for each the edges of its bins. It counts the failures.
const LOOPS: &str = r#"
#include "F.h"
#define LOOP(name, call)                                                              \
  size_t name(size_t n, size_t bins, const double *x, const double *p, double *out) { \
    size_t failures = 0;                                                              \
    for (; n > 0; n--, x += bins + 1, p += COUNT) failures += (call) != 0;            \
    return failures;                                                                  \
  }
LOOP(plain_call, (*out = F(x[0], x[1] ARGS(p)), 0))
LOOP(gradient_call, F_gradient(x[0], x[1] ARGS(p), out, out + 1))
LOOP(plain_bins, (F_bins(bins, x ARGS(p), out), 0))
LOOP(gradient_bins, F_bins_gradient(bins, x ARGS(p), out, out + bins))
"#;

type Loop = unsafe extern "C" fn(usize, usize, *const f64, *const f64, *mut f64) -> usize;

pub fn run() {
    println!(
        "Nanoseconds for an integral, or for each of 100 bins; the same with its gradient in P"
    );
    println!("parameters; their ratio; and the aim, 1 + P/2\n");
    let titles = ["Plain", "Gradient", "Ratio", "Aim"];
    println!("{:<56}{}", "", titles.map(|title| format!("{title:>10}")).concat());
    for workload in WORKLOADS.iter().filter(|workload| workload.data.is_none()) {
        let (form, loops) = build(workload);
        for ((count, bins), loops) in SHAPES.into_iter().zip(loops) {
            let [plain, gradient] = race(loops, &Trials::new(workload, count, bins), workload);
            let label = match bins {
                1 => format!("{:<38}{form:<13}call", workload.f),
                _ => format!("{:<51}bins", ""),
            };
            let (ratio, aim) = (gradient / plain, 1.0 + workload.params.len() as f64 / 2.0);
            println!("{label:<56}{plain:>10.1}{gradient:>10.1}{ratio:>10.1}{aim:>10.1}");
        }
    }
    println!();
}

/// The form; and for calls and for bins, the loop without a gradient and that with one.
fn build(workload: &Workload) -> (&'static str, [[Loop; 2]; 2]) {
    let names = workload.params.iter().map(|(name, _)| *name);
    let builder = Builder::new(workload.f).name("F").params(names).gradient(true);
    let (evaluator, count) = (builder.generate().expect("an evaluator"), workload.params.len());
    let arguments: String = (0..count).map(|k| format!(", p[{k}]")).collect();
    let files = [
        ("F.c", evaluator.c_source().expect("a free name")),
        ("F.h", evaluator.c_header().expect("a free name")),
        ("loops.c", format!("#define COUNT {count}\n#define ARGS(p) {arguments}{LOOPS}")),
    ];
    let library = shared_library(&files, &STEPS);
    // SAFETY: every loop has this type, and the library is never unloaded.
    let entry = |symbol: &str| *unsafe { library.get::<Loop>(symbol) }.expect("a loop");
    let symbols = [["plain_call", "gradient_call"], ["plain_bins", "gradient_bins"]];
    (evaluator.form_name(), symbols.map(|pair| pair.map(entry)))
}

/// The best time of each loop, for one result.
fn race(loops: [Loop; 2], trials: &Trials, workload: &Workload) -> [f64; 2] {
    let mut out = vec![0.0; (trials.bins + 2) * (workload.params.len() + 1)];
    let (mut best, began) = ([Duration::MAX; 2], Instant::now());
    while began.elapsed() < SPELL {
        for (entry, best) in loops.iter().zip(&mut best) {
            let (edges, params) = (black_box(trials.edges.as_ptr()), trials.params.as_ptr());
            let start = Instant::now();
            // SAFETY: the arrays have the lengths that the loop reads and writes.
            let failures =
                unsafe { entry(trials.count(), trials.bins, edges, params, out.as_mut_ptr()) };
            *best = (*best).min(start.elapsed());
            assert_eq!(failures, 0, "gradients of {} were not proved", workload.f);
        }
    }
    best.map(|time| time.as_secs_f64() * 1e9 / (trials.count() * trials.bins) as f64)
}
