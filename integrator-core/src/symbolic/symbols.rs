//! What each variable of the algebra stands for. Whatever is not rational in the parameters, such
//! as `sqrt(p)` or `pi`, is an *atom*: a variable of its own, of which a few facts are known.

use std::cell::RefCell;
use std::rc::Rc;

use super::constants::{AtRoot, Enclosures};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, Var};
use crate::expr::Expr;
use crate::print::Term;

pub(super) enum Meaning {
    /// The variable of integration, or a symbol that only the limits hold.
    Position,
    Parameter,
    Atom(Expr),
    /// A number that comes from a root of a polynomial without parameters; it prints as a decimal.
    AtRoot(AtRoot),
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

#[derive(Default)]
pub(super) struct Symbols {
    list: RefCell<Vec<Rc<Symbol>>>,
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
        }
    }

    /// Whether `poly` is a real number.
    pub fn is_fixed(&self, poly: &MultiPoly) -> bool {
        poly.vars().into_iter().all(|var| self.is_constant(var))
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
        for coefficient in self.reduce(poly)?.grouped(|var| !self.is_constant(var)).values() {
            if self.sign(coefficient)?.is_ne() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
