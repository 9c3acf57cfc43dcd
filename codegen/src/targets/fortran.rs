//! The Fortran module. A C function cannot be elemental, so each is declared pure, which it is,
//! and wrapped in a procedure that is. Fortran ignores case and allows 63 characters in a name and
//! 132 in a line.

use fpint_core::{Error, Result};

use super::comment;
use crate::targets::interface::{Interface, listed, param_identifiers, reserved_name};

/// Leaves room for the longest suffix, `_inverse_batch`.
const NAME_LENGTH: usize = 49;

/// Columns after which a list goes on in the next line.
const WIDTH: usize = 90;

/// The arguments, and all else that the module names.
const NEEDED: &str = "a b y n out edges value error status size max c_double c_int c_size_t \
    iso_c_binding c_value c_pv c_checked c_batch c_bins c_inverse c_inverse_batch";

const REAL: &str = "real(c_double)";

/// The module as it grows.
struct Module<'a> {
    name: &'a str,
    params: Vec<String>,
    public: String,
    interfaces: String,
    procedures: String,
}

pub(crate) fn source(interface: &Interface) -> Result<String> {
    let (name, lower) = (&interface.name, interface.name.to_lowercase());
    if listed(NEEDED, &lower) || lower == "c" {
        return Err(reserved_name(name, "the generated Fortran module"));
    }
    if name.len() > NAME_LENGTH {
        return Err(Error::input(format!("a name in Fortran can have {NAME_LENGTH} characters")));
    }
    let short = |param: &String| param.to_lowercase().chars().take(28).collect();
    let params: Vec<String> = interface.params.iter().map(short).collect();
    let is_free = |param: &str| {
        !listed(NEEDED, param) && param != lower && !param.starts_with(&format!("{lower}_"))
    };
    let mut params = param_identifiers(&params, is_free);
    // A made-up identifier may still be the function's own.
    while let Some(index) = params.iter().position(|param| *param == lower) {
        params[index] =
            (1..).map(|n| format!("q{n}")).find(|q| !params.contains(q)).unwrap_or_default();
    }
    let (public, interfaces, procedures) = Default::default();
    let mut module = Module { name, params, public, interfaces, procedures };

    module.scalar("value", "b", "The integral from a to b; never finite where it diverges.");
    module.scalar("pv", "b", "The Cauchy principal value.");
    module.checked();
    module.batch("batch", "b", "out(i) is the integral from a(i) to b(i), vectorised.");
    module.bins();
    if interface.has_inverse {
        module.scalar("inverse", "y", "The b whose integral from a is y, or NaN if out of reach.");
        module.batch("inverse_batch", "y", "out(i) is the inverse at a(i) and y(i).");
    }
    let Module { public, interfaces, procedures, .. } = module;
    Ok(format!(
        "{}! Link it with the C that `--lang c` gives for the same options.
module {name}_mod
  use, intrinsic :: iso_c_binding, only: c_double, c_int, c_size_t
  implicit none
  private
{public}
  interface
{interfaces}  end interface

contains
{procedures}
end module {name}_mod
",
        comment('!', &interface.opening("fortran"))
    ))
}

impl Module<'_> {
    /// `before`, the parameters and `after`, with commas between.
    fn list(&self, before: &str, after: &str) -> String {
        let words = [before].into_iter().chain(self.params.iter().map(String::as_str));
        words.chain([after]).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// Declares the C function for `job`, and wraps it. `c` and `fortran` each hold the kind of
    /// procedure, its arguments, and the statements inside it.
    fn add(&mut self, job: &str, about: &str, c: [&str; 3], fortran: [&str; 3]) {
        let suffix = if job == "value" { String::new() } else { format!("_{job}") };
        let name = format!("{}{suffix}", self.name);
        let procedure = |[kind, arguments, inside]: [&str; 3], name: &str, end: &str, indent| {
            let word = kind.rsplit(' ').next().unwrap_or(kind);
            let inside: String = inside.lines().map(|line| statement(line, indent + 2)).collect();
            let head = statement(&format!("{kind} {name}({arguments}){end}"), indent);
            head + &inside + &statement(&format!("end {word} {name}"), indent)
        };
        let [kind, arguments, inside] = c;
        let inside = format!("import\n{inside}");
        let binding = format!(" bind(c, name=\"{name}\")");
        self.interfaces += &procedure([kind, arguments, &inside], &format!("c_{job}"), &binding, 4);
        self.procedures += &format!("\n  !> {about}\n{}", procedure(fortran, &name, "", 2));
        self.public += &format!("  public :: {name}\n");
    }

    fn scalar(&mut self, job: &str, second: &str, about: &str) {
        let all = self.list(&format!("a, {second}"), "");
        let result = if job == "value" { self.name.into() } else { format!("{}_{job}", self.name) };
        let declared = format!("{REAL}, value :: {all}\n{REAL} :: c_{job}");
        let body =
            format!("{REAL}, intent(in) :: {all}\n{REAL} :: {result}\n{result} = c_{job}({all})");
        self.add(
            job,
            about,
            ["pure function", &all, &declared],
            ["elemental function", &all, &body],
        );
    }

    /// A function that stores results cannot be pure, so neither is its wrapper.
    fn checked(&mut self) {
        let (given, all) = (self.list("a, b", ""), self.list("a, b", "value, error"));
        let results = format!("{REAL}, intent(out) :: value, error");
        let declared = format!("{REAL}, value :: {given}\n{results}\ninteger(c_int) :: c_checked");
        let body = format!(
            "{REAL}, intent(in) :: {given}\n{results}\ninteger, intent(out) :: status\n\
             status = c_checked({all})"
        );
        let about = "The integral, a bound on its error, and a status that is 0 if all is well.";
        let wrapper = ["impure elemental subroutine", &format!("{all}, status"), &body];
        self.add("checked", about, ["function", &all, &declared], wrapper);
    }

    fn batch(&mut self, job: &str, second: &str, about: &str) {
        let wrong = format!("size(a, kind=c_size_t) /= n .or. size({second}, kind=c_size_t) /= n");
        self.arrays(job, about, &["a", second], &wrong, "the arrays differ in size");
    }

    fn bins(&mut self) {
        let about = "out(i) is the integral from edges(i) to edges(i + 1), vectorised.";
        let wrong = "max(size(edges, kind=c_size_t) - 1, 0_c_size_t) /= n";
        self.arrays("bins", about, &["edges"], wrong, "edges must be one longer than out");
    }

    /// A subroutine that fills `out` from `inputs`, or stops with `complaint` if `wrong` holds.
    fn arrays(&mut self, job: &str, about: &str, inputs: &[&str], wrong: &str, complaint: &str) {
        let all = self.list(&inputs.join(", "), "out");
        let declarations = |passed: &str, extra: &str, shape: &str| {
            let arrays: Vec<String> =
                inputs.iter().map(|name| format!("{name}({shape})")).collect();
            let params = match self.params.is_empty() {
                true => String::new(),
                false => format!("{REAL}, {passed} :: {}\n", self.params.join(", ")),
            };
            format!(
                "{REAL}, intent(in){extra} :: {}\n{params}{REAL}, intent(out){extra} :: out({shape})",
                arrays.join(", ")
            )
        };
        let declared = format!("integer(c_size_t), value :: n\n{}", declarations("value", "", "*"));
        let body = format!(
            "{}\ninteger(c_size_t) :: n\nn = size(out, kind=c_size_t)\nif ({wrong}) then\n  \
             error stop \"{job}: {complaint}\"\nend if\nif (n > 0) call c_{job}(n, {all})",
            declarations("intent(in)", ", contiguous", ":")
        );
        let kind = "pure subroutine";
        self.add(job, about, [kind, &format!("n, {all}"), &declared], [kind, &all, &body]);
    }
}

/// One statement, continued at its spaces. The strings in it are short of the width.
fn statement(text: &str, indent: usize) -> String {
    let (mut lines, mut line) = (String::new(), " ".repeat(indent));
    for word in text.split_inclusive(' ') {
        if line.len() + word.len() > WIDTH && line.len() > indent + 4 {
            lines += &(std::mem::replace(&mut line, " ".repeat(indent + 4)) + "&\n");
        }
        line += word;
    }
    lines + &line + "\n"
}
