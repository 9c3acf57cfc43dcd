//! The substitution form as a whole: its twins, and what it leaves to its fallback. The bounds of its
//! tables are tested beside its plan, where the fallback can be taken away.

use fpint_codegen::{Builder, Status};

use crate::{INF, twins};

#[test]
fn twins_on_every_curve() {
    let tent = |u: &str| format!("max(0, 1 - abs({u}))");
    let [line, log, power] = ["(x-m)/s", "log(x)/s-m", "x^2/s-m"].map(tent);
    let text = format!("{line}*abs(m) + {log}/x*sqrt(s)*log(1+s) + x*{power}*exp(-m)");
    let steps = |step: f64| (0..70).map(move |k| (1.0 + step * f64::from(k), 1.0 + 71.0 * step));
    let ends = [(0.0, INF), (1.5, 1.5), (2.0, 0.0), (-1.0, 1.0), (f64::NAN, 1.0), (1.5, 3.5)];
    let limits = steps(0.03).chain(steps(1e-9)).chain(ends).unzip();
    twins::check_on(Builder::new(text).params(["m", "s"]), "substitution", &[1.5, 2.0], limits);
}

#[test]
fn twins_on_an_odd_function_with_tails() {
    let builder = Builder::new("(x-m)/(s^2+(x-m)^2)^(5/2)").params(["m", "s"]).domain("-1e6..inf");
    let mut limits = crate::intervals(&[0.5], 15);
    limits.extend([(-1.0, 2.0), (0.5, INF), (0.5, 0.5 + 1e-12), (-2e6, 0.0)]);
    twins::check_on(builder, "substitution", &[0.5, 3.0], limits.into_iter().unzip());
}

#[test]
fn the_fallback_gives_every_other_status_and_the_terms_that_cancel() {
    let builder = Builder::new("(exp(-p*x^2)-exp(-q*x^2))/sqrt(p)").params(["p", "q"]);
    let evaluator = builder.domain("0..inf").generate().unwrap();
    assert_eq!(evaluator.form_name(), "substitution");
    let checked = |p, q, a, b| evaluator.bind(&[p, q]).unwrap().checked(a, b);
    assert_eq!(checked(1.0, 2.0, -1.0, 1.0).status, Status::OutsideDomain);
    assert_eq!(checked(1.0, 2.0, f64::NAN, 1.0).status, Status::NanInput);
    assert_eq!(checked(-1.0, 2.0, 0.0, 1.0).status, Status::BadParameter);
    assert_eq!(checked(1.0, -2.0, 0.0, INF).status, Status::Diverges);

    // Near 0 the difference is x^2 - 3 x^4/2, and each term is ten billion times that.
    let (edges, mut bins) = ([0.0, 1e-5, INF], [0.0; 2]);
    evaluator.bind(&[1.0, 2.0]).unwrap().bins(&edges, &mut bins);
    let whole = std::f64::consts::PI.sqrt() / 2.0 * (1.0 - 0.5f64.sqrt());
    for (got, truth) in bins.into_iter().zip([1e-15 / 3.0 - 0.3e-25, whole]) {
        assert!((got / truth - 1.0).abs() < 1e-12, "{got:e} for {truth:e}");
    }
}

#[test]
fn an_integrand_whose_tables_would_be_too_many_is_left_to_quadrature() {
    let builder = Builder::new("(x+p)^7*exp(-(x-q)^2)").params(["p", "q"]);
    assert_eq!(builder.generate().unwrap().form_name(), "quadrature");
}
