//! The worked examples of the papers.

use super::*;

fn text(f: &str, form: Form) -> String {
    Formula::builder(&Integrand::parse(f).unwrap()).form(form).build().unwrap().to_string()
}

#[test]
fn rioboos_example_gives_three_arctangents() {
    for form in [Form::Real, Form::Exact] {
        let formula = text("(x^4-3x^2+6)/(x^6-5x^4+5x^2+4)", form);
        assert_eq!(formula, "atan((x^5 - 3*x^3 + x)/2) + atan(x^3) + atan(x)");
    }
}
