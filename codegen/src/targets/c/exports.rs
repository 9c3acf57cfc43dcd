//! The exported C functions. Each passes its arguments to the form's static function of the same
//! job, which the compiler inlines. A parameter `m` is the argument `p_m`, so that no keyword,
//! macro or other argument can clash with it.

use crate::targets::interface::{Interface, param_identifiers};

/// One entry point. Parameters go between `before` and `after`.
struct Entry {
    job: &'static str,
    about: &'static str,
    returns: &'static str,
    before: &'static str,
    after: &'static str,
}

const ENTRIES: [Entry; 5] = [
    Entry {
        job: "value",
        about: "The integral from a to b. It is never finite where the integral diverges.",
        returns: "double",
        before: "double a, double b",
        after: "",
    },
    Entry {
        job: "pv",
        about: "The Cauchy principal value.",
        returns: "double",
        before: "double a, double b",
        after: "",
    },
    Entry {
        job: "checked",
        about: "Stores the integral and a bound on its error, where not null; returns an fpint_status.",
        returns: "int",
        before: "double a, double b",
        after: ", double *value, double *error",
    },
    Entry {
        job: "batch",
        about: "out[i] is the integral from a[i] to b[i], for i < n. out must not overlap a or b.",
        returns: "void",
        before: "size_t n, const double *a, const double *b",
        after: ", double *out",
    },
    Entry {
        job: "bins",
        about: "out[i] is the integral from edges[i] to edges[i + 1], for i < n. They must not overlap.",
        returns: "void",
        before: "size_t n, const double *edges",
        after: ", double *out",
    },
];

const INVERSE_ENTRIES: [Entry; 2] = [
    Entry {
        job: "inverse",
        about: "The b for which the integral from a to b is y, or NaN where y is out of reach.",
        returns: "double",
        before: "double a, double y",
        after: "",
    },
    Entry {
        job: "inverse_batch",
        about: "out[i] is the inverse at a[i] and y[i], for i < n. out must not overlap a or y.",
        returns: "void",
        before: "size_t n, const double *a, const double *y",
        after: ", double *out",
    },
];

struct Function {
    about: Option<&'static str>,
    signature: String,
    body: String,
}

pub(super) struct Exports {
    /// The type of a bound state, if there is one.
    types: String,
    /// Static functions that the form may have left out.
    defaults: String,
    functions: Vec<Function>,
}

impl Exports {
    pub fn new(interface: &Interface, state_doubles: Option<usize>) -> Exports {
        let name = &interface.name;
        let params = param_identifiers(&interface.params, |_| false);
        let declared: String = params.iter().map(|param| format!(", double {param}")).collect();
        let (gather, array) = match params.len() {
            0 => (String::new(), "NULL"),
            _ => (format!("  const double params[] = {{{}}};\n", params.join(", ")), "params"),
        };

        let inverse: &[Entry] = if interface.has_inverse { &INVERSE_ENTRIES } else { &[] };
        let direct = |entry: &Entry| {
            let Entry { job, returns, before, after, .. } = entry;
            let suffix = if *job == "value" { String::new() } else { format!("_{job}") };
            Function {
                about: Some(entry.about),
                signature: format!("{returns} {name}{suffix}({before}{declared}{after})"),
                body: gather.clone() + &entry.call("fpint", array),
            }
        };
        let mut functions: Vec<Function> = ENTRIES.iter().chain(inverse).map(direct).collect();

        let mut defaults = String::new();
        if !params.is_empty() {
            let arrays: String =
                params.iter().map(|param| format!(", const double *{param}")).collect();
            functions.push(Function {
                about: Some("As the batch, with n values of each parameter: one for each integral."),
                signature: format!(
                    "void {name}_batch_each(size_t n, const double *a, const double *b{arrays}, double *out)"
                ),
                body: format!(
                    "  const double *const params[] = {{{}}};\n  fpint_batch_each(n, a, b, params, out);\n",
                    params.join(", ")
                ),
            });
            defaults = batch_each_by_a_loop(params.len());
        }

        if interface.has_gradient {
            functions.push(Function {
                about: Some(
                    "Stores the integral, where not null, and in gradient d/da, d/db and the derivative in each\n   \
                     parameter; NaN for one that does not exist. Returns an fpint_status.",
                ),
                signature: format!(
                    "int {name}_gradient(double a, double b{declared}, double *value, double *gradient)"
                ),
                body: format!(
                    "{gather}  double unwanted[2];\n  \
                     return fpint_gradient(a, b, {array}, value ? value : unwanted, unwanted + 1, gradient);\n"
                ),
            });
            functions.push(Function {
                about: Some(
                    "As the bins; jacobian gets a row for each, with its derivative in each parameter. Returns\n   \
                     FPINT_OK only if all are well.",
                ),
                signature: format!(
                    "int {name}_bins_gradient(size_t n, const double *edges{declared}, double *out, double *jacobian)"
                ),
                body: format!("{gather}  return fpint_bins_gradient(n, edges, {array}, out, jacobian);\n"),
            });
        }

        let mut types = String::new();
        if let Some(size) = state_doubles {
            types = format!(
                "/* The evaluator at fixed values of its parameters. It may be copied, and shared by threads. */\n\
                 typedef struct {{\n  double state[{size}];\n}} {name}_bound;\n\n"
            );
            functions.push(Function {
                about: Some(
                    "Does once the work that depends only on the parameters, for the calls below.",
                ),
                signature: format!("void {name}_bind({name}_bound *bound{declared})"),
                body: format!("{gather}  fpint_bind({array}, bound->state);\n"),
            });
            functions.extend(ENTRIES.iter().map(|entry| {
                let Entry { job, returns, before, after, .. } = entry;
                Function {
                    about: None,
                    signature: format!(
                        "{returns} {name}_bound_{job}(const {name}_bound *bound, {before}{after})"
                    ),
                    body: entry.call("fpint_bound", "bound->state"),
                }
            }));
        }
        Exports { types, defaults, functions }
    }

    pub fn declarations(&self) -> String {
        let declare = |Function { about, signature, .. }: &Function| match about {
            Some(about) => format!("\n/* {about} */\n{signature};\n"),
            None => format!("{signature};\n"),
        };
        let functions: String = self.functions.iter().map(declare).collect();
        format!(
            "{}#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{functions}\n#ifdef __cplusplus\n}}\n#endif\n",
            self.types
        )
    }

    pub fn definitions(&self) -> String {
        let define = |f: &Function| format!("{} {{\n{}}}\n", f.signature, f.body);
        self.defaults.clone() + &self.functions.iter().map(define).collect::<Vec<_>>().join("\n")
    }
}

fn batch_each_by_a_loop(params: usize) -> String {
    let set: Vec<String> = (0..params).map(|k| format!("params[{k}][i]")).collect();
    format!(
        "#ifndef FPINT_HAS_BATCH_EACH
FPINT_OUTLINE void fpint_batch_each(size_t n, const double *a, const double *b,
                                    const double *const *params, double *out) {{
  for (size_t i = 0; i < n; i++) {{
    const double set[] = {{{}}};
    out[i] = fpint_value(a[i], b[i], set);
  }}
}}
#endif

",
        set.join(", ")
    )
}

impl Entry {
    /// The statements that call the static function `prefix_job`, with `array` for its parameters.
    fn call(&self, prefix: &str, array: &str) -> String {
        let names = self.before.split(", ").filter_map(|typed| typed.rsplit([' ', '*']).next());
        let start =
            format!("{prefix}_{}({}, {array}", self.job, names.collect::<Vec<_>>().join(", "));
        match self.returns {
            "double" => format!("  return {start});\n"),
            "void" => format!("  {start}, out);\n"),
            _ => format!(
                "  double unwanted[2];\n  \
                 return {start}, value ? value : unwanted, error ? error : unwanted + 1);\n"
            ),
        }
    }
}
