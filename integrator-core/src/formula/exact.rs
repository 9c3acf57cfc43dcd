//! The exact formula over the smallest extension of Q, after Rothstein, Trager and Langmead.
//!
//! Each irreducible factor of the resultant is the minimal polynomial of some residues t, and
//! gives the sum of t log S(t, x) with S monic. The resultant of a product is the product of the
//! resultants, so the denominator is factored first: each of its irreducible factors then yields a
//! power of one minimal polynomial, from a far smaller determinant. A denominator that is past the
//! limits of factoring is taken whole, and its resultant is factored instead. Binomials
//! and biquadratics are written in real radicals, as they are when they hold symbols.

use rug::Rational;

use super::Reduction;
use super::budget::{Budget, fraction_work};
use super::log_sum::{LogSum, log_sums};
use super::reduce::Reduced;
use super::rioboo::arctangents;
use super::rounding::primitive;
use super::trace::Trace;
use crate::algebra::factor::irreducible_factors;
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::constant::{self, height};
use crate::expr::Expr;
use crate::number::split_power;
use crate::print::Term;
use crate::rational::Algebra;
use crate::symbolic::{RADICAL_DEGREE, in_real_radicals};
use crate::{Error, Integrand, Result};

/// The whole antiderivative; `surds` says whether residues are written in real radicals where they can be.
pub(super) fn formula(f: &Integrand, by: Reduction, surds: bool, trace: Trace) -> Result<Term> {
    let algebra = Algebra::new(f, 64)?;
    if !algebra.f.is_exact() {
        return Err(Error::input("an exact formula needs rational coefficients")
            .with_help("leave out `--exact` for a numeric formula to any number of digits")
            .at(irrational_constant(f.expr()).map(Expr::span).unwrap_or_default())
            .within(f.text()));
    }
    let mut budget = Budget::default();
    let reduced = Reduced::new(&algebra, by, &mut budget, trace)?;
    let (x, t) = (Term::symbol(f.var()), trace.residue());
    let mut terms = vec![reduced.term(Trace::ROUNDING, &x)];
    let in_radicals = |g: &_, h: &_| if surds { in_real_radicals(f, g, h) } else { Ok(None) };
    let (sums, radicals) = minimal_sums(&reduced, in_radicals, &mut budget, trace)?;
    for sum in sums {
        trace.say(|| format!("logarithms: {}", root_sum(&sum, t, &x)));
        terms.push(match sum.residues.degree() {
            1 => Term::number(-sum.residues.coefficient(0)) * real_log(&part(&sum, 0), &x)?,
            2 if surds => quadratic(&sum, &x)?,
            _ => root_sum(&sum, t, &x),
        });
    }
    Ok(Term::sum(terms) + Term::sum(radicals))
}

fn irrational_constant(expr: &Expr) -> Option<&Expr> {
    match expr.has_var() {
        true => expr.children().find_map(irrational_constant),
        false => matches!(constant::exact(expr), Ok(None)).then_some(expr),
    }
}

fn over_q(poly: &Poly<Scalar>) -> Poly<Rational> {
    poly.exact().expect("exact algebra on exact coefficients is exact")
}

/// One sum for each minimal polynomial. It is monic, and so is the argument. A factor h of the
/// denominator whose residues are of a higher degree than 2 is first offered to `in_radicals`, as
/// its partial fraction g/h; the terms that this gives come second.
fn minimal_sums(
    reduced: &Reduced,
    in_radicals: impl Fn(&Poly<Rational>, &Poly<Rational>) -> Result<Option<Term>>,
    budget: &mut Budget,
    trace: Trace,
) -> Result<(Vec<LogSum<Rational>>, Vec<Term>)> {
    let (h, slope) = (over_q(&reduced.h), reduced.h.derivative());
    let factored = irreducible_factors(&h);
    let is_factored = factored.is_ok();
    let mut sums: Vec<LogSum<Rational>> = Vec::new();
    let mut radicals = Vec::new();
    for piece in factored.unwrap_or_else(|_| vec![h]).iter().map(Poly::from_exact) {
        let (g, slope) = (reduced.g.remainder(&piece), slope.remainder(&piece));
        let found = log_sums(&piece, &g, &slope, budget, trace)?;
        let found = found.expect("exact coefficients are never too vague");
        if is_factored && piece.degree() <= RADICAL_DEGREE && found[0].residues.degree() > 2 {
            let inverse = slope.half_extended_gcd(&piece).1;
            let g = (&(&g * &piece.derivative()) * &inverse).remainder(&piece);
            if let Some(term) = in_radicals(&over_q(&g), &over_q(&piece))? {
                radicals.push(term);
                continue;
            }
        }
        for sum in found {
            let minimal = match is_factored {
                true => vec![over_q(&sum.residues)],
                false => irreducible_factors(&over_q(&sum.residues))
                    .map_err(|e| e.with_help("the default, `--method pfd`, needs no factoring"))?,
            };
            for residues in minimal {
                let argument = monic(&sum.argument, &residues, budget)?;
                match sums.iter_mut().find(|sum| sum.residues == residues) {
                    Some(same) => same.argument = product(&same.argument, &argument, &residues),
                    None => sums.push(LogSum { residues, argument }),
                }
            }
        }
    }
    sums.sort_by_key(|sum| sum.residues.degree());
    Ok((sums, radicals))
}

/// Divides a polynomial in x by its leading coefficient, in the field Q[t]/(minimal).
fn monic(
    argument: &[Poly<Scalar>],
    minimal: &Poly<Rational>,
    budget: &mut Budget,
) -> Result<Vec<Poly<Rational>>> {
    let argument: Vec<_> = argument.iter().map(|c| over_q(c).remainder(minimal)).collect();
    let lead = &argument[argument.len() - 1];
    // The coefficients of the inverse are quotients of minors of Sylvester's matrix.
    let longest =
        |p: &Poly<Rational>| p.monic().coefficients().iter().map(height).max().unwrap_or(0);
    let (n, m) = (minimal.degree() as u64, lead.degree() as u64);
    let work = (n * m) as f64 * fraction_work(n * longest(lead) + m * longest(minimal));
    budget.spend(work, "division in the field of the residues")?;
    let inverse = lead.half_extended_gcd(minimal).1;
    let lower = argument[..argument.len() - 1].iter().map(|c| (c * &inverse).remainder(minimal));
    Ok(lower.chain([Poly::one()]).collect())
}

fn product(
    a: &[Poly<Rational>],
    b: &[Poly<Rational>],
    minimal: &Poly<Rational>,
) -> Vec<Poly<Rational>> {
    let mut product = vec![Poly::zero(); a.len() + b.len() - 1];
    for (k, c) in a.iter().enumerate() {
        product[k..].iter_mut().zip(b).for_each(|(sum, d)| *sum = &*sum + &(c * d));
    }
    product.iter().map(|c| c.remainder(minimal)).collect()
}

/// What multiplies `t^power` in the argument.
fn part(sum: &LogSum<Rational>, power: usize) -> Poly<Rational> {
    Poly::new(sum.argument.iter().map(|c| c.coefficient(power)).collect())
}

fn root_sum(sum: &LogSum<Rational>, name: &str, x: &Term) -> Term {
    let t = Term::symbol(name);
    let in_t = |c: &Poly<Rational>| Term::polynomial(c.coefficients().iter().map(Term::number), &t);
    let body = t.clone() * signed_polynomial(sum.argument.iter().map(in_t), x).log();
    let minimal = sum.residues.primitive().1.into_iter().map(Term::number);
    Term::root_sum(name, minimal.collect(), body)
}

/// A polynomial in which no bracketed coefficient starts with a minus.
fn signed_polynomial(coefficients: impl Iterator<Item = Term>, x: &Term) -> Term {
    let monomial = |(k, c): (usize, Term)| match &c {
        Term::Sum(terms) if terms[0].has_minus() => -(-c * x.clone().pow(k)),
        _ => c * x.clone().pow(k),
    };
    let monomials: Vec<Term> = coefficients.enumerate().map(monomial).collect();
    Term::sum(monomials.into_iter().rev())
}

fn has_real_root(poly: &Poly<Rational>) -> Result<bool> {
    let must = poly.degree() % 2 == 1 || poly.leading() * poly.coefficient(0) <= 0;
    Ok(must || !Roots::new(&Poly::from_exact(poly), 32)?.real().is_empty())
}

/// The logarithm of the size of a square-free polynomial, up to a constant.
fn real_log(poly: &Poly<Rational>, x: &Term) -> Result<Term> {
    let argument = primitive(poly, x).1;
    Ok(if has_real_root(poly)? { argument.abs() } else { argument }.log())
}

/// The residues are `mean +- spread sqrt(d)` and the arguments `a +- b sqrt(d)`.
fn quadratic(sum: &LogSum<Rational>, x: &Term) -> Result<Term> {
    let mean = -sum.residues.coefficient(1) / 2u32;
    let discriminant = mean.clone().square() - sum.residues.coefficient(0);
    let (spread, size) = split_power(&discriminant.clone().abs(), 2);
    let d = Rational::from(&size) * discriminant.signum();
    let (a, b) = (&part(sum, 0) + &part(sum, 1).scale(&mean), part(sum, 1).scale(&spread));
    let norm = &(&a * &a) - &(&b * &b).scale(&d);
    let root = Term::number(&size).sqrt();
    let weight = Term::Number(spread) * root.clone();
    if d < 0 {
        let mut terms = vec![Term::Number(mean) * primitive(&norm, x).1.log()];
        for w in
            arctangents(&Poly::from_exact(&a), &Poly::from_exact(&b), &Scalar::Exact(size.into()))?
        {
            let angle = atan_of(&over_q(&w).scale(&d.neg().recip()), root.clone(), x);
            terms.push(Term::number(2) * weight.clone() * angle);
        }
        return Ok(Term::sum(terms));
    }
    let is_signed = has_real_root(&norm)?;
    let log = |u: Term| if is_signed { u.abs() } else { u }.log();
    // Scaling both arguments alike clears their fractions and changes only the constant.
    let scale = Poly::new([b.coefficients(), a.coefficients()].concat()).primitive().0.recip();
    let side = |sign: i32| {
        let coefficient = |k: usize| {
            let [a, b] = [&a, &b].map(|p| Term::Number(p.coefficient(k) * &scale));
            a + Term::number(sign) * b * root.clone()
        };
        let argument = signed_polynomial((0..=a.degree()).map(coefficient), x);
        Term::number(sign) * weight.clone() * log(argument)
    };
    Ok(Term::sum([Term::Number(mean) * log(primitive(&norm, x).1), side(1), side(-1)]))
}

/// `atan(root * poly)`, with the polynomial over one denominator.
pub(super) fn atan_of(poly: &Poly<Rational>, root: Term, x: &Term) -> Term {
    let (content, integers) = poly.primitive();
    let (top, bottom) = content.into_numer_denom();
    let above = integers.into_iter().map(|c| Term::number(c * &*top.as_abs()));
    let angle = (root * Term::polynomial(above, x) / Term::number(bottom)).atan();
    Term::number(top.signum()) * angle
}
