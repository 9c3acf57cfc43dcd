//! Recognises gain / (A (x - m)^2 + C), for which the runtime has a closed form.
//!
//! That works in plain doubles, so the gain, A and C must be products in which nothing can cancel,
//! and m a parameter or a constant.

use fpint_core::expr::{Expr, Node, Op};

use super::fraction::{Fraction, Power};
use crate::forms::program::terms::{integer, monomials};
use crate::forms::program::wide;

/// Parameters in one product, which the runtime's guard against overflow counts on.
const MOST_PARAMETERS: usize = 7;

/// A constant, multiplied (true) or divided by parameters in turn.
pub(super) struct Monomial {
    pub constant: f64,
    pub params: Vec<(usize, bool)>,
}

pub(super) struct Line {
    pub gain: Monomial,
    /// With the second double of a constant.
    pub centre: (Monomial, f64),
    pub square: Monomial,
}

impl Monomial {
    fn new(expr: &Expr, names: &[String]) -> Option<Monomial> {
        let mut params = Vec::new();
        collect(expr, true, names, &mut params)?;
        let [constant, _, _, exp] = coefficient(expr)?;
        let tame = exp == 0.0 && (constant == 0.0 || (1e-30..1e30).contains(&constant.abs()));
        tame.then_some(Monomial { constant, params })
    }

    pub fn at(&self, values: &[f64]) -> f64 {
        let step =
            |x: f64, &(i, up): &(usize, bool)| if up { x * values[i] } else { x / values[i] };
        self.params.iter().fold(self.constant, step)
    }
}

fn collect(expr: &Expr, up: bool, names: &[String], params: &mut Vec<(usize, bool)>) -> Option<()> {
    match expr.node() {
        _ if !expr.has_params() => {}
        Node::Param(name) => params.push((names.iter().position(|known| known == name)?, up)),
        Node::Neg(u) => collect(u, up, names, params)?,
        Node::Binary(op @ (Op::Mul | Op::Div), u, v) => {
            collect(u, up, names, params)?;
            collect(v, up == (*op == Op::Mul), names, params)?;
        }
        Node::Binary(Op::Pow, u, n) => {
            let n = integer(n).filter(|&n| n != 0)?;
            (0..n.abs()).try_for_each(|_| collect(u, up == (n > 0), names, params))?;
        }
        _ => return None,
    }
    (params.len() <= MOST_PARAMETERS).then_some(())
}

impl Line {
    pub fn new(fraction: &Fraction, names: &[String]) -> Option<Line> {
        let [Power { base, power: -1, .. }] = &fraction.factors[..] else { return None };
        let Node::Binary(Op::Add, u, v) = base.node() else { return None };
        let (varying, floor) = if u.has_var() { (u, v) } else { (v, u) };
        let square = Fraction::new(varying).ok().filter(|_| !floor.has_var())?;
        let [Power { base, power: 2, .. }] = &square.factors[..] else { return None };

        let mut terms = monomials(base)?;
        terms.sort_by_key(|term| term.0);
        let (offset, slope) = match &terms[..] {
            [(1, slope)] => (Expr::number(0), slope),
            [(0, offset), (1, slope)] => (offset.clone(), slope),
            _ => return None,
        };
        let centre = -offset / slope.clone();
        let exact = Monomial::new(&centre, names)?;
        let lo = match exact.params[..] {
            [] => wide(&centre).ok()?.parts()[1],
            [(_, true)] if is_unit(&centre) => 0.0,
            _ => return None,
        };
        let scale = square.gain * slope.clone() * slope.clone();
        Some(Line {
            gain: Monomial::new(&(fraction.gain.clone() / scale.clone()), names)?,
            centre: (exact, lo),
            square: Monomial::new(&(floor.clone() / scale), names)?,
        })
    }
}

/// The parts of the constant in a product of parameters.
fn coefficient(product: &Expr) -> Option<[f64; 4]> {
    let one = |part: &Expr| matches!(part.node(), Node::Param(_)).then(|| Expr::number(1));
    wide(&product.replace(&one)).ok().map(|constant| constant.parts())
}

/// Whether a product of one parameter and a constant is exact in doubles.
fn is_unit(product: &Expr) -> bool {
    coefficient(product)
        .is_some_and(|[hi, lo, rad, _]| hi.to_bits() << 12 == 0 && lo == 0.0 && rad == 0.0)
}
