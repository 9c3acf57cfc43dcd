//! A substitution plan and its fallback as C, as Rust, and as a kernel in this process.

use std::fmt::Write;
use std::sync::OnceLock;

use fpint_core::limits::PARAMETERS;
use fpint_runtime::v2::substitution::{Fallback, Row, Substituted};
use fpint_runtime::{Estimate, Kernel};
use proc_macro2::TokenStream;
use quote::quote;

use super::gradient::RatesPlan;
use super::graph::Value;
use super::{Bend, SubstitutionPlan, TermPlan};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::lazy::{Quick, lazy};
use crate::targets::array::{Array, static_name};
use crate::targets::c::pasted;
use crate::targets::datum::{Data, Datum};
use crate::targets::literal;

macro_rules! kernel {
    ($file:literal) => {
        include_str!(concat!("../../../kernels/", $file))
    };
}

/// The data come after the types and before the code, which reads them by name.
const C_TYPES: [&str; 5] = [
    kernel!("dd.h"),
    kernel!("table/repeat.h"),
    kernel!("substitution/enclosure.h"),
    kernel!("substitution/term.h"),
    kernel!("substitution/profile.h"),
];
const C_CODE: [&str; 3] = [
    kernel!("substitution/integral.h"),
    kernel!("substitution/block.h"),
    kernel!("substitution/entries.h"),
];

const C_GRADIENT: &str = kernel!("substitution/gradient.h");

/// For an integrand with no rates.
const C_GRADIENT_BY_FALLBACK: &str = "#define fpint_gradient fpint_fallback_gradient\n\
    #define fpint_bins_gradient fpint_fallback_bins_gradient\n";

/// Room for the parameters of most integrands, which is quicker to clear.
const FEW_PARAMETERS: usize = 6;

/// The whole form.
pub(crate) struct WithFallback<F> {
    pub plan: SubstitutionPlan,
    pub fallback: F,
}

impl Data for Row {
    fn datum(&self) -> Datum {
        let (place, sum, coefficients, bounds, segment) = self.parts();
        let lists = [place.datum(), sum.datum(), coefficients.datum(), bounds.datum()];
        Datum::Call("Row::new", lists.into_iter().chain([(segment as usize).datum()]).collect())
    }
}

impl Bend {
    fn c(self) -> &'static str {
        match self {
            Bend::Line => "FPINT_ON_LINE",
            Bend::Logarithm(_) => "FPINT_ON_LOGARITHM",
            Bend::Power(_) => "FPINT_ON_POWER",
        }
    }
}

impl SubstitutionPlan {
    /// The rows and the gaps of table `k`. Those and its index have names that end in `_k`.
    fn arrays(&self, k: usize) -> [Array<'_>; 2] {
        let table = &self.tables[k];
        [
            Array::long(&format!("rows_{k}"), ["fpint_profile_row", "Row"], &table.rows),
            Array::new(&format!("gaps_{k}"), ["fpint_gap", "[f64; 2]"], &table.gaps),
        ]
    }

    fn c_data(&self) -> String {
        let ([low, high], first) = (self.domain.map(literal::c), self.terms[0].curve.c());
        let is_uniform = self.terms.iter().all(|term| term.curve.c() == first);
        let mut code = format!(
            "#define FPINT_PARAMETERS {}\n#define FPINT_SUMMANDS {}\n#define FPINT_ONLY_CURVE {}\n\
             #define FPINT_LOWEST ({low})\n#define FPINT_HIGHEST ({high})\n\
             #define FPINT_TOLERANCE {:?}\n",
            self.params,
            self.terms.len(),
            if is_uniform { first } else { "(-1)" },
            self.tolerance,
        );
        for (k, table) in self.tables.iter().enumerate() {
            code += &table.index.c(&format!("_{k}"));
            code.extend(self.arrays(k).iter().map(Array::c));
        }
        code += "\nstatic const fpint_fixed_part fpint_parts[] = {\n";
        for &TermPlan { curve, table: k, .. } in &self.terms {
            let (pieces, segments) = (self.tables[k].pieces(), self.tables[k].gaps.len().isqrt());
            let _ = writeln!(
                code,
                "  {{{}, {{fpint_binades_{k}, fpint_cells_{k}, fpint_rows_{k}, fpint_gaps_{k}, \
                 {pieces}, {segments}}}}},",
                curve.c()
            );
        }
        let (mut statements, passes) = self.graph.c(self.params);
        for (k, term) in self.terms.iter().enumerate() {
            let [weight, shift, scale] = term.straight;
            let (inner, power) = match term.curve {
                Bend::Line => (None, None),
                Bend::Logarithm([x, y]) => (Some([x, y]), None),
                Bend::Power([x, y, k]) => (Some([x, y]), Some(k)),
            };
            let fields = [("weight", weight), ("outer.shift", shift), ("outer.scale", scale)];
            let inner = ["inner.shift", "inner.scale"].into_iter().zip(inner.into_iter().flatten());
            for (field, value) in fields.into_iter().chain(inner).chain(power.map(|k| ("power", k)))
            {
                let _ = writeln!(statements, "  terms[{k}].{field} = {value};");
            }
        }
        code + &format!(
            "}};\n\n/* Returns whether the parameters meet the conditions of the substitution. */\n\
             FPINT_INLINE int fpint_terms(const double *params, fpint_summand *terms) {{\n\
             {statements}  return {passes};\n}}\n"
        )
    }

    fn rust_items(&self, packed: bool) -> TokenStream {
        let tables = self.tables.iter().enumerate().map(|(k, table)| {
            let names = ["profile", "binades", "cells", "rows", "gaps"];
            let [name, parts @ ..] = names.map(|name| static_name(&format!("{name}_{k}")));
            let index = table.index.rust(&format!("_{k}"), packed);
            let arrays = self.arrays(k).map(|array| array.rust(packed));
            quote!(static #name: Profile<'static> = Profile::new(#(&#parts),*); #index #(#arrays)*)
        });
        let terms = self.terms.iter().map(|term| {
            let arguments = |values: &[Value]| {
                let values = values.iter().map(|value| value.ident());
                quote!(#(#values),*)
            };
            let (profile, straight) =
                (static_name(&format!("profile_{}", term.table)), arguments(&term.straight));
            let (method, more) = match term.curve {
                Bend::Line => return quote!(Term::new(#profile, #straight)),
                Bend::Logarithm(values) => (quote!(in_logarithm), arguments(&values)),
                Bend::Power(values) => (quote!(in_power), arguments(&values)),
            };
            quote!(Term::new(#profile, #straight).#method(#more))
        });
        let (statements, passes) = self.graph.rust(self.params);
        let (params, count) = (self.params.datum(), self.terms.len().datum());
        let (domain, tolerance) = (self.domain.datum(), self.tolerance.datum());
        let unpack = packed.then(|| {
            quote!(
                use self::rt::table::unpack;
            )
        });
        let (rates, with_rates) = self.rates.as_ref().map(RatesPlan::rust).unwrap_or_default();
        quote! {
            use self::rt::substitution::*;
            #unpack

            static SCOPE: Scope = Scope::new(#domain, #tolerance);

            #[inline(always)]
            fn substituted(params: [f64; #params]) -> impl rt::Kernel {
                let fallback = move || self::fallback::bind(params);
                Substituted::new(&SCOPE, #[inline(always)] move || self::terms(params), fallback)#with_rates
            }

            #[inline(always)]
            fn unbound(params: [f64; #params]) -> impl rt::Kernel {
                let fallback = move || self::fallback::bind(params);
                Substituted::unbound(&SCOPE, #[inline(always)] move || self::terms(params), fallback)#with_rates
            }

            #[inline(always)]
            fn terms(params: [f64; #params]) -> ::core::option::Option<[Term<'static>; #count]> {
                #statements
                (#passes).then_some([#(#terms),*])
            }

            #rates

            #(#tables)*
        }
    }
}

/// A form that is bound when it is first called.
struct Deferred<'a, F> {
    form: &'a F,
    params: [f64; PARAMETERS],
    count: usize,
    kernel: OnceLock<Box<dyn Kernel + 'a>>,
}

impl<F: Emit + Sync> Fallback for Deferred<'_, F> {
    fn with<T>(&self, work: impl FnOnce(&dyn Kernel) -> T) -> T {
        work(self.kernel.get_or_init(|| self.form.kernel(&self.params[..self.count])).as_ref())
    }
}

impl<F: Emit + Sync> WithFallback<F> {
    fn rust_body(&self, fallback: RustBody, packed: bool) -> RustBody {
        let mut items = self.plan.rust_items(packed);
        items.extend(fallback.nested("fallback", self.plan.params));
        let bound = Some(quote!(self::substituted(params)));
        RustBody { items, kernel: quote!(self::unbound(params)), bound }
    }
}

impl<F: Emit + Sync> Quick for WithFallback<F> {
    fn bound(&self, values: &[f64]) -> Box<dyn Kernel + '_> {
        let (mut params, count) = ([0.0; PARAMETERS], values.len());
        params[..count].copy_from_slice(values);
        let fallback = Deferred { form: &self.fallback, params, count, kernel: OnceLock::new() };
        let kernel = Substituted::new(
            &self.plan.scope,
            #[inline(always)]
            || self.plan.bound_terms(values),
            fallback,
        );
        let Some(rates) = &self.plan.rates else { return Box::new(kernel) };
        let rates = rates.at(values.to_vec());
        match count <= FEW_PARAMETERS {
            true => Box::new(kernel.with_rates::<_, FEW_PARAMETERS>(count, rates)),
            false => Box::new(kernel.with_rates::<_, PARAMETERS>(count, rates)),
        }
    }

    fn once(&self, params: &[f64], a: f64, b: f64) -> Option<Estimate> {
        self.plan.once(params, a, b)
    }
}

impl<F: Emit + Sync> Emit for WithFallback<F> {
    fn summary(&self) -> Summary {
        let (plan, fallback) = (&self.plan, self.fallback.summary());
        let terms: Vec<&str> = plan.terms.iter().map(|term| term.text.as_str()).collect();
        let accuracy = format!(
            "A result from the tables is proved at run time to be within {:e} times the integral \
             of |f|. Every other call goes to the fallback.",
            plan.tolerance
        );
        let others = fallback.notes.iter().map(|(label, text)| format!("{label}: {text}"));
        Summary {
            form: "substitution",
            bytes: fallback.bytes + plan.tables.iter().map(|table| table.bytes()).sum::<usize>(),
            notes: vec![
                ("Formula", terms.join("; plus ") + "."),
                ("Accuracy", accuracy),
                ("Fallback", others.collect::<Vec<_>>().join("; ")),
            ],
            ..fallback
        }
    }

    fn c(&self) -> CBody {
        let CBody { mut kernels, code } = self.fallback.c().nested("fallback");
        kernels.extend(C_TYPES);
        let gradient = match &self.plan.rates {
            Some(rates) => Some(rates.c() + "\n" + &pasted(C_GRADIENT)),
            None => self.fallback.has_gradient().then(|| C_GRADIENT_BY_FALLBACK.into()),
        };
        let sections =
            [code, self.plan.c_data()].into_iter().chain(C_CODE.map(pasted)).chain(gradient);
        CBody { kernels, code: sections.collect::<Vec<_>>().join("\n") }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(self.fallback.rust(), false)
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(self.fallback.packed_rust(), true)
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        lazy(self, params)
    }

    fn rows(&self, a: &[f64], b: &[f64], params: &[&[f64]], out: &mut [f64]) {
        self.plan.rows(a, b, params, out);
    }

    fn has_gradient(&self) -> bool {
        self.fallback.has_gradient()
    }

    /// `fpint_substituted`: the parameters, a flag, and six numbers with their bounds for each
    /// term.
    fn c_state_doubles(&self) -> Option<usize> {
        Some(self.plan.params + 1 + 18 * self.plan.terms.len())
    }
}
