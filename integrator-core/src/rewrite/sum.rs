//! A sum as a list of products, with constant factors multiplied through its brackets, so that a
//! rule need not care how it was spelled.

use rug::Rational;

use crate::expr::{Expr, Node, Op};

/// Longer sums are searched in parts.
const MOST_TERMS: usize = 256;

/// Expressions, each to a small whole power, in no order that matters.
#[derive(Clone, Default)]
pub(crate) struct Factors(pub Vec<(Expr, i32)>);

#[derive(Clone)]
pub(crate) struct Term {
    pub coefficient: Rational,
    pub factors: Factors,
}

/// No two terms have the same factors.
#[derive(Default)]
pub(crate) struct Sum {
    pub terms: Vec<Term>,
}

impl Factors {
    pub fn times(&self, factor: Expr) -> Factors {
        Factors([&self.0[..], &[(factor, 1)]].concat())
    }
}

impl PartialEq for Factors {
    fn eq(&self, other: &Factors) -> bool {
        let count = |list: &Factors, item| list.0.iter().filter(|other| *other == item).count();
        self.0.len() == other.0.len()
            && self.0.iter().all(|item| count(self, item) == count(other, item))
    }
}

impl Term {
    pub fn of(expr: &Expr) -> Term {
        let mut term = Term { coefficient: 1.into(), factors: Factors::default() };
        term.multiply(expr, 1);
        term
    }

    /// By `expr` to the power `n`, which is 1 or -1.
    fn multiply(&mut self, expr: &Expr, n: i32) {
        match expr.node() {
            Node::Number(value) if *value != 0 && n > 0 => self.coefficient *= value,
            Node::Number(value) if *value != 0 => self.coefficient /= value,
            Node::Neg(u) => {
                self.coefficient *= -1;
                self.multiply(u, n);
            }
            Node::Binary(op @ (Op::Mul | Op::Div), u, v) => {
                self.multiply(u, n);
                self.multiply(v, if *op == Op::Div { -n } else { n });
            }
            _ => self.factors.0.push((expr.clone(), n)),
        }
    }

    /// One factor, and all the others.
    pub fn split(&self, factor: usize) -> ((Expr, i32), Factors) {
        let mut others = self.factors.clone();
        (others.0.remove(factor), others)
    }

    pub fn to_expr(&self) -> Expr {
        let start = (self.coefficient != 1).then(|| Expr::number(&self.coefficient));
        let join = |product: Option<Expr>, (factor, n): &(Expr, i32)| match (product, *n > 0) {
            (None, true) => Some(factor.clone()),
            (None, false) => Some(1 / factor.clone()),
            (Some(product), true) => Some(product * factor.clone()),
            (Some(product), false) => Some(product / factor.clone()),
        };
        self.factors.0.iter().fold(start, join).unwrap_or_else(|| Expr::number(1))
    }
}

impl Sum {
    /// `None` if it is too long.
    pub fn of(expr: &Expr) -> Option<Sum> {
        let mut sum = Sum::default();
        sum.add(Term::of(expr), &mut (2 * MOST_TERMS)).map(|()| sum)
    }

    fn add(&mut self, term: Term, room: &mut usize) -> Option<()> {
        *room = room.checked_sub(1).filter(|_| term.factors.0.len() <= MOST_TERMS)?;
        // The bracket to multiply out: the only factor that varies, or else the only factor.
        let factors = &term.factors.0;
        let mut varying =
            (0..factors.len()).filter(|&i| factors.len() == 1 || factors[i].0.has_var());
        if let (Some(only), None) = (varying.next(), varying.next())
            && let ((bracket, 1), others) = term.split(only)
            && let Node::Binary(op @ (Op::Add | Op::Sub), u, v) = bracket.node()
        {
            for (part, sign) in [(u, 1), (v, if *op == Op::Sub { -1 } else { 1 })] {
                let mut product =
                    Term { coefficient: term.coefficient.clone() * sign, factors: others.clone() };
                product.multiply(part, 1);
                self.add(product, room)?;
            }
            return Some(());
        }
        self.push(term.coefficient, term.factors);
        Some(())
    }

    pub fn push(&mut self, coefficient: Rational, factors: Factors) {
        match self.terms.iter_mut().find(|term| term.factors == factors) {
            Some(like) => like.coefficient += coefficient,
            None => self.terms.push(Term { coefficient, factors }),
        }
    }

    /// The term that has just these `factors`.
    pub fn find(&self, factors: &Factors) -> Option<usize> {
        self.terms.iter().position(|term| term.coefficient != 0 && term.factors == *factors)
    }

    /// `u` if two terms have the same coefficient, and minus `u` if they have opposite ones.
    pub fn signed(&self, u: &Expr, first: usize, second: usize) -> Option<Expr> {
        let (a, b) = (&self.terms[first].coefficient, &self.terms[second].coefficient);
        a.cmp_abs(b).is_eq().then(|| if a == b { u.clone() } else { negated(u) })
    }

    /// Puts a new term in the place of those that are `used`.
    pub fn replace(&mut self, used: &[usize], coefficient: Rational, factors: Factors) {
        for &term in used {
            self.terms[term] = Term { coefficient: 0.into(), factors: Factors::default() };
        }
        self.push(coefficient, factors);
    }

    pub fn has_var(&self) -> bool {
        self.terms.iter().any(|term| term.coefficient != 0 && term.to_expr().has_var())
    }

    /// Terms that cancelled stay, times zero: where they are not real, the sum is not.
    pub fn to_expr(&self) -> Expr {
        let terms =
            self.terms.iter().filter(|term| term.coefficient != 0 || !term.factors.0.is_empty());
        balanced(&terms.map(Term::to_expr).collect::<Vec<_>>())
    }
}

fn balanced(terms: &[Expr]) -> Expr {
    match terms {
        [] => Expr::number(0),
        [only] => only.clone(),
        _ => balanced(&terms[..terms.len() / 2]) + balanced(&terms[terms.len() / 2..]),
    }
}

pub(super) fn negated(u: &Expr) -> Expr {
    if let Node::Neg(inner) = u.node() { inner.clone() } else { -u.clone() }
}
