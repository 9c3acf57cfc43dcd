//! A gradient's plan as C, as Rust, and as a kernel in this process.

use fpint_runtime::quadrature::gradient::{Boxed, Differentiated, SOURCES, Source, System};
use fpint_runtime::quadrature::{Ball, Program};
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

impl Source for &GradientPlan {
    fn with<T>(&self, work: impl FnOnce(&System<'_>, &mut [Ball], &mut [Ball]) -> T) -> T {
        let programs: Vec<Program<'_>> =
            self.programs.iter().map(QuadraturePlan::program).collect();
        let mut room = vec![Ball::new(0.0, 0.0, 0.0, 0.0); 2 * self.most_slots()];
        let (kept, slots) = room.split_at_mut(self.most_slots());
        work(&System::new(&programs, &self.guards, &self.partials), kept, slots)
    }
}

impl GradientPlan {
    fn form(&self) -> &dyn Emit {
        match &self.values {
            Some(values) => values.held(),
            None => &self.programs[0],
        }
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
        let (RustBody { mut items, kernel, bound }, slots) = (inner, self.most_slots().datum());
        items.extend(quote! {
            mod derivatives {
                use super::rt::gradient::*;
                use super::rt::quadrature as form;

                pub(super) const SOURCE: Constant<#slots> = Constant::new(&SYSTEM);
                const SYSTEM: System<'static> = System::new(PROGRAMS, &[#(#guards),*], &[#(#partials),*]);
                const PROGRAMS: &[form::Program<'static>] = &[#(#programs),*];
            }
        });
        let params = if self.partials.is_empty() { quote!([0.0; 0]) } else { quote!(params) };
        let wrapped = |kernel: TokenStream| quote!(rt::gradient::Differentiated::new(#kernel, self::derivatives::SOURCE, #params));
        RustBody { items, kernel: wrapped(kernel), bound: bound.map(wrapped) }
    }
}

impl Emit for GradientPlan {
    fn summary(&self) -> Summary {
        let mut summary = self.form().summary();
        let programs = &self.programs[usize::from(self.values.is_none())..];
        summary.bytes += programs.iter().map(|program| program.summary().bytes).sum::<usize>();
        let text = format!(
            "With the status ok, each derivative is proved to be within {:.1e} times the integral of \
             its own absolute value.",
            self.tolerance
        );
        summary.notes.push(("Gradient", text));
        summary
    }

    /// The kernel is printed once, for all the programs.
    fn c(&self) -> CBody {
        let roots = ["differentiate", "graver"];
        let mut own = self.programs[0].c_among(&self.programs, SOURCES, &roots);
        own.code = [own.code, self.c_system(), pasted(C_SYSTEM)].join("\n");
        let Some(values) = &self.values else {
            return CBody { code: own.code + "\n" + &pasted(C_ENTRIES), ..own };
        };
        let (mut body, own) = (values.held().c(), own.nested("own"));
        body.kernels.extend(own.kernels);
        let entries = pasted(C_ENTRIES).replace("fpint_system_", "fpint_own_system_");
        CBody { code: [body.code, own.code, entries].join("\n"), ..body }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(self.form().rust())
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(self.form().packed_rust())
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(Differentiated::new(Boxed(self.form().kernel(params)), self, params.to_vec()))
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
