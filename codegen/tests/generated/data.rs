//! Evaluators with tabulated data, against multiprecision; the core's own tests tie that to closed
//! forms.

use fpint_codegen::{Builder, Data, Interpolation, Status};
use fpint_core::{Ball, Constant, Integral, Integrand, Limit};

use crate::{INF, twins, uniform};
use Interpolation::{Cubic, Linear, LogLog, Natural};

const KNOTS: &str = "0.1 0.3 0.7 1.1 1.1 1.9 2.3 3.7 4.1";

/// Rough rows with a jump, on knots that are no doubles. Unless they are log-log, some are zero.
fn rough(interpolation: Interpolation) -> Data {
    let values = match interpolation {
        LogLog => "1e-9 2 2.5 0.4 3 3 1e-3 1.7 1",
        _ => "0 0 2.5 0.4 3 3 1e-3 1.7 0",
    };
    let [x, y] = [KNOTS, values].map(|list| list.split(' ').map(String::from).collect());
    Data::decimals(x, y).interpolate(interpolation)
}

fn builder(f: &str, data: &Data) -> Builder {
    Builder::new(f).data("S", data.clone())
}

/// Long intervals, and short ones about each of `marks`.
fn intervals([low, high]: [f64; 2], marks: &[f64]) -> Vec<(f64, f64)> {
    let mut draw = uniform(14);
    let mut all = vec![(high, low)];
    for &mark in marks.iter().filter(|&&mark| low < mark && mark < high) {
        let width = 10f64.powf(-2.0 - 12.0 * draw());
        all.push((mark - width * draw(), mark + width * draw()));
        all.extend([(mark.next_down(), mark.next_up()), (mark, low + (high - low) * draw())]);
    }
    all
}

/// Holds the checked call, and a batch, to the promise. `p` is a run-time parameter if `f` has it.
fn check(f: &str, data: &Data, p: f64, intervals: &[(f64, f64)]) {
    let (names, values) =
        if f.contains("p*") { (&["p"][..], &[p][..]) } else { (&[][..], &[][..]) };
    let evaluator = builder(f, data).params(names.to_vec()).generate().unwrap();
    let (kernel, tolerance) = (evaluator.bind(values).unwrap(), evaluator.tolerance().unwrap());
    let exact = Integrand::parse_with_data(f, None, &["p"], &[("S", data.clone())]).unwrap();
    let exact = exact.bind(&[("p", Constant::from_f64(p).unwrap())]).unwrap();
    let (a, b): (Vec<f64>, Vec<f64>) = intervals.iter().copied().unzip();
    let mut batch = vec![0.0; a.len()];
    kernel.batch(&a, &b, &mut batch);
    for (&(a, b), batched) in intervals.iter().zip(batch) {
        let integral = |f, digits| {
            let [a, b] = [a, b].map(|x| Limit::from_f64(x).unwrap());
            Integral::new(f, a, b).digits(digits).evaluate().unwrap()
        };
        let modulus = exact.modulus();
        let (truth, scale) = (integral(&exact, 22), integral(&modulus, 3).to_f64().abs());
        let error = |x: f64| (&Ball::from_f64(x, 128) - truth.ball()).to_f64().abs();
        let got = kernel.checked(a, b);
        let report = format!("{f} on [{a}, {b}]: {got:?} and {batched} for {truth}");
        assert!(got.status == Status::Ok && error(got.value) <= got.error + 1e-300, "{report}");
        assert!(
            error(got.value).max(error(batched)) <= 1.01 * tolerance * scale + 1e-300,
            "{report}"
        );
    }
}

fn knots(map: impl Fn(f64) -> f64) -> Vec<f64> {
    KNOTS.split(' ').map(|knot| map(knot.parse().unwrap())).collect()
}

#[test]
fn tables_keep_four_eps_at_the_knots() {
    for (f, kind) in [("S(x)", Linear), ("S(x)*sin(x)", Cubic), ("S(x)*x", LogLog)] {
        check(f, &rough(kind), 0.0, &intervals([0.11, 4.09], &knots(|k| k)));
    }
}

#[test]
fn linear_arguments_with_parameters() {
    let around = intervals([0.08, 3.1], &knots(|k| k / 1.3));
    for kind in [Linear, LogLog, Cubic, Natural] {
        check("S(p*x)*exp(-x)", &rough(kind), 1.3, &around);
    }
    check("exp(-9*S(p*x))", &rough(Natural), 1.3, &around);
    check("sqrt(S(p*x))", &rough(Linear), 1.3, &around);
    check(
        "S(4 - p*x)*S(x + 1) + S(p*2)",
        &rough(Cubic),
        1.3,
        &intervals([-0.05, 2.9], &knots(|k| (4.0 - k) / 1.3)),
    );
    check(
        "where(x > 0.1 and x < 4.1, S(x), 0)*exp(-p*x^2)",
        &rough(Linear),
        0.5,
        &[(-INF, INF), (-1.0, 2.0)],
    );
}

#[test]
fn other_arguments_with_parameters() {
    check("S(p*x^-1)", &rough(Linear), 1.3, &intervals([0.33, 12.0], &knots(|k| 1.3 / k)));
    check("S(2 + p*sin(x))", &rough(Cubic), 1.5, &[(0.0, 9.0)]);
    check("S(1 + p*S(x))", &rough(Linear), 0.7, &[(0.2, 1.0), (1.2, 4.0)]);
    check("S(0.5 + p*exp(-x))/x^2", &rough(LogLog), 7.0, &[(1.0, INF)]);
    check("S(p*2)/(1 + x^2)", &rough(Linear), 0.55, &[(0.0, INF)]);
}

#[test]
fn many_knots_at_an_si_scale() {
    let mut draw = uniform(3);
    let x: Vec<f64> = (0..400).map(|i| 5e-7 + 1e-13 * (f64::from(i) + 0.5 * draw())).collect();
    let y: Vec<f64> = x.iter().map(|_| 1e-28 * draw()).collect();
    check("S(p*x)/x^4", &Data::new(&x, &y), 1.0 + 1e-9, &[(x[1], x[398])]);
}

#[test]
fn statuses() {
    let outcome = |f: &str, p: f64, a: f64, b: f64| {
        let evaluator = builder(f, &rough(Linear)).params(["p"]).generate().unwrap();
        let kernel = evaluator.bind(&[p]).unwrap();
        [kernel.checked(a, b), kernel.checked_pv(a, b)].map(|got| got.status.name()).join(" ")
    };
    // Limits that were computed in doubles may lie just outside the data.
    assert_eq!(
        outcome("S(p*x) + 1", 0.7, (0.1f64 / 0.7).next_down(), (4.1f64 / 0.7).next_up()),
        "ok ok"
    );
    assert_eq!(outcome("S(p*x)", 1.0, 0.0999, 1.0), "outside-domain outside-domain");
    assert_eq!(outcome("S(p*x)", 1.0, 1.0, INF), "outside-domain outside-domain");
    assert_eq!(outcome("S(p)*x", 5.0, 0.0, 1.0), "bad-parameter bad-parameter");
    assert_eq!(outcome("S(x/p)", 0.0, 0.5, 1.0), "bad-parameter bad-parameter");
    assert_eq!(outcome("S(x)/(x - p)", 1.5, 0.5, 3.0), "diverges ok");
    assert_eq!(outcome("p*S(x)/(x - 1.1)", 1.0, 0.5, 3.0), "diverges no-principal-value");
    assert_eq!(outcome("S(p*floor(x))", 1.5, 1.5, 2.5), "inaccurate inaccurate");
    let refusal = builder("S(x)*p", &rough(Linear)).params(["p"]).gradient(true).generate();
    assert!(refusal.unwrap_err().message().contains("no gradient"));
}

/// Each kind of piece, in spans and in windows.
#[test]
fn twins_with_data() {
    let f = builder("S(p*x)*exp(-x) + T(x)/T(p) + x", &rough(Cubic)).data("T", rough(LogLog));
    let limits =
        intervals([0.12, 3.1], &knots(|k| k / 1.3)).into_iter().chain([(0.0, 1.0), (1.0, INF)]);
    let compilers =
        ["cc -std=c99 -fsanitize=address,undefined -fno-sanitize-recover=all", "c++ -x c++ -O1"];
    twins::check_with(f.params(["p"]), "quadrature", &[1.3], limits.unzip(), &compilers);
}
