//! Signs and digits of the symbols that are real numbers: atoms such as `pi`, and values at the
//! roots of a polynomial without parameters. They are enclosed in balls at rising precision. As
//! elsewhere, what cannot be told from zero at several hundred digits is zero.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use rug::Rational;

use super::memo::Memo;
use super::symbols::{Meaning, Symbol, Symbols};
use crate::algebra::multivariate::{Fraction, MultiPoly, Var, X};
use crate::algebra::poly::{Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::expr::Expr;
use crate::number::{Ball, CBall, refine};
use crate::print::Term;
use crate::{Result, constant};

/// The precision at which enclosures start.
const START: u32 = 128;

/// One part of `numerator(r)`, or of `numerator(r) / poly'(r)`, at a root r of `poly`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AtRoot {
    pub poly: MultiPoly,
    /// The real roots come first, ascending; then those above the axis.
    pub index: usize,
    pub numerator: MultiPoly,
    pub over_slope: bool,
    pub imaginary: bool,
}

impl AtRoot {
    /// One part of the root itself.
    pub fn root(poly: &MultiPoly, index: usize, imaginary: bool) -> Self {
        let numerator = MultiPoly::var(X);
        AtRoot { poly: poly.clone(), index, numerator, over_slope: false, imaginary }
    }
}

#[derive(Default)]
pub(super) struct Enclosures {
    vars: Memo<AtRoot, Var>,
    balls: Memo<(Var, u32), Ball>,
    signs: Memo<MultiPoly, Ordering>,
    roots: Memo<MultiPoly, Rc<RootSet>>,
}

struct RootSet {
    roots: RefCell<Roots>,
    /// The first enclosures, which fix the numbering.
    first: Vec<CBall>,
}

fn listed(roots: &Roots) -> Vec<CBall> {
    roots.real().iter().cloned().map(CBall::real).chain(roots.complex().iter().cloned()).collect()
}

impl Symbols {
    pub fn var_at_root(&self, value: &AtRoot) -> Result<Var> {
        let add = || Ok(self.add(Symbol::new(Term::NotANumber, Meaning::AtRoot(value.clone()))));
        self.enclosures.vars.get(value, add)
    }

    pub fn at_root(&self, value: &AtRoot) -> Result<MultiPoly> {
        self.var_at_root(value).map(MultiPoly::var)
    }

    /// The real factors of a square-free polynomial in x without parameters: a linear one for each
    /// real root, then a quadratic one for each conjugate pair.
    pub fn real_factors(&self, poly: &MultiPoly) -> Result<Vec<MultiPoly>> {
        let set = self.root_set(poly)?;
        let real = set.roots.borrow().real().len();
        let part = |index, imaginary| self.at_root(&AtRoot::root(poly, index, imaginary));
        let factor = |index| {
            let shifted = MultiPoly::var(X) - &part(index, false)?;
            if index < real {
                Ok(shifted)
            } else {
                Ok(shifted.pow(2)? + &part(index, true)?.pow(2)?)
            }
        };
        (0..set.first.len()).map(factor).collect()
    }

    /// The sign of a polynomial in constants.
    pub fn sign(&self, poly: &MultiPoly) -> Result<Ordering> {
        if let Some(number) = poly.as_number() {
            return Ok(number.cmp0());
        }
        self.enclosures.signs.get(poly, || {
            let deciding = self.deciding_precision(poly);
            refine(START, |prec| {
                let ball = self.enclose(poly, prec)?;
                Ok(ball
                    .sign()
                    .or((prec >= deciding && ball.is_finite()).then_some(Ordering::Equal)))
            })
        })
    }

    /// Rational bounds on a polynomial in constants.
    pub fn bounds(&self, poly: &MultiPoly) -> Result<(Rational, Rational)> {
        refine(START, |prec| {
            let ball = self.enclose(poly, prec)?;
            Ok(ball.lower().to_rational().zip(ball.upper().to_rational()))
        })
    }

    /// A product of powers of polynomials in constants, right to `bits` bits.
    pub fn approximate(&self, powers: &[(&MultiPoly, i32)], bits: u32) -> Result<Rational> {
        for (poly, _) in powers {
            if self.sign(poly)?.is_eq() {
                return Ok(Rational::new());
            }
        }
        refine(START, |prec| {
            let mut product = Ball::from_i64(1, prec);
            for &(poly, exponent) in powers {
                product = &product * &self.enclose(poly, prec)?.powi(exponent.into());
            }
            Ok(product.mid().to_rational().filter(|_| product.accuracy() >= f64::from(bits)))
        })
    }

    /// The value of a function of some constant `values`, if it is a short fraction and not zero.
    pub fn recognise(
        &self,
        values: &[&Fraction],
        function: impl Fn(&[Ball]) -> Ball,
    ) -> Result<Option<Rational>> {
        let at = |prec| {
            let balls = values.iter().map(|value| self.ball_of(value, prec));
            balls.collect::<Result<Vec<_>>>().map(|balls| function(&balls))
        };
        let Some(guess) = at(START)?.fraction() else { return Ok(None) };
        Ok(at(self.precision_for(values))?.fraction().filter(|sure| *sure == guess))
    }

    /// The same value, with a sum of constants as a multiple of one constant or of its reciprocal,
    /// where it is that.
    pub fn simplest(&self, value: &Fraction) -> Result<Fraction> {
        let common = MultiPoly::term(value.rest().common_monomial(), 1);
        let sum = value.rest().exactly_over(&common)?;
        let is_exact = |var: &Var| self.is_constant(*var) && !self.is_rounded(*var);
        if sum.len() < 2 || !sum.vars().iter().all(is_exact) {
            return Ok(value.clone());
        }
        let outer = value.with_rest(common)?.factored()?;
        let mut whole = Fraction::from(sum.clone());
        for (factor, n) in outer.powers().filter(|power| power.0.vars().iter().all(is_exact)) {
            whole = whole.times(&Fraction::irreducible(factor, n))?;
        }
        let constants: Vec<_> = (0..self.count()).filter(is_exact).map(MultiPoly::var).collect();
        let powers = [1, -1]
            .into_iter()
            .flat_map(|n| constants.iter().map(move |c| Fraction::irreducible(c, n)));
        let (units, sum) =
            (Vec::from_iter([Fraction::number(1)].into_iter().chain(powers)), sum.into());
        for (part, unit) in
            [&whole, &sum].into_iter().flat_map(|part| units.iter().map(move |unit| (part, unit)))
        {
            if let Some(ratio) = self.recognise(&[part, unit], |u| &u[0] / &u[1])? {
                return outer.times(&sum.over(part)?)?.times(&unit.scaled(ratio));
            }
        }
        Ok(value.clone())
    }

    /// The precision at which what comes from these constants is taken for zero.
    pub fn precision_for(&self, values: &[&Fraction]) -> u32 {
        let parts = values.iter().flat_map(|value| value.parts());
        let least = constant::deciding_precision(&Expr::number(0));
        parts.map(|part| self.deciding_precision(part)).fold(least, u32::max)
    }

    pub fn ball_of(&self, value: &Fraction, prec: u32) -> Result<Ball> {
        value.powers().try_fold(self.enclose(value.rest(), prec)?, |product, (factor, n)| {
            Ok(&product * &self.enclose(factor, prec)?.powi(n.into()))
        })
    }

    fn deciding_precision(&self, poly: &MultiPoly) -> u32 {
        let of_symbol = |var| match &self.get(var).meaning {
            Meaning::Atom(expr) => constant::deciding_precision(expr),
            Meaning::AtRoot(at) => self.deciding_precision(&at.poly),
            Meaning::Radical { radicand, .. } => self.precision_for(&[radicand]),
            _ => constant::deciding_precision(&Expr::number(0)),
        };
        poly.vars().into_iter().map(of_symbol).max().unwrap_or(0) + 4 * poly.height()
    }

    fn enclose(&self, poly: &MultiPoly, prec: u32) -> Result<Ball> {
        let mut sum = Ball::zero(prec);
        for (monomial, coefficient) in poly.terms() {
            let mut term = Ball::from_rational(coefficient, prec);
            for (var, power) in monomial.powers() {
                let value = self.enclosures.balls.get(&(var, prec), || self.ball(var, prec))?;
                term = &term * &value.powi(power.into());
            }
            sum = &sum + &term;
        }
        Ok(sum)
    }

    fn ball(&self, var: Var, prec: u32) -> Result<Ball> {
        match &self.get(var).meaning {
            Meaning::Atom(expr) => {
                Ok(constant::scalar(expr, constant::deciding_precision(expr) + prec)?.to_ball(prec))
            }
            Meaning::AtRoot(at) => {
                let root = self.root(&at.poly, at.index, prec)?;
                let mut value = self.dense(&at.numerator, prec)?.at_complex(&root);
                if at.over_slope {
                    value = &value / &self.dense(&at.poly.derivative(X), prec)?.at_complex(&root);
                }
                Ok(if at.imaginary { value.im() } else { value.re() })
            }
            Meaning::Radical { degree, radicand, .. } => {
                let value = self.ball_of(radicand, prec)?;
                let size = value.abs().log().div_i64((*degree).into()).exp();
                Ok(if value.is_negative() { -&size } else { size })
            }
            _ => unreachable!("only constants are enclosed"),
        }
    }

    fn dense(&self, poly: &MultiPoly, prec: u32) -> Result<Poly<Scalar>> {
        let mut dense = vec![Scalar::Exact(Rational::new()); poly.degree(X) as usize + 1];
        for (power, coefficient) in poly.coefficients(X) {
            dense[power as usize] = match coefficient.as_number() {
                Some(number) => Scalar::Exact(number),
                None if self.sign(&coefficient)?.is_eq() => continue,
                None => {
                    let prec = prec + self.deciding_precision(poly);
                    Scalar::Approx(self.enclose(&coefficient, prec)?)
                }
            };
        }
        Ok(Poly::new(dense))
    }

    fn root_set(&self, poly: &MultiPoly) -> Result<Rc<RootSet>> {
        self.enclosures.roots.get(poly, || {
            let roots = Roots::new(&self.dense(poly, START)?, START)?;
            Ok(Rc::new(RootSet { first: listed(&roots), roots: roots.into() }))
        })
    }

    fn root(&self, poly: &MultiPoly, index: usize, prec: u32) -> Result<CBall> {
        let (set, dense) = (self.root_set(poly)?, self.dense(poly, 2 * prec)?);
        let mut roots = set.roots.borrow_mut();
        roots.update(&dense);
        roots.refine(prec)?;
        // Roots with equal real parts may change places as they are refined.
        let distance = |root: &CBall| (root - &set.first[index]).mag().log2();
        let nearest = listed(&roots).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        Ok(nearest.expect("the polynomial has a root"))
    }
}
