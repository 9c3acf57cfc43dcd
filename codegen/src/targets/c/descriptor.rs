//! The descriptor of a shared object. Its symbol is the same in all of them, so that a loader
//! needs only the path; it is compiled only under `FPINT_SHARED`, so that any number of
//! evaluators link into one program.

use crate::targets::interface::Interface;
use crate::targets::literal;

const LAYOUT: &str = include_str!("../../../kernels/descriptor.h");

/// The longest string literal that C99 compilers must take.
const LITERAL_BYTES: usize = 4095;

pub(super) fn definition(interface: &Interface, state_doubles: Option<usize>) -> String {
    let entries = |prefix: &str| {
        ["value", "pv", "checked", "batch", "bins"].map(|job| format!("{prefix}_{job}")).join(", ")
    };
    let mut strings = String::new();
    let mut string = |label: &str, text: &str| {
        strings += &format!("static const char fpint_text_{label}[] = {};\n", initialiser(text));
        format!("fpint_text_{label}, ")
    };
    let texts = string("name", &interface.name)
        + &string("integrand", &interface.integrand)
        + &string("var", &interface.var);
    let params = interface.params.iter().enumerate();
    let params: String = params.map(|(i, name)| string(&format!("param{i}"), name)).collect();
    let inverse = match interface.has_inverse {
        true => "fpint_inverse, fpint_inverse_batch",
        false => "NULL, NULL",
    };
    let bound = match state_doubles {
        Some(size) => format!("fpint_bind, {size}, {{{}}}", entries("fpint_bound")),
        None => "NULL, 0, {NULL, NULL, NULL, NULL, NULL}".into(),
    };
    format!(
        r#"#ifdef FPINT_SHARED
{layout}
{strings}static const char *const fpint_text_params[] = {{{params}NULL}};

#ifdef __cplusplus
extern "C"
#endif
const struct fpint_evaluator fpint_descriptor = {{
  "fpint", FPINT_ABI_VERSION, sizeof(struct fpint_evaluator),
  {texts}"{form}",
  {count}, fpint_text_params,
  {{{domain}}},
  {{{direct}}},
  {inverse},
  {bound},
  {each},
  {gradients}
}};
#endif
"#,
        layout = super::pasted(LAYOUT),
        form = interface.summary.form,
        each = if interface.params.is_empty() { "NULL" } else { "fpint_batch_each" },
        gradients = match interface.has_gradient {
            true => "fpint_gradient, fpint_bins_gradient",
            false => "NULL, NULL",
        },
        count = interface.params.len(),
        domain = interface.summary.domain.map(literal::c).join(", "),
        direct = entries("fpint"),
    )
}

/// What initialises an array of `char` to `text`, in ASCII and with no trigraph.
fn initialiser(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b' '..=b'~' if !b"\"'\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    if text.len() <= LITERAL_BYTES {
        return format!("\"{}\"", text.bytes().map(spell).collect::<String>());
    }
    let characters = text.bytes().chain([0]).map(|byte| format!("'{}'", spell(byte)));
    format!("{{\n{}}}", literal::lines(characters, 2))
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_leave_a_string() {
        assert_eq!(super::initialiser("x\"\\\n??/π1"), r#""x\042\134\012\077\077/\317\2001""#);
    }
}
