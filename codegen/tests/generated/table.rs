//! The table form keeps the contract. References are differences of the antiderivative in
//! multiprecision, by roots and residues, which the table's series have no part in.

use std::f64::consts::{LN_2, PI, SQRT_2};

use fpint_codegen::{Builder, Evaluator, Form, Status};
use fpint_core::{ErrorKind, Integral, Integrand, Limit};
use fpint_runtime::cpu;
use rug::Float;

use crate::{INF, intervals, uniform};

fn table(integrand: &str) -> Evaluator {
    Builder::new(integrand).form(Form::Table).generate().unwrap()
}

/// The integral and that of |f|, which changes sign only at `zeros`; `None` where it diverges.
fn reference(f: &Integrand, zeros: &[&str], a: f64, b: f64) -> Option<(Float, Float)> {
    let (low, high) = (Limit::from_f64(a.min(b)).unwrap(), Limit::from_f64(a.max(b)).unwrap());
    let zeros = zeros.iter().map(|zero| Limit::parse(zero).unwrap());
    let inside = |z: &Limit| low.compare(z).unwrap().is_lt() && z.compare(&high).unwrap().is_lt();
    let cuts: Vec<Limit> =
        [low.clone()].into_iter().chain(zeros.filter(inside)).chain([high.clone()]).collect();
    let (mut value, mut size) = (Float::new(200), Float::new(200));
    for ends in cuts.windows(2) {
        match Integral::new(f, ends[0].clone(), ends[1].clone()).digits(22).evaluate() {
            Ok(part) => {
                value += part.ball().mid();
                size += part.ball().mid().clone().abs();
            }
            Err(error) if error.kind() == ErrorKind::Diverges => return None,
            Err(error) => panic!("{error}"),
        }
    }
    Some((if a > b { -value } else { value }, size))
}

#[track_caller]
fn keeps_the_contract(text: &str, zeros: &[&str], landmarks: &[f64]) {
    let (evaluator, f) = (table(text), Integrand::parse(text).unwrap());
    let kernel = evaluator.bind(&[]).unwrap();
    let adjacent = landmarks
        .iter()
        .flat_map(|&x| [(x, x.next_up()), (x.next_down(), x), (x.next_up(), x + 0.5)]);
    for (a, b) in intervals(landmarks, 12).into_iter().chain(adjacent) {
        let got = kernel.checked(a, b);
        let place = format!("{text} on [{a:e}, {b:e}]: {got:?}");
        assert!(got.value.is_nan() || kernel.value(b, a) == -got.value, "{place}");
        match reference(&f, zeros, a, b) {
            None => assert!(got.status == Status::Diverges && !got.value.is_finite(), "{place}"),
            Some((_, size)) if size > 1e290 => {
                assert!(size > 1e307 || !got.value.is_nan(), "{place}")
            }
            Some((value, size)) => {
                let error = (value - got.value).abs();
                assert!(got.status == Status::Ok && error <= got.error, "{place}");
                assert!(
                    error <= size.clone() * (4.0 * f64::EPSILON) + 1e-305,
                    "{place}: {error:.3}"
                );
                assert!(got.error <= size * (40.0 * f64::EPSILON) + 1e-305, "{place}");
            }
        }
    }
}

#[test]
fn poles_zeros_and_tails() {
    keeps_the_contract("1/(x^5+x+3)", &[], &[-1.132_997_565_885_065_3]);
    keeps_the_contract("(x^2-2)/(x^4+5x^2+7)", &["-sqrt(2)", "sqrt(2)"], &[SQRT_2, -SQRT_2]);
    keeps_the_contract("(x-1/3)^7 (x+1)/(x-2)^3", &["-1", "1/3"], &[1.0 / 3.0, 2.0, -1.0]);
    keeps_the_contract("x/((x-pi)^2 (x^2+sqrt(2)))", &["0"], &[PI, 0.0]);
    keeps_the_contract("1/x", &[], &[0.0]);
}

/// The other limit runs through the tails and up to the poles, so some lie just inside each zone.
#[test]
fn from_an_ordinary_piece_into_a_zone() {
    let text = "x/((x^2-2)^2 (x+5))";
    let (evaluator, f) = (table(text), Integrand::parse(text).unwrap());
    let kernel = evaluator.bind(&[]).unwrap();
    for n in 0..24 {
        let (far, gap) = (1.7f64.powi(n + 6), 0.6f64.powi(n + 3));
        let (above, below) = (SQRT_2 + gap, SQRT_2 - gap);
        for (a, b) in [(9.0, far), (far / 1.7, far), (-far, -7.0), (above, 2.0), (1.0, below)] {
            let (value, size) = reference(&f, &[], a, b).unwrap();
            let got = kernel.value(a, b);
            assert!((value - got).abs() <= size * (4.0 * f64::EPSILON), "[{a}, {b}]: {got}");
            assert_eq!(kernel.value(b, a), -got);
        }
    }
    assert_eq!(kernel.value(1.0, SQRT_2 + 1e-6), INF);
}

#[test]
fn a_peak_far_from_zero() {
    keeps_the_contract("1/((x-800)^2 + 1)", &[], &[800.0, 0.0]);
}

#[test]
fn features_narrower_than_a_double() {
    keeps_the_contract("1/((x-1/3)^2 + 1e-50)", &[], &[1.0 / 3.0]);
    keeps_the_contract("1/((x-1)^2 - 1e-40)", &[], &[1.0]);
    keeps_the_contract("(x-1)/(x-1-1e-30)", &["1"], &[1.0]);
    keeps_the_contract("x - 1e-200", &["1e-200"], &[1e-200, 0.0]);
}

#[test]
fn sizes_at_the_ends_of_the_range() {
    keeps_the_contract("1e300/(x^2+1)^3", &[], &[0.0]);
    keeps_the_contract("1e-300 x^2/(x-1)^20", &[], &[1.0, 0.0]);
    keeps_the_contract("1e100/(x^2+1e60)", &[], &[0.0]);
    keeps_the_contract("1e400 (x^2+1)", &[], &[0.0]);
    keeps_the_contract("(x^2+1)^300", &[], &[0.0, 3.0]);
    keeps_the_contract("0", &[], &[0.0]);
}

#[test]
fn divergence_has_a_sign_and_a_status() {
    let evaluator = table("1/(x (x-2)^2)");
    let kernel = evaluator.bind(&[]).unwrap();
    let values = [(1.0, 3.0), (3.0, 2.0), (0.0, 1.0), (-1.0, 0.0)].map(|(a, b)| kernel.value(a, b));
    assert_eq!(values, [INF, -INF, INF, -INF]);
    assert!(kernel.value(-1.0, 1.0).is_nan() && kernel.value(f64::NAN, 1.0).is_nan());
    assert_eq!([kernel.value(2.0, 2.0), kernel.value(INF, INF)], [0.0; 2]);
    assert_eq!(kernel.checked(1.0, f64::NAN).status, Status::NanInput);
    assert_eq!(kernel.checked_pv(1.0, 3.0).status, Status::NoPrincipalValue);
    assert_eq!(kernel.checked_pv(0.0, 1.0).status, Status::NoPrincipalValue);
}

#[test]
fn principal_values() {
    for (f, a, b, value) in [
        ("1/(x-1)", 0.0, 3.0, LN_2),
        ("1/x", -1e-300, 2e-300, LN_2),
        ("1/x^3", -1.0, 2.0, 0.375),
        ("1/(x^3-1)", -INF, INF, -PI / 3f64.sqrt()),
    ] {
        let got = table(f).bind(&[]).unwrap().pv(a, b);
        assert!((got / value - 1.0).abs() < 64.0 * f64::EPSILON, "{f}: {got}");
    }
}

#[test]
fn a_domain_holds_the_doubles_nearest_its_ends() {
    let evaluator = Builder::new("1/(x+1)").domain("0..1/10").generate().unwrap();
    let kernel = evaluator.bind(&[]).unwrap();
    assert!((kernel.value(-0.0, 0.1) - 0.1f64.ln_1p()).abs() < 1e-16);
    for outside in [0.1f64.next_up(), -5e-324, INF] {
        assert!(kernel.value(0.05, outside).is_nan());
        assert_eq!(kernel.checked(outside, outside).status, Status::OutsideDomain);
    }
}

#[test]
fn batches_and_bins_give_the_bits_of_the_scalar_call() {
    let evaluator = table("(x^2-1)/(x^5+x+3)");
    let kernel = evaluator.bind(&[]).unwrap();
    let (mut draw, mut x) = (uniform(7), -3.0);
    let step = |_| {
        x += (draw() - 0.4) * 10f64.powf(1.0 - 4.0 * draw());
        x
    };
    let mut edges: Vec<f64> = (0..=700).map(step).collect();
    // Whole blocks in the tail, and beside the pole, with some limits that stray.
    edges[..256].iter_mut().for_each(|x| *x = 1e9 / (1.0 + x.powi(8)));
    edges[512..]
        .iter_mut()
        .zip(1..)
        .for_each(|(x, n)| *x = -1.132_997_5 + f64::from(n % 29).powi(9) * 1e-13);
    let (a, b) = (edges[..700].to_vec(), edges[1..].to_vec());
    cpu::each_path(|path| {
        let (mut batch, mut bins) = ([0.0; 700], [0.0; 700]);
        kernel.batch(&a, &b, &mut batch);
        kernel.bins(&edges, &mut bins);
        for n in 0..700 {
            let scalar = kernel.value(a[n], b[n]).to_bits();
            assert_eq!([batch[n].to_bits(), bins[n].to_bits()], [scalar; 2], "{path:?} at {n}");
        }
    });
}

/// Whole blocks of long intervals, in the lattice and astride 0, each with a few that stray.
pub fn long_intervals() -> (Vec<f64>, Vec<f64>) {
    let strays = [
        (5.0, 5.01),
        (3.9, 4.05),
        (7.0, 7.0),
        (64.0, 2.0),
        (0.03, 9.0),
        (2.0, INF),
        (f64::NAN, 3.0),
    ];
    let mut draw = uniform(11);
    let interval = |n: usize| {
        let (start, width) = if n < 128 { (1.5, 62.5) } else { (-1.0, 1.9) };
        match strays.get(n % 64 / 9).filter(|_| n % 9 == 4 && n % 128 >= 64) {
            Some(&stray) => stray,
            None => (start + width * draw(), start + width * draw()),
        }
    };
    (0..256).map(interval).unzip()
}

#[test]
fn long_intervals_in_a_batch_keep_the_contract_and_the_bits() {
    let text = "1/(x^5+x+3)";
    let (evaluator, f) = (table(text), Integrand::parse(text).unwrap());
    assert!(evaluator.rust_source().unwrap().contains("count: 320,"), "a lattice of ten binades");
    let (kernel, (a, b)) = (evaluator.bind(&[]).unwrap(), long_intervals());
    let mut batch = [0.0; 256];
    cpu::each_path(|path| {
        kernel.batch(&a, &b, &mut batch);
        for n in 0..256 {
            assert_eq!(batch[n].to_bits(), kernel.value(a[n], b[n]).to_bits(), "{path:?} at {n}");
        }
    });
    for n in (0..256).step_by(3).filter(|&n| !a[n].is_nan()) {
        let (value, size) = reference(&f, &[], a[n], b[n]).unwrap();
        assert!((value - batch[n]).abs() <= size * (4.0 * f64::EPSILON), "{}, {}", a[n], b[n]);
    }
}

#[test]
fn a_typical_table_is_small() {
    for f in ["1/(x^5+x+3)", "1/(x^21+x-2)", "1/((x^2-91.1876^2)^2+91.1876^2*2.4952^2)"] {
        assert!(table(f).data_bytes() < 128 << 10, "{f}");
    }
}
