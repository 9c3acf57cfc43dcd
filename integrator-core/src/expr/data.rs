//! Tabulated data in an expression, and each of their pieces as an expression.

use std::sync::Arc;

use rug::Rational;

use super::{Expr, Func, Node, Op};
use crate::interpolant::{Interpolant, Interpolation};

/// What is read from an interpolant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    pub interpolant: Arc<Interpolant>,
    pub quantity: Quantity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    /// The derivative of this order between the knots, where 0 is the value.
    Derivative(u32),
    /// The slope of a spline at the row whose index is the argument, a plain number.
    SlopeAtRow,
}

impl Expr {
    /// `lookup` at `u`. A choice in `u`, as in `S(min(x, 700))`, is moved outside, so that no
    /// argument rests on a knot.
    pub fn data(lookup: &Lookup, u: &Expr) -> Expr {
        let choice = |guard, above, below| {
            Expr::select(guard, Expr::data(lookup, above), Expr::data(lookup, below))
        };
        match u.node() {
            Node::Call(Func::Select, u) => choice(u[0].clone(), &u[1], &u[2]),
            Node::Binary(Op::Max, u, v) => choice(u.clone() - v.clone(), u, v),
            Node::Binary(Op::Min, u, v) => choice(v.clone() - u.clone(), u, v),
            _ => Expr::new(Node::Data(lookup.clone(), u.clone())),
        }
        .spanning(u.span())
    }

    /// The lookup and its argument, if this reads data at a point.
    pub fn as_data(&self) -> Option<(&Lookup, &Expr)> {
        match self.node() {
            Node::Data(lookup, u) if lookup.quantity != Quantity::SlopeAtRow => Some((lookup, u)),
            _ => None,
        }
    }

    pub fn has_data(&self) -> bool {
        self.parts().any(|part| part.as_data().is_some())
    }
}

impl Lookup {
    /// The next derivative.
    #[must_use]
    pub fn derivative(&self) -> Lookup {
        let quantity = Quantity::Derivative(self.order() + 1);
        Lookup { interpolant: self.interpolant.clone(), quantity }
    }

    pub fn order(&self) -> u32 {
        if let Quantity::Derivative(order) = self.quantity { order } else { 0 }
    }

    /// Its name, with a prime for each derivative.
    pub fn name(&self) -> String {
        match self.quantity {
            Quantity::Derivative(n) => self.interpolant.name.clone() + &"'".repeat(n as usize),
            Quantity::SlopeAtRow => format!("{}'_row", self.interpolant.name),
        }
    }

    /// The constants of a piece that starts at the knot k. For log-log they are c and p in
    /// c (u/k)^p; otherwise, the coefficients of the powers of u - k, from the lowest.
    pub fn coefficients(&self, piece: usize) -> Vec<Expr> {
        let (interpolant, number) = (&self.interpolant, |q: &Rational| Expr::number(q));
        let row = interpolant.start(piece);
        let ([x0, y0], [x1, y1]) = (&interpolant.rows()[row], &interpolant.rows()[row + 1]);
        let width = Rational::from(x1 - x0);
        let chord = Rational::from(y1 - y0) / &width;
        let mut terms = match interpolant.interpolation {
            Interpolation::LogLog => {
                let log = |u, v| Expr::call(Func::Log, number(&Rational::from(u / v)));
                let power = if y0 == y1 { Expr::number(0) } else { log(y1, y0) / log(x1, x0) };
                let lower =
                    |[c, p]: [Expr; 2], _| [c * p.clone() / number(x0), p - Expr::number(1)];
                return (0..self.order()).fold([number(y0), power], lower).into();
            }
            Interpolation::Linear => vec![number(y0), number(&chord)],
            Interpolation::Cubic | Interpolation::Natural => {
                let at_row = Lookup { quantity: Quantity::SlopeAtRow, ..self.clone() };
                let slope = |row| Expr::new(Node::Data(at_row.clone(), Expr::number(row)));
                let excess = slope(row) + slope(row + 1) - number(&(chord.clone() * 2));
                let square = (number(&chord) - slope(row) - excess.clone()) / number(&width);
                vec![number(y0), slope(row), square, excess / number(&width.square())]
            }
        };
        for _ in 0..self.order() {
            let lowered = terms.into_iter().zip(0..).skip(1).map(|(c, n): (Expr, i32)| n * c);
            terms = lowered.chain([Expr::number(0)]).collect();
        }
        terms
    }

    /// The formula of a piece at `u`, given its first knot and its [`coefficients`](Self::coefficients).
    pub fn formula(&self, knot: Expr, coefficients: &[Expr], u: &Expr) -> Expr {
        if self.interpolant.interpolation == Interpolation::LogLog {
            return coefficients[0].clone() * (u.clone() / knot).pow(coefficients[1].clone());
        }
        let step = u.clone() - knot;
        let horner = |sum, c| c + sum * step.clone();
        coefficients.iter().cloned().rev().reduce(horner).unwrap_or(Expr::number(0))
    }

    /// A piece at `u`, continued beyond its knots.
    pub fn piece(&self, piece: usize, u: &Expr) -> Expr {
        self.formula(Expr::number(self.interpolant.knot(piece)), &self.coefficients(piece), u)
    }
}
