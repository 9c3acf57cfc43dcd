//! What each variable of the algebra stands for. Whatever is not rational in the parameters, such
//! as `sqrt(p)` or `pi`, is an *atom*: a variable of its own, of which a few facts are known.

use std::cell::RefCell;
use std::rc::Rc;

use super::constants::{AtRoot, Enclosures};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, Var};
use crate::expr::{Expr, Node};
use crate::print::Term;

pub(super) enum Meaning {
    /// The variable of integration, or a symbol that only the limits hold.
    Position,
    Parameter,
    Atom(Expr),
    /// A number that comes from a root of a polynomial without parameters; it prints as a decimal.
    AtRoot(AtRoot),
    /// A real root that a result needs, of a radicand that is not zero wherever it is used. Unless
    /// it is `signed`, it is positive.
    Radical {
        degree: u32,
        radicand: Fraction,
        signed: bool,
    },
}

pub(super) struct Symbol {
    pub term: Term,
    pub meaning: Meaning,
    /// `s^n - u`, if this symbol `s` is an nth root of the polynomial `u`.
    pub relation: Option<MultiPoly>,
    /// Something simpler that has the same sign.
    pub same_sign: Option<Fraction>,
}

impl Symbol {
    pub fn new(term: Term, meaning: Meaning) -> Self {
        Symbol { term, meaning, relation: None, same_sign: None }
    }
}

/// The sine and the cosine of an angle that holds symbols.
#[derive(Clone)]
pub(super) struct Circle {
    pub angle: Fraction,
    pub sine: Var,
    pub cosine: Var,
}

#[derive(Default)]
pub(super) struct Symbols {
    list: RefCell<Vec<Rc<Symbol>>>,
    pub circles: RefCell<Vec<Circle>>,
    pub enclosures: Enclosures,
}

impl Symbols {
    pub fn add(&self, symbol: Symbol) -> Var {
        let mut list = self.list.borrow_mut();
        list.push(Rc::new(symbol));
        list.len() - 1
    }

    pub fn count(&self) -> usize {
        self.list.borrow().len()
    }

    pub fn get(&self, var: Var) -> Rc<Symbol> {
        self.list.borrow()[var].clone()
    }

    pub fn find(&self, term: &Term) -> Option<Var> {
        self.list.borrow().iter().position(|symbol| symbol.term == *term)
    }

    /// A variable to compute with, which prints as `term`.
    pub fn auxiliary(&self, term: Term) -> Var {
        self.add(Symbol::new(term, Meaning::Position))
    }

    /// The variable of the symbol that prints as this one does, which is added if there is none.
    pub fn find_or_add(&self, symbol: Symbol) -> Fraction {
        Fraction::var(self.find(&symbol.term).unwrap_or_else(|| self.add(symbol)))
    }

    /// The atom for an expression without symbols.
    pub fn constant(&self, expr: Expr) -> Fraction {
        self.find_or_add(Symbol::new(Term::from_expr(&expr, ""), Meaning::Atom(expr)))
    }

    pub fn pi(&self) -> Fraction {
        self.constant(Expr::new(Node::Pi))
    }

    /// `stem`, with a number after it if that name is taken.
    pub fn fresh_name(&self, stem: &str) -> String {
        let mut names = [stem.to_owned()].into_iter().chain((0..).map(|n| format!("{stem}{n}")));
        names.find(|name| self.find(&Term::symbol(name)).is_none()).unwrap_or_default()
    }

    pub fn is_atom(&self, var: Var) -> bool {
        matches!(self.get(var).meaning, Meaning::Atom(_))
    }

    pub fn is_rounded(&self, var: Var) -> bool {
        matches!(self.get(var).meaning, Meaning::AtRoot(_))
    }

    pub fn is_constant(&self, var: Var) -> bool {
        match &self.get(var).meaning {
            Meaning::Position | Meaning::Parameter => false,
            Meaning::Atom(expr) => !expr.has_params(),
            Meaning::AtRoot(_) => true,
            Meaning::Radical { radicand, .. } => self.is_number(radicand),
        }
    }

    /// Whether `poly` is a real number.
    pub fn is_fixed(&self, poly: &MultiPoly) -> bool {
        poly.vars().into_iter().all(|var| self.is_constant(var))
    }

    /// The same of a fraction.
    pub fn is_number(&self, value: &Fraction) -> bool {
        value.parts().all(|part| self.is_fixed(part))
    }

    /// Whether the coefficients of `poly` in `main` are real numbers.
    pub fn has_fixed_coefficients(&self, poly: &MultiPoly, main: Var) -> bool {
        poly.vars().into_iter().all(|var| var == main || self.is_constant(var))
    }

    /// Something without the atom that has the same sign, if `poly` is an atom, or a root less a
    /// positive number: `sqrt(p) - 2` has the sign of `p - 4`.
    pub fn same_sign(&self, poly: &MultiPoly) -> Result<Option<Fraction>> {
        let Some(var) =
            poly.vars().pop_first().filter(|&v| poly.vars().len() == 1 && poly.degree(v) == 1)
        else {
            return Ok(None);
        };
        let edge = -poly.constant_term() / poly.leading(var).constant_term();
        let symbol = self.get(var);
        Ok(match &symbol.relation {
            Some(relation) if edge > 0 => {
                Some((-relation.at(var, &MultiPoly::number(edge))?).into())
            }
            _ => symbol.same_sign.clone().filter(|_| edge == 0),
        })
    }

    /// Lowers the powers of roots: `sqrt(p)^3` becomes `p*sqrt(p)`.
    pub fn reduce(&self, poly: &MultiPoly) -> Result<MultiPoly> {
        let mut reduced = poly.clone();
        // The argument of an atom holds only variables that were added before it.
        for var in (0..=poly.vars().last().copied().unwrap_or(0)).rev() {
            if let Some(relation) = &self.get(var).relation {
                reduced = reduced.pseudo_divide(relation, var)?.remainder;
            }
        }
        Ok(reduced)
    }

    /// Whether `poly` is seen to be zero for all values of the symbols.
    pub fn vanishes(&self, poly: &MultiPoly) -> Result<bool> {
        let mut poly = self.reduce(poly)?;
        for Circle { sine, cosine, .. } in self.circles.borrow().iter() {
            let circle = MultiPoly::power(*sine, 2) + &MultiPoly::power(*cosine, 2);
            poly = poly.pseudo_divide(&(circle - &MultiPoly::one()), *sine)?.remainder;
        }
        for coefficient in poly.grouped(|var| !self.is_constant(var)).values() {
            if self.sign(coefficient)?.is_ne() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same of a fraction.
    pub fn is_zero(&self, value: &Fraction) -> Result<bool> {
        let above = value.powers().filter(|power| power.1 > 0).map(|power| power.0);
        for part in above.chain([value.rest()]) {
            if self.vanishes(part)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The symbol that `poly` is, if it is just one.
    pub fn lone(&self, poly: &MultiPoly) -> Option<Rc<Symbol>> {
        let var = poly.vars().pop_first()?;
        (*poly == MultiPoly::var(var)).then(|| self.get(var))
    }

    /// Whether `poly` holds a radical that a result has brought in.
    pub fn is_radical(&self, poly: &MultiPoly) -> bool {
        poly.vars().into_iter().any(|var| matches!(self.get(var).meaning, Meaning::Radical { .. }))
    }

    /// `(n, u)` if `poly` is a symbol whose nth power is known to be `u`.
    pub fn as_root(&self, poly: &MultiPoly) -> Option<(u32, MultiPoly)> {
        let (symbol, var) = (self.lone(poly)?, poly.vars().pop_first()?);
        let relation = symbol.relation.as_ref()?;
        Some((relation.degree(var), -relation.coefficient(var, 0)))
    }
}
