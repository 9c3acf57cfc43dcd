//! The form for a rational integrand with run-time parameters: its factors as small programs, from
//! which the runtime finds roots and grades Gauss-Legendre panels. Before those comes a closed
//! form, if the factors of the denominator allow one.

mod emit;
mod fraction;
mod grading;
mod partial_fractions;

use fpint_core::expr::Expr;
use fpint_core::rational::RationalFn;
use fpint_core::{Result, limits};
use fpint_runtime::v1::params::{Factor, Grading, Op, Wide};

use crate::forms::program::Assembler;
use crate::request::Request;
use fraction::{Fraction, Power, total_degree_too_high};
use partial_fractions::PartialFractions;
pub(crate) use partial_fractions::{ClosedGradient, ClosedJacobian};

pub(crate) struct ParametricPlan {
    params: usize,
    /// Those of the denominator come first.
    factors: Vec<Factor>,
    ops: Vec<Op>,
    constants: Vec<Wide>,
    grading: Grading,
    domain: [f64; 2],
    /// Numbers in any stack, or in all factors together.
    room: usize,
    closed: Option<PartialFractions>,
}

impl ParametricPlan {
    pub fn has_closed_form(&self) -> bool {
        self.closed.is_some()
    }

    pub fn new(request: &Request) -> Result<ParametricPlan> {
        let names = request.integrand.params();
        let fraction = Fraction::new(request.integrand.expr())?;
        let mut powers = fraction.factors.clone();
        powers.sort_by_key(|factor| factor.power >= 0);
        if fraction.gain != Expr::number(1) {
            powers.push(Power { base: fraction.gain.clone(), power: 1, divides: false });
        }

        let mut assembler = Assembler::new(names);
        assembler.divisors = powers.iter().filter(|f| f.divides).map(|f| f.base.clone()).collect();
        let (mut factors, mut degrees, mut repeats) = (Vec::new(), [0, 0], 0);
        let mut ops = Vec::new();
        for Power { base, power, divides } in powers {
            let length = usize::from(assembler.polynomial(&base)?);
            if divides && !base.has_params() {
                // Refuses a divisor that is zero whatever the parameters are.
                RationalFn::at_precision(&(Expr::number(1) / base), 256)?;
            }
            let times = power.unsigned_abs() as usize;
            degrees[usize::from(power < 0)] += times * (length - 1);
            repeats += if length > 1 { times } else { 0 };
            let first = ops.len();
            ops.extend(assembler.finish());
            factors.push(Factor { ops: [first, ops.len()], length, power, divides });
        }
        let [zeros, poles] = degrees;
        if zeros + poles > limits::PARAMETRIC_DEGREE {
            return Err(total_degree_too_high());
        }
        let domain = request.domain().doubles();
        let used = factors.iter().filter(|factor| factor.power != 0);
        Ok(ParametricPlan {
            params: names.len(),
            room: assembler.room.max(used.map(|factor| factor.length).sum()),
            factors,
            ops,
            constants: assembler.constants,
            grading: grading::grading(zeros, poles, repeats),
            domain,
            closed: PartialFractions::new(request.integrand.expr(), names, domain),
        })
    }
}
