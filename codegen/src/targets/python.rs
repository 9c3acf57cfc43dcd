//! The Python module: fixed support code on ctypes and NumPy (`support.py.in`), the facts by which
//! it knows its shared object, and one short typed function for each entry point.

use fpint_core::Result;

use super::comment;
use crate::targets::interface::{Interface, listed, param_identifiers, reserved_name};

const SUPPORT: &str = include_str!("support.py.in");

const GRADIENT_SUPPORT: &str = include_str!("gradient.py.in");

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

/// What the module defines or uses, and so the function must not hide.
const NEEDED: &str = "Any ArrayLike DOMAIN Estimate Floats INTEGRAND ImportError Iterator NDArray \
    NamedTuple OSError PARAMETERS Status ValueError all bins checked ctypes enum enumerate float \
    int inverse isinstance iter len list map np numpy overload pathlib pv slice str sys tuple zip";

const NEEDED_BY_GRADIENT: &str = "AttributeError Gradient bins_gradient gradient";

const INVERSE_ENTRIES: &str = r#"_inverse = _entry("_inverse", _DOUBLE, [_DOUBLE, _DOUBLE], [])
_inverse_batch = _entry("_inverse_batch", None, [_SIZE, _ADDRESS, _ADDRESS], [_ADDRESS])
"#;

pub(crate) fn source(interface: &Interface) -> Result<String> {
    let name = &interface.name;
    let clashes = interface.has_gradient && listed(NEEDED_BY_GRADIENT, name);
    if listed(KEYWORDS, name) || listed(NEEDED, name) || clashes {
        return Err(reserved_name(name, "Python or the generated module"));
    }
    let params =
        param_identifiers(&interface.params, |p| !listed(KEYWORDS, p) && !listed("a b edges", p));
    let with = |first: &[&str]| -> Vec<String> {
        first.iter().map(|&word| word.into()).chain(params.iter().cloned()).collect()
    };
    let limits = with(&["a", "b"]);

    let mut text = comment('#', &interface.opening("python"));
    text += "\"\"\"A compiled integral. Arguments broadcast against one another, as in NumPy.\"\"\"\n\n";
    text += &SUPPORT.replace("@IDENTITY@", &identity(interface));
    if interface.has_inverse {
        text += INVERSE_ENTRIES;
    }
    if interface.has_gradient {
        text += GRADIENT_SUPPORT;
    }
    let about = "The integral from a to b. It is never finite where the integral diverges.";
    text += &overloaded(name, &limits, about, "_batched(_value, _batch, ");
    text += &overloaded("pv", &limits, "The Cauchy principal value.", "_each(_pv, ");
    let about = "The integral, with a bound on its error and a status.";
    text += "\n\n";
    text += &function("checked", &limits, "Estimate", about, "_estimates(");
    let about = "The integral over each bin, along a last axis after those of any parameters.";
    text += "\n\n";
    text += &function("bins", &with(&["edges"]), "Floats", about, "_binned(");
    if interface.has_gradient {
        let about =
            "The integral, with d/da, d/db and a derivative in each parameter along a last axis.";
        text += "\n\n";
        text += &function("gradient", &limits, "Gradient", about, "_gradients(");
        let about = "The bins, with their derivatives in the parameters along one more axis.";
        text += "\n\n";
        text += &function("bins_gradient", &with(&["edges"]), "Gradient", about, "_jacobians(");
    }
    if interface.has_inverse {
        let about = "The b for which the integral from a to b is y, or NaN if out of reach.";
        let call = "_batched(_inverse, _inverse_batch, ";
        text += &overloaded("inverse", &with(&["a", "y"]), about, call);
    }
    Ok(text)
}

fn identity(interface: &Interface) -> String {
    let params: Vec<String> = interface.params.iter().map(|param| string(param)).collect();
    let domain = interface.summary.domain.map(|end| format!("{end:?}").replace("inf", "np.inf"));
    format!(
        "INTEGRAND = {}\nPARAMETERS: tuple[str, ...] = ({}{})\nDOMAIN = ({})\n\
         _NAME, _VARIABLE, _FORM = {}\n",
        string(&interface.integrand),
        params.join(", "),
        if params.len() == 1 { "," } else { "" },
        domain.join(", "),
        [&interface.name, &interface.var, interface.summary.form].map(string).join(", "),
    )
}

fn signature(name: &str, arguments: &[String], each: &str, returns: &str) -> String {
    let typed: Vec<String> = arguments.iter().map(|name| format!("{name}: {each}")).collect();
    format!("def {name}({}) -> {returns}:", typed.join(", "))
}

/// `call` is the start of a call, to which the arguments are added.
fn function(name: &str, arguments: &[String], returns: &str, about: &str, call: &str) -> String {
    let signature = signature(name, arguments, "ArrayLike", returns);
    format!("{signature}\n    \"\"\"{about}\"\"\"\n    return {call}{})\n", arguments.join(", "))
}

/// A function that gives a number for numbers, and otherwise an array.
fn overloaded(name: &str, arguments: &[String], about: &str, call: &str) -> String {
    format!(
        "\n\n@overload\n{} ...  # type: ignore[overload-overlap, unused-ignore]\n@overload\n{} ...\n{}",
        signature(name, arguments, "float", "float"),
        signature(name, arguments, "ArrayLike", "Floats"),
        function(name, arguments, "Floats | float", about, call)
    )
}

/// A string literal, in ASCII.
fn string(text: &str) -> String {
    let spell = |c: char| match c {
        ' '..='~' if c != '"' && c != '\\' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_leave_a_string() {
        assert_eq!(super::string("x\"\n²"), r#""x\U00000022\U0000000a\U000000b2""#);
    }
}
