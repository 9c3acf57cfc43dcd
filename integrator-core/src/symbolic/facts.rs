//! What is known of atoms besides their signs: the ranges of functions, the tie between a sine and
//! its cosine, and what the assumptions add.

use std::cmp::Ordering;

use super::logic::{Condition, Signs};
use super::read::Reader;
use super::symbols::Circle;
use crate::algebra::multivariate::Fraction;
use crate::expr::{Expr, Func, Node, Op};
use crate::number::split_power;
use crate::{Error, Result, constant};

impl Reader<'_> {
    /// All that holds for certain: the assumptions, and the facts about the atoms read so far.
    pub fn given(&self) -> Result<Condition> {
        let mut given = self.assumed.clone() & self.facts.clone();
        if self.assumed == Condition::TRUE {
            return Ok(given);
        }
        for circle in self.logic.symbols.circles.borrow().iter() {
            given = given & self.quadrants(circle)?;
        }
        match self.logic.possible(given.clone())? {
            true => Ok(given),
            false => Err(Error::input("no real values of the symbols meet the assumptions")),
        }
    }

    /// The value of |u| or of the root of a square, if the assumptions give the sign, or that sign.
    pub(super) fn without_atom(
        &self,
        expr: &Expr,
        arguments: &[Fraction],
    ) -> Result<Option<Fraction>> {
        let one = Fraction::number(1);
        let (size, allowed) = match expr.node() {
            _ if self.assumed == Condition::TRUE => return Ok(None),
            Node::Call(Func::Abs, _) => (arguments[0].clone(), Signs::NONNEGATIVE),
            Node::Call(Func::Sign, _) => (arguments[0].clone(), Signs::POSITIVE),
            Node::Binary(Op::Pow, _, v) if constant::exact(v)?.is_some_and(|v| v == 0.5) => {
                let square = arguments[0].factored()?;
                let number = square.rest().constant_term();
                let (outside, inside) = split_power(&number.clone().abs(), 2);
                if number < 0 || inside != 1 || square.powers().any(|power| power.1 % 2 != 0) {
                    return Ok(None);
                }
                (square.with_exponents(|n| n / 2).scaled(outside), Signs::NONNEGATIVE)
            }
            _ => return Ok(None),
        };
        for sign in [1, -1] {
            if self.logic.implies(&self.assumed, &self.logic.test(&size.scaled(sign), allowed)?)? {
                return Ok(Some(if allowed == Signs::POSITIVE { one } else { size }.scaled(sign)));
            }
        }
        Ok(None)
    }

    /// The bounds on a new atom.
    pub(super) fn range(
        &mut self,
        expr: &Expr,
        atom: &Fraction,
        arguments: &[Fraction],
    ) -> Result<Condition> {
        let (Node::Call(func, u), true) = (expr.node(), expr.has_params()) else {
            return Ok(Condition::TRUE);
        };
        let (logic, one) = (self.logic, Fraction::number(1));
        let below = |edge: &Fraction, signs| logic.test(&edge.minus(atom)?, signs);
        let within = |edge: &Fraction, signs| -> Result<Condition> {
            Ok(below(edge, signs)? & logic.test(&edge.plus(atom)?, signs)?)
        };
        Ok(match func {
            Func::Sin | Func::Cos => {
                let other = if *func == Func::Sin { Func::Cos } else { Func::Sin };
                let other = self.read(&Expr::call(other, u[0].clone()))?;
                let vars = [atom, &other].map(|atom| atom.rest().vars().pop_first());
                if let (Func::Sin, [Some(sine), Some(cosine)]) = (func, vars) {
                    let circle = Circle { angle: arguments[0].clone(), sine, cosine };
                    logic.symbols.circles.borrow_mut().push(circle);
                }
                let (inside, apart) =
                    (within(&one, Signs::POSITIVE)?, logic.test(&other, Signs::NONZERO)?);
                within(&one, Signs::NONNEGATIVE)?
                    & (inside.clone() & apart.clone() | !inside & !apart)
            }
            Func::Exp => {
                let both = |sign: Ordering| -> Result<Condition> {
                    let signs = Signs::of(sign);
                    Ok(below(&one, signs.mirrored())? & logic.test(&arguments[0], signs)?)
                };
                Condition::any(Signs::ANY.members().map(both).collect::<Result<Vec<_>>>()?)
            }
            Func::Tanh | Func::Erf => within(&one, Signs::POSITIVE)?,
            Func::Sign => within(&one, Signs::NONNEGATIVE)?,
            Func::Erfc => below(&one.scaled(2), Signs::POSITIVE)?,
            Func::Cosh => below(&one, Signs::NONPOSITIVE)?,
            Func::Atan => within(&logic.symbols.pi().scaled((1, 2)), Signs::POSITIVE)?,
            Func::Asin => within(&logic.symbols.pi().scaled((1, 2)), Signs::NONNEGATIVE)?,
            Func::Acos => below(&logic.symbols.pi(), Signs::NONNEGATIVE)?,
            _ => Condition::TRUE,
        })
    }

    /// How the sine and the cosine lie beside -1, 0 and 1, if the assumptions keep the angle within
    /// a turn of 0. Each multiple of pi/2 that it may be, and each gap between two, has a say.
    fn quadrants(&self, circle: &Circle) -> Result<Condition> {
        /// Twice the sine, roughly, at the multiples of pi/4.
        const SINES: [i32; 8] = [0, 1, 2, 1, 0, -1, -2, -1];
        let (logic, pi) = (self.logic, self.logic.symbols.pi());
        let beside = |k: i32, signs| logic.test(&circle.angle.minus(&pi.scaled((k, 4)))?, signs);
        let may_be = |condition| logic.possible(condition & self.assumed.clone());
        if may_be(beside(-8, Signs::NEGATIVE)? | beside(8, Signs::POSITIVE)?)? {
            return Ok(Condition::TRUE);
        }
        let mut reached = Vec::new();
        for k in -8..=8 {
            let cell = match k % 2 {
                0 => beside(k, Signs::ZERO)?,
                _ => beside(k - 1, Signs::POSITIVE)? & beside(k + 1, Signs::NEGATIVE)?,
            };
            reached.extend(may_be(cell)?.then_some((k + 8) as usize));
        }
        let mut all = Condition::TRUE;
        for (var, phase) in [(circle.sine, 0), (circle.cosine, 2)] {
            for edge in -1..=1 {
                let side = |k: &usize| Signs::of(SINES[(k + phase) % 8].cmp(&(2 * edge)));
                let signs = reached.iter().map(side).fold(Signs::NONE, Signs::or);
                all =
                    all & logic.test(&Fraction::var(var).minus(&Fraction::number(edge))?, signs)?;
            }
        }
        Ok(all)
    }
}
