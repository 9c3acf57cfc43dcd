//! Geddes's transformations of a singular end into an analytic integrand.
//!
//! If f less a few singular terms is analytic in a root of the variable, those terms are subtracted
//! and integrated exactly, and the rest goes to Clenshaw-Curtis in that root. With no such terms
//! and the first root, this is how a removable singularity, a kink or a tail in 1/x is integrated.

use super::Halt;
use super::adaptive::Pass;
use super::clenshaw::level_for;
use super::end::SingularEnd;
use crate::algebra::poly::Scalar;
use crate::number::{Ball, Mag};
use crate::series::{Monomial, Series, Term, integrate_terms};

/// The highest root of the variable that is worth taking.
const MOST_SHEETS: u32 = 6;

impl SingularEnd {
    /// Finishes by subtracting the singular terms and changing the variable to t = X^(-1/n), if
    /// that leaves an analytic integrand. The series bounds it on a disc twice as wide as the range.
    pub fn transform(
        &mut self,
        pass: &mut Pass<'_>,
        series: &Series,
        tolerance: Mag,
    ) -> Result<bool, Halt> {
        let Some(n) = analytic_root(series) else { return Ok(false) };
        let (program, stride) = (pass.program, i64::from(n));
        let is_regular = |term: &Term| {
            term.monomial.sheets().is_some_and(|m| n % m == 0) && term.monomial.trend().is_lt()
        };
        let (terms, singular): (Vec<_>, Vec<_>) =
            series.terms.iter().cloned().partition(is_regular);
        let root = Monomial::logarithm(0, Scalar::Exact((1, n).into()));
        let regular = Series { terms, rest: series.rest.clone() }.shifted(&root);
        let zone = program.zone(self.k, self.order);
        let half = Monomial::one()
            .div(&root)
            .at(&Ball::from_i64(1, program.prec).mul_pow2(self.k as i32))
            .mul_pow2(-2);
        let factor = half.mul_i64(stride);
        let rule = level_for(zone.most(&regular) * factor.mag(), 3.0, tolerance);
        let Some((level, error)) = rule.filter(|&(level, _)| level <= pass.highest_level(0)) else {
            return Ok(false);
        };
        let direct =
            integrate_terms(&program.meter, &singular, self.k + stride, tolerance, pass.bits + 64);
        if direct.rad() > tolerance.mul_pow2(12) {
            return Ok(false);
        }
        let at_zero = regular.terms.first().filter(|term| term.monomial.trend().is_eq());
        let mut prec = (pass.bits + 24 + self.side.depth(self.k)).min(program.prec);
        let (value, size) = pass.quadrature(level, |node| {
            let t = &half * &(node + &Ball::from_i64(1, 8));
            if t.is_zero() {
                return Ok(at_zero.map_or(t, |term| &term.coefficient * &factor));
            }
            let (large, weight) = (t.powi(-stride), &factor / &t);
            let slope = if self.side.point.is_some() { &weight / &large } else { &weight * &large };
            let whole = program.sample(&self.side.x(&large), None, &slope, tolerance, &mut prec)?;
            Ok(singular.iter().fold(whole, |value, term| {
                &value - &(&term.at(&large.with_prec(prec + 16)) * &weight)
            }))
        })?;
        pass.accept(&(&value + &direct).widened(error), size.max(direct.least()));
        self.shrink(pass, stride)?;
        self.report(pass, || {
            let mut steps = Vec::new();
            steps.extend(self.side.point.is_none().then(|| "variable inverted".to_string()));
            let spelled =
                |term: &Term| self.side.spell(program, &term.monomial.div(&self.side.jacobian()));
            steps.extend(
                singular.iter().map(|term| format!("term in {} subtracted", spelled(term))),
            );
            steps.extend((n > 1).then(|| format!("variable changed to its root of degree {n}")));
            steps.push(format!("Clenshaw-Curtis, {} nodes", (1 << level) + 1));
            steps.join("; ")
        });
        Ok(true)
    }
}

/// The n for which the rest of `series`, times X^(1/n), is analytic in X^(-1/n) and vanishes at 0.
pub(crate) fn analytic_root(series: &Series) -> Option<u32> {
    let rest = series.rest.as_ref()?;
    let n = rest.sheets.filter(|&n| n <= MOST_SHEETS)?;
    let vanishes =
        rest.monomial.mul(&Monomial::logarithm(0, Scalar::Exact((1, n).into()))).trend().is_lt();
    (vanishes
        && series.terms.iter().all(|term| !term.oscillates() && !term.monomial.is_exponential()))
    .then_some(n)
}
