//! Programs and constants as source text, for both forms that take parameters.

use fpint_runtime::v1::params::{Op, Wide};

use crate::targets::{c, literal};

/// Room for a kernel in this process: enough for most integrands, and quick to clear.
pub(crate) const SMALL_ROOM: usize = 32;

/// The C kernels that both forms stand on.
pub(crate) const C_KERNELS: [&str; 3] = [
    include_str!("../../../kernels/dd.h"),
    include_str!("../../../kernels/parametric/wide.h"),
    include_str!("../../../kernels/parametric/program.h"),
];

/// The C entry points of both forms.
const C_ENTRIES: &str = include_str!("../../../kernels/parametric/entries.h");

/// A form's data, then the kernels that read it, then the entry points.
pub(crate) fn c_code(data: String, kernels: &[&str]) -> String {
    kernels.iter().chain([&C_ENTRIES]).fold(data, |code, kernel| code + "\n" + &c::pasted(kernel))
}

/// The definition of an array, which C does not allow to be empty.
pub(crate) fn c_array(kind: &str, name: &str, mut items: Vec<String>, filler: &str) -> String {
    if items.is_empty() {
        items.push(filler.into());
    }
    format!("static const {kind} {name}[] = {{\n{}}};\n", literal::lines(items, 2))
}

/// A program, closed by `FPINT_OP_END`.
pub(crate) fn c_ops(name: &str, ops: &[Op]) -> String {
    let spell = |op: &Op| {
        let text = format!("{op:?}").to_uppercase();
        let code = text.split('(').next().unwrap_or_default();
        match *op {
            Op::Call(func) => {
                format!("{{FPINT_OP_CALL, FPINT_{}, 0}}", format!("{func:?}").to_uppercase())
            }
            Op::Add(m, n) | Op::Mul(m, n) => format!("{{FPINT_OP_{code}, {m}, {n}}}"),
            Op::Param(m)
            | Op::Const(m)
            | Op::Zeros(m)
            | Op::Shift(m)
            | Op::Snap(m)
            | Op::Dup(m)
            | Op::Neg(m) => {
                format!("{{FPINT_OP_{code}, {m}, 0}}")
            }
            _ => format!("{{FPINT_OP_{code}, 0, 0}}"),
        }
    };
    let items = ops.iter().map(spell).chain(["{FPINT_OP_END, 0, 0}".into()]);
    c_array("fpint_op", name, items.collect(), "")
}

pub(crate) fn c_wide(number: &Wide) -> String {
    format!("{{{}}}", number.parts().map(literal::c).join(", "))
}

pub(crate) fn c_constants(constants: &[Wide]) -> String {
    c_array("fpint_wide", "fpint_constants", constants.iter().map(c_wide).collect(), "{0, 0, 0, 0}")
}

/// Opens the items of a Rust module.
pub(crate) const RUST_IMPORTS: &str = "use self::rt::params as form;\n\n";

pub(crate) fn rust_ops(name: &str, ops: &[Op]) -> String {
    let spell = |op: &Op| format!("form::Op::{op:?}").replace("Call(", "Call(form::Func::");
    format!("const {name}: &[form::Op] = &[\n{}];\n", literal::lines(ops.iter().map(spell), 4))
}

pub(crate) fn rust_wide(number: &Wide) -> String {
    format!("form::Wide::new({})", number.parts().map(literal::rust).join(", "))
}

pub(crate) fn rust_constants(constants: &[Wide]) -> String {
    let items = literal::lines(constants.iter().map(rust_wide), 4);
    format!("const CONSTANTS: &[form::Wide] = &[\n{items}];\n")
}
