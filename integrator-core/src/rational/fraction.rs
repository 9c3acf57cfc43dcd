//! An expression as a quotient of two polynomials in lowest terms.

use crate::algebra::poly::{Field, Poly, Scalar};
use crate::expr::{Expr, Node, Op};
use crate::number::refine;
use crate::{Error, Integrand, Result, constant, limits};

/// A numerator and a monic denominator with no common factor.
#[derive(Clone, Debug)]
pub struct RationalFn {
    pub numerator: Poly<Scalar>,
    pub denominator: Poly<Scalar>,
}

impl RationalFn {
    /// The integrand, with irrational coefficients right to at least `bits` bits.
    pub fn new(f: &Integrand, bits: u32) -> Result<RationalFn> {
        f.require_values()?;
        if let Some(part) = f.first_irrational_part() {
            let message = format!("the integrand is not a rational function of {}", f.var());
            return Err(Error::input(message).at(part.span()).within(f.text()));
        }
        let deciding = constant::deciding_precision(f.expr());
        let expr = constant::unhidden(f.expr(), deciding).unwrap_or_else(|| f.expr().clone());
        refine(deciding + bits, |prec| {
            let reduced = RationalFn::at_precision(&expr, prec).map_err(|e| e.within(f.text()))?;
            let accuracy = reduced.numerator.accuracy().min(reduced.denominator.accuracy());
            Ok((accuracy >= f64::from(prec / 4 * 3).max(bits.into())).then_some(reduced))
        })
    }

    /// A rational `expr`, with its constants taken at `prec` bits.
    pub fn at_precision(expr: &Expr, prec: u32) -> Result<RationalFn> {
        let (top, bottom) = fraction(expr, prec)?;
        let common = top.gcd(&bottom);
        let (top, bottom) = (top.quotient(&common), bottom.quotient(&common));
        let scale = Scalar::one().div(&bottom.leading());
        Ok(RationalFn { numerator: top.scale(&scale), denominator: bottom.scale(&scale) })
    }

    /// Whether every coefficient is rational.
    pub fn is_exact(&self) -> bool {
        let mut all = self.numerator.coefficients().iter().chain(self.denominator.coefficients());
        all.all(|c| c.exact().is_some())
    }

    /// The n for which f grows like x^n; `None` if f is zero.
    pub fn growth(&self) -> Option<i64> {
        let n = self.numerator.degree() as i64 - self.denominator.degree() as i64;
        (!self.numerator.is_zero()).then_some(n)
    }
}

type Fraction = (Poly<Scalar>, Poly<Scalar>);

fn fraction(expr: &Expr, prec: u32) -> Result<Fraction> {
    if !expr.has_var() {
        return Ok((Poly::constant(constant::scalar(expr, prec)?), Poly::one()));
    }
    match expr.node() {
        Node::Var => Ok((Poly::monomial(Scalar::one(), 1), Poly::one())),
        Node::Neg(u) => fraction(u, prec).map(|(p, q)| (-&p, q)),
        Node::Binary(Op::Pow, u, v) => power(fraction(u, prec)?, u, v),
        Node::Binary(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div), u, v) => {
            let ((p, q), (r, s)) = (fraction(u, prec)?, fraction(v, prec)?);
            match op {
                Op::Add => sum((p, q), (r, s)),
                Op::Sub => sum((p, q), (-&r, s)),
                Op::Mul => product(&p, &r).and_then(|top| Ok((top, product(&q, &s)?))),
                _ if r.is_zero() => Err(constant::zero_denominator(v)),
                _ => product(&p, &s).and_then(|top| Ok((top, product(&q, &r)?))),
            }
        }
        _ => Err(Error::input("this part is not rational")),
    }
    .map_err(|e| e.at(expr.span()))
}

/// Over the least common denominator, so that a long sum of fractions keeps a low degree.
fn sum((p, q): Fraction, (r, s): Fraction) -> Result<Fraction> {
    if q == s {
        return Ok((&p + &r, q));
    }
    let common = q.gcd(&s);
    let (q_only, s_only) = (q.quotient(&common), s.quotient(&common));
    Ok((&product(&p, &s_only)? + &product(&r, &q_only)?, product(&q, &s_only)?))
}

fn power((p, q): Fraction, base: &Expr, exponent: &Expr) -> Result<Fraction> {
    let n = constant::exact(exponent)?.filter(rug::Rational::is_integer);
    let n = n.ok_or_else(|| Error::input("this power is not rational"))?;
    if n < 0 && p.is_zero() {
        return Err(constant::zero_denominator(base));
    }
    let count = n.to_f64().abs().min(u32::MAX.into()) as u64;
    let raise = |poly: &Poly<Scalar>| {
        let (degree, terms, bits) = size(poly);
        let most_terms = (count + 1).saturating_pow(terms.saturating_sub(1) as u32);
        check_size(degree * count, most_terms, bits * count)?;
        Ok(poly.pow(count as usize))
    };
    if n < 0 { Ok((raise(&q)?, raise(&p)?)) } else { Ok((raise(&p)?, raise(&q)?)) }
}

fn product(a: &Poly<Scalar>, b: &Poly<Scalar>) -> Result<Poly<Scalar>> {
    let (u, v) = (size(a), size(b));
    check_size(u.0 + v.0, u.1 * v.1, u.2 + v.2)?;
    Ok(a * b)
}

/// The degree, the number of terms, and the bits that the polynomial adds to a product.
fn size(poly: &Poly<Scalar>) -> (u64, u64, u64) {
    let bits = |(_, c): (usize, &Scalar)| match c {
        Scalar::Exact(value) => constant::height(value) - 1,
        Scalar::Approx(value) => value.mid().get_exp().map_or(0, i32::unsigned_abs).into(),
    };
    let terms = poly.terms().count() as u64;
    let spread = terms.next_power_of_two().ilog2();
    (poly.degree() as u64, terms, poly.terms().map(bits).max().unwrap_or(0) + u64::from(spread))
}

fn check_size(degree: u64, terms: u64, bits: u64) -> Result<()> {
    if degree > limits::DEGREE as u64 {
        return Err(Error::limit(format!("this expands to a degree above {}", limits::DEGREE)));
    }
    if bits > 2 * limits::NUMBER_BITS || terms.min(degree + 1) * bits > limits::POLYNOMIAL_BITS {
        let (each, all) = (2 * limits::NUMBER_BITS, limits::POLYNOMIAL_BITS);
        return Err(Error::limit(format!(
            "this expands to coefficients of more than {each} bits each, or {all} in all"
        )));
    }
    Ok(())
}
