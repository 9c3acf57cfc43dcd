//! A gradient's plan as C, as Rust, and as a kernel in this process.

use fpint_core::limits::PARAMETERS;
use fpint_runtime::quadrature::gradient::{Boxed, Bundle, Differentiated, SOURCES, Source, System};
use fpint_runtime::quadrature::{Ball, Program};
use fpint_runtime::v2::gradient::{ClosedGradient, ClosedJacobian};
use fpint_runtime::{Inverse, Kernel};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::GradientPlan;
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::spell::c_array;
use crate::forms::quadrature::QuadraturePlan;
use crate::targets::c::pasted;
use crate::targets::datum::Data;

const C_SYSTEM: &str = include_str!("../../../kernels/gradient/system.h");
const C_ENTRIES: &str = include_str!("../../../kernels/gradient/entries.h");
const C_CLOSED: &str = include_str!("../../../kernels/gradient/closed.h");
const C_JACOBIAN: &str = include_str!("../../../kernels/gradient/jacobian.h");

/// Room for the results of most integrands, which is quicker to clear.
const FEW_RESULTS: usize = 8;

impl Source for &GradientPlan {
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T {
        let programs: Vec<Program<'_>> =
            self.programs.iter().map(QuadraturePlan::program).collect();
        let mut room = vec![Ball::new(0.0, 0.0, 0.0, 0.0); 2 * self.most_slots()];
        let (kept, slots) = room.split_at_mut(self.most_slots());
        work(&System::new(&programs, &self.guards, &self.partials), kept, slots)
    }

    fn with_bundle<T>(&self, work: impl FnOnce(&Bundle<'_>, &mut [Ball]) -> T) -> Option<T> {
        let plan = self.bundle.as_ref()?;
        let slots = &mut vec![Ball::new(0.0, 0.0, 0.0, 0.0); plan.slots()];
        Some(work(&Bundle::new(plan.program(), &plan.outputs), slots))
    }
}

impl GradientPlan {
    fn form(&self) -> &dyn Emit {
        match &self.values {
            Some(values) => values.held(),
            None => &self.programs[0],
        }
    }

    /// The kernel in this process. `N` is at least three more than the count of parameters.
    fn bound<const N: usize>(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        let kernel = Differentiated::new(Boxed(self.form().kernel(params)), self, params.to_vec());
        let Some(closed) = &self.closed else { return Box::new(kernel) };
        let (values, count) = (params.to_vec(), params.len());
        let routine = move |a, b, out: &mut [f64]| closed.run(&values, a, b, out);
        let Some(jacobian) = &self.jacobian else {
            return Box::new(ClosedGradient::<_, _, N>::new(kernel, count, routine));
        };
        let kernel = ClosedJacobian::<_, _, _, N>::new(kernel, jacobian, params.to_vec());
        Box::new(ClosedGradient::<_, _, N>::new(kernel, count, routine))
    }

    fn most_slots(&self) -> usize {
        self.programs.iter().map(QuadraturePlan::slots).fold(1, usize::max)
    }

    fn c_system(&self) -> String {
        let data = self.programs.iter().enumerate().map(|(i, plan)| plan.c_data(&format!("_{i}")));
        let (arrays, programs): (String, Vec<String>) = data.unzip();
        let guards = self.guards.iter().map(|guard| {
            let (level, value, slope, moves) = guard.parts();
            let level = format!("{level:?}").to_uppercase();
            format!("{{FPINT_Q_LEVEL_{level}, {value}, {slope}, {moves:#x}}}")
        });
        let partials = self.partials.iter().map(|partial| partial.parts().datum().c());
        format!(
            "/* The integrand again, its guards, and the derivatives of both. */\n\
             enum {{ FPINT_SYSTEM_SLOTS = {} }};\n{arrays}\
             static const fpint_q_Program fpint_programs[] = {{\n  {}\n}};\n{}{}\
             static const fpint_q_System fpint_system = {{fpint_programs, fpint_guards, fpint_partials, {}, {}}};\n",
            self.most_slots(),
            programs.join(",\n  "),
            c_array("fpint_q_Guard", "fpint_guards", guards.collect(), "{0, 0, 0, 0}"),
            c_array("fpint_q_Partial", "fpint_partials", partials.collect(), "{0, 0}"),
            self.guards.len(),
            self.partials.len(),
        )
    }

    fn c_bundle(&self) -> String {
        let Some(plan) = &self.bundle else { return "#define FPINT_BUNDLE_SLOTS 0\n".into() };
        let (arrays, program) = plan.c_data("_of_bundle");
        let outputs = plan.outputs.iter().map(|output| output.parts().datum().c());
        format!(
            "/* The integrand and its derivatives as one program. */\n#define FPINT_BUNDLE_SLOTS {}\n{arrays}{}\
             static const fpint_q_Bundle fpint_bundle = {{\n  {program},\n  fpint_outputs, {}, {}\n}};\n",
            plan.slots(),
            c_array("fpint_q_Output", "fpint_outputs", outputs.collect(), ""),
            self.partials.len() + 1,
            plan.outputs.len(),
        )
    }

    /// The constant `SOURCE`, for a module that has a `SYSTEM`.
    fn rust_source(&self) -> TokenStream {
        let slots = self.most_slots().datum();
        let Some(plan) = &self.bundle else {
            return quote!(pub(super) const SOURCE: Constant<#slots, 0> = Constant::new(&SYSTEM, None););
        };
        let outputs = plan.outputs.iter().map(|output| {
            let [register, factor] = output.parts().map(|index| index.datum());
            quote!(Output::new(#register, #factor))
        });
        let (program, own_slots) = (plan.rust_program(), plan.slots().datum());
        quote! {
            pub(super) const SOURCE: Constant<#slots, #own_slots> = Constant::new(&SYSTEM, Some(&BUNDLE));
            const BUNDLE: Bundle<'static> = Bundle::new(#program, &[#(#outputs),*]);
        }
    }

    fn rust_body(&self, inner: RustBody) -> RustBody {
        let programs = self.programs.iter().map(QuadraturePlan::rust_program);
        let guards = self.guards.iter().map(|guard| {
            let (level, value, slope, moves) = guard.parts();
            let (level, moves) = (format_ident!("{level:?}"), Literal::u64_unsuffixed(moves));
            let (value, slope) = (value.datum(), slope.datum());
            quote!(Guard::new(Level::#level, #value, #slope, #moves))
        });
        let partials = self.partials.iter().map(|partial| {
            let [plain, carried] = partial.parts().map(|index| index.datum());
            quote!(Partial::new(#plain, #carried))
        });
        let (RustBody { mut items, kernel, bound }, source) = (inner, self.rust_source());
        items.extend(quote! {
            mod derivatives {
                use super::rt::gradient::*;
                use super::rt::quadrature as form;

                #source
                const SYSTEM: System<'static> = System::new(PROGRAMS, &[#(#guards),*], &[#(#partials),*]);
                const PROGRAMS: &[form::Program<'static>] = &[#(#programs),*];
            }
        });
        let params = if self.partials.is_empty() { quote!([0.0; 0]) } else { quote!(params) };
        let count = self.partials.len();
        let wrapped = |kernel: TokenStream| {
            let mut kernel = quote!(rt::gradient::Differentiated::new(#kernel, self::derivatives::SOURCE, #params));
            let [count, results, pairs] = [count, count + 1, count + 3].map(|n| n.datum());
            if self.jacobian.is_some() {
                kernel = quote!(rt::gradient::ClosedJacobian::<_, _, _, #results>::new(#kernel, Jacobian, params));
            }
            if self.closed.is_some() {
                kernel = quote!(rt::gradient::ClosedGradient::<_, _, #pairs>::new(
                    #kernel,
                    #count,
                    #[inline(always)] move |a, b, out: &mut [f64]| self::closed_gradient(&params, a, b, out),
                ));
            }
            kernel
        };
        items.extend(self.closed.iter().flat_map(|closed| closed.rust()));
        items.extend(self.jacobian.iter().flat_map(|jacobian| jacobian.rust()));
        if self.values.is_none() {
            let lazy = wrapped(quote!(rt::gradient::Lazy::new(move || #kernel)));
            return RustBody { items, kernel: lazy, bound: Some(wrapped(bound.unwrap_or(kernel))) };
        }
        RustBody { items, kernel: wrapped(kernel), bound: bound.map(wrapped) }
    }
}

impl Emit for GradientPlan {
    fn summary(&self) -> Summary {
        let mut summary = self.form().summary();
        let programs = &self.programs[usize::from(self.values.is_none())..];
        summary.bytes += programs
            .iter()
            .chain(&self.bundle)
            .map(|program| program.summary().bytes)
            .sum::<usize>();
        let text = format!(
            "With the status ok, each derivative is proved to be within {:.1e} times the integral of \
             its own absolute value.",
            self.tolerance
        );
        summary.notes.push(("Gradient", text));
        summary
    }

    /// The kernel is printed once, for all the programs.
    fn tolerance(&self) -> Option<f64> {
        self.form().tolerance()
    }

    fn c(&self) -> CBody {
        let roots = ["differentiate", "graver", "gradient_together", "jacobian_together"];
        let roots = &roots[..if self.bundle.is_some() { 4 } else { 2 }];
        // Those that are run most come first.
        let (first, others) = self.programs.split_at(1);
        let plans: Vec<&QuadraturePlan> = first.iter().chain(&self.bundle).chain(others).collect();
        let mut own = self.programs[0].c_among(&plans, SOURCES, roots);
        own.code = [own.code, self.c_system(), self.c_bundle(), pasted(C_SYSTEM)].join("\n");
        let closed = self.closed.as_ref().map(|closed| closed.c() + "\n" + &pasted(C_CLOSED));
        let jacobian =
            self.jacobian.as_ref().map(|jacobian| jacobian.c() + "\n" + &pasted(C_JACOBIAN));
        let [closed, jacobian] =
            [(closed, "gradient"), (jacobian, "bins_gradient")].map(|(code, job)| {
                code.unwrap_or_else(|| format!("#define fpint_{job} fpint_{job}_by_quadrature\n"))
            });
        let entries = [pasted(C_ENTRIES), jacobian, closed].join("\n");
        let Some(values) = &self.values else {
            return CBody { code: own.code + "\n" + &entries, ..own };
        };
        let (mut body, own) = (values.held().c(), own.nested("own"));
        body.kernels.extend(own.kernels);
        let entries = entries.replace("fpint_system_", "fpint_own_system_");
        CBody { code: [body.code, own.code, entries].join("\n"), ..body }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(self.form().rust())
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(self.form().packed_rust())
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        match params.len() + 3 <= FEW_RESULTS {
            true => self.bound::<FEW_RESULTS>(params),
            false => self.bound::<{ PARAMETERS + 3 }>(params),
        }
    }

    fn rows(&self, a: &[f64], b: &[f64], params: &[&[f64]], out: &mut [f64]) {
        self.form().rows(a, b, params, out);
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        Some(Box::new(Differentiated::new(Boxed(self.form().inverse()?), self, [])))
    }

    fn has_gradient(&self) -> bool {
        true
    }

    fn c_state_doubles(&self) -> Option<usize> {
        self.form().c_state_doubles()
    }
}
