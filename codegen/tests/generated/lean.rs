//! The small forms, and tables at other scales, against antiderivatives in multiprecision.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use fpint_codegen::{Builder, Evaluator, Form, Status};
use fpint_runtime::cpu;
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use crate::twins::check_with;
use crate::{INF, intervals, uniform};

/// Enough to reduce the largest double, and for the difference across the least.
const BITS: u32 = 2600;
const FULL: f64 = 4.0 * f64::EPSILON;

type Antiderivative<'a> = &'a dyn Fn(Float) -> Float;

fn pi() -> Float {
    Float::with_val(BITS, Constant::Pi)
}

fn generate(builder: Builder, form: &str) -> Evaluator {
    let evaluator = builder.generate().unwrap();
    assert_eq!(evaluator.form_name(), form);
    evaluator
}

/// `g` is an antiderivative of f, and `h` one of |f|. Batches must give the same bits.
#[track_caller]
fn keeps_to(evaluator: &Evaluator, [g, h]: [Antiderivative<'_>; 2], limits: Vec<(f64, f64)>) {
    let (kernel, (low, high)) = (evaluator.bind(&[]).unwrap(), evaluator.domain());
    let is_inside = |x: f64| x.is_finite() && (low..=high).contains(&x);
    let (a, b): (Vec<f64>, Vec<f64>) =
        limits.into_iter().filter(|&(a, b)| is_inside(a) && is_inside(b)).unzip();
    let (mut batch, mut judged) = (vec![0.0; a.len()], 0);
    kernel.batch(&a, &b, &mut batch);
    for ((a, b), in_batch) in a.into_iter().zip(b).zip(batch) {
        let between =
            |g: Antiderivative<'_>| g(Float::with_val(BITS, b)) - g(Float::with_val(BITS, a));
        let (truth, size, got) = (between(g), between(h).abs().to_f64(), kernel.checked(a, b));
        if size < 1e290 {
            let error = (truth - got.value).abs().to_f64();
            let place = format!("[{a:e}, {b:e}]: {got:?}, off by {:e}", error / size);
            assert!(got.status == Status::Ok && error <= got.error, "{place}");
            assert!(error <= evaluator.tolerance().unwrap() * size + 1e-305, "{place}");
            assert!(in_batch == got.value && kernel.value(b, a) == -got.value, "{place}");
            judged += 1;
        }
    }
    assert!(judged >= 40, "only {judged} intervals");
}

/// Long and short intervals in a range.
fn within(low: f64, high: f64, count: usize) -> Vec<(f64, f64)> {
    let mut draw = uniform(17);
    let interval = |n: usize| {
        let (a, b) = (low + (high - low) * draw(), low + (high - low) * draw());
        (a, if n.is_multiple_of(2) { b } else { a + (b - a) * 10f64.powf(-15.0 * draw()) })
    };
    (0..count).map(interval).collect()
}

fn beside(points: &[f64]) -> Vec<(f64, f64)> {
    let around = |&x: &f64| [(x, x.next_up()), (x.next_down(), x), (x.next_down(), x.next_up())];
    points.iter().flat_map(around).collect()
}

#[track_caller]
fn inverts(evaluator: &Evaluator, limits: Vec<(f64, f64)>) {
    let (kernel, tolerance) = (evaluator.invertible().unwrap(), evaluator.tolerance().unwrap());
    for (a, b) in limits {
        let y = kernel.value(a, b);
        let found = kernel.inverse(a, y);
        let is_close = (found - b).abs() <= 8.0 * f64::EPSILON * b.abs();
        assert!(
            is_close || (kernel.value(a, found) / y - 1.0).abs() <= tolerance,
            "[{a}, {b}]: {found}"
        );
    }
}

/// An antiderivative of |f|, if f changes sign at each of the `zeros`.
fn of_modulus<'a>(g: Antiderivative<'a>, zeros: &'a [Float]) -> impl Fn(Float) -> Float {
    move |x| {
        zeros.iter().filter(|z| **z < x).rev().fold(g(x.clone()), |sum, z| g(z.clone()) * 2 - sum)
    }
}

#[test]
fn polynomials_need_no_table() {
    let square = generate(Builder::new("x^2"), "polynomial");
    let g: Antiderivative<'_> = &|x| x.pow(3) / 3;
    keeps_to(&square, [g, g], intervals(&[0.0], 40));
    assert!(square.c_source().unwrap().len() < 40 << 10);
    inverts(&square, [within(-3.0, 5.0, 60), vec![(1e-90, 1e90), (-1e50, 1e49)]].concat());

    let root = Float::with_val(BITS, 2).sqrt();
    let (g, zeros): (Antiderivative<'_>, _) =
        (&|x| (x.square() - 2u32).pow(4) / 8, [-root.clone(), Float::new(BITS), root]);
    let limits = [intervals(&[SQRT_2, 0.0], 40), beside(&[SQRT_2, 0.0, -SQRT_2])].concat();
    keeps_to(
        &generate(Builder::new("x (x^2-2)^3"), "polynomial"),
        [g, &of_modulus(g, &zeros)],
        limits,
    );

    let g: Antiderivative<'_> = &|x| (x.clone() - 1000u32).pow(7) / 7 + x / 1_000_000_000;
    let limits = [intervals(&[1000.0], 20), within(999.0, 1001.0, 100)].concat();
    keeps_to(&generate(Builder::new("(x-1000)^6 + 1e-9"), "polynomial"), [g, g], limits);

    generate(Builder::new("x^2").form(Form::Table), "table");
    generate(Builder::new("(x+1)^16"), "polynomial");
    generate(Builder::new("(x+1)^14 + (x-2)^13"), "table");
}

#[test]
fn polynomials_diverge_and_overflow() {
    let (odd, constant) =
        (generate(Builder::new("-x"), "polynomial"), generate(Builder::new("1e-30"), "polynomial"));
    let kernel = odd.bind(&[]).unwrap();
    assert_eq!(
        [kernel.value(0.0, INF), kernel.value(-INF, 1.0), kernel.value(1.0, 1e300)],
        [-INF, INF, -INF]
    );
    assert!(kernel.value(-INF, INF).is_nan() && odd.invertible().is_none());
    let statuses =
        [(0.0, INF), (-1e300, 1e300), (f64::NAN, 0.0)].map(|(a, b)| kernel.checked(a, b).status);
    assert_eq!(statuses, [Status::Diverges, Status::Overflow, Status::NanInput]);
    let whole = constant.bind(&[]).unwrap().value(f64::MIN, f64::MAX);
    assert!((whole / (2e-30 * f64::MAX) - 1.0).abs() <= FULL);
    assert_eq!(generate(Builder::new("0"), "polynomial").bind(&[]).unwrap().value(-INF, 1.0), 0.0);
}

#[test]
fn periodic_integrands_on_the_whole_line() {
    // The double that is nearest to a multiple of pi/2.
    let closest = 6_381_956_970_095_103.0 * 2f64.powi(797);
    let marks = [0.0, PI, 1000.0 * PI, 1e15 * PI, closest, 2.0 * closest, f64::MAX];
    let mut limits = [intervals(&marks, 21), beside(&marks), within(-40.0, 40.0, 150)].concat();
    limits.extend(within(1.7e15, 1.7e15 + 30.0, 30).into_iter().chain([(f64::MIN, 1.0)]));
    let sine = generate(Builder::new("sin(x)"), "periodic");
    let arches = |x: Float| {
        let count = (x.clone() / pi()).floor();
        count.clone() * 2u32 - (x - count * pi()).cos()
    };
    keeps_to(&sine, [&|x| -x.cos(), &arches], limits.clone());
    let kernel = sine.bind(&[]).unwrap();
    assert!((kernel.value(0.0, 1e22) - (1.0 - 0.523_214_785_395_139)).abs() < 1e-15);
    assert!(kernel.value(0.0, INF).is_nan() && kernel.checked(0.0, INF).status == Status::Diverges);

    let root = || Float::with_val(BITS, 3).sqrt();
    let g: Antiderivative<'_> =
        &|x| (x.clone() - (x.clone().sin() / (x.cos() + 2u32 + root())).atan() * 2u32) / root();
    let wave = generate(Builder::new("1/(2+cos(x))"), "periodic");
    keeps_to(&wave, [g, g], limits);
    inverts(&wave, within(-40.0, 1e6, 40));
    assert_eq!(wave.bind(&[]).unwrap().value(1.0, -INF), -INF);
    generate(Builder::new("sin(x)").domain("0..10"), "table");
}

#[test]
fn periodic_poles_and_jumps() {
    let secant = generate(Builder::new("1/cos(x)^2"), "periodic");
    let turns = [0.0f64, 7.0, 1e3, 1e9].into_iter().flat_map(|n| (0..14).map(move |k| (n * PI, k)));
    let limits =
        turns.map(|(x, k)| (x - 1.0, (x + FRAC_PI_2).next_down().next_down() - 0.1f64.powi(k + 2)));
    keeps_to(&secant, [&Float::tan, &Float::tan], limits.collect());
    assert_eq!(secant.bind(&[]).unwrap().value(100.0, 104.0), INF);

    // A rational period brings doubles exactly onto its poles and jumps.
    let tangent = generate(Builder::new("tan(pi x/6)"), "periodic");
    let kernel = tangent.bind(&[]).unwrap();
    for pole in [3.0, 9.0, 6e12 + 3.0, 3.0 * (2f64.powi(51) + 1.0)] {
        assert_eq!([kernel.value(pole - 1.0, pole), kernel.value(pole, pole + 1.0)], [INF, -INF]);
        let truth = -6.0 / PI * 3f64.sqrt().ln();
        assert!((kernel.pv(pole - 1.0, pole + 2.0) / truth - 1.0).abs() < 256.0 * f64::EPSILON);
    }
    let saw = generate(Builder::new("50x - floor(50x)"), "periodic");
    let g: Antiderivative<'_> = &|x| {
        let (whole, u): (Float, Float) = ((x.clone() * 50u32).floor(), x * 50u32);
        ((u - &whole).square() + whole) / 100
    };
    keeps_to(
        &saw,
        [g, g],
        [intervals(&[1.0, 0.02], 20), beside(&[0.0, 1.0, 0.5, 0.02, -7e8, 1e18])].concat(),
    );
}

#[test]
fn a_loose_tolerance_gives_a_small_table() {
    let compact = |f: &str, domain: &str, tolerance: f64| {
        let evaluator = generate(Builder::new(f).domain(domain).tolerance(tolerance), "compact");
        assert_eq!(evaluator.tolerance(), Some(tolerance));
        assert!(
            tolerance < 1e-7 || evaluator.data_bytes() < 8 << 10,
            "{f}: {}",
            evaluator.data_bytes()
        );
        evaluator
    };
    let g: Antiderivative<'_> = &|x| Float::with_val(200, x).erf() * pi().sqrt() / 2;
    let gauss = compact("exp(-x^2)", "-5..5", 1e-7);
    keeps_to(
        &gauss,
        [g, g],
        [within(-5.0, 5.0, 300), beside(&[0.0, -5.0, 5.0, 1.0, 0.5])].concat(),
    );
    inverts(&gauss, within(-5.0, 5.0, 60));
    assert_eq!(gauss.bind(&[]).unwrap().checked(0.0, 5f64.next_up()).status, Status::OutsideDomain);

    let (g, zeros): (Antiderivative<'_>, _) = (&|x| -x.cos(), [1, 2, 3].map(|n| pi() * n));
    for tolerance in [1e-3, 1e-7, 1e-11] {
        let limits =
            [within(0.0, 10.0, 130), intervals(&[0.0, PI], 30), beside(&[PI, 0.0])].concat();
        keeps_to(&compact("sin(x)", "0..10", tolerance), [g, &of_modulus(g, &zeros)], limits);
    }
    let g: Antiderivative<'_> = &|x| x.sqrt() * 2;
    let limits = [within(0.0, 1e-9, 130), intervals(&[0.0], 90), vec![(0.0, 1e-9)]].concat();
    keeps_to(&compact("1/sqrt(x)", "0..1e-9", 1e-7), [g, g], limits);

    let pole = compact("1/(x-1)", "0..3", 1e-7);
    let kernel = pole.bind(&[]).unwrap();
    assert!(
        kernel.value(0.5, 2.0).is_nan() && (kernel.pv(0.0, 3.0) / 2f64.ln() - 1.0).abs() < 1e-5
    );
    generate(Builder::new("exp(-x^2)").tolerance(1e-7), "table");
}

#[test]
fn an_exponential_tail_takes_a_few_pieces() {
    let gauss = generate(Builder::new("exp(-x^2)"), "table");
    assert!(gauss.c_source().unwrap().len() < 600 << 10);
    let tail = |x: Float| Float::with_val(200, x).erfc() * pi().sqrt() / 2u32;
    let (right, left): (Antiderivative<'_>, Antiderivative<'_>) = (&|x| -tail(x), &|x| tail(-x));
    keeps_to(&gauss, [right, right], within(5.0, 27.0, 300));
    keeps_to(&gauss, [left, left], within(-27.0, 0.0, 300));
    inverts(&gauss, within(-25.0, -9.0, 40));
    let g: Antiderivative<'_> = &|x| -(x / 1000u32).exp() * 1000;
    keeps_to(&generate(Builder::new("-exp(x/1000)"), "table"), [g, g], within(-7e5, 6e5, 300));
}

#[test]
fn lattices_follow_the_scale_and_the_side() {
    for (f, range) in [
        ("1/(x^5-x-3)", (-10.0, 0.0)),
        ("1/((x/1024)^5+x/1024+3)", (0.0, 1e4)),
        ("1/(1+(1e9 x)^2)", (-1e-8, 1e-8)),
    ] {
        let evaluator = generate(Builder::new(f), "table");
        let source = evaluator.rust_source().unwrap();
        let number = |text: &str| text.split(',').next().unwrap().trim().parse::<u64>().unwrap();
        let lattices: Vec<[u64; 2]> = (source.split("Lattice {").skip(1))
            .map(|text| ["start:", "count:"].map(|field| number(text.split_once(field).unwrap().1)))
            .collect();
        let (a, b): (Vec<f64>, Vec<f64>) =
            within(range.0, range.1, 512).into_iter().step_by(2).unzip();
        let is_in = |x: &&f64| {
            lattices
                .iter()
                .any(|[start, count]| (*start..start + count).contains(&(x.to_bits() >> 47)))
        };
        assert!(a.iter().filter(is_in).count() > 240, "{f}: {lattices:?}");
        let (kernel, mut batch) = (evaluator.bind(&[]).unwrap(), [0.0; 256]);
        cpu::each_path(|_| {
            kernel.batch(&a, &b, &mut batch);
            assert!((0..256).all(|n| batch[n] == kernel.value(a[n], b[n])), "{f}");
        });
    }
}

#[test]
fn twins() {
    let compilers = [
        "cc -std=c99 -fsanitize=undefined,float-cast-overflow -fno-sanitize-recover=all -DFPINT_MAX_PATH=0",
        "clang++ -x c++ -O1",
    ];
    for (builder, form, (low, high)) in [
        (
            Builder::new("(x-800)^2 ((x-799)^2+2)").domain("-1e200..inf"),
            "polynomial",
            (790.0f64, 810.0),
        ),
        (Builder::new("abs(sin(x))"), "periodic", (-30.0, 30.0)),
        (Builder::new("sqrt(x) exp(-x)").domain("0..9").tolerance(1e-7), "compact", (0.0, 9.0)),
        (Builder::new("exp(-x^2/1800)/(1+x^2)"), "table", (-1100.0, 1100.0)),
    ] {
        let long = within(low.clamp(-9.0, 0.0), 9.0, 256).into_iter().step_by(2);
        let odd = [(f64::NAN, 1.0), (0.0, -0.0), (f64::MIN, f64::MAX), (5e-324, 0.0)];
        let limits =
            within(low, high, 192).into_iter().chain(long).chain(intervals(&[0.0, high], 20));
        check_with(builder, form, &[], limits.chain(odd).unzip(), &compilers);
    }
}
