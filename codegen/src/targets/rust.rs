//! The Rust shell: a function, and a module of the same name that holds a form's data and the
//! other entry points. Every wrapper is `#[inline]` and calls the kernel directly.

use std::fmt::Write;

use fpint_core::Result;

use crate::emit::{Emit, RustBody};
use crate::targets::interface::{Interface, listed, param_identifiers, reserved_name};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// Names that the generated module would hide from its own code, or from the code beside it.
const NEEDED: &str = "core std alloc f64 fpint fpint_runtime";

/// Arguments and locals of the wrappers.
const LOCALS: &str = "a b y out edges params";

/// Generated data is not to the taste of lints made for code that people write.
const ALLOW: &str = "#[allow(dead_code, non_snake_case, unreachable_pub, unused_qualifications)]\n\
    #[allow(clippy::all, clippy::pedantic, clippy::nursery)]";

/// The source in pieces, for a macro to assemble.
pub struct RustParts {
    /// Doc comments for the function.
    pub docs: String,
    /// Attributes for both the function and the module.
    pub attributes: &'static str,
    /// What stands between the function's brackets.
    pub arguments: String,
    /// The function's body, after `NAME::`.
    pub call: String,
    /// The inside of the module, in which `rt` must name the runtime's `v1`.
    pub module: String,
}

impl RustParts {
    pub(crate) fn new(interface: &Interface, body: &RustBody) -> RustParts {
        let facts: String = interface.facts().iter().map(|line| format!("/// {line}\n")).collect();
        let docs = format!("/// The integral from `a` to `b`.\n///\n/// ```text\n{facts}/// ```\n");
        RustParts::around(body, docs, &interface.params, interface.has_inverse)
    }

    /// Every entry point with no kernel behind it. It stands in after an error, so that the
    /// compiler reports nothing more.
    pub fn stand_in(params: &[String]) -> RustParts {
        let items = "fn none() -> &'static dyn rt::Inverse { loop {} }".into();
        let body = RustBody { items, kernel: "self::none()".into(), bound: None };
        RustParts::around(&body, "/// Not generated.\n".into(), params, true)
    }

    fn around(body: &RustBody, docs: String, params: &[String], has_inverse: bool) -> RustParts {
        // An argument with a capital could be taken for a constant that is in scope.
        let params = param_identifiers(params, |name| {
            !listed(KEYWORDS, name) && !listed(LOCALS, name) && !name.contains(char::is_uppercase)
        });
        let declared: String = params.iter().map(|param| format!(", {param}: f64")).collect();
        let passed: String = params.iter().map(|param| format!(", {param}")).collect();
        RustParts {
            docs,
            attributes: ALLOW,
            arguments: format!("a: f64, b: f64{declared}"),
            call: format!("value(a, b{passed})"),
            module: module(body, &params, &declared, has_inverse),
        }
    }

    /// Refuses a name that the function and its module cannot have.
    pub fn check_name(name: &str) -> Result<()> {
        crate::targets::interface::check_name(name)?;
        if listed(KEYWORDS, name) || listed(NEEDED, name) {
            return Err(reserved_name(name, "Rust"));
        }
        Ok(())
    }
}

pub(crate) fn source(interface: &Interface, form: &dyn Emit) -> Result<String> {
    let name = &interface.name;
    RustParts::check_name(name)?;
    let RustParts { docs, attributes, arguments, call, module } =
        RustParts::new(interface, &form.rust());
    let prefixed =
        |prefix: &str, line: &str| format!("{prefix}{line}").trim_end().to_owned() + "\n";
    let opening: String = interface.opening("rust").iter().map(|l| prefixed("// ", l)).collect();
    let module: String = module.lines().map(|line| prefixed("    ", line)).collect();
    Ok(format!(
        "{opening}
{docs}#[inline]
{attributes}
pub fn {name}({arguments}) -> f64 {{
    {name}::{call}
}}

/// The other entry points of [`{name}()`].
#[rustfmt::skip]
{attributes}
pub mod {name} {{
    use ::fpint_runtime::v1 as rt;
{module}}}
"
    ))
}

/// One wrapper: its name, its doc comment, and its arguments before and after the parameters.
type Entry = (&'static str, &'static str, &'static str, &'static str);

const ENTRIES: [Entry; 5] = [
    ("value", "The integral from `a` to `b`.", "a: f64, b: f64", ") -> f64"),
    ("pv", "The Cauchy principal value.", "a: f64, b: f64", ") -> f64"),
    (
        "checked",
        "The integral, with a bound on its error and a status.",
        "a: f64, b: f64",
        ") -> rt::Estimate",
    ),
    (
        "batch",
        "Sets `out[i]` to the integral from `a[i]` to `b[i]`. Panics if the lengths differ.",
        "a: &[f64], b: &[f64]",
        ", out: &mut [f64])",
    ),
    (
        "bins",
        "Sets `out[i]` to the integral over bin `i`. Panics unless `edges` is one longer.",
        "edges: &[f64]",
        ", out: &mut [f64])",
    ),
];

const INVERSE_ENTRIES: [Entry; 2] = [
    (
        "inverse",
        "The `b` for which the integral from `a` to `b` is `y`, or NaN if out of reach.",
        "a: f64, y: f64",
        ") -> f64",
    ),
    (
        "inverse_batch",
        "Sets `out[i]` to `inverse(a[i], y[i])`. Panics if the lengths differ.",
        "a: &[f64], y: &[f64]",
        ", out: &mut [f64])",
    ),
];

fn module(body: &RustBody, params: &[String], declared: &str, has_inverse: bool) -> String {
    let kernel = &body.kernel;
    let borrow = if kernel.starts_with('&') { "" } else { "&" };
    let gather = match params.len() {
        0 => String::new(),
        n => format!("    let params: [f64; {n}] = [{}];\n", params.join(", ")),
    };
    let mut text = String::new();
    let inverse: &[Entry] = if has_inverse { &INVERSE_ENTRIES } else { &[] };
    for (owner, entries) in [("Kernel", &ENTRIES[..]), ("Inverse", inverse)] {
        for (job, about, before, after) in entries {
            let names = before.split(", ").filter_map(|typed| typed.split(':').next());
            let names = names.chain(after.contains("out").then_some("out")).collect::<Vec<_>>();
            let _ = write!(
                text,
                "\n/// {about}\n#[inline]\npub fn {job}({before}{declared}{after} {{\n\
                 {gather}    rt::{owner}::{job}({borrow}{kernel}, {})\n}}\n",
                names.join(", ")
            );
        }
    }
    let (job, about) = match params.len() {
        0 => ("kernel", "The evaluator as a value, for code that takes any."),
        _ => ("bind", "Does once the work that depends only on the parameters, for many calls."),
    };
    let _ = write!(
        text,
        "\n/// {about}\n#[inline]\npub fn {job}({}) -> impl rt::{} {{\n{gather}    {}\n}}\n\n{}",
        declared.trim_start_matches(", "),
        if has_inverse { "Inverse" } else { "Kernel" },
        body.bound.as_ref().unwrap_or(kernel),
        body.items,
    );
    text
}
