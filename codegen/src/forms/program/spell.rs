//! Programs and constants as source, for both forms that take parameters.

use fpint_runtime::v1::params::{Func, Op, Wide};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::targets::datum::{Data, Datum};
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

/// The name of an operation, its lengths or index, and the function that it calls.
fn parts(op: Op) -> (&'static str, Vec<u16>, Option<&'static str>) {
    macro_rules! named {
        ($value:expr, $kind:ident: $($name:ident $(($($n:ident),*))?)*) => {
            match $value {
                $($kind::$name $(($($n),*))? => (stringify!($name), Vec::<u16>::from([$($($n),*)?])),)*
                _ => unreachable!("v1 is frozen"),
            }
        };
    }
    if let Op::Call(func) = op {
        let (name, _) = named!(func, Func: Sqrt Cbrt Exp Log Sin Cos Tan Asin Acos Atan Sinh Cosh
            Tanh Asinh Acosh Atanh Abs Sign Floor Erf Erfc Gamma);
        return ("Call", Vec::new(), Some(name));
    }
    let (name, numbers) = named!(op, Op: Var Param(i) Const(i) Zeros(n) Shift(n) Snap(n) Dup(n)
        Neg(n) Add(m, n) Mul(m, n) Div Pow Min Max);
    (name, numbers, None)
}

pub(crate) fn func_name(func: Func) -> &'static str {
    parts(Op::Call(func)).2.unwrap_or_default()
}

/// A program, closed by `FPINT_OP_END`.
pub(crate) fn c_ops(name: &str, ops: &[Op]) -> String {
    let spell = |&op: &Op| {
        let (name, numbers, func) = parts(op);
        let [m, n] = [0, 1].map(|i| numbers.get(i).copied().unwrap_or(0));
        let m = func.map_or(m.to_string(), |func| format!("FPINT_{func}"));
        format!("{{FPINT_OP_{name}, {m}, {n}}}").to_uppercase()
    };
    let items = ops.iter().map(spell).chain(["{FPINT_OP_END, 0, 0}".into()]);
    c_array("fpint_op", name, items.collect(), "")
}

impl Data for Wide {
    fn datum(&self) -> Datum {
        Datum::Call("form::Wide::new", self.parts().iter().map(Data::datum).collect())
    }
}

pub(crate) fn c_wide(number: &Wide) -> String {
    number.datum().c()
}

pub(crate) fn c_constants(constants: &[Wide]) -> String {
    c_array("fpint_wide", "fpint_constants", constants.iter().map(c_wide).collect(), "{0, 0, 0, 0}")
}

/// Opens the items of a Rust module.
pub(crate) fn rust_imports() -> TokenStream {
    quote! { use self::rt::params as form; }
}

pub(crate) fn rust_ops(name: &str, ops: &[Op]) -> TokenStream {
    let ops = ops.iter().map(|&op| {
        let (name, numbers, func) = parts(op);
        let (name, func) = (format_ident!("{name}"), func.map(|func| format_ident!("{func}")));
        let arguments = numbers.iter().map(Data::datum);
        match func {
            Some(func) => quote!(form::Op::#name(form::Func::#func)),
            None if numbers.is_empty() => quote!(form::Op::#name),
            None => quote!(form::Op::#name(#(#arguments),*)),
        }
    });
    let name = format_ident!("{name}");
    quote!(const #name: &[form::Op] = &[#(#ops),*];)
}

pub(crate) fn rust_constants(constants: &[Wide]) -> TokenStream {
    let constants = constants.datum();
    quote!(const CONSTANTS: &[form::Wide] = &#constants;)
}
