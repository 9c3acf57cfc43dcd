//! The logarithms of an antiderivative with their roots and residues as series in one parameter,
//! about a point or about infinity.

use rug::Rational;

use super::hermite::hidden_relation;
use super::puiseux::Puiseux;
use super::read::Reader;
use super::symbols::Meaning;
use super::writer::{RootSeries, Writer};
use crate::algebra::multivariate::{Fraction, MultiPoly, Var, X};
use crate::print::Term;
use crate::{Error, Limit, Result, limits};

pub(super) struct Expansion {
    parameter: Var,
    /// The variable e that tends to 0, and the parameter in terms of it.
    small: Var,
    value: Fraction,
    order: usize,
}

impl Expansion {
    pub fn new(
        reader: &mut Reader<'_>,
        f: &Fraction,
        name: &str,
        point: &Limit,
        order: usize,
    ) -> Result<Self> {
        let symbols = &reader.logic.symbols;
        limits::check_order(order)?;
        let symbol = Term::symbol(name);
        let Some(parameter) = symbols.find(&symbol).filter(|&var| var != X) else {
            return Err(Error::input(format!("`{name}` is not a parameter of the integrand")));
        };
        let factors = || f.denominators().filter(|factor| factor.has(X));
        for var in f.parts().flat_map(MultiPoly::vars) {
            if let Meaning::Atom(atom) = &symbols.get(var).meaning
                && atom.params().iter().any(|inner| inner == name)
            {
                let atom = &symbols.get(var).term;
                return Err(Error::input(format!(
                    "`{name}` stands inside `{atom}`, so there is no series in it"
                ))
                .with_help(format!("write a new symbol for `{atom}`, and expand in that")));
            }
        }
        if !factors().any(|factor| factor.has(parameter)) {
            return Err(Error::input(format!("no root of the denominator depends on `{name}`"))
                .with_help("leave out --series"));
        }
        let side = if *point == Limit::NegInf { -1 } else { 1 };
        let (small, value) = match point {
            Limit::Finite(point) => {
                let centre = reader.read(point.expr())?;
                let small = symbols.auxiliary(symbol - Term::from_expr(point.expr(), ""));
                (small, centre.plus(&Fraction::var(small))?)
            }
            _ => {
                let small = symbols.auxiliary(Term::number(side) / symbol);
                (small, Fraction::var(small).pow(-1)?.scaled(side))
            }
        };
        Ok(Expansion { parameter, small, value, order })
    }

    pub fn concerns(&self, poly: &MultiPoly) -> bool {
        poly.has(self.parameter)
    }

    /// The integral of `simple / q`. A factor of `simple` that is free of x is kept whole.
    pub fn write(&self, simple: &Fraction, q: &MultiPoly, writer: &mut Writer<'_>) -> Result<Term> {
        let symbols = writer.speller.symbols;
        // A polynomial at the point, as a polynomial in e, a power of e, and a constant.
        let moved = |poly: &MultiPoly| -> Result<(MultiPoly, i32, Fraction)> {
            let image = Fraction::from(poly.clone()).at(self.parameter, &self.value)?;
            let image = image.ok_or_else(hidden_relation)?;
            let (above, below) = (symbols.reduce(&image.numerator()?)?, image.denominator()?);
            let (up, down) =
                (above.valuation(self.small) as i32, below.valuation(self.small) as i32);
            let constant = Fraction::from(below.shifted(self.small, -down)).pow(-1)?;
            Ok((above.shifted(self.small, -up), up - down, constant))
        };
        let (outside, numerator) = match simple.is_zero() {
            true => (Fraction::zero(), Fraction::number(1)),
            false => simple.split_content(X)?,
        };
        let mut growth = 0;
        for (factor, exponent) in outside.powers().chain([(outside.rest(), 1)]) {
            growth += moved(factor)?.1 * exponent;
        }
        let ((above, up, first), (below, down, second)) =
            (moved(&numerator.numerator()?)?, moved(q)?);
        let outside = outside.times(&first)?.over(&second)?;
        let name = symbols.fresh_name("k");
        let order = Rational::from(self.order) - growth.min(0);
        let puiseux = Puiseux { symbols, s: self.small, k: Term::symbol(&name), order };

        let mut terms = Vec::new();
        for family in puiseux.families(&below, &above, up - down)? {
            let shown =
                family.root.iter().take_while(|(exponent, _)| *exponent <= self.order).count();
            let (head, tail) = family.root.split_at(shown.max(1));
            let beyond =
                head[0].0.clone().max(self.order.into()) + Rational::from((1, family.ramification));
            let next = tail.first().map_or(&beyond, |(exponent, _)| exponent);
            let series = self.spell(head, writer)? + Term::order(self.power(next, writer));
            let difference = writer.speller.variable.clone() - self.spell(&family.root, writer)?;
            let body = self.spell(&family.residue, writer)? * difference.log();
            let Some((m, k)) = &family.field.0 else {
                writer.roots.push(RootSeries { series, k_root_of: None });
                terms.push(body);
                continue;
            };
            writer.require_distinct_roots(m, *k)?;
            let coefficients =
                (0..=m.degree(*k)).map(|i| writer.speller.poly(&m.coefficient(*k, i)));
            let coefficients = coefficients.collect::<Result<Vec<_>>>()?;
            let k_root_of = Some(Term::polynomial(coefficients.clone(), &puiseux.k));
            writer.roots.push(RootSeries { series, k_root_of });
            terms.push(Term::root_sum(&name, coefficients, body));
        }
        Ok(writer.fraction(&outside)? * Term::sum(terms))
    }

    fn power(&self, exponent: &Rational, writer: &Writer<'_>) -> Term {
        writer.speller.symbols.get(self.small).term.clone().pow(exponent)
    }

    fn spell(&self, series: &[(Rational, Fraction)], writer: &mut Writer<'_>) -> Result<Term> {
        let term = |(exponent, c): &(Rational, Fraction)| {
            Ok(writer.fraction(c)? * self.power(exponent, writer))
        };
        series.iter().map(term).collect::<Result<Vec<_>>>().map(Term::sum)
    }
}
