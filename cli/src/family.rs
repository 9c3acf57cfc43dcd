//! An evaluator to be tried, and the values over which its parameters may range.

use fastrand::Rng;
use fpint_codegen::{Builder, Evaluator, Form};
use fpint_core::{Constant, Data, Error, Integrand, Limit, Result};

pub struct Request<'a> {
    pub f: &'a str,
    pub var: Option<&'a str>,
    /// Run-time parameters that are declared apart from their values.
    pub params: &'a [String],
    pub values: &'a [(&'a str, Values)],
    pub data: &'a [(String, Data)],
    pub domain: Option<&'a str>,
    /// The domain of an integrand that is not rational, if none is given.
    pub range: Option<&'a [Limit; 2]>,
    pub form: Form,
    pub tolerance: Option<f64>,
}

/// The least and the greatest value of a parameter, which may be the same.
#[derive(Clone, Copy, Debug)]
pub struct Values(f64, f64);

impl Values {
    /// A constant, or a range `A..B`.
    pub fn parse(text: &str) -> Result<Values> {
        if !text.contains("..") {
            let value = Constant::parse(text)?.to_f64();
            return Constant::from_f64(value).map(|_| Values(value, value));
        }
        let [low, high] = Limit::parse_range(text)?.map(|end| end.to_f64());
        if low.is_finite() && high.is_finite() && low <= high {
            return Ok(Values(low, high));
        }
        Err(Error::input(format!("a parameter cannot range over `{}`", text.escape_debug()))
            .with_help("give two finite ends, the lower first, as in 1e-3..1e3"))
    }

    fn varies(self) -> bool {
        self.0 < self.1
    }

    /// The value that has `share` of the range below it: in the logarithm, if the ends have one
    /// sign and are a decade or more apart.
    fn at(self, share: f64) -> f64 {
        let Values(low, high) = self;
        let mix = |low: f64, high: f64| low * (1.0 - share) + high * share;
        let value = match share {
            0.0 => low,
            1.0 => high,
            _ if low > 0.0 && high >= 10.0 * low => mix(low.ln(), high.ln()).exp(),
            _ if high < 0.0 && low <= 10.0 * high => -mix((-low).ln(), (-high).ln()).exp(),
            _ => mix(low, high),
        };
        value.clamp(low, high)
    }
}

pub struct Family {
    pub(crate) evaluator: Evaluator,
    /// With its parameters free.
    pub(crate) integrand: Integrand,
    pub(crate) domain: Option<[Limit; 2]>,
    /// In the evaluator's order.
    values: Vec<Values>,
}

impl Family {
    pub fn new(request: &Request) -> Result<Family> {
        let (names, values): (Vec<&str>, Vec<Values>) = request.values.iter().copied().unzip();
        if let Some(name) = request.params.iter().map(|n| n.trim()).find(|n| !names.contains(n)) {
            return Err(Error::input(format!("the parameter `{name}` has no value"))
                .with_help(format!("give it one: --param {name}=1")));
        }
        let integrand = Integrand::parse_with_data(request.f, request.var, &names, request.data)?;
        let range = request.range.filter(|_| !integrand.is_rational());
        let text = request.domain.map(String::from).or(range.map(|[a, b]| format!("{a}..{b}")));
        let builder = Builder::new(request.f).var(integrand.var()).params(names).form(request.form);
        let builder = request.tolerance.into_iter().fold(builder, Builder::tolerance);
        let builder =
            request.data.iter().fold(builder, |b, (name, data)| b.data(name, data.clone()));
        let evaluator = text.iter().fold(builder, Builder::domain).generate()?;
        let domain = text.as_deref().map(Limit::parse_range).transpose()?;
        Ok(Family { evaluator, integrand, domain, values })
    }

    pub(crate) fn varies(&self) -> bool {
        self.values.iter().any(|values| values.varies())
    }

    /// Values for all the parameters, `count` times if any varies. Of three or more sets, the first
    /// two are the lower ends and the upper ones. The rest are a Latin hypercube: each parameter
    /// falls once in each of so many equal parts of its range.
    pub(crate) fn sets(&self, count: usize, random: &mut Rng) -> Vec<Vec<f64>> {
        let count = if self.varies() { count } else { 1 };
        let ends: &[f64] = if count > 2 { &[0.0, 1.0] } else { &[] };
        let mut sets = vec![Vec::new(); count];
        for values in &self.values {
            let parts = count - ends.len();
            let share = |part| (part as f64 + random.f64()) / parts as f64;
            let mut shares: Vec<f64> = (0..parts).map(share).collect();
            random.shuffle(&mut shares);
            for (set, &share) in sets.iter_mut().zip(ends.iter().chain(&shares)) {
                set.push(values.at(share));
            }
        }
        sets
    }

    /// The integrand as typed, and the values of its parameters.
    pub(crate) fn title(&self) -> String {
        let f = Integrand::one_line(self.integrand.text())
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let spell = |(name, &values @ Values(low, high)): (&String, &Values)| match values.varies()
        {
            true => format!(", {name} = {low:?}..{high:?}"),
            false => format!(", {name} = {low:?}"),
        };
        let values: String = self.evaluator.params().iter().zip(&self.values).map(spell).collect();
        format!("f({}) = {f}{values}", self.integrand.var())
    }

    /// Those of `values` that vary, as ` at p = 1.0, q = 2.0`.
    pub(crate) fn at(&self, values: &[f64]) -> String {
        let all = self.evaluator.params().iter().zip(values).zip(&self.values);
        let varied = all.filter(|(_, range)| range.varies());
        let spelt: Vec<_> =
            varied.map(|((name, value), _)| format!("{name} = {value:?}")).collect();
        if spelt.is_empty() { String::new() } else { format!(" at {}", spelt.join(", ")) }
    }

    /// The error that the evaluator promises not to pass, in eps times the integral of |f|.
    pub(crate) fn promise(&self) -> Option<f64> {
        self.evaluator.tolerance().map(|tolerance| tolerance / f64::EPSILON)
    }
}

/// A promise, given in eps, as the manual states it.
pub(crate) fn spelt(promise: f64) -> String {
    match promise.fract() == 0.0 && promise < 1e3 {
        true => format!("{promise} eps"),
        false => format!("{:e} ({promise:.0} eps)", promise * f64::EPSILON),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_cover_each_decade_or_each_part() {
        let values = [("s", "1e-4..1e4"), ("k", "-1e9..-10"), ("m", "-4..4"), ("c", "1/4")];
        let values = values.map(|(name, text)| (name, Values::parse(text).unwrap()));
        let (f, form) = ("s*x + k + m + c", Form::Auto);
        let request = Request {
            f,
            var: None,
            params: &[],
            values: &values,
            data: &[],
            domain: None,
            range: None,
            form,
            tolerance: None,
        };
        let sets = Family::new(&request).unwrap().sets(10, &mut Rng::with_seed(1));
        assert_eq!(sets[..2], [[1e-4, -1e9, -4.0, 0.25], [1e4, -10.0, 4.0, 0.25]]);
        let parts = |part: fn(&Vec<f64>) -> f64| {
            let mut parts: Vec<i32> =
                sets[2..].iter().map(|set| part(set).floor() as i32).collect();
            parts.sort_unstable();
            parts
        };
        let eight: Vec<i32> = (-4..4).collect();
        assert_eq!(parts(|set| set[0].log10()), eight);
        assert_eq!(parts(|set| (-set[1]).log10() - 5.0), eight);
        assert_eq!(parts(|set| set[2]), eight);
        assert!(sets.iter().all(|set| set[3] == 0.25));
    }
}
