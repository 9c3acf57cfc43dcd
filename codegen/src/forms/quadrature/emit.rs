//! A quadrature plan as C, as Rust, and as a kernel in this process.

use fpint_core::limits::PARAMETRIC_NUMBERS;
use fpint_runtime::Kernel;
use fpint_runtime::v1::params::{General, NODES, Op, Part, Quadrature};
use quote::ToTokens;

use super::QuadraturePlan;
use super::inline::{Language, statements};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::program::spell;
use crate::targets::datum::Data;
use crate::targets::literal;
use crate::targets::rust::lexed;

const C_KERNELS: [&str; 6] = [
    include_str!("../../../kernels/quadrature/elementary.h"),
    include_str!("../../../kernels/quadrature/sample.h"),
    include_str!("../../../kernels/quadrature/adapt.h"),
    include_str!("../../../kernels/quadrature/direct.h"),
    include_str!("../../../kernels/quadrature/graded.h"),
    include_str!("../../../kernels/quadrature/quadrature.h"),
];

fn c_part(name: &str, ops: &[Op]) -> String {
    format!(
        "\n{}FPINT_INLINE void fpint_{name}(const double *x, const double *slots, double *f) {{\n  \
         (void)x, (void)slots;\n  for (int i = 0; i < {NODES}; i++) {{\n{}  }}\n}}\n",
        spell::c_ops(&format!("fpint_{name}_ops"), ops),
        statements(ops, Language::C, "    "),
    )
}

/// The items of a part, and an expression for it.
fn rust_part(name: &str, ops: &[Op]) -> (String, String) {
    let constant = name.to_uppercase();
    let items = format!(
        "\n{}fn {name}(x: &form::Nodes, slots: &[f64]) -> form::Nodes {{ let _ = (x, slots); \
         let mut f = [0.0; form::NODES];\n    for i in 0..form::NODES {{\n{}    }}\n    f\n}}\n",
        spell::rust_ops(&constant, ops),
        statements(ops, Language::Rust, "        "),
    );
    (items, format!("form::Part {{ ops: {constant}, inlined: Some({name}) }}"))
}

impl Emit for QuadraturePlan {
    fn summary(&self) -> Summary {
        let accuracy = "NOT GUARANTEED. This aims at 256 eps times the integral of |f|, but sampling \
            can miss a feature. The checked call gives an estimate of the error, not a bound, and \
            reports a failure to converge.";
        let ops = self.setup.len() + self.find_marks.len() + self.varying.len();
        Summary {
            form: "quadrature",
            domain: self.domain,
            bytes: ops * size_of::<Op>()
                + size_of_val(&self.constants[..])
                + size_of_val(&self.table[..]),
            notes: vec![
                ("Method", "adaptive Lobatto-Kronrod quadrature".into()),
                ("Accuracy", accuracy.into()),
            ],
        }
    }

    fn c(&self) -> CBody {
        let mut data = format!(
            "enum {{ FPINT_PARAMS = {}, FPINT_SLOTS = {}, FPINT_MARKS = {}, FPINT_ROOM = {}, FPINT_STATE_DOUBLES = {} }};\n\n\
             {}{}{}static const double fpint_domain[2] = {{{}}};\nstatic const fpint_wide fpint_ends[2] = {{{}}};\n{}",
            self.params,
            self.slots,
            self.marks,
            self.room,
            self.c_state_doubles().unwrap_or_default(),
            spell::c_constants(&self.constants),
            spell::c_ops("fpint_setup", &self.setup),
            spell::c_ops("fpint_find_marks", &self.find_marks),
            self.domain.map(literal::c).join(", "),
            self.ends.each_ref().map(spell::c_wide).join(", "),
            c_part("varying", &self.varying),
        );
        if let Some(fixed) = &self.fixed {
            let values = self.table.iter().flatten().map(|&x| literal::c(x)).collect();
            data += &c_part("fixed", fixed);
            data += &format!("\n#define FPINT_TABLE_ROWS {}\n", self.table.len());
            data += &spell::c_array("double", "fpint_table", values, "0");
        }
        CBody { kernels: spell::C_KERNELS.into(), code: spell::c_code(data, &C_KERNELS) }
    }

    fn rust(&self) -> RustBody {
        let (varying_items, varying) = rust_part("varying", &self.varying);
        let (fixed_items, fixed) = match self.fixed.as_ref().map(|ops| rust_part("fixed", ops)) {
            Some((items, part)) => (items, format!("Some({part})")),
            None => (String::new(), "None".into()),
        };
        let row = |row: &[f64; NODES]| {
            format!("        [\n{}        ],\n", literal::lines(row.map(literal::rust), 12))
        };
        let items = format!(
            "{}{}{}{}{varying_items}{fixed_items}\nconst GENERAL: form::General<'static> = form::General {{\n    \
             setup: SETUP,\n    slots: {},\n    constants: CONSTANTS,\n    find_marks: MARKS,\n    marks: {},\n    \
             varying: {varying},\n    fixed: {fixed},\n    table: &[\n{}    ],\n    domain: [{}],\n    ends: {},\n}};\n",
            spell::rust_imports(),
            spell::rust_constants(&self.constants),
            spell::rust_ops("SETUP", &self.setup),
            spell::rust_ops("MARKS", &self.find_marks),
            self.slots,
            self.marks,
            self.table.iter().map(row).collect::<String>(),
            self.domain.map(literal::rust).join(", "),
            self.ends.datum().into_token_stream(),
        );
        RustBody {
            items: lexed(&items),
            kernel: lexed(&format!("form::Quadrature::<{}>::new(GENERAL, &params)", self.room)),
            bound: None,
        }
    }

    fn kernel(&self, params: &[f64]) -> Box<dyn Kernel + '_> {
        let general = General {
            setup: &self.setup,
            slots: self.slots,
            constants: &self.constants,
            find_marks: &self.find_marks,
            marks: self.marks,
            varying: Part { ops: &self.varying, inlined: None },
            fixed: self.fixed.as_deref().map(|ops| Part { ops, inlined: None }),
            table: &self.table,
            domain: self.domain,
            ends: self.ends,
        };
        match self.room <= spell::SMALL_ROOM {
            true => Box::new(Quadrature::<{ spell::SMALL_ROOM }>::new(general, params)),
            false => Box::new(Quadrature::<PARAMETRIC_NUMBERS>::new(general, params)),
        }
    }

    /// `fpint_state`: the slots as balls and as doubles, the marks, and two integers.
    fn c_state_doubles(&self) -> Option<usize> {
        Some(5 * self.slots + 4 * self.marks + 1)
    }
}
