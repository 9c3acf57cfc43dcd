//! The C shell: the opening comment, the exported functions and the descriptor, around a form's
//! kernel and data. A source file holds its own declarations, so it stands without the header.

mod descriptor;
mod exports;
mod nest;
pub(crate) mod printer;
mod reserved;

use fpint_core::Result;

use crate::emit::{CBody, Emit};
use crate::targets::interface::Interface;
use exports::Exports;

const STATUS: &str = include_str!("../../../kernels/status.h");
const BASE: &str = concat!(
    include_str!("../../../kernels/base.h"),
    "\n",
    include_str!("../../../kernels/fma.h"),
    "\n",
    include_str!("../../../kernels/traps.h"),
);

pub(crate) fn header(interface: &Interface, form: &dyn Emit) -> Result<String> {
    reserved::check(&interface.name)?;
    let declarations = Exports::new(interface, form.c_state_doubles()).declarations();
    let guard = format!("FPINT_HEADER_{}", interface.name);
    Ok(format!(
        "{}#ifndef {guard}\n#define {guard}\n\n#include <stddef.h>\n\n{STATUS}\n{declarations}\n#endif\n",
        opening(interface)
    ))
}

pub(crate) fn source(interface: &Interface, form: &dyn Emit) -> Result<String> {
    reserved::check(&interface.name)?;
    let exports = Exports::new(interface, form.c_state_doubles());
    let mut sections = vec![opening(interface), foundation(), exports.declarations()];
    sections.push(pasted_body(form.c()));
    sections.push(exports.definitions());
    sections.push(closing(&interface.name));
    sections.push(descriptor::definition(interface, form.c_state_doubles()));
    Ok(sections.join("\n"))
}

/// What every kernel stands on.
fn foundation() -> String {
    pasted(BASE) + "\n" + STATUS
}

/// Each of the body's kernels once, and then its code.
fn pasted_body(CBody { kernels, code }: CBody) -> String {
    let firsts = kernels.iter().enumerate().filter(|(i, file)| !kernels[..*i].contains(file));
    firsts.map(|(_, file)| pasted(file) + "\n").chain([code]).collect()
}

/// Exports what the Fortran module asks before each call, and leaves `fma` to the C library again.
fn closing(name: &str) -> String {
    let signature = format!("int fpint_may_trap_in_{name}(void)");
    format!(
        "#ifdef __cplusplus\nextern \"C\"\n#endif\n{signature};\n\
         {signature} {{ return fpint_may_trap(); }}\n\n#undef fma\n"
    )
}

fn opening(interface: &Interface) -> String {
    let line = |line: &String| format!(" * {line}").trim_end().to_owned() + "\n";
    format!("/*\n{} */\n", interface.opening("c").iter().map(line).collect::<String>())
}

/// A file of `kernels/` without its includes of the others, which are pasted before it.
pub(crate) fn pasted(file: &str) -> String {
    let kept = file.lines().filter(|line| !line.starts_with("#include \""));
    kept.flat_map(|line| [line, "\n"]).collect::<String>().replace("\n\n\n", "\n\n")
}
