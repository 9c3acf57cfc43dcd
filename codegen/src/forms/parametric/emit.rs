//! A parametric plan as C, as Rust, and as a kernel in this process.

use fpint_core::limits::{PARAMETERS, PARAMETRIC_NUMBERS};
use fpint_runtime::v1::params::{Factor, Formula, Grading, Parametric};
use fpint_runtime::v2::partial_fractions::{PartialFractions, accepted};
use fpint_runtime::{Estimate, Kernel};
use quote::quote;

use super::ParametricPlan;
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::lazy::{Quick, lazy};
use crate::forms::program::spell;
use crate::targets::datum::{Data, records};
use crate::targets::{c, literal};

const C_FORMULA: &str = include_str!("../../../kernels/parametric/formula.h");
const C_PRODUCT: [&str; 10] = [
    include_str!("../../../kernels/complex.h"),
    include_str!("../../../kernels/parametric/roots.h"),
    include_str!("../../../kernels/parametric/aberth.h"),
    include_str!("../../../kernels/parametric/factor.h"),
    include_str!("../../../kernels/parametric/gauss.h"),
    include_str!("../../../kernels/parametric/panels.h"),
    include_str!("../../../kernels/parametric/grid.h"),
    include_str!("../../../kernels/parametric/local.h"),
    include_str!("../../../kernels/parametric/anchor.h"),
    include_str!("../../../kernels/parametric/expansions.h"),
];
const C_PARAMETRIC: &str = include_str!("../../../kernels/parametric/parametric.h");
const C_STATE: &str = include_str!("../../../kernels/parametric/state.h");
const C_ELEMENTARY: &str = include_str!("../../../kernels/parametric/elementary.h");
const C_PARTIAL_FRACTIONS: &str = include_str!("../../../kernels/parametric/partial_fractions.h");

records! {
    Factor as "form::Factor" { ops, length, power, divides }
    Grading as "form::Grading" { panels, cells, short, tail, finest, reach, lead, rounding }
}

impl ParametricPlan {
    fn with_room<const N: usize>(&self, values: &[f64]) -> Box<dyn Kernel + '_> {
        let ParametricPlan { factors, ops, constants, grading, domain, .. } = self;
        let formula = Formula { factors, ops, constants, grading: *grading, domain: *domain };
        let params: [f64; PARAMETERS] =
            std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0));
        match &self.closed {
            None => Box::new(Parametric::<_, PARAMETERS, N>::new(formula, params)),
            Some(closed) => Box::new(
                PartialFractions::<_, _, PARAMETERS, N>::new(closed, formula, params).bound(),
            ),
        }
    }
}

impl Quick for ParametricPlan {
    fn bound(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        match self.room <= spell::SMALL_ROOM {
            true => self.with_room::<{ spell::SMALL_ROOM }>(params),
            false => self.with_room::<PARAMETRIC_NUMBERS>(params),
        }
    }

    fn once(&self, params: &[f64], a: f64, b: f64) -> Option<Estimate> {
        accepted(self.closed.as_ref()?.once(params, a, b))
    }
}

impl Emit for ParametricPlan {
    fn summary(&self) -> Summary {
        let method = match self.closed {
            Some(_) => {
                "partial fractions with a bound on their rounding; where they cancel, Gauss-Legendre panels"
            }
            None => "Gauss-Legendre panels, graded by roots that are found at run time",
        };
        let accuracy = "256 eps times the integral of |f|, at any values of the parameters. Where f \
            as typed cancels more than 14 digits, only the bound of the checked call, or NaN.";
        Summary {
            form: "parametric",
            domain: self.domain,
            bytes: size_of_val(&self.ops[..]) + size_of_val(&self.constants[..]),
            notes: vec![("Method", method.into()), ("Accuracy", accuracy.into())],
        }
    }

    fn c(&self) -> CBody {
        let (mut data, mut factors) = (String::new(), Vec::new());
        for (i, Factor { ops, length, power, divides }) in self.factors.iter().enumerate() {
            data += &spell::c_ops(&format!("fpint_factor_{i}"), &self.ops[ops[0]..ops[1]]);
            factors
                .push(format!("{{fpint_factor_{i}, {length}, {power}, {}}}", u8::from(*divides)));
        }
        data = format!(
            "enum {{ FPINT_PARAMS = {}, FPINT_FACTORS = {}, FPINT_ROOM = {}, FPINT_STATE_DOUBLES = {} }};\n\
             enum {{ FPINT_NUMERATOR_DEGREE = {} }};\n\n\
             {data}{}{}static const double fpint_domain[2] = {{{}}};\n\
             static const fpint_panel_rules fpint_grading = {};\n",
            self.params,
            factors.len(),
            self.room,
            self.c_state_doubles().unwrap_or_default(),
            self.factors.iter().map(|f| f.power.max(0) as usize * (f.length - 1)).sum::<usize>(),
            spell::c_array("fpint_factor", "fpint_factors", factors, "{NULL, 0, 0, 0}"),
            spell::c_constants(&self.constants),
            self.domain.map(literal::c).join(", "),
            self.grading.datum().c(),
        );
        let mut kernels = C_PRODUCT.to_vec();
        kernels.push(C_PARAMETRIC);
        match &self.closed {
            Some(closed) => {
                data += &format!("\n{}\n{}", c::pasted(C_ELEMENTARY), closed.c());
                kernels.push(C_PARTIAL_FRACTIONS);
            }
            None => kernels.push(C_STATE),
        }
        CBody {
            kernels: [&spell::C_KERNELS[..], &[C_FORMULA]].concat(),
            code: spell::c_code(data, &kernels),
        }
    }

    fn rust(&self) -> RustBody {
        let (imports, ops) = (spell::rust_imports(), spell::rust_ops("OPS", &self.ops));
        let constants = spell::rust_constants(&self.constants);
        let (factors, grading) = (self.factors.datum(), self.grading.datum());
        let (domain, params, room) = (self.domain.datum(), self.params.datum(), self.room.datum());
        let mut items = quote! {
            #imports #ops #constants
            const FORMULA: form::Formula<'static> = form::Formula {
                factors: &#factors, ops: OPS, constants: CONSTANTS, grading: #grading, domain: #domain,
            };
        };
        let sizes = quote!(&'static form::Formula<'static>, #params, #room);
        let Some(closed) = &self.closed else {
            items.extend(quote! {
                type Bound = form::Parametric<#sizes>;
                type Unbound = form::Unbound<#sizes>;
            });
            let bound = Some(quote!(Bound::new(&FORMULA, params)));
            return RustBody { items, kernel: quote!(Unbound::new(&FORMULA, params)), bound };
        };
        items.extend(quote!(type Unbound = op::PartialFractions<Routines, #sizes>;));
        items.extend(closed.rust());
        let kernel = quote!(Unbound::new(Routines, &FORMULA, params));
        RustBody { items, bound: Some(quote!(#kernel.bound())), kernel }
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        if self.closed.is_some() { lazy(self, params) } else { self.bound(params) }
    }

    fn rows(&self, a: &[f64], b: &[f64], params: &[&[f64]], out: &mut [f64]) {
        match &self.closed {
            Some(closed) => closed.rows(a, b, params, out),
            None => out.fill(f64::NAN),
        }
    }

    /// `fpint_state`: the parameters, any slots and flags of the closed form, a shape and its roots.
    fn c_state_doubles(&self) -> Option<usize> {
        let closed = self.closed.as_ref().map_or(0, |closed| closed.slots() + 2);
        Some(self.params + closed + 5 + 4 * self.room)
    }
}
