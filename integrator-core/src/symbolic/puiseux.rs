//! The roots of q(x, e) as series in fractional powers of e, by Newton's polygon, and the residues
//! of N / q at them.
//!
//! Each edge of the polygon gives the exponent of a next term, and a polynomial for its
//! coefficient. A simple root of that polynomial is followed by plain iteration; at a multiple one
//! the polygon is drawn again. Coefficients lie in the field of the other symbols with one root k
//! adjoined, so that one series stands for all its conjugates. A second root is joined to the
//! first through Trager's primitive element.

use rug::Rational;

use super::hermite::hidden_relation;
use super::symbols::Symbols;
use crate::Result;
use crate::algebra::multivariate::{Fraction, Monomial, MultiPoly, Var, X, work};
use crate::print::Term;

/// Exponents of e, rising, with their coefficients.
pub(super) type Series = Vec<(Rational, Fraction)>;

/// The field of the coefficients: with `Some((m, k))`, k is a root of the irreducible m.
#[derive(Clone, Default)]
pub(super) struct Field(pub Option<(MultiPoly, Var)>);

/// Conjugate roots, and the residue at each.
pub(super) struct Family {
    pub field: Field,
    pub root: Series,
    pub residue: Series,
    /// The common denominator of the exponents.
    pub ramification: u32,
}

/// The roots x = prefix + e^scale y, where y is a root of `equation` that tends to 0, with the
/// residues e^weight numerator / equation'. Both are polynomials in y, held as the variable x, and
/// in s = e^(1/ramification).
#[derive(Clone)]
struct Branch {
    field: Field,
    prefix: Series,
    scale: Rational,
    weight: Rational,
    ramification: u32,
    equation: Fraction,
    numerator: Fraction,
}

pub(super) struct Puiseux<'a> {
    pub symbols: &'a Symbols,
    /// The variable that stands for e, and later for s.
    pub s: Var,
    /// How k is printed.
    pub k: Term,
    /// The highest power of e that is to be right in residue * log(x - root), and in the root.
    pub order: Rational,
}

impl Field {
    fn reduce(&self, value: Fraction) -> Result<Fraction> {
        self.0.as_ref().map_or(Ok(value.clone()), |(m, k)| value.modulo(m, *k))
    }

    fn invert(&self, value: &Fraction) -> Result<Fraction> {
        match &self.0 {
            Some((m, k)) => value.inverse_modulo(m, *k)?.ok_or_else(hidden_relation),
            None => value.pow(-1),
        }
    }

    /// The root of a polynomial of degree 1 in `var`.
    fn root_of_linear(&self, poly: &Fraction, var: Var) -> Result<Fraction> {
        let slope = self.invert(&poly.coefficient(var, 1)?)?;
        self.reduce(-&poly.coefficient(var, 0)?.times(&slope)?)
    }

    fn gcd(&self, mut f: Fraction, mut g: Fraction, var: Var) -> Result<Fraction> {
        while !g.is_zero() {
            let lead = self.invert(&g.coefficient(var, g.degree(var) as u32)?)?;
            let monic = self.reduce(g.times(&lead)?)?;
            (g, f) = (self.reduce(f.modulo(&monic.as_polynomial(var)?.0, var)?)?, monic);
        }
        Ok(f)
    }
}

fn put(f: &Fraction, var: Var, value: &Fraction) -> Result<Fraction> {
    f.at(var, value)?.ok_or_else(hidden_relation)
}

impl Puiseux<'_> {
    /// All roots of the irreducible `q`, with the residues of e^weight `numerator` / `q`.
    pub fn families(
        &self,
        q: &MultiPoly,
        numerator: &MultiPoly,
        weight: i32,
    ) -> Result<Vec<Family>> {
        let mut families = Vec::new();
        let whole = Branch {
            field: Field::default(),
            prefix: Series::new(),
            scale: Rational::new(),
            weight: weight.into(),
            ramification: 1,
            equation: q.clone().into(),
            numerator: numerator.clone().into(),
        };
        self.separate(&whole, q.degree(X), &mut families)?;
        Ok(families)
    }

    /// Follows the `count` smallest roots of the branch's equation along the edges of its polygon.
    fn separate(&self, branch: &Branch, count: u32, families: &mut Vec<Family>) -> Result<()> {
        let columns = branch.equation.numerator()?.coefficients(X);
        let points: Vec<(u32, i64)> =
            columns.range(..=count).map(|(&i, c)| (i, c.valuation(self.s).into())).collect();
        let mut from = points[0];
        if from.0 > 0 {
            return Err(hidden_relation());
        }
        let slope =
            |from: (u32, i64), to: (u32, i64)| Rational::from((from.1 - to.1, to.0 - from.0));
        while let Some(&to) =
            points.iter().filter(|p| p.0 > from.0).max_by_key(|&&p| slope(from, p))
        {
            let stretched = self.stretch(branch, &slope(from, to))?;
            let edge = stretched.equation.coefficient(self.s, 0)?.numerator()?;
            for (field, old_root, c) in
                self.roots(&edge.shifted(X, -(from.0 as i32)), &branch.field)?
            {
                let next = stretched.advance(field, &old_root, &c)?;
                match next.equation.coefficient(self.s, 0)?.numerator()?.valuation(X) {
                    1 => families.push(self.iterate(next)?),
                    count => self.separate(&next, count, families)?,
                }
            }
            from = to;
        }
        Ok(())
    }

    /// Puts s^slope y for y, in a finer s if the slope is a fraction.
    fn stretch(&self, branch: &Branch, slope: &Rational) -> Result<Branch> {
        let (rise, run) = (slope.numer().to_i64_wrapping(), slope.denom().to_i64_wrapping());
        let ramification = branch.ramification * run as u32;
        let stretch = |f: &Fraction| -> Result<(Fraction, Rational)> {
            let (poly, outer) = (f.numerator()?, f.with_numerator(MultiPoly::one())?);
            let height = |m: &Monomial| {
                i64::from(m.exponent(self.s)) * run + i64::from(m.exponent(X)) * rise
            };
            let lowest = poly.terms().map(|(m, _)| height(m)).min().unwrap_or(0);
            let poly = poly.map_monomials(|m| Some(m.with(self.s, (height(m) - lowest) as u32)));
            Ok((outer.times(&poly.into())?, Rational::from((lowest, ramification))))
        };
        let ((equation, below), (numerator, above)) =
            (stretch(&branch.equation)?, stretch(&branch.numerator)?);
        let step = slope.clone() / branch.ramification;
        let weight = above - below + &step + &branch.weight;
        Ok(Branch {
            scale: step + &branch.scale,
            weight,
            ramification,
            equation,
            numerator,
            ..branch.clone()
        })
    }

    /// The conjugate classes of the roots of a polynomial in x over `field`: a field for each, the
    /// old k in it, and the root.
    fn roots(&self, poly: &MultiPoly, field: &Field) -> Result<Vec<(Field, Fraction, Fraction)>> {
        let in_x = |poly: &MultiPoly| -> Result<Vec<MultiPoly>> {
            Ok(poly.factor()?.1.into_iter().map(|(f, _)| f).filter(|f| f.has(X)).collect())
        };
        let adjoin = |factor: &MultiPoly| -> Result<(Field, Fraction)> {
            let k = self.symbols.auxiliary(self.k.clone());
            Ok((Field(Some((factor.at(X, &MultiPoly::var(k))?, k))), Fraction::var(k)))
        };
        let mut found = Vec::new();
        let Some((m, k)) = &field.0 else {
            for factor in in_x(poly)? {
                let (field, root) = match factor.degree(X) {
                    1 => (field.clone(), field.root_of_linear(&factor.into(), X)?),
                    _ => adjoin(&factor)?,
                };
                found.push((field, Fraction::zero(), root));
            }
            return Ok(found);
        };
        let k = *k;
        if poly.degree(X) == 1 {
            let root = field.root_of_linear(&poly.clone().into(), X)?;
            return Ok(vec![(field.clone(), Fraction::var(k), root)]);
        }
        // For all but a few j, z = root + j k determines k.
        'shifts: for j in 0_u32.. {
            work::spend(poly.len())?;
            found.clear();
            let moved = poly.at(X, &(MultiPoly::var(X) - &MultiPoly::var(k).scaled(&j.into())))?;
            for factor in in_x(&moved.norm(m, k)?)? {
                let (larger, z) = adjoin(&factor)?;
                let moved = larger.reduce(put(&moved.clone().into(), X, &z)?)?;
                let common = larger.gcd(m.clone().into(), moved, k)?;
                if common.degree(k) != 1 {
                    continue 'shifts;
                }
                if factor.degree(X) == m.degree(k) {
                    // The field has not grown, so the root is written in the old k.
                    let back = MultiPoly::var(X) + &MultiPoly::var(k).scaled(&j.into());
                    let back = field.reduce(factor.at(X, &back)?.into())?;
                    let common = field.gcd(poly.clone().into(), back, X)?;
                    found.push((
                        field.clone(),
                        Fraction::var(k),
                        field.root_of_linear(&common, X)?,
                    ));
                    continue;
                }
                let old = larger.root_of_linear(&common, k)?;
                found.push((larger, old.clone(), z.minus(&old.scaled(j))?));
            }
            break;
        }
        Ok(found)
    }

    /// The rest of a simple root, one term at a time, and then its residue.
    fn iterate(&self, branch: Branch) -> Result<Family> {
        let Branch { field, mut prefix, scale, weight, ramification, equation, numerator } = branch;
        let lowest = weight.clone().min(weight.clone().min(Rational::new()) + &scale);
        let steps = ((self.order.clone() - lowest) * ramification).floor();
        let count = steps.numer().to_i64_wrapping().max(0) as u32 + 1;
        let cut =
            |f: Fraction, count| field.reduce(f.map(self.s, |poly| poly.truncated(self.s, count))?);
        let at = |f: &Fraction, y: &Fraction, count| {
            let next = |sum: Fraction, i| cut(sum.times(y)?.plus(&f.coefficient(X, i)?)?, count);
            (0..count.min(f.degree(X) as u32 + 1)).rev().try_fold(Fraction::zero(), next)
        };
        let slope = equation.derivative(X)?;
        let inverse = field.invert(&slope.coefficient(X, 0)?.coefficient(self.s, 0)?)?;
        let mut y = Fraction::zero();
        for known in 2..=count {
            y = y.minus(&cut(at(&equation, &y, known)?.times(&inverse)?, known)?)?;
        }
        let (mut rest, slope) = (at(&numerator, &y, count)?, at(&slope, &y, count)?);
        let mut residue = Series::new();
        for n in 0..count {
            let exponent = Rational::from((n, ramification));
            let c = field.reduce(rest.coefficient(self.s, n)?.times(&inverse)?)?;
            let used = slope.times(&c)?.times(&MultiPoly::power(self.s, n).into())?;
            rest = rest.minus(&cut(used, count)?)?;
            residue.push((exponent.clone() + &weight, c));
            prefix.push((exponent + &scale, y.coefficient(self.s, n)?));
        }
        let root_order = self.order.clone() - weight.min(Rational::new());
        // The first term stays, so that a small root is told from zero.
        let first = prefix[0].0.clone();
        prefix.retain(|(exponent, c)| {
            !c.is_zero() && (*exponent <= root_order || *exponent == first)
        });
        residue.retain(|(exponent, c)| !c.is_zero() && *exponent <= self.order);
        Ok(Family { field, root: prefix, residue, ramification })
    }
}

impl Branch {
    /// Moves to the larger `field`, in which the old k is `old_root`, and puts c + y for y.
    fn advance(&self, field: Field, old_root: &Fraction, c: &Fraction) -> Result<Branch> {
        let embed = |f: &Fraction| match &self.field.0 {
            Some((_, k)) => field.reduce(put(f, *k, old_root)?),
            None => Ok(f.clone()),
        };
        let shift = c.plus(&Fraction::var(X))?;
        let moved = |f| field.reduce(put(&embed(f)?, X, &shift)?);
        let prefix = self.prefix.iter().map(|(exponent, c)| Ok((exponent.clone(), embed(c)?)));
        let prefix = prefix.chain([Ok((self.scale.clone(), c.clone()))]).collect::<Result<_>>()?;
        let (equation, numerator) = (moved(&self.equation)?, moved(&self.numerator)?);
        Ok(Branch { field, prefix, equation, numerator, ..self.clone() })
    }
}
