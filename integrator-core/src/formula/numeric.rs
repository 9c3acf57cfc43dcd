//! The numeric formula: groups of poles by either method, then their real terms, all in balls and
//! at doubling precision until every number has the digits to be printed.

use super::budget::Budget;
use super::exact::atan_of;
use super::group::{Group, Kind, Part};
use super::lrt::Lrt;
use super::poles::{Pole, poles, working_bits};
use super::reduce::Reduced;
use super::rounding::Rounding;
use super::trace::Trace;
use super::{Form, Method, Reduction, pfd};
use crate::algebra::poly::{Poly, Scalar};
use crate::number::{bits_for_digits, refine};
use crate::print::Term;
use crate::rational::{Algebra, Antiderivative};
use crate::{Error, ErrorKind, Integrand, Result, limits};

/// The formula before its numbers are rounded.
pub(super) struct Solution {
    pub var: String,
    pub algebra: Algebra,
    pub reduced: Reduced,
    pub poles: Vec<Pole>,
    /// The logarithms, then the arctangents.
    pub parts: Vec<Part>,
    /// The working precision.
    pub bits: u32,
    groups: Vec<Group>,
}

/// What is kept from one precision to the next.
pub(super) struct Solver<'a> {
    g: Antiderivative,
    form: Form,
    method: Method,
    reduction: Reduction,
    trace: Trace<'a>,
    budget: Budget,
    reduced: Option<Reduced>,
    lrt: Option<Lrt>,
}

impl<'a> Solver<'a> {
    pub fn new(
        f: &Integrand,
        form: Form,
        method: Method,
        reduction: Reduction,
        trace: Trace<'a>,
    ) -> Result<Self> {
        let (g, budget) = (Antiderivative::with_bits(f, 64)?, Budget::default());
        Ok(Solver { g, form, method, reduction, trace, budget, reduced: None, lrt: None })
    }

    /// The formula with every number good for `digits` digits.
    pub fn solve(&mut self, digits: usize) -> Result<Solution> {
        let wanted = f64::from(bits_for_digits(digits) + 32);
        let (poles, limit) = (self.g.roots().len(), limits::POLYNOMIAL_BITS);
        if poles as f64 * wanted > limit as f64 {
            return Err(Error::limit(format!(
                "{poles} poles to {digits} digits are more than {limit} bits"
            ))
            .with_help("ask for fewer digits"));
        }
        refine(working_bits(&self.g, digits), |bits| {
            self.g.refine_bits(bits)?;
            match self.attempt(bits, wanted) {
                Err(e) if e.kind() == ErrorKind::Accuracy && !self.g.algebra().f.is_exact() => {
                    Ok(None)
                }
                result => result,
            }
        })
    }

    fn attempt(&mut self, bits: u32, wanted: f64) -> Result<Option<Solution>> {
        let (algebra, trace) = (self.g.algebra(), self.trace);
        if !algebra.f.is_exact() {
            (self.reduced, self.lrt) = (None, None);
        }
        let reduced = match &mut self.reduced {
            Some(reduced) => reduced,
            unset => unset.insert(Reduced::new(algebra, self.reduction, &mut self.budget, trace)?),
        };
        let is_sharp = reduced.accuracy() >= f64::from(bits);
        let Some(poles) = poles(&self.g, reduced.h.degree(), bits).filter(|_| is_sharp) else {
            return Ok(None);
        };
        let mut groups = match (self.form, self.method) {
            (Form::Complex, _) => pfd::separate(&poles),
            (_, Method::Pfd) => pfd::merged(&poles),
            (_, Method::Lrt) => {
                if self.lrt.is_none() {
                    self.lrt = Lrt::new(reduced, bits, &mut self.budget, trace)?;
                }
                let Some(lrt) = &mut self.lrt else { return Ok(None) };
                lrt.groups(&poles, bits)?
            }
        };
        let covered = |group: &Group| group.a.degree() * if group.b.is_zero() { 1 } else { 2 };
        let is_whole = groups.iter().map(covered).sum::<usize>() == reduced.h.degree();
        if !is_whole || groups.iter().any(|group| group.accuracy() < wanted) {
            return Ok(None);
        }
        let short = working_bits(&self.g, 0);
        groups = groups
            .into_iter()
            .map(|group| group.recognised(reduced, short).unwrap_or(group))
            .collect();
        groups.sort_by(Group::order);
        let mut parts = Vec::new();
        for group in &groups {
            parts.extend(group.parts()?);
        }
        if parts.iter().any(|part| part.argument.accuracy() < wanted) {
            return Ok(None);
        }
        parts.sort_by_key(|part| part.kind == Kind::Atan);
        trace.say(|| {
            format!(
                "roots certified to {bits} bits: {} poles, {} of them real",
                poles.len(),
                self.g.real_roots()
            )
        });
        groups.iter().for_each(|group| trace.say(|| describe(group, trace.var)));
        Ok(Some(Solution {
            var: trace.var.into(),
            algebra: algebra.clone(),
            reduced: reduced.clone(),
            poles,
            parts,
            bits,
            groups,
        }))
    }
}

fn describe(group: &Group, var: &str) -> String {
    let log = complex_log(group, 1, Trace::ROUNDING, &Term::symbol(var));
    format!("logarithm: {log}{}", if group.b.is_zero() { "" } else { ", and its conjugate" })
}

impl Solution {
    pub fn term(&self, form: Form, rounding: Rounding) -> Term {
        let x = Term::symbol(&self.var);
        let mut terms = vec![self.reduced.term(rounding, &x)];
        if form == Form::Complex {
            for group in &self.groups {
                terms.push(complex_log(group, 1, rounding, &x));
                terms.extend((!group.b.is_zero()).then(|| complex_log(group, -1, rounding, &x)));
            }
        } else {
            terms.extend(self.parts.iter().map(|part| real_term(part, rounding, &x)));
        }
        Term::sum(terms)
    }
}

fn real_term(Part { kind, weight, argument }: &Part, rounding: Rounding, x: &Term) -> Term {
    let function = match (kind, argument.exact()) {
        (Kind::Log, _) => rounding.up_to_scale(argument, x).1.log(),
        (Kind::LogAbs, _) => rounding.up_to_scale(argument, x).1.abs().log(),
        (Kind::Atan, Some(argument)) => atan_of(&argument, Term::number(1), x),
        (Kind::Atan, None) => rounding.polynomial(argument, x).atan(),
    };
    rounding.number(weight) * function
}

/// The logarithm of a group, or with `sign` -1 its conjugate.
fn complex_log(group: &Group, sign: i32, rounding: Rounding, x: &Term) -> Term {
    let unit = if *x == Term::symbol("i") { Term::number(-1).sqrt() } else { Term::ImaginaryUnit };
    let join = |re: &Poly<Scalar>, im: &Poly<Scalar>| {
        let i = Term::number(sign) * unit.clone();
        rounding.polynomial(re, x) + rounding.polynomial(im, x) * i
    };
    let (re, im) = group.residue.clone();
    join(&Poly::constant(re), &Poly::constant(im)) * join(&group.a, &group.b).log()
}
