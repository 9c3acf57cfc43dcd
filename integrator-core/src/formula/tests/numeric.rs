//! The real and complex numeric formulas.

use super::*;
use crate::{ErrorKind, Integral, Limit};

const METHODS: [Method; 2] = [Method::Pfd, Method::Lrt];

/// The weight of the arctangents is 0.09694955043; the paper prints it as 0.0969495.
#[test]
fn figure_2_of_corless_et_al() {
    for method in METHODS {
        assert_eq!(
            text(formula("(x^2-1)/(x^4+5x^2+7)").method(method).digits(6)),
            "-0.638053*log(x^2 + 0.53991*x + 2.64575) + 0.638053*log(x^2 - 0.53991*x + 2.64575) \
             + 0.0969496*atan(0.623434*x + 0.168299) + 0.0969496*atan(0.623434*x - 0.168299)"
        );
    }
}

/// The digits are mpmath's; the paper's, in single precision, differ in the last place.
#[test]
fn fatemans_complex_form() {
    assert_eq!(
        text(formula("1/(x^5+x+3)").form(Form::Complex).digits(4)),
        "0.1082*log(x + 1.133) + (0.005843 - 0.08826*i)*log(x + 0.4754 - 1.13*i) \
         + (0.005843 + 0.08826*i)*log(x + 0.4754 + 1.13*i) \
         + (-0.05996 - 0.03263*i)*log(x - 1.042 - 0.8229*i) \
         + (-0.05996 + 0.03263*i)*log(x - 1.042 + 0.8229*i)"
    );
}

#[test]
fn a_variable_called_i_is_not_the_imaginary_unit() {
    assert_eq!(
        text(formula("2/(i^2+1)").form(Form::Complex)),
        "-sqrt(-1)*log(i - sqrt(-1)) + sqrt(-1)*log(i + sqrt(-1))"
    );
}

#[test]
fn equal_residues_merge_and_rational_terms_stay_exact() {
    for (f, expected) in [
        ("(x^4-3x^2+6)/(x^6-5x^4+5x^2+4)", "atan((x^5 - 3*x^3 + x)/2) + atan(x^3) + atan(x)"),
        ("x^9/(x^20+2)", "0.070711*atan(0.70711*x^10)"),
        ("x^6/(x^7-2)", "log(abs(x^7 - 2))/7"),
        ("pi*x^3/(x^4+sqrt(2))", "0.7854*log(x^4 + 1.4142)"),
        ("2x/(x^2-(1+1e-6)^2)", "log(abs(1000000000000*x^2 - 1000002000001))"),
        ("x + 1/(2x-1)^3", "x^2/2 - 1/(4*(2*x - 1)^2)"),
        ("1/(x^2-2*sqrt(2)*x+2)", "-1/(x - 1.4142)"),
        ("1/(t-1)^2 + 1/t", "-1/(t - 1) + log(abs(t))"),
        ("0", "0"),
    ] {
        for method in METHODS {
            assert_eq!(text(formula(f).method(method).digits(5)), expected);
        }
    }
}

#[test]
fn a_tiny_real_part_is_not_taken_for_zero() {
    let printed = text(formula("(1 + 1e-200*x)/(x^2+2)").digits(3));
    assert_eq!(printed, "5e-201*log(x^2 + 2) + 0.707*atan(0.707*x)");
}

#[test]
fn arctangents_do_not_jump() {
    // The residues are those of atan(sqrt(2) (x^3 - 3x)/(x^2 - 2)), which jumps twice.
    let f = "(x^4-3x^2+6)/(2*(x^3-3x)^2+(x^2-2)^2)";
    let integrand = Integrand::parse(f).unwrap();
    let integral =
        Integral::new(&integrand, Limit::parse("-3").unwrap(), Limit::parse("2").unwrap());
    let expected: f64 = integral.evaluate().unwrap().to_string().parse().unwrap();
    for method in METHODS {
        let g = Function::new(&text(formula(f).method(method)));
        assert!(((&g.at(&2.into()) - &g.at(&(-3).into())).to_f64() - expected).abs() < 1e-12);
    }
}

#[test]
fn cancelling_terms_get_more_digits_or_a_warning() {
    let sum: Vec<String> = (1..=12).map(|k| format!("sqrt(2)/(x - {k}/7)")).collect();
    for f in [
        "1/((x-1)^2-2e-40)",
        "1/((x^2-2)^3*(x^2-2.0001)^3)",
        "1/(x^9-2*(1000x-1)^2)",
        &sum.join("+"),
    ] {
        assert_slope_is(f, &text(formula(f)), 1.21, 1e-8);
        assert!(formula(f).digits(6).build().unwrap().warning().is_some(), "{f}");
    }
    assert_eq!(formula("1/(x^21+x-2)").digits(6).build().unwrap().warning(), None);
}

#[test]
fn rounding_makes_no_false_pole() {
    let g = Function::new(&text(formula("x/((x-1000)^2+2e-30)")));
    assert!(g.at(&1000.into()).is_finite());
}

#[test]
fn the_tolerance_sets_the_digits_and_rationals_keep_them() {
    let f = || formula("1/(x^2+2)");
    assert_eq!(text(f().tolerance(1e-3)), "0.7071068*atan(0.7071068*x)");
    assert_eq!(text(f().tolerance(1e-3).digits(3)), "0.707*atan(0.707*x)");
    assert_eq!(text(f().digits(4).rationals(true)), "70*atan(70*x/99)/99");
}

#[test]
fn json_holds_the_arrays() {
    let json = formula("x + 1/(x^2*(x^2+2))").digits(4).build().unwrap().to_json().unwrap();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    for (field, expected) in [
        ("format_version", "1"),
        ("polynomial", "[0.5,0,0]"),
        ("numerator", "[-0.5]"),
        ("denominator", "[1,0]"),
        ("roots", "[[0,0],[0,1.414],[0,-1.414]]"),
        ("residues", "[[0,0],[0,0.1768],[0,-0.1768]]"),
        ("multiplicities", "[2,1,1]"),
    ] {
        assert_eq!(json[field].to_string(), expected);
    }
    assert_eq!(json["exact"]["numerator"][0], "-1/2");
}

#[test]
fn what_does_not_apply_is_refused() {
    let (f, line) = (|| formula("1/(x^2+2)"), [Limit::NegInf, Limit::PosInf]);
    for builder in [
        formula("sin(x)/x"),
        f().digits(0),
        f().tolerance(0.0),
        f().tolerance(f64::NAN),
        f().form(Form::Exact).errors(line[0].clone(), line[1].clone()),
    ] {
        assert_eq!(builder.build().unwrap_err().kind(), ErrorKind::Input);
    }
    assert!(f().tolerance(1e-300).build().is_ok());
    assert_eq!(f().tolerance(9e-301).build().unwrap_err().kind(), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn every_route_gives_one_tidy_antiderivative(f in rational_function(), irrational: bool) {
        let f = if irrational { f.replacen("/(", "/(sqrt(2)/9 + ", 1) } else { f };
        let printed = text(formula(&f).digits(40));
        assert_slope_is(&f, &printed, 0.7391, 1e-25);
        prop_assert!(!["+ -", "- -", " 1*", "(1*", " 0*", "+ 0 "].iter().any(|idle| printed.contains(idle)));
        prop_assert_eq!(&text(formula(&f).digits(40).method(Method::Lrt)), &printed);
        prop_assert_eq!(&text(formula(&f).digits(40).reduction(Reduction::Horowitz)), &printed);
    }
}

#[test]
fn the_slope_keeps_ten_digits_far_from_the_poles() {
    for (f, points) in [
        (format!("{}/x", pade(21)), [-9.0, 0.01, 1.5]),
        (format!("{}/x", pade(34)), [-30.0, 1.0, 2.0]),
        (pade(25), [-5.0, 0.0, 20.0]),
        ("(x - pi)^30".into(), [-1.0, 0.5, 12.0]),
        ("1/((x^9 + 2)*(x^3 + 1e9))".into(), [0.0, 30.0, 500.0]),
        ("(x^8 + 1e-9)/(x^11 + x + 3)".into(), [0.0, 0.05, 1.0]),
    ] {
        let g = text(formula(&f));
        points.into_iter().for_each(|x| assert_slope_is(&f, &g, x, 1e-10));
    }
    assert!(formula(&pade(21)).digits(15).build().unwrap().warning().is_some());
    // A tail, and the neighbourhood of a zero, are negligible.
    for f in ["1/(x^5 + x + 3)", "1/(x^40 + 3)", "x^3/(x^5 + 2)"] {
        assert_eq!(formula(f).build().unwrap().digits, 15, "{f}");
    }
}

#[test]
fn a_formula_too_long_to_write_is_refused_before_it_is_found() {
    let error = formula("1/(x^200 + x + 1)").digits(100_000).build().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
