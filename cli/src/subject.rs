//! An evaluator on trial at one set of its parameters, beside the multiprecision integral that judges it.

use fpint_codegen::Kernel;
use fpint_core::{Ball, Constant, ErrorKind, Integral, Integrand, Limit, Result, Value};

use crate::family::Family;
use crate::periods::Periods;
use crate::survey::Survey;

/// Between these sizes of the integral of |f|, an evaluator promises its accuracy.
const PROMISED_SIZES: std::ops::Range<f64> = 1e-290..1e290;

/// With run-time parameters, a limit may be so many ulps past a point where f stops being real.
const SLACK_ULPS: usize = 4;

pub(crate) struct Subject<'a> {
    pub family: &'a Family,
    /// The parameters, in the evaluator's order.
    pub values: Vec<f64>,
    /// With the parameters at exactly those doubles.
    pub integrand: Integrand,
    pub survey: Survey,
    periods: Option<Periods>,
}

/// What multiprecision says of one interval.
pub(crate) enum Truth {
    /// The integral, and that of |f|.
    Finite(Ball, f64),
    /// It diverges, or f is not real.
    None,
    /// It could not be found, or is too large or too small for any promise to hold.
    Unknown,
}

impl<'a> Subject<'a> {
    /// An error if the integrand is undefined at these values.
    pub fn new(family: &'a Family, values: &[f64]) -> Result<Self> {
        let integrand = bound(&family.integrand, values)?;
        let domain = family.evaluator.domain();
        let periods = values.is_empty().then(|| Periods::new(&integrand, domain)).flatten();
        let few = periods.as_ref().and_then(|periods| periods.few(domain));
        let survey = Survey::new(&integrand, few.as_ref().or(family.domain.as_ref()));
        Ok(Subject { family, values: values.into(), integrand, survey, periods })
    }

    pub fn kernel(&self) -> Result<Box<dyn Kernel + 'a>> {
        self.family.evaluator.bind(&self.values)
    }

    /// The integral of |f|, to a few digits, if multiprecision finds it.
    pub fn magnitude(&self, a: f64, b: f64) -> Option<f64> {
        Some(reference(&self.integrand.modulus(), a, b, 4).ok()?.to_f64().abs())
    }

    /// Only a few digits of the integral of |f| matter, so that is taken from the evaluator, as
    /// the sum over the parts between the zeros of f; a table's parts are each right to 4 eps.
    pub fn truth(&self, kernel: &dyn Kernel, a: f64, b: f64) -> Truth {
        let (low, high) = (a.min(b), a.max(b));
        let is_within_slack = || {
            let inward = |(low, high): (f64, f64), _| {
                let step = |x: f64, next: f64| if x.is_finite() { next } else { x };
                (step(low, low.next_up()), step(high, high.next_down()))
            };
            let (low, high) = (0..SLACK_ULPS).fold((low, high), inward);
            low >= high || reference(&self.integrand, low, high, 2).is_ok()
        };
        // The double nearest an end of the domain counts as inside it.
        let (first, last) = self.family.evaluator.domain();
        let has_slack = !self.values.is_empty() || low == first || high == last;
        let found = match self.periods.as_ref().filter(|_| a.is_finite() && b.is_finite()) {
            Some(periods) => periods.reference(&self.integrand, a, b),
            None => reference(&self.integrand, a, b, 22).map(|value| (value.ball().clone(), 0.0)),
        };
        let (value, weight) = match found {
            Ok(found) => found,
            Err(error) => {
                return match error.kind() {
                    ErrorKind::NotReal if has_slack && is_within_slack() => Truth::Unknown,
                    ErrorKind::Diverges | ErrorKind::NotReal => Truth::None,
                    _ => Truth::Unknown,
                };
            }
        };
        let inside = self.survey.places.iter().copied().filter(|&x| low < x && x < high);
        let cuts: Vec<f64> = [low].into_iter().chain(inside).chain([high]).collect();
        let part = |ends: &[f64]| {
            let found = kernel.checked(ends[0], ends[1]);
            Some(found.value.abs() - found.error).filter(|x| x.is_finite()).unwrap_or(0.0).max(0.0)
        };
        let scale = cuts.windows(2).map(part).sum::<f64>().max(value.to_f64().abs()).max(weight);
        match PROMISED_SIZES.contains(&scale) {
            true => Truth::Finite(value, scale),
            false => Truth::Unknown,
        }
    }
}

fn bound(f: &Integrand, values: &[f64]) -> Result<Integrand> {
    let exact =
        f.params().iter().zip(values).map(|(name, &x)| Ok((&**name, Constant::from_f64(x)?)));
    f.bind(&exact.collect::<Result<Vec<_>>>()?)
}

fn reference(f: &Integrand, a: f64, b: f64, digits: usize) -> Result<Value> {
    Integral::new(f, Limit::from_f64(a)?, Limit::from_f64(b)?).digits(digits).evaluate()
}

/// `found - truth`; infinite unless `found` is finite.
pub(crate) fn error(found: f64, truth: &Ball) -> f64 {
    match found.is_finite() {
        true => (&Ball::from_f64(found, truth.prec().max(128)) - truth).to_f64(),
        false => f64::INFINITY,
    }
}
