//! A program as straight-line source in plain doubles, one statement to an operation.

use fpint_runtime::v1::params::{Func, Op};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    C,
    Rust,
}

/// Statements that read `x[i]` and `slots`, and end by setting `f[i]`.
pub(super) fn statements(ops: &[Op], language: Language, indent: &str) -> String {
    let in_c = language == Language::C;
    let (declare, library, own) =
        if in_c { ("const double", "", "fpint_") } else { ("let", "rt::math::", "form::") };
    let (mut text, mut stack, mut count) = (String::new(), Vec::<String>::new(), 0);
    for &op in ops {
        let mut pop = || stack.pop().unwrap_or_default();
        let value = match op {
            Op::Var | Op::Param(_) | Op::Dup(_) => {
                stack.push(match op {
                    Op::Param(i) => format!("slots[{i}]"),
                    Op::Var => "x[i]".into(),
                    _ => stack.last().cloned().unwrap_or_default(),
                });
                continue;
            }
            Op::Neg(_) => format!("-{}", pop()),
            Op::Call(func) if in_c => format!("{}({})", c_name(func), pop()),
            Op::Call(func) => format!("form::Func::{func:?}.of({})", pop()),
            _ => match (pop(), pop(), op) {
                (v, u, Op::Add(..)) => format!("{u} + {v}"),
                (v, u, Op::Mul(..)) => format!("{u} * {v}"),
                (v, u, Op::Div) => format!("{u} / {v}"),
                (v, u, Op::Pow) => format!("{library}pow({u}, {v})"),
                (v, u, Op::Min) => format!("{own}min({u}, {v})"),
                (v, u, _) => format!("{own}max({u}, {v})"),
            },
        };
        text += &format!("{indent}{declare} t{count} = {value};\n");
        stack.push(format!("t{count}"));
        count += 1;
    }
    format!("{text}{indent}f[i] = {};\n", stack.concat())
}

fn c_name(func: Func) -> String {
    match func {
        Func::Abs => "fabs".into(),
        Func::Sign => "fpint_sign".into(),
        Func::Gamma => "tgamma".into(),
        _ => format!("{func:?}").to_lowercase(),
    }
}
