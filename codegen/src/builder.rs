//! The options of an evaluator, and the one pipeline from them to its plan.

use fpint_core::{Constant, Data, Integrand, Result};

use crate::Evaluator;
use crate::plan::{self, Plan};
use crate::request::{Domain, Form, Request, check_tolerance};
use crate::targets::interface::{self, Interface};

/// An integrand and the options of its evaluator. Nothing is checked until
/// [`generate`](Self::generate).
///
/// In `build.rs`:
///
/// ```no_run
/// # mod fpint { pub use fpint_codegen as build; }
/// use fpint::build::{Builder, Result};
///
/// fn main() -> Result<()> {
///     Builder::new("1/(x^5+x+3)").name("quintic").domain("0..inf").generate()?.compile()
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    integrand: String,
    name: String,
    var: Option<String>,
    params: Vec<String>,
    data: Vec<(String, Data)>,
    domain: Option<String>,
    form: Form,
    tolerance: Option<f64>,
    gradient: bool,
}

impl Builder {
    /// Starts from the text of an integrand.
    pub fn new(integrand: impl Into<String>) -> Builder {
        Builder {
            integrand: integrand.into(),
            name: "integral".into(),
            var: None,
            params: Vec::new(),
            data: Vec::new(),
            domain: None,
            form: Form::Auto,
            tolerance: None,
            gradient: false,
        }
    }

    /// Names the generated function. The default is `integral`.
    pub fn name(mut self, name: impl Into<String>) -> Builder {
        self.name = name.into();
        self
    }

    /// Names the variable of integration. The default is `x`, or else the only free name.
    pub fn var(mut self, var: impl Into<String>) -> Builder {
        self.var = Some(var.into());
        self
    }

    /// Declares the run-time parameters, in the order in which calls will pass them.
    pub fn params(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        self.params = names.into_iter().map(Into::into).collect();
        self
    }

    /// Adds a tabulated function, which the integrand calls by `name`. The evaluator holds its rows,
    /// and keeps its accuracy for their interpolant. A build script runs again if their file changes.
    ///
    /// ```
    /// # mod fpint { pub use fpint_codegen as build; }
    /// use fpint::build::{Builder, Data, Interpolation};
    ///
    /// let squares = Data::new(&[1.0, 2.0, 4.0], &[1.0, 4.0, 16.0]); // or Data::file("rows.csv")
    /// let builder = Builder::new("S(x)/x").data("S", squares.interpolate(Interpolation::LogLog));
    /// assert!((builder.generate()?.bind(&[])?.value(1.0, 3.0) - 4.0).abs() < 4e-15);
    /// # Ok::<(), fpint::build::Error>(())
    /// ```
    pub fn data(mut self, name: impl Into<String>, data: Data) -> Builder {
        self.data.push((name.into(), data));
        self
    }

    /// Confines the limits to a range such as `0..inf` or `-pi/2..pi/2`.
    pub fn domain(mut self, range: impl Into<String>) -> Builder {
        self.domain = Some(range.into());
        self
    }

    /// Chooses the form. The default is [`Form::Auto`].
    pub fn form(mut self, form: Form) -> Builder {
        self.form = form;
        self
    }

    /// Sets the error allowed, relative to the integral of |f|. It is 1e-12 by default, and may be as
    /// low as 1e-14, where the integrand has run-time parameters and is not rational. With no
    /// parameters and a finite domain, 1e-11 or more gives a table of a few KiB. Any other
    /// evaluator keeps its own accuracy, and refuses a tolerance below that.
    pub fn tolerance(mut self, tolerance: f64) -> Builder {
        self.tolerance = Some(tolerance);
        self
    }

    /// Adds the derivatives in both limits and in every parameter:
    /// [`Kernel::gradient`](crate::Kernel::gradient) and
    /// [`Kernel::bins_gradient`](crate::Kernel::bins_gradient), and their like in each language.
    pub fn gradient(mut self, gradient: bool) -> Builder {
        self.gradient = gradient;
        self
    }

    /// Does the algebra.
    ///
    /// # Errors
    /// If the integrand or an option is malformed or past a limit, or if no evaluator of the
    /// chosen form can keep its accuracy.
    pub fn generate(&self) -> Result<Evaluator> {
        interface::check_name(&self.name)?;
        let params: Vec<&str> = self.params.iter().map(String::as_str).collect();
        // Cargo sets this for build scripts alone.
        if std::env::var_os("CARGO_CFG_TARGET_ARCH").is_some() {
            let files = self.data.iter().filter_map(|(_, data)| data.path());
            files.for_each(|path| println!("cargo:rerun-if-changed={}", path.display()));
        }
        let var = self.var.as_deref();
        self.generate_for(Integrand::parse_with_data(&self.integrand, var, &params, &self.data)?)
    }

    /// The same for the integrand already read, in which some parameters may have been given
    /// values. The source of such an evaluator would not tell of them, so it is only for calling.
    #[doc(hidden)]
    pub fn generate_for(&self, integrand: Integrand) -> Result<Evaluator> {
        let domain = self.domain.as_deref().map(Domain::parse).transpose()?;
        let request = Request {
            integrand,
            domain,
            form: self.form,
            tolerance: self.tolerance,
            gradient: self.gradient,
        };
        let tolerance = request.promise(plan::is_rational(&request.integrand))?;
        let plan = Plan::new(&request, tolerance).map_err(|error| error.within(&self.integrand))?;
        let tolerance = plan.form().tolerance().or(tolerance);
        let interface = Interface {
            name: self.name.clone(),
            integrand: self.integrand.clone(),
            var: request.integrand.var().to_owned(),
            params: request.integrand.params().to_vec(),
            options: self.flags(),
            summary: plan.form().summary(),
            has_inverse: plan.form().inverse().is_some(),
            has_gradient: plan.form().has_gradient(),
        };
        Ok(Evaluator { interface, plan, tolerance })
    }

    /// Checks a domain alone, for a caller that must tell its errors from the integrand's.
    #[doc(hidden)]
    pub fn check_domain(range: &str) -> Result<()> {
        Domain::parse(range).map(drop)
    }

    /// Reads a tolerance, which is a constant such as `1e-9` or `2^-30`.
    #[doc(hidden)]
    pub fn parse_tolerance(text: &str) -> Result<f64> {
        check_tolerance(Constant::parse(text)?.to_f64())
    }

    /// The options that differ from their defaults.
    fn flags(&self) -> Vec<(&'static str, String)> {
        let flags = [
            ("var", self.var.clone()),
            ("params", (!self.params.is_empty()).then(|| self.params.join(","))),
            ("domain", self.domain.clone()),
            ("form", (self.form != Form::Auto).then(|| self.form.to_string())),
            ("tolerance", self.tolerance.map(|tolerance| format!("{tolerance:e}"))),
        ];
        let data = self.data.iter().flat_map(|(name, data)| {
            data.options().into_iter().map(move |(flag, value)| (flag, format!("{name}={value}")))
        });
        flags.into_iter().filter_map(|(flag, value)| Some((flag, value?))).chain(data).collect()
    }
}
