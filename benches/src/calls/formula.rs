//! The antiderivative that one would paste from a computer algebra system, as C: a logarithm for
//! each real root, and a logarithm and an arctangent for each conjugate pair.

use fpint_core::{Antiderivative, Ball, Integrand};

/// G(x) for a rational integrand.
pub fn antiderivative(f: &Integrand) -> String {
    let g = Antiderivative::new(f, 20).expect("a rational integrand");
    let mut terms = vec![horner(&g.polynomial())];
    if !g.numerator().is_empty() {
        terms.push(format!("{} / {}", horner(&g.numerator()), horner(&g.denominator())));
    }
    for (root, residue) in g.roots().iter().zip(g.residues()) {
        let [u, v, c, d] = [root.re(), root.im(), residue.re(), residue.im()].map(|x| x.to_f64());
        let t = format!("(x - {u:?})");
        if v == 0.0 {
            terms.push(format!("{c:?} * log(fabs{t})"));
        } else if v > 0.0 {
            terms.push(format!("{c:?} * log({t} * {t} + {:?})", v * v));
            terms.push(format!("{:?} * atan({t} * {:?})", -2.0 * d, 1.0 / v));
        }
    }
    terms.join(" + ")
}

fn horner(coefficients: &[Ball]) -> String {
    let doubles = coefficients.iter().map(|c| format!("{:?}", c.to_f64()));
    doubles.reduce(|sum, c| format!("({sum} * x + {c})")).unwrap_or_else(|| "0".into())
}
