//! The C of each form compiles with no warning, passes the sanitizers, and gives the bits of its
//! Rust twin on every path of this CPU, whatever the compiler's default for contraction.
//! `scripts/cross` names another compiler, and an emulator, in the environment.

use std::fs;
use std::path::Path;

use fpint_codegen::{Builder, Evaluator, Form};
use fpint_runtime::cpu;

use crate::{INF, intervals, run};

const WARNINGS: &str = "-Wall -Wextra -pedantic -Werror";

pub const SANITIZED: &str =
    "cc -std=c99 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all";

/// Between them: both languages, every path, the sanitizers, and GNU C's contraction with FMA on.
pub const COMPILERS: [&str; 3] = [
    SANITIZED,
    "c++ -x c++ -std=c++11 -O1 -DFPINT_SHARED -DFPINT_MAX_PATH=1",
    "cc -O2 -march=native -DFPINT_MAX_PATH=0",
];

/// A second compiler.
const CLANG: &str = "clang -O1";

/// The lengths below this are all tried; `driver.c` has the same number.
const SHORT_LENGTHS: usize = 20;

/// The same where each integral has its own parameters.
const EACH_LENGTHS: usize = 10;

fn limits(landmarks: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let odd = [f64::NAN, INF, -INF, 0.0, -0.0, 5e-324, -1e-310, f64::MAX, -f64::MAX, 1.0];
    let odd: Vec<f64> = odd.iter().chain(landmarks).copied().collect();
    let pairs = odd.iter().flat_map(|&a| odd.iter().map(move |&b| (a, b)));
    intervals(landmarks, 61).into_iter().chain(pairs).unzip()
}

/// What `driver.c` writes, from the Rust kernel, each with a word on where it comes from.
fn in_rust(
    evaluator: &Evaluator,
    params: &[f64],
    binds: bool,
    a: &[f64],
    b: &[f64],
) -> Vec<(f64, &'static str, usize)> {
    let (kernel, invertible) = (evaluator.bind(params).unwrap(), evaluator.invertible());
    let mut results = Vec::new();
    for (i, (&a, &b)) in a.iter().zip(b).enumerate() {
        let checked = kernel.checked(a, b);
        results.extend([
            (kernel.value(a, b), "value", i),
            (kernel.pv(a, b), "pv", i),
            (checked.status.code().into(), "status", i),
            (checked.value, "checked value", i),
            (checked.error, "error", i),
        ]);
        results.extend(invertible.as_ref().map(|k| (k.inverse(a, b), "inverse", i)));
        if evaluator.has_gradient() {
            let mut gradient = vec![0.0; params.len() + 2];
            let found = kernel.gradient(a, b, &mut gradient);
            let row = [found.status.code().into(), found.value].into_iter().chain(gradient);
            results.extend(row.map(|x| (x, "gradient", i)));
        }
    }
    let edges = [a, b].concat();
    for (start, n) in
        (0..SHORT_LENGTHS).filter(|n| 4 * n < a.len()).map(|n| (3 * n, n)).chain([(0, a.len())])
    {
        let (a, b) = (&a[start..][..n], &b[start..][..n]);
        if evaluator.has_gradient() {
            let (mut out, mut jacobian) = (vec![0.0; n], vec![0.0; n * params.len()]);
            let status = kernel.bins_gradient(&edges[start..][..=n], &mut out, &mut jacobian);
            let all = [status.code().into()].into_iter().chain(out).chain(jacobian);
            results.extend(all.map(|x| (x, "bins_gradient from", start.min(n))));
        }
        let mut keep = |job, fill: &dyn Fn(&mut [f64])| {
            let mut out = vec![0.0; n];
            fill(&mut out);
            results.extend(out.into_iter().zip(start..).map(|(value, i)| (value, job, i)));
        };
        for round in 0..1 + usize::from(binds) {
            keep("batch", &|out| kernel.batch(a, b, out));
            keep("bins", &|out| kernel.bins(&edges[start..][..=n], out));
            if round == 0 && !params.is_empty() && n < EACH_LENGTHS {
                let value = |k: usize, i: usize| params[k] * (1.0 + ((i + k) % 4) as f64 / 8.0);
                let values = |k| (0..n).map(|i| value(k, i)).collect();
                let each: Vec<Vec<f64>> = (0..params.len()).map(values).collect();
                let each: Vec<&[f64]> = each.iter().map(Vec::as_slice).collect();
                keep("batch_each", &|out| evaluator.batch_each(a, b, &each, out).unwrap());
            }
        }
        if let Some(kernel) = &invertible {
            keep("inverse_batch", &|out| kernel.inverse_batch(a, b, out));
        }
    }
    results
}

fn check(builder: Builder, form: &str, params: &[f64], landmarks: &[f64]) {
    check_on(builder, form, params, limits(landmarks));
}

/// The values of the parameters, the lower limits and the upper ones.
type Input = (Vec<f64>, Vec<f64>, Vec<f64>);

/// Odd limits at the values given, and then with an odd value for each parameter in turn.
fn odd_inputs(params: &[f64]) -> Vec<Input> {
    let limits = [(0.0, 5e-324), (1e-310, 0.5), (0.25, 0.75), (f64::MAX, INF), (-INF, f64::NAN)];
    let (a, b): (Vec<f64>, Vec<f64>) = limits.into_iter().unzip();
    let odd = [params[0], f64::NAN, -INF, 0.0, 5e-324, f64::MAX, -1e-200, 1e100];
    let with = |(value, place): (f64, usize)| {
        let mut params = params.to_vec();
        params[place] = value;
        (params, a.clone(), b.clone())
    };
    odd.into_iter().zip((0..params.len()).cycle()).map(with).collect()
}

pub fn check_on(builder: Builder, form: &str, params: &[f64], limits: (Vec<f64>, Vec<f64>)) {
    let compilers: Vec<&str> = COMPILERS.into_iter().chain([CLANG]).collect();
    check_with(builder, form, params, limits, &compilers);
}

pub fn check_with(
    builder: Builder,
    form: &str,
    params: &[f64],
    (a, b): (Vec<f64>, Vec<f64>),
    compilers: &[&str],
) {
    let evaluator = builder.name("F").generate().unwrap();
    assert_eq!(evaluator.form_name(), form);
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("driver.c"), include_str!("driver.c")).unwrap();
    evaluator.write_c(folder).unwrap();

    let binds = evaluator.c_header().unwrap().contains("F_bind(");
    let defines = format!(
        "-DHAS_GRADIENT={} -DHAS_INVERSE={} -DHAS_BIND={} -DPARAM_COUNT={} -DPARAMS={}",
        u8::from(evaluator.has_gradient()),
        u8::from(evaluator.invertible().is_some()),
        u8::from(binds),
        params.len(),
        (0..params.len()).map(|i| format!(",params[{i}]")).collect::<String>()
    );
    let mut inputs = vec![(params.to_vec(), a, b)];
    if !params.is_empty() {
        inputs.extend(odd_inputs(params));
    }
    let on_each_path = |(params, a, b): &Input| {
        let mut results = Vec::new();
        cpu::each_path(|path| results.push((path, in_rust(&evaluator, params, binds, a, b))));
        results
    };
    let expected: Vec<_> = inputs.iter().map(on_each_path).collect();

    let compilers = match std::env::var("FPINT_TEST_CC") {
        Ok(cross) => vec![cross],
        Err(_) => compilers.iter().copied().map(String::from).collect(),
    };
    for compiler in compilers {
        run(
            folder,
            &format!("{compiler} {WARNINGS} {defines} driver.c F.c -pthread -lm -o driver.exe"),
        );
        for (input @ (params, a, b), expected) in inputs.iter().zip(&expected) {
            let c = in_c(folder, input);
            for (path, rust) in expected {
                assert_eq!(c.len(), rust.len());
                for (c, &(rust, job, i)) in c.iter().zip(rust) {
                    assert!(
                        c.to_bits() == rust.to_bits() || (c.is_nan() && rust.is_nan()),
                        "{job}({:e}, {:e}) at {params:?}: {c:e} by `{compiler}`, {rust:e} on {path:?}",
                        a[i],
                        b[i]
                    );
                }
            }
        }
    }
}

/// What the driver that is compiled in `folder` writes.
fn in_c(folder: &Path, (params, a, b): &Input) -> Vec<f64> {
    let bytes = params.iter().chain(a).chain(b).flat_map(|x| x.to_ne_bytes());
    fs::write(folder.join("input"), bytes.collect::<Vec<u8>>()).unwrap();
    let emulator = std::env::var("FPINT_TEST_RUNNER").unwrap_or_default();
    let written = run(folder, &format!("{emulator} {}", folder.join("driver.exe").display()));
    written.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect()
}

#[test]
fn closed() {
    let f = "1/(x^5+x+3) + 1/(x-2)^3 + (x+1)/(x^2+x+1)^3";
    check(Builder::new(f).form(Form::Closed), "closed", &[], &[2.0, -1.132_997_565_885_065_3]);
}

#[test]
fn closed_polynomial() {
    check(Builder::new("x^3/7 - x").form(Form::Closed).domain("-5..inf"), "closed", &[], &[-5.0]);
}

#[test]
fn table() {
    let f = "(x^2-2)(x-1/3)^2/((x^5+x+3)(x-2)^3((x-3)^2+1e-40)) + x/7";
    check(Builder::new(f), "table", &[], &[2.0, -1.132_997_565_885_065_3, 3.0, 0.0]);
}

#[test]
fn table_with_inverse() {
    // Whole blocks in the tail and beside the pole, then of long intervals, then the usual mixture.
    let mut draw = crate::uniform(5);
    let mut limit = |sign: f64| 1.0 + 10f64.powf(sign * (1.0 + 14.0 * draw().sqrt()));
    let signs = [1.0, -1.0].into_iter().flat_map(|sign| [sign; 64]);
    let mut both: (Vec<f64>, Vec<f64>) = signs.map(|sign| (limit(sign), limit(sign))).unzip();
    for (a, b) in [crate::table::long_intervals(), limits(&[0.0, 1.0])] {
        both.extend(a.into_iter().zip(b));
    }
    check_on(Builder::new("-x^2/((x-1)^2(x^4+1))").domain("-pi..inf"), "table", &[], both);
}

#[test]
fn table_with_singular_ends() {
    let f = Builder::new("log(x) exp(-x)/x^(1/3)").domain("0..inf");
    check(f, "table", &[], &[0.0, 1.0, 700.0]);
}
