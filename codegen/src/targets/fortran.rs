//! The Fortran module. A C function cannot be elemental, so each is declared pure, which it is,
//! and wrapped in a procedure that is. Fortran ignores case and allows 63 characters in a name and
//! 132 in a line.
//!
//! Programs are often built to stop at a floating-point exception, so each call is made with the
//! traps masked. C's `feholdexcept` does that: the intrinsic modules cost far more on every call,
//! and do not reach the trap on subnormals.

use fpint_core::{Error, Result};

use super::comment;
use crate::targets::interface::{Interface, listed, param_identifiers, reserved_name};

/// Leaves room for the longest suffix, `_inverse_batch`.
const NAME_LENGTH: usize = 49;

/// Columns after which a list goes on in the next line.
const WIDTH: usize = 90;

/// The arguments, and all else that the module names.
const NEEDED: &str = "a b y n out edges value error status size max c_double c_int c_size_t \
    iso_c_binding c_value c_pv c_checked c_batch c_batch_each c_bins c_inverse c_inverse_batch \
    c_may_trap c_hold c_release fpint_traps fpint_hold fpint_release fpint_saved";

/// The same, in a module with a gradient.
const NEEDED_BY_GRADIENT: &str = "gradient jacobian c_gradient c_bins_gradient";

const REAL: &str = "real(c_double)";

const WRONG_EDGES: &str = "max(size(edges, kind=c_size_t) - 1, 0_c_size_t) /= n";

const TRAP_INTERFACES: &str = r#"      import
      integer(c_int) :: c_may_trap
    end function c_may_trap
    pure subroutine c_hold(environment) bind(c, name="feholdexcept")
      import
      real(c_double), intent(out) :: environment(*)
    end subroutine c_hold
    pure subroutine c_release(environment) bind(c, name="fesetenv")
      import
      real(c_double), intent(in) :: environment(*)
    end subroutine c_release
"#;

const TRAP_PROCEDURES: &str = "
  pure subroutine fpint_hold(traps)
    type(fpint_traps), intent(out) :: traps
    traps%masked = c_may_trap() /= 0
    if (traps%masked) call c_hold(traps%environment)
  end subroutine fpint_hold

  pure subroutine fpint_release(traps)
    type(fpint_traps), intent(in) :: traps
    if (traps%masked) call c_release(traps%environment)
  end subroutine fpint_release
";

/// The last declaration of a procedure.
const SAVED: &str = "type(fpint_traps) :: fpint_saved";

/// `call`, with the traps masked.
fn masked(call: &str) -> String {
    format!("call fpint_hold(fpint_saved)\n{call}\ncall fpint_release(fpint_saved)")
}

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
    let is_needed = |word: &str| {
        listed(NEEDED, word) || (interface.has_gradient && listed(NEEDED_BY_GRADIENT, word))
    };
    if is_needed(&lower) || lower == "c" {
        return Err(reserved_name(name, "the generated Fortran module"));
    }
    if name.len() > NAME_LENGTH {
        return Err(Error::input(format!("a name in Fortran can have {NAME_LENGTH} characters")));
    }
    let short = |param: &String| param.to_lowercase().chars().take(28).collect();
    let params: Vec<String> = interface.params.iter().map(short).collect();
    let is_free = |param: &str| {
        !is_needed(param) && param != lower && !param.starts_with(&format!("{lower}_"))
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
    module.batch_each();
    if interface.has_gradient {
        module.gradient();
        module.bins_gradient();
    }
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
  ! The floating-point environment of the caller, while its traps are masked.
  type :: fpint_traps
    logical :: masked
    real(c_double) :: environment(32)
  end type fpint_traps

  interface
{interfaces}    pure function c_may_trap() &
        bind(c, name=\"fpint_may_trap_in_{name}\")
{TRAP_INTERFACES}  end interface

contains
{procedures}{TRAP_PROCEDURES}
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
        let call = masked(&format!("{result} = c_{job}({all})"));
        let body = format!("{REAL}, intent(in) :: {all}\n{REAL} :: {result}\n{SAVED}\n{call}");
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
            "{REAL}, intent(in) :: {given}\n{results}\ninteger, intent(out) :: status\n{SAVED}\n{}",
            masked(&format!("status = c_checked({all})"))
        );
        let about = "The integral, a bound on its error, and a status that is 0 if all is well.";
        let wrapper = ["impure elemental subroutine", &format!("{all}, status"), &body];
        self.add("checked", about, ["function", &all, &declared], wrapper);
    }

    fn gradient(&mut self) {
        let (given, all) = (self.list("a, b", ""), self.list("a, b", "value, gradient"));
        let results = format!("{REAL}, intent(out) :: value, gradient({})", self.params.len() + 2);
        let declared = format!("{REAL}, value :: {given}\n{results}\ninteger(c_int) :: c_gradient");
        let body = format!(
            "{REAL}, intent(in) :: {given}\n{results}\ninteger, intent(out) :: status\n{SAVED}\n{}",
            masked(&format!("status = c_gradient({all})"))
        );
        let about = "The integral, its derivatives in a, b and each parameter, and a status.";
        let wrapper = ["subroutine", &format!("{all}, status"), &body];
        self.add("gradient", about, ["function", &all, &declared], wrapper);
    }

    fn bins_gradient(&mut self) {
        let all = self.list("edges", "out, jacobian");
        let params = |passed: &str| match self.params.is_empty() {
            true => String::new(),
            false => format!("{REAL}, {passed} :: {}\n", self.params.join(", ")),
        };
        let declared = format!(
            "integer(c_size_t), value :: n\n{REAL}, intent(in) :: edges(*)\n{}\
             {REAL}, intent(out) :: out(*), jacobian(*)\ninteger(c_int) :: c_bins_gradient",
            params("value")
        );
        let body = format!(
            "{REAL}, intent(in), contiguous :: edges(:)\n{}\
             {REAL}, intent(out), contiguous :: out(:), jacobian(:, :)\n\
             integer, intent(out) :: status\ninteger(c_size_t) :: n\n{SAVED}\n\
             n = size(out, kind=c_size_t)\nif ({WRONG_EDGES}) then\n  \
             error stop \"bins_gradient: edges must be one longer than out\"\nend if\n\
             if (size(jacobian, 1) /= {} .or. size(jacobian, 2, kind=c_size_t) /= n) then\n  \
             error stop \"bins_gradient: jacobian must be parameters by bins\"\nend if\n{}",
            params("intent(in)"),
            self.params.len(),
            masked(&format!("status = c_bins_gradient(n, {all})"))
        );
        let about = "As the bins; jacobian(k, i) is the derivative of out(i) in parameter k.";
        let wrapper = ["subroutine", &format!("{all}, status"), &body];
        self.add("bins_gradient", about, ["function", &format!("n, {all}"), &declared], wrapper);
    }

    fn batch(&mut self, job: &str, second: &str, about: &str) {
        let wrong = format!("size(a, kind=c_size_t) /= n .or. size({second}, kind=c_size_t) /= n");
        self.arrays(job, about, &["a", second], &wrong, "the arrays differ in size");
    }

    /// Here the parameters are arrays, like the limits.
    fn batch_each(&mut self) {
        let params = std::mem::take(&mut self.params);
        if !params.is_empty() {
            let inputs: Vec<&str> =
                ["a", "b"].into_iter().chain(params.iter().map(|p| &**p)).collect();
            let wrong = inputs.iter().map(|input| format!("size({input}, kind=c_size_t) /= n"));
            let wrong = wrong.collect::<Vec<_>>().join(" .or. ");
            let about = "As the batch, with a value of each parameter for each integral.";
            self.arrays("batch_each", about, &inputs, &wrong, "the arrays differ in size");
        }
        self.params = params;
    }

    fn bins(&mut self) {
        let about = "out(i) is the integral from edges(i) to edges(i + 1), vectorised.";
        self.arrays("bins", about, &["edges"], WRONG_EDGES, "edges must be one longer than out");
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
            "{}\ninteger(c_size_t) :: n\n{SAVED}\nn = size(out, kind=c_size_t)\nif ({wrong}) then\n  \
             error stop \"{job}: {complaint}\"\nend if\n{}",
            declarations("intent(in)", ", contiguous", ":"),
            masked(&format!("if (n > 0) call c_{job}(n, {all})"))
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
