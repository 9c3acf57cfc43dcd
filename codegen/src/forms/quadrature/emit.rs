//! A quadrature plan as C, as Rust, and as a kernel in this process. All three run the same kernel on
//! the same program: the C is printed from the runtime's Rust, less the steps that are not used.

use fpint_runtime::Kernel;
use fpint_runtime::quadrature::{Ball, Code, Panels, SOURCES, Step};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{QuadraturePlan, straight};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::spell::c_array;
use crate::targets::c::pasted;
use crate::targets::c::printer::{Selection, print};
use crate::targets::datum::{Data, Datum};
use crate::targets::literal;

pub(super) const C_OPENING: &str = include_str!("../../../kernels/quadrature/opening.h");
const C_ENTRIES: &str = include_str!("../../../kernels/quadrature/entries.h");

impl Data for Ball {
    fn datum(&self) -> Datum {
        Datum::Call("form::Ball::new", self.parts().iter().map(Data::datum).collect())
    }
}

fn name_of(code: Code) -> String {
    format!("{code:?}")
}

fn names_in(steps: &[Step]) -> Vec<String> {
    steps.iter().map(|step| name_of(step.parts().0)).collect()
}

fn switches_in(steps: &[Step]) -> usize {
    steps.iter().filter(|step| matches!(step.parts().0, Code::Select | Code::Floor)).count()
}

fn c_steps(name: &str, steps: &[Step]) -> String {
    let spell = |step: &Step| {
        let (code, out, [u, v, w], [a, b]) = step.parts();
        format!("{{FPINT_Q_CODE_{}, {out}, {u}, {v}, {w}, {a}, {b}}}", name_of(code).to_uppercase())
    };
    c_array("fpint_q_Step", name, steps.iter().map(spell).collect(), "{0, 0, 0, 0, 0, 0, 0}")
}

fn rust_steps(steps: &[Step]) -> TokenStream {
    let steps = steps.iter().map(|step| {
        let (code, out, operands, slots) = step.parts();
        let (code, out) = (format_ident!("{}", name_of(code)), out.datum());
        let (operands, slots) = (operands.datum(), slots.datum());
        quote!(form::Step::new(form::Code::#code, #out, #operands, #slots))
    });
    quote!(&[#(#steps),*])
}

impl QuadraturePlan {
    /// The steps of the setup, and the others.
    fn parts(&self) -> (&[Step], &[Step]) {
        self.steps.split_at(self.layout.setup)
    }

    /// The arrays of the program, whose names end in `suffix`, and its initialiser.
    pub fn c_data(&self, suffix: &str) -> (String, String) {
        let (layout, (setup, steps)) = (&self.layout, self.parts());
        let constants = self.constants.iter().map(|x| x.datum().c()).collect();
        let names = ["constants", "setup", "steps"].map(|name| format!("fpint_{name}{suffix}"));
        let mut arrays = c_array("fpint_q_Ball", &names[0], constants, "{0, 0, 0, 0}")
            + &c_steps(&names[1], setup)
            + &c_steps(&names[2], steps);
        let mut tables = "0".to_owned();
        if !self.tables.is_empty() {
            tables = format!("fpint_special{suffix}");
            arrays += &c_array(
                "double",
                &tables,
                self.tables.iter().map(|&x| literal::c(x)).collect(),
                "0",
            );
        }
        let initialiser = format!(
            "{{{}, {}, {}, {}, {}, {}, {}, {}, {}, {tables}}}",
            names.join(", "),
            layout.params,
            layout.constants,
            layout.setup,
            layout.steps,
            straight::label(steps),
            u8::from(switches_in(steps) > 0),
            self.domain.map(literal::c).join(", "),
            literal::c(self.tolerance),
        );
        (arrays, initialiser)
    }

    /// This form's C, with a kernel that can run all of `plans`, and has more sources and roots.
    pub fn c_among(&self, plans: &[&QuadraturePlan], sources: &[&str], roots: &[&str]) -> CBody {
        let (arrays, initialiser) = self.c_data("");
        let data = format!(
            "/* The integrand. */\nenum {{ FPINT_SLOTS = {} }};\n{arrays}\
             static const fpint_q_Program fpint_program =\n  {initialiser};\n",
            self.layout.slots(),
        );
        let roots = [&["fill_slots", "one", "many"], roots].concat();
        let code =
            [pasted(C_OPENING), c_kernel(plans, sources, &roots, &[]), data, pasted(C_ENTRIES)];
        CBody { kernels: Vec::new(), code: code.join("\n") }
    }

    /// An expression for the program, where `form` is in scope.
    pub fn rust_program(&self) -> TokenStream {
        let (setup, steps) = (rust_steps(self.parts().0), rust_steps(self.parts().1));
        let (params, constants) = (self.layout.params.datum(), self.constants.datum());
        let (domain, tolerance) = (self.domain.datum(), self.tolerance.datum());
        let tables = self.rust_tables();
        quote!(form::Program::new(#params, &#constants, #setup, #steps, #domain, #tolerance) #tables)
    }

    /// What gives a program its tables, if it has any.
    fn rust_tables(&self) -> Option<TokenStream> {
        let tables = self.tables.datum();
        (!self.tables.is_empty()).then(|| quote!(.with_tables(&#tables)))
    }
}

/// The kernel, with only what these programs need.
pub(super) fn c_kernel(
    plans: &[&QuadraturePlan],
    sources: &[&str],
    roots: &[&str],
    sizes: &[(&str, usize)],
) -> String {
    let programs: Vec<&[Step]> = plans.iter().map(|plan| plan.parts().1).collect();
    let steps = programs.concat();
    let varying = names_in(&steps);
    // Series reach these through other steps.
    let mut expanded = [Code::Pow, Code::Log1p].map(name_of).to_vec();
    if varying.iter().any(|name| ["Sin", "Cos", "Besselj", "Bessely"].contains(&name.as_str())) {
        expanded.extend([Code::Sin, Code::Cos].map(name_of));
    }
    expanded.extend(varying.clone());
    let registers = steps.iter().map(|step| usize::from(step.parts().1) + 1).max().unwrap_or(1);
    let switches = plans.iter().map(|plan| switches_in(plan.parts().1)).fold(1, usize::max);
    let all: Vec<String> = plans.iter().flat_map(|plan| names_in(&plan.steps)).collect();

    let selection = Selection {
        roots,
        replacements: &straight::passes(&programs),
        sizes: &[sizes, &[("REGISTERS", registers), ("SWITCHES", switches)]].concat(),
        variants: &[("step.code", &varying), ("code", &all), ("function", &expanded)],
    };
    print(&[SOURCES, sources].concat(), &selection)
}

impl Emit for QuadraturePlan {
    fn summary(&self) -> Summary {
        let accuracy = format!(
            "The checked call's error is a bound, proved at run time. With the status ok it is at most \
             {:e} times the integral of |f|.",
            self.tolerance
        );
        Summary {
            form: "quadrature",
            domain: self.domain,
            bytes: size_of_val(&self.steps[..])
                + size_of_val(&self.constants[..])
                + size_of_val(&self.tables[..]),
            notes: vec![
                (
                    "Method",
                    "Gauss panels bounded in the complex plane, and series at the ends".into(),
                ),
                ("Accuracy", accuracy),
            ],
        }
    }

    fn c(&self) -> CBody {
        self.c_among(&[self], &[], &[])
    }

    fn rust(&self) -> RustBody {
        let (setup, steps) = (rust_steps(self.parts().0), rust_steps(self.parts().1));
        let (params, slots) = (self.layout.params.datum(), self.layout.slots().datum());
        let (constants, domain) = (self.constants.datum(), self.domain.datum());
        let (tolerance, tables) = (self.tolerance.datum(), self.rust_tables());
        RustBody {
            items: quote! {
                use self::rt::quadrature as form;

                const CONSTANTS: &[form::Ball] = &#constants;
                const SETUP: &[form::Step] = #setup;
                const STEPS: &[form::Step] = #steps;
                const PROGRAM: form::Program<'static> =
                    form::Program::new(#params, CONSTANTS, SETUP, STEPS, #domain, #tolerance) #tables;
            },
            kernel: quote!(form::Panels::<[form::Ball; #slots]>::new(PROGRAM, &params)),
            bound: None,
        }
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        let slots = vec![Ball::new(0.0, 0.0, 0.0, 0.0); self.layout.slots()];
        Box::new(Panels::within(slots, self.program(), params))
    }

    /// The slots, and whether the integrand is defined.
    fn c_state_doubles(&self) -> Option<usize> {
        Some(4 * self.layout.slots() + 1)
    }
}
