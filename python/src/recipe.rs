//! An integrand and its options, as `fpint._recipe.Recipe` holds them.

use fpint_cli::family::{Family, Request, Values};
use fpint_codegen::Builder;
use fpint_core::{Data, Integrand, Limit, Result};
use pyo3::FromPyObject;

use crate::rows::Rows;

#[derive(Clone, FromPyObject)]
pub struct Recipe {
    text: String,
    var: Option<String>,
    /// As the text spells them.
    pub params: Vec<String>,
    /// The same as the caller knows them, for keyword arguments.
    pub keywords: Vec<String>,
    data: Vec<(String, Rows)>,
    name: String,
    domain: Option<String>,
    form: String,
    tolerance: Option<f64>,
    gradient: bool,
}

impl Recipe {
    fn data(&self) -> Result<Vec<(String, Data)>> {
        self.data.iter().map(|(name, rows)| Ok((name.clone(), rows.data()?))).collect()
    }

    pub fn integrand(&self) -> Result<Integrand> {
        let params: Vec<&str> = self.params.iter().map(String::as_str).collect();
        Integrand::parse_with_data(&self.text, self.var.as_deref(), &params, &self.data()?)
    }

    pub fn builder(&self) -> Result<Builder> {
        let builder =
            Builder::new(&self.text).name(&self.name).params(&self.params).gradient(self.gradient);
        let builder = self.var.iter().fold(builder.form(self.form.parse()?), Builder::var);
        let builder = self.domain.iter().fold(builder, Builder::domain);
        let builder = self.data()?.into_iter().fold(builder, |b, (name, data)| b.data(name, data));
        Ok(self.tolerance.into_iter().fold(builder, Builder::tolerance))
    }

    /// The evaluator on trial over `range`, at these values of its parameters.
    pub fn family(&self, range: &[Limit; 2], values: &[String]) -> Result<Family> {
        let pairs = self.params.iter().zip(values);
        let values = pairs.map(|(name, text)| Ok((name.as_str(), Values::parse(text)?)));
        Family::new(&Request {
            f: &self.text,
            var: self.var.as_deref(),
            params: &self.params,
            data: &self.data()?,
            values: &values.collect::<Result<Vec<_>>>()?,
            domain: self.domain.as_deref(),
            range: Some(range),
            form: self.form.parse()?,
            tolerance: self.tolerance,
        })
    }
}
