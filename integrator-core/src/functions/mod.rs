//! The built-in functions, each in one file with all that the generator knows of it.
//!
//! Every function has a [`Definition`]. One that no identity reduces to others is also
//! [`Analytic`]. Neither has a default that a proof could rest on, so a function with a piece
//! missing does not compile.

mod abs;
mod acos;
mod acosh;
mod analytic;
mod asin;
mod asinh;
mod atan;
mod atanh;
mod cbrt;
mod cos;
mod cosh;
mod derivative;
mod erf;
mod erfc;
mod erfcx;
mod exp;
mod floor;
mod gamma;
mod lgamma;
mod log;
mod ordered;
mod polygamma;
mod prelude;
mod reduced;
mod select;
mod sign;
mod sin;
mod sinh;
mod sqrt;
mod tan;
mod tanh;

use std::rc::Rc;

use rug::Rational;

use crate::expr::{Expr, Func};
use crate::number::Ball;
pub(crate) use analytic::{Analytic, Outline, Singular};
pub(crate) use cos::Cos;
pub(crate) use erfcx::Erfcx;
pub(crate) use exp::Exp;
pub(crate) use log::Log;
pub(crate) use prelude::exact_root;
pub(crate) use reduced::Reduced;
pub(crate) use select::select;

/// A function of the grammar. Each part is given one item for each argument.
pub(crate) struct Definition {
    /// Its spellings in other languages, in lower case.
    pub aliases: &'static [&'static str],
    /// For each argument, where the function is real and finite.
    pub domains: &'static [Domain],
    /// Its value, where that is known to be rational.
    pub exact: fn(&[Rational]) -> Option<Rational>,
    /// Of finite balls.
    ball: fn(&[Ball]) -> Ball,
    /// Its partial derivatives between its jumps; `None` for one that the grammar cannot express.
    pub slopes: fn(&[Expr]) -> Vec<Option<Expr>>,
    pub form: fn(&[Expr]) -> Form,
    /// A reference for the tests.
    #[cfg(test)]
    pub mpfr: fn(&[rug::Float]) -> rug::Float,
}

#[derive(Clone, Copy)]
pub(crate) enum Domain {
    Real,
    AtLeast(i32),
    Positive,
    /// From -1 to 1.
    Unit {
        open: bool,
    },
    /// Wherever its power to the order, the first argument, is real.
    AsPower,
    /// All but 0, -1, -2 and so on.
    GammaPoles,
    /// All but the zeros of another function.
    NonZero(Func),
}

/// How a program computes a function.
pub(crate) enum Form {
    /// Of the last argument.
    Analytic(Rc<dyn Analytic>),
    /// Through other functions, chosen so that it can fail to be analytic only where they do.
    Identity(Expr),
    /// Through a [`Reduced`] function of the order.
    Ordered,
    // The kink and the jumps are steps of their own.
    Abs,
    Sign,
    Floor,
    Select,
}

impl Func {
    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Func::Sqrt => &sqrt::DEFINITION,
            Func::Cbrt => &cbrt::DEFINITION,
            Func::Exp => &exp::DEFINITION,
            Func::Log => &log::DEFINITION,
            Func::Sin => &sin::DEFINITION,
            Func::Cos => &cos::DEFINITION,
            Func::Tan => &tan::DEFINITION,
            Func::Asin => &asin::DEFINITION,
            Func::Acos => &acos::DEFINITION,
            Func::Atan => &atan::DEFINITION,
            Func::Sinh => &sinh::DEFINITION,
            Func::Cosh => &cosh::DEFINITION,
            Func::Tanh => &tanh::DEFINITION,
            Func::Asinh => &asinh::DEFINITION,
            Func::Acosh => &acosh::DEFINITION,
            Func::Atanh => &atanh::DEFINITION,
            Func::Abs => &abs::DEFINITION,
            Func::Sign => &sign::DEFINITION,
            Func::Floor => &floor::DEFINITION,
            Func::Erf => &erf::DEFINITION,
            Func::Erfc => &erfc::DEFINITION,
            Func::Gamma => &gamma::DEFINITION,
            Func::Lgamma => &lgamma::DEFINITION,
            Func::Erfcx => &erfcx::DEFINITION,
            Func::Select => &select::DEFINITION,
            Func::BesselJ => &ordered::BESSEL_J,
            Func::BesselY => &ordered::BESSEL_Y,
            Func::BesselI => &ordered::BESSEL_I,
            Func::BesselK => &ordered::BESSEL_K,
            Func::Expint => &ordered::EXPINT,
            Func::Reduced(_) => &ordered::REDUCED,
        }
    }

    /// The value at `arguments`, at the precision of the last.
    pub fn at(self, arguments: &[Ball]) -> Ball {
        match arguments.iter().all(Ball::is_finite) {
            true => (self.definition().ball)(arguments),
            false => Ball::unknown(arguments[arguments.len() - 1].prec()),
        }
    }
}

#[doc(hidden)]
impl Ball {
    /// A function of one argument.
    #[must_use]
    pub fn apply(&self, func: Func) -> Ball {
        func.at(std::slice::from_ref(self))
    }
}
