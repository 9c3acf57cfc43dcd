//! The formula as data: Fateman's arrays of roots and residues, and Horner coefficients.
//!
//! The text is written here so that a number can have more digits than a double.

use super::Formula;
use super::errors::{ErrorBounds, rounded_up};
use super::poles::{poles, split, working_bits};
use super::rounding::Rounding;
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::number::{CBall, Mag, bits_for_digits, refine};
use crate::{Antiderivative, Result};

/// Raised when a field changes its meaning or goes; fields may be added without that.
const VERSION: u32 = 1;

pub(super) fn document(formula: &Formula) -> Result<String> {
    let rounding = Rounding { digits: formula.digits, rationals: false };
    let mut g = Antiderivative::with_bits(&formula.integrand, 64)?;
    let wanted = f64::from(bits_for_digits(formula.digits));
    let (roots, residues) = refine(working_bits(&g, formula.digits), |bits| {
        g.refine_bits(bits)?;
        let parts = &g.algebra().reduction;
        let zeros = parts.log_numerator.gcd(&parts.log_denominator).degree();
        let pair = |z: Option<&CBall>| {
            let (re, im) = z.map_or((Scalar::zero(), Scalar::zero()), split);
            let is_sharp = re.accuracy().min(im.accuracy()) >= wanted;
            is_sharp.then(|| list([re, im].iter().map(|part| rounding.number(part))))
        };
        let poles = poles(&g, parts.log_denominator.degree() - zeros, bits);
        Ok(poles.and_then(|poles| {
            let pairs =
                poles.iter().map(|pole| pair(Some(&pole.root)).zip(pair(pole.residue.as_ref())));
            pairs.collect::<Option<(Vec<String>, Vec<String>)>>()
        }))
    })?;

    let algebra = g.algebra();
    let polynomials = [
        ("polynomial", &algebra.polynomial),
        ("numerator", &algebra.reduction.numerator),
        ("denominator", &algebra.reduction.denominator),
    ];
    let horner = |poly: &Poly<Scalar>, each: &dyn Fn(&Scalar) -> String| {
        list(poly.coefficients().iter().rev().map(each))
    };
    let decimal = |c: &Scalar| rounding.number(&Scalar::Approx(c.to_ball(g.bits()))).to_string();
    let mut fields = vec![
        ("format_version", VERSION.to_string()),
        ("integrand", string(formula.integrand.text())),
        ("variable", string(formula.integrand.var())),
        ("formula", string(&formula.to_string())),
        ("digits", formula.digits.to_string()),
    ];
    fields.extend(polynomials.map(|(name, poly)| (name, horner(poly, &decimal))));
    fields.extend([
        ("roots", list(roots)),
        ("residues", list(residues)),
        ("multiplicities", list(g.multiplicities())),
    ]);
    if algebra.f.is_exact() {
        let fraction = |c: &Scalar| string(&rounding.number(c).to_string());
        fields.push((
            "exact",
            object(&polynomials.map(|(name, poly)| (name, horner(poly, &fraction)))),
        ));
    }
    fields.extend(formula.errors.as_ref().map(|bounds| ("errors", errors(bounds))));
    let lines: Vec<String> =
        fields.iter().map(|(name, value)| format!("  \"{name}\": {value}")).collect();
    Ok(format!("{{\n{}\n}}", lines.join(",\n")))
}

fn errors(bounds: &ErrorBounds) -> String {
    let bound = |value: Mag| rounded_up(value).map_or("null".into(), |value| value.to_string());
    let poles = bounds.poles.iter().map(|pole| {
        object(&[
            ("pole", pole.place().to_string()),
            ("forward", bound(pole.forward)),
            ("backward", bound(pole.backward)),
        ])
    });
    object(&[
        ("range", list(bounds.range.iter().map(|end| string(&end.to_string())))),
        ("tolerance", bounds.tolerance().to_string()),
        ("forward", bound(bounds.forward)),
        ("growth", bound(bounds.growth)),
        ("backward", bound(bounds.backward)),
        ("widths", list(poles)),
    ])
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn object(fields: &[(&str, String)]) -> String {
    let fields: Vec<String> =
        fields.iter().map(|(name, value)| format!("\"{name}\": {value}")).collect();
    format!("{{{}}}", fields.join(", "))
}

fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\0'..' ' => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
