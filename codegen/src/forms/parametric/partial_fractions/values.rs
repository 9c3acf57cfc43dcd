//! The numbers that the parameters give to exact expressions in them.

use fpint_core::expr::{self, Expr};

use super::graph::{Graph, Op};
use super::number::Number;
use crate::forms::program::laurent::{Atom, Atoms, Laurent};
use crate::forms::program::{twin, wide};

/// Its methods give `None` for a constant that is out of range, or too much work.
pub(super) struct Values<'g> {
    pub graph: &'g Graph,
    pub atoms: Atoms,
    params: &'g [String],
    /// Those of the atoms that have been needed, precise.
    known: Vec<Option<Number<'g>>>,
}

impl<'g> Values<'g> {
    pub fn new(graph: &'g Graph, params: &'g [String]) -> Self {
        Values { graph, atoms: Atoms::new(|_| false), params, known: Vec::new() }
    }

    /// Requires what makes the integrand defined as it was typed, where the algebra has cancelled it.
    pub fn require_defined(&mut self) -> Option<()> {
        for index in 0..self.params.len() {
            require_finite(Number::exact(self.graph.step(Op::Param(index), &[])));
        }
        // The first is the variable, and working one out may add more.
        let mut index = 1;
        while index < self.atoms.list.len() {
            require_finite(self.atom(index)?);
            index += 1;
        }
        for index in self.atoms.divisors.clone() {
            self.rounded(&Laurent::term([(index, 1)].into(), 1.into()))?.settled();
        }
        Some(())
    }

    pub fn precise(&mut self, x: &Laurent) -> Option<Number<'g>> {
        self.sum(x, true)
    }

    /// In doubles if nothing can cancel, and else in double-doubles first.
    pub fn rounded(&mut self, x: &Laurent) -> Option<Number<'g>> {
        let plain = self.sum(x, false)?;
        if plain.sign != 0 || x.terms().len() < 2 {
            Some(plain)
        } else {
            self.precise(x).map(Number::rounded)
        }
    }

    fn sum(&mut self, x: &Laurent, precise: bool) -> Option<Number<'g>> {
        let (zero, one) = (Number::exact(self.graph.constant(0.0)), self.graph.constant(1.0));
        let mut sum = zero;
        for (monomial, coefficient) in x.terms() {
            let above = self.constant(&Expr::number(coefficient.clone()))?;
            let mut parts = [if precise { above } else { above.rounded() }, Number::exact(one)];
            for (&index, &k) in monomial {
                let atom = match (precise, self.atoms.list[index].clone()) {
                    (true, _) => self.atom(index)?,
                    (false, Atom::Sum(sum)) => self.rounded(&sum)?,
                    (false, Atom::Typed(_)) => self.atom(index)?.rounded(),
                };
                let part = &mut parts[usize::from(k < 0)];
                *part = *part * atom.power(k.unsigned_abs());
            }
            sum = sum + parts[0] / parts[1];
        }
        Some(sum)
    }

    fn atom(&mut self, index: usize) -> Option<Number<'g>> {
        if let Some(&Some(known)) = self.known.get(index) {
            return Some(known);
        }
        let value = match self.atoms.list[index].clone() {
            Atom::Sum(sum) => self.precise(&sum)?,
            Atom::Typed(expr) => self.typed(&expr)?.precise(),
        };
        self.known.resize(self.known.len().max(index + 1), None);
        self.known[index] = Some(value);
        Some(value)
    }

    fn typed(&mut self, expr: &Expr) -> Option<Number<'g>> {
        use expr::{Func, Node};
        if !expr.has_params() {
            return self.constant(expr);
        }
        let argument = |u| {
            let u = self.atoms.expand(u, &Laurent::default())?;
            self.precise(&u)
        };
        let arguments: Vec<Number> = expr.children().map(argument).collect::<Option<_>>()?;
        Some(match (expr.node(), &arguments[..]) {
            (Node::Param(name), _) => {
                let index = self.params.iter().position(|param| param == name)?;
                Number::exact(self.graph.step(Op::Param(index), &[]))
            }
            (Node::Call(Func::Abs, _), &[u]) => u.abs(),
            (Node::Call(func, _), &[u]) => {
                let sign = matches!(func, Func::Sqrt | Func::Exp | Func::Cosh);
                library(Op::Call(twin(*func)?), &[u]).with_sign(sign.into())
            }
            (Node::Binary(expr::Op::Pow, ..), &[u, v]) => library(Op::Pow, &[u, v]),
            (Node::Binary(expr::Op::Max, ..), &[u, v]) => v + (u - v).positive_part(),
            (Node::Binary(expr::Op::Min, ..), &[u, v]) => u - (u - v).positive_part(),
            _ => return None,
        })
    }

    fn constant(&self, expr: &Expr) -> Option<Number<'g>> {
        let [high, low, radius, exponent] = wide(expr).ok()?.parts();
        (exponent.abs() < 800.0 && radius <= 1e-30 * high.abs()).then_some(())?;
        let scaled = |x: f64| self.graph.constant(x * 2f64.powi(exponent as i32));
        let relative = if radius == 0.0 { 0.0 } else { radius / high.abs() / (f64::EPSILON / 2.0) };
        let (low, relative) = (Some(scaled(low)), self.graph.constant(relative));
        Some(Number { low, relative, ..Number::exact(scaled(high)) })
    }
}

fn require_finite(x: Number<'_>) {
    x.value.abs().require_modest();
}

/// A function of parameters counts as the double that libm returns for the nearest arguments, so
/// those must be known well beyond their last bit.
fn library<'g>(op: Op, arguments: &[Number<'g>]) -> Number<'g> {
    for x in arguments.iter().filter(|x| !x.error().is(0.0)) {
        x.error().require_at_most(x.size() * 1e-9);
    }
    let values: Vec<_> = arguments.iter().map(|x| x.value).collect();
    Number::exact(values[0].with(op, &values[1..]))
}
