//! An evaluator on trial, beside the multiprecision integral that judges it.

use fpint_codegen::{Builder, Evaluator, Form, Kernel};
use fpint_core::{Ball, Constant, Error, ErrorKind, Integral, Integrand, Limit, Result};

use crate::survey::Survey;

/// Between these sizes of the integral of |f|, an evaluator promises its accuracy.
const PROMISED_SIZES: std::ops::Range<f64> = 1e-290..1e290;

pub struct Request<'a> {
    pub f: &'a str,
    pub var: Option<&'a str>,
    /// Run-time parameters that are declared apart from their values.
    pub params: &'a [String],
    pub values: &'a [(&'a str, Constant)],
    pub domain: Option<&'a str>,
    /// The domain of an integrand that is not rational, if none is given.
    pub range: Option<&'a [Limit; 2]>,
    pub form: Form,
}

pub struct Subject {
    pub(crate) evaluator: Evaluator,
    /// The parameters, in the evaluator's order.
    values: Vec<f64>,
    /// With the parameters at exactly those doubles.
    pub(crate) integrand: Integrand,
    pub(crate) survey: Survey,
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

impl Subject {
    pub fn new(request: &Request) -> Result<Subject> {
        let mut names: Vec<&str> = request.values.iter().map(|(name, _)| *name).collect();
        let declared = request.params.iter().map(|name| name.trim());
        names.extend(declared.filter(|name| request.values.iter().all(|(n, _)| n != name)));
        if let Some(name) = names.get(request.values.len()) {
            return Err(Error::input(format!("the parameter `{name}` has no value"))
                .with_help(format!("give it one: --param {name}=1")));
        }
        let values: Vec<f64> = request.values.iter().map(|(_, value)| value.to_f64()).collect();
        let exact = |(&name, &value)| Ok((name, Constant::from_f64(value)?));
        let exact = names.iter().zip(&values).map(exact).collect::<Result<Vec<_>>>()?;
        let general = Integrand::parse_with(request.f, request.var, &names)?;
        let integrand = general.bind(&exact)?;

        let range = request.range.filter(|_| !general.is_rational());
        let domain = request.domain.map(String::from).or(range.map(|[a, b]| format!("{a}..{b}")));
        let builder = Builder::new(request.f).var(general.var()).params(names).form(request.form);
        let evaluator = domain.iter().fold(builder, Builder::domain).generate()?;
        let survey = Survey::new(&integrand, domain.as_deref());
        Ok(Subject { evaluator, values, integrand, survey })
    }

    pub(crate) fn kernel(&self) -> Result<Box<dyn Kernel + '_>> {
        self.evaluator.bind(&self.values)
    }

    /// The integrand as typed, and the values of its parameters.
    pub(crate) fn title(&self) -> String {
        let f = self.integrand.text().split_whitespace().collect::<Vec<_>>().join(" ");
        let values = self.evaluator.params().iter().zip(&self.values);
        let values: String = values.map(|(name, value)| format!(", {name} = {value:?}")).collect();
        format!("f({}) = {f}{values}", self.integrand.var())
    }

    /// The error that the evaluator promises not to pass, in eps times the integral of |f|.
    pub(crate) fn promise(&self) -> Option<f64> {
        match self.evaluator.form_name() {
            "closed" | "quadrature" => None,
            _ if self.values.is_empty() => Some(4.0),
            _ => Some(256.0),
        }
    }

    /// Only a few digits of the integral of |f| matter, so that is taken from the evaluator, as
    /// the sum over the parts between the zeros of f; a table's parts are each right to 4 eps.
    pub(crate) fn truth(&self, kernel: &dyn Kernel, a: f64, b: f64) -> Truth {
        let reference = |a: f64, b: f64, digits: usize| {
            let (a, b) = (Limit::from_f64(a)?, Limit::from_f64(b)?);
            Integral::new(&self.integrand, a, b).digits(digits).evaluate()
        };
        let value = match reference(a, b, 22) {
            Ok(value) => value,
            Err(e) if matches!(e.kind(), ErrorKind::Diverges | ErrorKind::NotReal) => {
                return Truth::None;
            }
            Err(_) => return Truth::Unknown,
        };
        let (low, high) = (a.min(b), a.max(b));
        let inside = self.survey.places.iter().copied().filter(|&x| low < x && x < high);
        let cuts: Vec<f64> = [low].into_iter().chain(inside).chain([high]).collect();
        let part = |ends: &[f64]| {
            let found = kernel.checked(ends[0], ends[1]);
            (found.value.abs() - found.error).max(0.0)
        };
        let scale = cuts.windows(2).map(part).sum::<f64>().max(value.to_f64().abs());
        match PROMISED_SIZES.contains(&scale) {
            true => Truth::Finite(value.ball().clone(), scale),
            false => Truth::Unknown,
        }
    }
}

/// `found - truth`; infinite unless `found` is finite.
pub(crate) fn error(found: f64, truth: &Ball) -> f64 {
    match found.is_finite() {
        true => (&Ball::from_f64(found, truth.prec().max(128)) - truth).to_f64(),
        false => f64::INFINITY,
    }
}
