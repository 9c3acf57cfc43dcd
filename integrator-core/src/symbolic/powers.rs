//! An integrand as a sum of products, each a rational function times powers of polynomials whose
//! exponents are not known to be whole. A rational integrand is one product with no such power.

use super::logic::{Condition, Solution, solved};
use super::read::Reader;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::expr::{Expr, Func, Node, Op};
use crate::print::Term;
use crate::{Error, Integrand, Result, limits};

#[derive(Clone)]
pub(super) struct Powers {
    pub bases: Vec<Fraction>,
    pub products: Vec<Product>,
    /// The exponents as they were typed.
    pub typed: Vec<Expr>,
}

/// `factor` times each base to its exponent. The factor has no pole at a root of a base.
#[derive(Clone)]
pub(super) struct Product {
    pub factor: Fraction,
    pub exponents: Vec<Fraction>,
}

/// The error for an integrand that is out of reach.
pub(super) fn refusal(reason: &str) -> Error {
    Error::input(format!("there is no formula for this integrand: {reason}"))
        .with_help("`fpint eval --param` gives its integral, and `fpint build --params` a function")
}

pub(super) fn has_pole(f: &Fraction) -> bool {
    f.denominators().any(|factor| factor.has(X))
}

impl Reader<'_> {
    pub fn powers(&mut self, integrand: &Integrand) -> Result<Powers> {
        self.sum_of_products(integrand.expr()).map_err(|error| error.within(integrand.text()))
    }

    /// Each power stands in as a symbol, in which the whole must be a polynomial over a monomial.
    fn sum_of_products(&mut self, expr: &Expr) -> Result<Powers> {
        let (mut whole, mut bases, mut typed) = (expr.clone(), Vec::new(), Vec::new());
        let mut stand_ins = Vec::new();
        while let Some(part) = whole.first_irrational_part().cloned() {
            let refuse = |reason| Err(refusal(reason).at(part.span()));
            let (base, exponent) = match part.node() {
                Node::Binary(Op::Pow, u, v) if !v.has_var() => (u, v.clone()),
                Node::Call(Func::Sqrt, u) => (&u[0], Expr::number((1, 2))),
                _ => return refuse("it is not a rational function, nor one times powers"),
            };
            let base = match base.first_irrational_part() {
                None => self.read(base)?.factored()?,
                Some(_) => Fraction::zero(),
            };
            if has_pole(&base) || !base.has(X) {
                return refuse("the base of a symbolic power must be a polynomial");
            }
            if typed.len() == limits::PARAMETERS {
                return Err(Error::limit(format!("more than {} symbolic powers", typed.len())));
            }
            let name = format!("(power {})", typed.len());
            let var = self.logic.symbols.auxiliary(Term::symbol(&name));
            whole = whole.replace(&|e| (*e == part).then(|| Expr::new(Node::Param(name.clone()))));
            let index = bases.iter().position(|known| *known == base).unwrap_or(bases.len());
            bases.extend((index == bases.len()).then_some(base));
            stand_ins.push((var, index, self.read(&exponent)?));
            typed.push(exponent);
        }
        let f = self.read(&whole)?;
        if bases.is_empty() {
            return Ok(Powers {
                bases,
                products: vec![Product { factor: f, exponents: vec![] }],
                typed,
            });
        }
        let stands_in = |var| stand_ins.iter().any(|stand_in| stand_in.0 == var);
        let about_power = |part: &&Condition| {
            part.factors().into_iter().flat_map(|factor| self.logic.unknowns(factor)).any(stands_in)
        };
        self.defined =
            Condition::all(self.defined.conjuncts().iter().filter(|c| !about_power(c)).cloned());

        let mut products = Vec::new();
        for (monomial, above) in f.numerator()?.grouped(stands_in).into_iter().rev() {
            let mut factor =
                f.with_numerator(above.times(&MultiPoly::term(monomial, 1))?)?.factored()?;
            let mut exponents = vec![Fraction::zero(); bases.len()];
            for (var, index, exponent) in &stand_ins {
                let count = factor.degree(*var);
                factor = factor.times(&Fraction::var(*var).pow(-count)?)?;
                if factor.has(*var) {
                    return Err(
                        refusal("a denominator holds a sum with a symbolic power").at(expr.span())
                    );
                }
                exponents[*index] = exponents[*index].plus(&exponent.scaled(count))?;
            }
            for (base, exponent) in bases.iter().zip(&mut exponents) {
                let shared =
                    factor.powers().filter(|p| p.0.has(X) && base.powers().any(|b| b.0 == p.0));
                let order = shared.map(|power| -power.1).fold(0, i32::max);
                factor = factor.times(&base.pow(order)?)?;
                *exponent = exponent.minus(&Fraction::number(order))?;
            }
            products.push(Product { factor, exponents });
        }
        Ok(Powers { bases, products, typed })
    }
}

impl Powers {
    /// With the `solutions` put in, unless a denominator then vanishes.
    pub fn solved(&self, solutions: &[Solution]) -> Result<Option<Powers>> {
        let mut all = self.clone();
        let parts =
            all.products.iter_mut().flat_map(|p| p.exponents.iter_mut().chain([&mut p.factor]));
        for value in parts.chain(&mut all.bases) {
            let Some(image) = solved(value, solutions)? else { return Ok(None) };
            *value = image;
        }
        Ok(Some(all))
    }
}

impl Product {
    /// The rational function that this is, if its exponents are whole.
    pub fn rational(&self, bases: &[Fraction]) -> Result<Option<Fraction>> {
        let mut value = self.factor.clone();
        for (base, exponent) in bases.iter().zip(&self.exponents) {
            let whole = exponent.as_number().filter(rug::Rational::is_integer);
            let Some(n) = whole.and_then(|n| n.numer().to_i32()) else { return Ok(None) };
            value = value.times(&base.pow(n)?)?;
        }
        Ok(Some(value))
    }
}
