//! `--lang python` and `--lang fortran`, called from those languages. The callers are in
//! `callers/`; `scripts/test` installs NumPy, ruff, mypy and gfortran.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::tempdir;

use crate::{assert_failed, fpint, printed};

/// Quick to compile, and the same bits as any other setting.
const UNOPTIMISED: [&str; 2] = ["-O0", "-DFPINT_MAX_PATH=0"];

/// One evaluator with an inverse, one with a pole, and one whose parameters have awkward names,
/// with a gradient.
const EVALUATORS: [&[&str]; 3] = [
    &["--name", "lorentz", "1/(1 +\nx²)"],
    &["--name", "hyperbola", "1/(x-1)", "--form", "closed", "--domain", "0..9"],
    &["--name", "peak", "A/((x-a)^2+lambda^2)", "--params", "A,a,lambda", "--gradient"],
];

fn emit_all(folder: &Path, language: &str, extension: &str) {
    for arguments in EVALUATORS {
        let file = format!("{}.{extension}", arguments[1]);
        let mut command = fpint(folder, &["emit", "--lang", language, "-o", &file]);
        printed(command.args(arguments).env("CFLAGS", UNOPTIMISED.join(" ")));
    }
}

#[track_caller]
fn run(folder: &Path, line: &str) {
    let done = Command::new("sh").args(["-c", line]).current_dir(folder).output().unwrap();
    let said = [done.stdout, done.stderr].concat();
    assert!(done.status.success(), "{line}\n{}", String::from_utf8_lossy(&said));
}

#[test]
fn python_calls_a_module_that_is_typed_and_clean() {
    let folder = tempdir().unwrap();
    emit_all(folder.path(), "python", "py");
    fs::write(folder.path().join("caller.py"), include_str!("callers/caller.py")).unwrap();
    run(folder.path(), "python3 -W error caller.py");
    run(folder.path(), "ruff check lorentz.py hyperbola.py peak.py");
    run(folder.path(), "mypy --strict lorentz.py hyperbola.py peak.py");

    // An evaluator that is made again takes the place of the old one, whose functions still work.
    fs::create_dir(folder.path().join("new")).unwrap();
    let mut again = fpint(folder.path(), &["emit", "--lang", "python", "-o", "new/lorentz.py"]);
    printed(again.args(["--name", "lorentz", "--form", "closed", "2x"]));
    let reload = "import importlib, os, lorentz; old = lorentz._value; os.system('mv new/* .'); \
        importlib.reload(lorentz); assert lorentz.lorentz(0, 3) == 9 and old(0, 1) < 1";
    run(folder.path(), &format!("python3 -c \"{reload}\""));

    run(folder.path(), "truncate -s 5000 liblorentz.so");
    run(folder.path(), "python3 -c 'import lorentz' 2>&1 | grep 'ImportError: .* is cut short'");
    run(folder.path(), "cp libhyperbola.so liblorentz.so && rm libpeak.so");
    run(folder.path(), "python3 -c 'import lorentz' 2>&1 | grep 'holds another evaluator'");
    run(folder.path(), "python3 -c 'import peak' 2>&1 | grep 'ImportError: cannot load'");
}

#[test]
fn fortran_calls_a_module_that_compiles_without_warning() {
    let folder = tempdir().unwrap();
    emit_all(folder.path(), "fortran", "f90");
    fs::write(folder.path().join("caller.f90"), include_str!("callers/caller.f90")).unwrap();
    run(folder.path(), &format!("cc -c {} *_kernel.c", UNOPTIMISED.join(" ")));
    let modules = "lorentz.f90 hyperbola.f90 peak.f90";
    run(folder.path(), &format!("gfortran -std=f2018 -Wall -Wextra -Werror -c {modules}"));
    run(folder.path(), "gfortran caller.f90 *.o && ./a.out");
    run(folder.path(), "./a.out mismatch 2>&1 | grep 'the arrays differ in size'");

    // The calls pass under traps, which then stop the program at a fault of its own.
    fs::write(folder.path().join("trapping.f90"), include_str!("callers/trapping.f90")).unwrap();
    for level in ["-O0", "-O3"] {
        let compile =
            format!("gfortran {level} -ffpe-trap=invalid,zero,overflow,underflow,denormal");
        run(folder.path(), &format!("{compile} {modules} trapping.f90 *_kernel.o && ./a.out"));
        run(folder.path(), "./a.out fault 2>&1 | grep SIGFPE");
    }
}

#[test]
fn long_names_stay_within_fortrans_lines() {
    let folder = tempdir().unwrap();
    let params: Vec<String> = (0..6).map(|k| format!("{}{k}", "coefficient_".repeat(6))).collect();
    let (f, name) = (format!("x*({})", params.join("+")), "F".repeat(49));
    let mut emit = fpint(folder.path(), &["emit", &f, "--lang", "fortran", "-o", "long.f90"]);
    printed(emit.args(["--name", &name, "--params", &params.join(",")]));
    run(folder.path(), "gfortran -std=f2018 -Wall -Wextra -Werror -c long.f90");
}

#[test]
fn a_name_that_the_module_needs_is_refused() {
    let folder = tempdir().unwrap();
    for (language, name) in [("python", "lambda"), ("python", "bins"), ("fortran", "Size")] {
        let arguments = ["emit", "x", "--form", "closed", "--lang", language, "--name", name];
        assert_failed(&fpint(folder.path(), &arguments).output().unwrap(), 2, "is reserved");
    }
}
