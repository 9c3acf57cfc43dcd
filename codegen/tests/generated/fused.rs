//! Without the instruction, the kernels' own fused multiply-add still rounds once, in C and Rust.

use std::fs;

use fpint_codegen::Builder;
use fpint_runtime::{cpu, math};
use rug::Float;

use crate::{INF, run, uniform};

/// Reads triples, and writes what the scalar and the pair make of each. The library's is unfused.
const MAIN: &str = r#"
#include <stdio.h>
int main(void) {
  FILE *file = fopen("input", "rb");
  for (double t[3]; fread(t, sizeof t, 1, file);) {
    const fpint_pair x = {t[0], 1.0}, y = {t[1], 3.0}, z = {t[2], 5.0};
    const double results[] = {fpint_two_prod(t[0], t[1]).lo, fpint_fma_portable(x, y, z)[0]};
    fwrite(results, sizeof results, 1, stdout);
  }
  return 0;
}
"#;

const UNFUSED: &str = "double fma(double x, double y, double z) { return x * y + z; }";

/// Sums that cancel, that fall on a tie or beside one, and that overflow or are subnormal.
fn triples() -> Vec<[f64; 3]> {
    let odd = [0.0, -0.0, 5e-324, -1e-310, 1e-160, 1.0, -3.0, 1e160, f64::MAX, -INF, f64::NAN];
    let mut all: Vec<_> =
        odd.iter().flat_map(|&x| odd.map(|y| odd.map(|z| [x, y, z]))).flatten().collect();
    let mut draw = uniform(754);
    let mut below = move |n: f64| (n * draw()).floor();
    for round in 0..30_000 {
        let scales = [0.0, 0.0, -480.0, -530.0, 511.0].map(|k: f64| k + below(8.0) - 4.0);
        let mut number = || {
            let steps = below([8.0, 2f64.powi(26), 2f64.powi(52)][round % 3]);
            (1.0 + (steps - 4.0) * f64::EPSILON) * (2.0 * below(2.0) - 1.0)
        };
        let (x, y, z) = (number(), number(), number());
        let (x, y) = (x * scales[round % 5].exp2(), y * scales[round % 5].exp2());
        let gap = [0.0, 53.0, 54.0, below(240.0) - 120.0][round % 4];
        all.push([x, y, z * (2.0 * scales[round % 5] + gap).exp2()]);
    }
    all
}

fn exact([x, y, z]: [f64; 3]) -> f64 {
    (Float::with_val(4400, x) * y + z).to_f64()
}

#[track_caller]
fn assert_exact(found: f64, triple: [f64; 3], by: &str) {
    let truth = exact(triple);
    let same = found.to_bits() == truth.to_bits() || (found.is_nan() && truth.is_nan());
    assert!(same, "{triple:?} by {by}: {found:e}, not {truth:e}");
}

#[test]
fn in_c_beside_a_library_that_rounds_twice() {
    let (folder, triples) = (tempfile::tempdir().unwrap(), triples());
    let folder = folder.path();
    let source = Builder::new("1/(1+x^2)").name("F").generate().unwrap().c_source().unwrap();
    fs::write(folder.join("main.c"), source + MAIN).unwrap();
    fs::write(folder.join("unfused.c"), UNFUSED).unwrap();
    let bytes: Vec<u8> = triples.iter().flatten().flat_map(|x| x.to_ne_bytes()).collect();
    fs::write(folder.join("input"), bytes).unwrap();
    let compilers = [
        "cc -O1 -DFPINT_MAX_PATH=0",
        "cc -fno-builtin -DFPINT_CPU_PATH=0",
        "clang -DFPINT_CPU_PATH=0",
        "cc",
    ];
    for compiler in compilers {
        run(folder, &format!("{compiler} -ffp-contract=off main.c unfused.c -lm -o main"));
        let written = run(folder, &folder.join("main").to_string_lossy());
        assert_eq!(written.len(), 16 * triples.len());
        for (results, &[x, y, z]) in written.as_chunks().0.chunks(2).zip(&triples) {
            assert_exact(f64::from_ne_bytes(results[0]), [x, y, -(x * y)], compiler);
            assert_exact(f64::from_ne_bytes(results[1]), [x, y, z], compiler);
        }
    }
}

#[test]
fn in_rust_on_every_path() {
    cpu::each_path(|_| {
        for [x, y, z] in triples() {
            assert_exact(math::fma_pair([1.0, x], [3.0, y], [5.0, z])[1], [x, y, z], "a pair");
        }
    });
}
