//! An integrand as a straight-line program over a few primitives.
//!
//! Every kind of arithmetic in this module runs the same program: balls here, then intervals,
//! discs, Taylor series and generalised series. The program also keeps the account of their work.

use std::cell::Cell;

use super::compile::compile;
use super::{erfcx, shown};
use crate::expr::{Expr, Func};
use crate::number::Ball;
use crate::poly::Scalar;
use crate::{Error, ErrorKind, Integrand, Result, limits};

/// The primitives that are analytic on the real line, but for the singular points of the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Smooth {
    Exp,
    Sin,
    Cos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Erf,
    Erfc,
    /// exp(u^2) erfc u
    Erfcx,
    Log,
    Gamma,
}

impl Smooth {
    pub fn at(self, x: &Ball) -> Ball {
        x.apply(match self {
            Smooth::Exp => Func::Exp,
            Smooth::Sin => Func::Sin,
            Smooth::Cos => Func::Cos,
            Smooth::Atan => Func::Atan,
            Smooth::Sinh => Func::Sinh,
            Smooth::Cosh => Func::Cosh,
            Smooth::Tanh => Func::Tanh,
            Smooth::Asinh => Func::Asinh,
            Smooth::Erf => Func::Erf,
            Smooth::Erfc => Func::Erfc,
            Smooth::Erfcx => return erfcx::value(x),
            Smooth::Log => Func::Log,
            Smooth::Gamma => Func::Gamma,
        })
    }

    pub fn is_odd(self) -> bool {
        use Smooth::*;
        matches!(self, Sin | Atan | Sinh | Tanh | Asinh | Erf)
    }
}

/// One operation. Its operands are the indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Var,
    /// An index into the constants.
    Const(usize),
    Neg(usize),
    Add(usize, usize),
    Mul(usize, usize),
    Powi(usize, i32),
    /// A power whose exponent, an index into the constants, is no integer.
    Pow(usize, usize),
    Call(Smooth, usize),
    Abs(usize),
    Sign(usize),
    Floor(usize),
    /// `gap` is `left - right`.
    Max {
        left: usize,
        right: usize,
        gap: usize,
    },
}

pub(crate) struct Number {
    pub scalar: Scalar,
    pub ball: Ball,
}

pub(crate) struct Program {
    /// The last one gives f.
    pub steps: Vec<Step>,
    pub constants: Vec<Number>,
    /// The precision of constants, singular points and series: the most that any value can have.
    pub prec: u32,
    pub integrand: Integrand,
    /// The part of the text that each step comes from.
    origins: Vec<Expr>,
    /// The cost of one run, and the costs so far, in the unit of [`limits::GENERAL_WORK`].
    cost: f64,
    spent: Cell<f64>,
    rehearsing: Cell<bool>,
    /// Up to this precision a run has its plain cost.
    pub plain_prec: u32,
}

impl Program {
    pub fn new(integrand: &Integrand, prec: u32) -> Result<Program> {
        let (steps, constants, origins) =
            compile(integrand.expr(), prec).map_err(|error| error.within(integrand.text()))?;
        let cost = |step: &Step| match step {
            Step::Call(Smooth::Gamma | Smooth::Erf | Smooth::Erfc | Smooth::Erfcx, _) => 200.0,
            Step::Call(..) | Step::Pow(..) => 20.0,
            _ => 1.0,
        };
        let cost = 4.0 + steps.iter().map(cost).sum::<f64>();
        let (integrand, spent, rehearsing) = (integrand.clone(), Cell::new(0.0), Cell::new(false));
        Ok(Program {
            steps,
            constants,
            prec,
            integrand,
            origins,
            cost,
            spent,
            rehearsing,
            plain_prec: 256,
        })
    }

    /// Records the work of some runs at `prec` bits.
    pub fn spend(&self, runs: u32, prec: u32) {
        let weight = (f64::from(prec) / f64::from(self.plain_prec)).max(1.0).powf(1.5);
        self.spend_operations(f64::from(runs) * self.cost * weight);
    }

    pub fn spend_operations(&self, count: f64) {
        self.spent.set(self.spent.get() + count);
    }

    pub fn spent(&self) -> f64 {
        self.spent.get()
    }

    /// It grows with the digits, as the nodes of a rule do.
    fn budget(&self) -> f64 {
        limits::GENERAL_WORK as f64 * f64::from(self.plain_prec) / 256.0
    }

    pub fn share_spent(&self) -> f64 {
        self.spent.get() / self.budget()
    }

    pub fn is_exhausted(&self) -> bool {
        self.share_spent() > 1.0
    }

    /// Does `work` off the account, as if this `share` of the budget were left. Returns its result
    /// and the share that it took.
    pub fn rehearse<T>(&self, share: f64, work: impl FnOnce() -> T) -> (T, f64) {
        let spent = self.spent.replace((1.0 - share) * self.budget());
        let rehearsing = self.rehearsing.replace(true);
        let outcome = (work(), self.share_spent() - (1.0 - share));
        self.spent.set(spent);
        self.rehearsing.set(rehearsing);
        outcome
    }

    pub fn is_rehearsing(&self) -> bool {
        self.rehearsing.get()
    }

    /// The value of every step at `x`, at its precision.
    pub fn values(&self, x: &Ball) -> Vec<Ball> {
        self.continued(x, None)
    }

    /// With `branch`, the values of the steps at some point, each kink and jump keeps the side it
    /// has there; so an `x` on the edge of a segment gets the limit from within.
    fn continued(&self, x: &Ball, branch: Option<&[Ball]>) -> Vec<Ball> {
        self.spend(1, x.prec());
        let mut values: Vec<Ball> = Vec::with_capacity(self.steps.len());
        for (i, &step) in self.steps.iter().enumerate() {
            let kept = branch.and_then(|branch| match step {
                Step::Sign(_) | Step::Floor(_) => Some(branch[i].with_prec(x.prec())),
                Step::Max { left, right, gap } => {
                    Some(values[if *branch[gap].mid() < 0 { right } else { left }].clone())
                }
                _ => None,
            });
            values.push(kept.unwrap_or_else(|| match step {
                Step::Var => x.clone(),
                Step::Const(c) => self.constants[c].ball.with_prec(x.prec()),
                Step::Neg(u) => -&values[u],
                Step::Add(u, v) => &values[u] + &values[v],
                Step::Mul(u, v) => &values[u] * &values[v],
                Step::Powi(u, -1) => values[u].recip(),
                Step::Powi(u, 2) => values[u].square(),
                Step::Powi(u, n) => values[u].powi(n.into()),
                Step::Pow(u, c) => power(&values[u], &self.constants[c].scalar),
                Step::Call(function, u) => function.at(&values[u]),
                Step::Abs(u) => values[u].abs(),
                Step::Sign(u) => values[u].apply(Func::Sign),
                Step::Floor(u) => values[u].apply(Func::Floor),
                Step::Max { left, right, gap } => match values[gap].sign() {
                    Some(sign) => values[if sign.is_ge() { left } else { right }].clone(),
                    None => values[left].max(&values[right]),
                },
            }));
        }
        values
    }

    pub fn value(&self, x: &Ball, branch: Option<&[Ball]>) -> Ball {
        self.continued(x, branch).swap_remove(self.steps.len() - 1)
    }

    /// The value at `x`, from `prec` bits up, once it is `good` or the precision has run out.
    pub fn value_until(
        &self,
        x: &Ball,
        branch: Option<&[Ball]>,
        prec: &mut u32,
        good: impl Fn(&Ball) -> bool,
    ) -> Ball {
        loop {
            let value = self.value(&x.with_prec(*prec), branch);
            if good(&value) || *prec >= self.prec {
                return value;
            }
            *prec = (*prec + *prec / 2).min(self.prec);
        }
    }

    /// The first step that certainly has no real value, given the `values` of all.
    pub fn first_not_real(&self, values: &[Ball]) -> Option<usize> {
        let fails = |step: &Step| matches!(*step, Step::Pow(u, _) | Step::Call(Smooth::Log, u) if values[u].is_negative());
        self.steps.iter().position(fails)
    }

    /// The error for a `step` that has no real value at `place`.
    pub fn not_real(&self, step: usize, place: &str) -> Error {
        Error::new(ErrorKind::NotReal, format!("the integrand is not real {place}"))
            .at(self.origins[step].span())
            .within(self.integrand.text())
    }

    /// `x = 1.5`, for messages.
    pub fn place(&self, x: &Ball) -> String {
        format!("{} = {}", self.integrand.var(), shown(x))
    }
}

/// A base that is not negative, to any power.
pub(crate) fn power(base: &Ball, exponent: &Scalar) -> Ball {
    let fraction = exponent.exact().and_then(|q| Some((q.numer().to_i64()?, q.denom().to_u32()?)));
    match fraction {
        Some((n, 1)) => base.powi(n),
        Some((1, 2)) => base.sqrt(),
        Some((n, 2)) => base.sqrt().powi(n),
        Some((n, 4)) => base.sqrt().sqrt().powi(n),
        _ if base.is_zero() && exponent.to_f64() > 0.0 => base.clone(),
        _ => base.pow(&exponent.to_ball(base.prec())),
    }
}
