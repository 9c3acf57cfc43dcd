//! An integrand as a straight-line program over a few primitives.
//!
//! Every kind of arithmetic in this module runs the same program: balls here, then intervals,
//! discs, Taylor series and generalised series. The program also keeps the account of their work.

use std::rc::Rc;

use super::compile::{Compiled, compile};
use super::shown;
use super::small::Small;
use crate::algebra::poly::Scalar;
use crate::budget::Meter;
use crate::expr::{Expr, Func};
use crate::functions::{Analytic, Outline, Singular, select};
use crate::number::{Ball, free_caches_on_exit};
use crate::series::{Zone, power};
use crate::{Error, ErrorKind, Integrand, Result, limits};

/// Up to this precision a run has its plain cost, unless many digits were asked for.
pub(crate) const PLAIN_PRECISION: u32 = 256;

/// A precision is long beyond this many times the plain one. Only cancellation leads there, and
/// costs that are otherwise too small to count then take over.
const LONG: f64 = 8.0;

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
    /// An index into the functions, and the operand.
    Call(usize, usize),
    Abs(usize),
    Sign(usize),
    Floor(usize),
    /// `gap` is `left - right`.
    Max {
        left: usize,
        right: usize,
        gap: usize,
    },
    /// `above` where `guard` is positive, and else `below`.
    Select {
        guard: usize,
        above: usize,
        below: usize,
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
    pub functions: Vec<Rc<dyn Analytic>>,
    /// The precision of constants, singular points and series: the most that any value can have.
    pub prec: u32,
    pub integrand: Integrand,
    /// For each step, a sharper way to it where it is small.
    pub(super) small: Vec<Option<Small>>,
    /// The part of the text that each step comes from.
    origins: Vec<Expr>,
    /// In the unit of [`limits::GENERAL_WORK`].
    pub meter: Meter,
    /// The cost of one run, and the precision up to which it is no more.
    cost: f64,
    plain_prec: u32,
    /// The part of it for the costly functions. MPFR sums series for those, which lengthen with the
    /// precision.
    series_cost: f64,
}

impl Program {
    /// The limit on work grows with `plain_prec`, as the nodes of a rule do with the digits.
    pub fn new(integrand: &Integrand, prec: u32, plain_prec: u32) -> Result<Program> {
        free_caches_on_exit();
        let Compiled { steps, constants, functions, origins, small } = (integrand.expr().reduced())
            .and_then(|expr| compile(&expr.stabilised(), prec))
            .map_err(|error| error.within(integrand.text()))?;
        let cost = |step: &Step| match *step {
            Step::Call(function, _) => functions[function].outline().cost,
            Step::Pow(..) => 20.0,
            _ => 1.0,
        };
        let series_cost = steps.iter().map(cost).filter(|&cost| cost > 100.0).sum();
        let cost = 4.0 + steps.iter().map(cost).sum::<f64>();
        let meter =
            Meter::new(limits::GENERAL_WORK * u64::from(plain_prec) / u64::from(PLAIN_PRECISION));
        let integrand = integrand.clone();
        Ok(Program {
            steps,
            constants,
            functions,
            prec,
            integrand,
            origins,
            small,
            meter,
            cost,
            plain_prec,
            series_cost,
        })
    }

    /// Records the work of some runs at `prec` bits.
    pub fn spend(&self, runs: u32, prec: u32) {
        let ratio = (f64::from(prec) / f64::from(self.plain_prec)).max(1.0);
        let cost = self.cost + self.series_cost * 3.0 * (ratio - LONG).max(0.0);
        self.meter.spend(f64::from(runs) * cost * ratio.powf(1.5));
    }

    /// How much more a product costs at `prec` bits. Until a number is many words long, the calls
    /// outweigh the arithmetic.
    pub fn product_weight(&self, prec: u32) -> f64 {
        (f64::from(prec) / f64::from(self.plain_prec) / LONG).max(1.0).powf(1.5)
    }

    /// All X from 2^`start` on, with series of `order` terms.
    pub fn zone(&self, start: i64, order: usize) -> Zone<'_> {
        Zone {
            prec: self.prec,
            meter: &self.meter,
            weight: self.product_weight(self.prec),
            start,
            order,
            can_lengthen: false,
        }
    }

    /// For a call, the outline of its function and its operand.
    pub fn call(&self, step: Step) -> Option<(Outline, usize)> {
        let Step::Call(function, u) = step else { return None };
        Some((self.functions[function].outline(), u))
    }

    /// The operand of a call that is `singular` in this way.
    pub fn operand_if(&self, step: Step, singular: Singular) -> Option<usize> {
        self.call(step).filter(|(outline, _)| outline.singular == singular).map(|(_, u)| u)
    }

    /// The operand of a step that is not real where that is negative.
    pub fn radicand(&self, step: Step) -> Option<usize> {
        if let Step::Pow(u, _) = step {
            Some(u)
        } else {
            self.operand_if(step, Singular::BranchAtZero)
        }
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
                Step::Select { guard, above, below } => {
                    Some(values[if *branch[guard].mid() > 0 { above } else { below }].clone())
                }
                _ => None,
            });
            let known = kept.or_else(|| self.small[i]?.value(&values));
            values.push(known.unwrap_or_else(|| match step {
                Step::Var => x.clone(),
                Step::Const(c) => self.constants[c].ball.with_prec(x.prec()),
                Step::Neg(u) => -&values[u],
                Step::Add(u, v) => &values[u] + &values[v],
                Step::Mul(u, v) => &values[u] * &values[v],
                Step::Powi(u, -1) => values[u].recip(),
                Step::Powi(u, 2) => values[u].square(),
                Step::Powi(u, n) => values[u].powi(n.into()),
                Step::Pow(u, c) => power(&values[u], &self.constants[c].scalar),
                Step::Call(function, u) => self.functions[function].at(&values[u]),
                Step::Abs(u) => values[u].abs(),
                Step::Sign(u) => values[u].apply(Func::Sign),
                Step::Floor(u) => values[u].floor(),
                Step::Max { left, right, gap } => match values[gap].sign() {
                    Some(sign) => values[if sign.is_ge() { left } else { right }].clone(),
                    None => values[left].max(&values[right]),
                },
                Step::Select { guard, above, below } => {
                    select(&values[guard], &values[above], &values[below])
                }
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
        let fails = |step: &Step| self.radicand(*step).is_some_and(|u| values[u].is_negative());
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
