//! The exact formula.

use std::cell::RefCell;

use num_complex::Complex64;

use super::*;
use crate::ErrorKind;
use crate::algebra::poly::{Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::expr::Func;
use crate::number::CBall;

fn exact(f: &str) -> FormulaBuilder {
    formula(f).form(Form::Exact)
}

#[test]
fn langmeads_examples() {
    for (f, expected) in [
        (
            "(2x^5-19x^4+60x^3-159x^2+50x+11)/(x^6-13x^5+58x^4-85x^3-66x^2-17x+1)",
            "rootsum(t^3 - t^2 + t + 1, t -> t*log(x^2 + (2*t - 5)*x + t^2))",
        ),
        ("1/(x^3+x+1)", "rootsum(31*t^3 - 3*t - 1, t -> t*log(x - 62*t^2/9 + 31*t/9 + 4/9))"),
        (
            "1/(x^5+1)",
            "log(abs(x + 1))/5 + rootsum(625*t^4 + 125*t^3 + 25*t^2 + 5*t + 1, t -> t*log(x + 5*t))",
        ),
        ("1/(x^2-2)", "sqrt(2)*log(abs(x - sqrt(2)))/4 - sqrt(2)*log(abs(x + sqrt(2)))/4"),
        ("(x^4-3x^2+6)/(x^6-5x^4+5x^2+4)", "atan((x^5 - 3*x^3 + x)/2) + atan(x^3) + atan(x)"),
        ("(1+x)/(x^2-2x+1)", "-2/(x - 1) + log(abs(x - 1))"),
    ] {
        assert_eq!(text(exact(f)), expected);
    }
}

#[test]
fn quadratic_residues_can_stay_as_sums() {
    let sums = |f| text(formula(f).form(Form::RootSums));
    assert_eq!(sums("1/(t^2+1)"), "rootsum(4*z^2 + 1, z -> z*log(t + 2*z))");
    assert_eq!(
        sums("(7x^13+10x^8+4x^7-7x^6-4x^3-4x^2+3x+3)/(x^14-2x^8-2x^7-2x^4-4x^3-x^2+2x+1)"),
        "rootsum(4*t^2 - 4*t - 1, t -> t*log(x^7 - (2*t - 1)*x^2 - 2*t*x - 1))"
    );
}

#[test]
fn fatemans_quintic_has_his_minimal_polynomial() {
    assert!(
        text(exact("1/(x^5+x+3)"))
            .starts_with("rootsum(253381*t^5 - 160*t^3 - 80*t^2 - 15*t - 1, ")
    );
}

#[test]
fn the_extension_is_the_smallest() {
    assert_eq!(
        text(exact("(3x^2+1)/(x^3+x+1) + 1/(x-5)")),
        "log(abs(x^4 - 5*x^3 + x^2 - 4*x - 5))"
    );
    assert_eq!(text(exact("x/(x^4+3)")), "sqrt(3)*atan(sqrt(3)*x^2/3)/6");
    // This denominator is past the degree that can be factored, but its resultant is a power.
    assert_eq!(text(exact("x^601/(x^602-3)")), "log(abs(x^602 - 3))/602");
}

#[test]
fn refusals_point_to_what_works() {
    let error = exact("x/(x^2+sqrt(2))").build().unwrap_err();
    assert_eq!((error.kind(), error.span().map(|span| span.start)), (ErrorKind::Input, Some(7)));
    let error = exact("1/((x+1e99)^50+x)").build().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.help().unwrap().contains("pfd"));
}

#[test]
fn the_trace_names_each_stage() {
    let lines = RefCell::new(Vec::new());
    let builder = exact("(1+x)/(x^2-2x+1)").reduction(Reduction::Horowitz);
    builder.build_traced(|line| lines.borrow_mut().push(line.to_owned())).unwrap();
    assert_eq!(
        lines.into_inner()[2..5],
        [
            "rational part, by Horowitz's reduction: -2/(x - 1)",
            "left to integrate: 1/(x - 1)",
            "resultant for x - 1, up to a constant: t - 1"
        ]
    );
}

/// The value and the slope of a term in doubles, with `t` for the root in a sum.
fn jet(term: &Term, x: f64, t: Complex64) -> [Complex64; 2] {
    let real = |value: f64, slope: f64| [value, slope].map(Complex64::from);
    let add = |[u, du]: [Complex64; 2], [v, dv]: [Complex64; 2]| [u + v, du + dv];
    let mul = |[u, du]: [Complex64; 2], [v, dv]: [Complex64; 2]| [u * v, du * v + u * dv];
    match term {
        Term::Number(value) => real(value.to_f64(), 0.0),
        Term::Symbol(name) if name == "x" => real(x, 1.0),
        Term::Symbol(_) => [t, Complex64::ZERO],
        Term::Sum(terms) => terms.iter().map(|u| jet(u, x, t)).fold(real(0.0, 0.0), add),
        Term::Product(terms) => terms.iter().map(|u| jet(u, x, t)).fold(real(1.0, 0.0), mul),
        Term::Power(base, exponent) => {
            let ([u, du], n) = (jet(base, x, t), exponent.value().unwrap().to_f64());
            [u.powf(n), n * u.powf(n - 1.0) * du]
        }
        Term::Call(func, argument) => match (func, jet(argument, x, t)) {
            (Func::Log, [u, du]) => [u.ln(), du / u],
            (Func::Atan, [u, du]) => [u.atan(), du / (1.0 + u * u)],
            (_, [u, du]) => [u, du].map(|part| part * u.re.signum()),
        },
        Term::RootSum { coefficients, body, .. } => {
            let poly =
                Poly::new(coefficients.iter().map(|c| Scalar::Exact(c.value().unwrap())).collect());
            let roots = Roots::new(&poly, 60).unwrap();
            let pairs = roots.complex().iter().flat_map(|z| [z.clone(), z.conj()]);
            let all = roots.real().iter().cloned().map(CBall::real).chain(pairs);
            all.map(|z| jet(body, x, Complex64::new(z.re().to_f64(), z.im().to_f64())))
                .fold(real(0.0, 0.0), add)
        }
        other => panic!("{other} is not exact"),
    }
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn the_slope_is_the_integrand_by_either_reduction(f in rational_function()) {
        let expected = Function::new(&f).at(&(47, 64).into()).to_f64();
        for form in [Form::Exact, Form::RootSums] {
            let g = formula(&f).form(form).build().unwrap();
            let slope = jet(&g.term, 47.0 / 64.0, Complex64::ZERO)[1];
            prop_assert!((slope - expected).norm() < 1e-7 * (1.0 + expected.abs()), "{g}");
            prop_assert_eq!(text(formula(&f).form(form).reduction(Reduction::Horowitz)), g.to_string());
        }
    }
}

#[test]
fn binomials_and_biquadratics_are_written_in_real_radicals() {
    for f in [
        "1/(x^4 + 1)",
        "1/(x^3 + 2)",
        "(x + 3)/((x^4 + x^2 + 2)^2*(x^3 - 5))",
        "x^2/((x - 1)^4 - 3)",
        "1/(x^6 - 3*x^3 + 1)",
    ] {
        let g = text(formula(f).form(Form::Exact));
        assert!(!g.contains('.'), "{g}");
        [-1.7, 0.3, 2.9].into_iter().for_each(|x| assert_slope_is(f, &g, x, 1e-100));
    }
}
