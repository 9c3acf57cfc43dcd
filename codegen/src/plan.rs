//! The plan of an evaluator: every number that it needs, as doubles, in one of the forms.
//!
//! All decisions are made here. A form then spells its plan through [`Emit`], and the
//! [targets](crate::targets) wrap that in the interface that all forms share.

use fpint_core::{Error, Integrand, Result};

use crate::emit::Emit;
use crate::forms::closed::ClosedPlan;
use crate::forms::closed::weighted::WeightedPlan;
use crate::forms::gradient::{GradientPlan, Holder};
use crate::forms::parametric::ParametricPlan;
use crate::forms::polynomial::PolynomialPlan;
use crate::forms::program;
use crate::forms::quadrature::QuadraturePlan;
use crate::forms::quadrature::data::DataPlan;
use crate::forms::substitution::{SubstitutionPlan, WithFallback};
use crate::forms::table::{CompactPlan, PeriodicPlan, TablePlan};
use crate::request::{Form, Request};

pub(crate) enum Plan {
    Closed(ClosedPlan),
    Weighted(WeightedPlan),
    Polynomial(PolynomialPlan),
    Table(TablePlan),
    Compact(CompactPlan),
    Periodic(Box<PeriodicPlan>),
    Parametric(Box<ParametricPlan>),
    Quadrature(Box<QuadraturePlan>),
    Data(Box<DataPlan>),
    Substitution(Box<WithFallback<QuadraturePlan>>),
    Gradient(Box<GradientPlan>),
    SubstitutionGradient(Box<WithFallback<GradientPlan>>),
}

/// Whether the parameters of `integrand` get a form for rational functions.
pub(crate) fn is_rational(integrand: &Integrand) -> bool {
    integrand.is_rational() && program::can_hold(integrand.expr())
}

impl Holder for Plan {
    fn held(&self) -> &dyn Emit {
        self.form()
    }
}

impl Plan {
    /// `promise` is the tolerance of the values, if they have one.
    pub fn new(request: &Request, promise: Option<f64>) -> Result<Plan> {
        if !request.gradient {
            return Plan::of_values(request);
        }
        if let Some(call) = request.integrand.expr().parts().find(|part| part.as_data().is_some()) {
            return Err(Error::input("an integrand with tabulated data has no gradient")
                .with_help("leave out the gradient")
                .at(call.span()));
        }
        // First, as it is the quicker to refuse.
        let gradient =
            GradientPlan::new(request, promise.unwrap_or(request.quadrature_tolerance()))?;
        Ok(match Plan::of_values(request)? {
            Plan::Quadrature(_) => Plan::Gradient(Box::new(gradient)),
            Plan::Substitution(both) => Plan::SubstitutionGradient(Box::new(WithFallback {
                plan: both.plan,
                fallback: gradient,
            })),
            Plan::Parametric(plan) if plan.has_closed_form() => {
                let gradient = gradient.with_closed_form(request);
                Plan::Gradient(Box::new(gradient.around(Box::new(Plan::Parametric(plan)))))
            }
            values => Plan::Gradient(Box::new(gradient.around(Box::new(values)))),
        })
    }

    fn of_values(request: &Request) -> Result<Plan> {
        let Request { integrand, form, .. } = request;
        Ok(match (integrand.params(), form) {
            ([], Form::Closed) => Plan::Closed(ClosedPlan::new(request)?),
            (_, Form::Closed) => Plan::Weighted(WeightedPlan::new(request)?),
            ([], Form::Auto | Form::Table) => Plan::without_parameters(request)?,
            (_, Form::Auto) if integrand.expr().has_data() => {
                Plan::Data(Box::new(DataPlan::new(request)?))
            }
            (_, Form::Auto) if is_rational(integrand) => {
                Plan::Parametric(Box::new(ParametricPlan::new(request)?))
            }
            (_, Form::Auto) => {
                let fallback = QuadraturePlan::new(request)?;
                match SubstitutionPlan::new(request, request.quadrature_tolerance()) {
                    Some(plan) => Plan::Substitution(Box::new(WithFallback { plan, fallback })),
                    None => Plan::Quadrature(Box::new(fallback)),
                }
            }
            (_, Form::Table) => {
                let help =
                    "leave the form to `auto`, or write values in the place of the parameters";
                let message = format!("the {form} form takes no run-time parameters");
                return Err(Error::input(message).with_help(help));
            }
        })
    }

    /// The smallest form that serves; a full table serves any integrand.
    fn without_parameters(request: &Request) -> Result<Plan> {
        if request.form == Form::Auto
            && let Some(plan) = PolynomialPlan::new(request)?
        {
            return Ok(Plan::Polynomial(plan));
        }
        if let Some(plan) = PeriodicPlan::new(request) {
            return Ok(Plan::Periodic(Box::new(plan)));
        }
        Ok(match CompactPlan::new(request)? {
            Some(plan) => Plan::Compact(plan),
            None => Plan::Table(TablePlan::new(request)?),
        })
    }

    pub fn form(&self) -> &dyn Emit {
        match self {
            Plan::Closed(plan) => plan,
            Plan::Weighted(plan) => plan,
            Plan::Polynomial(plan) => plan,
            Plan::Table(plan) => plan,
            Plan::Compact(plan) => plan,
            Plan::Periodic(plan) => plan.as_ref(),
            Plan::Parametric(plan) => plan.as_ref(),
            Plan::Quadrature(plan) => plan.as_ref(),
            Plan::Data(plan) => plan.as_ref(),
            Plan::Substitution(plan) => plan.as_ref(),
            Plan::Gradient(plan) => plan.as_ref(),
            Plan::SubstitutionGradient(plan) => plan.as_ref(),
        }
    }
}
