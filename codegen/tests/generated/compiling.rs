//! Emitted C in a user's build: beside other evaluators, under unsafe options, with odd text.

use std::fs;

use fpint_codegen::{Builder, Evaluator, Form};
use tempfile::tempdir;

use crate::{attempt, run};

fn closed(name: &str, integrand: &str) -> Evaluator {
    Builder::new(integrand).name(name).form(Form::Closed).generate().unwrap()
}

#[test]
fn two_evaluators_link_into_one_program() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    closed("a", "2x").write_c(folder).unwrap();
    closed("out", "1/x^2").write_c(folder).unwrap();
    let main = "#include \"a.h\"\n#include \"out.h\"\n\
        int main() { return a(0, 3) != 9 || out(1, 2) != 0.5 || out_checked(0, 1, 0, 0) != FPINT_DIVERGES; }";
    fs::write(folder.join("main.cpp"), main).unwrap();
    run(folder, "cc -c a.c out.c");
    run(folder, "c++ -Wall -Wextra -pedantic -ffast-math main.cpp a.o out.o -o main");
    run(folder, &folder.join("main").to_string_lossy());
}

#[test]
fn unsafe_arithmetic_does_not_compile() {
    let folder = tempdir().unwrap();
    closed("F", "1/x").write_c(&folder).unwrap();
    let options = ["-ffast-math", "-Ofast", "-ffinite-math-only", "-funsafe-math-optimizations"];
    let hidden = ["-fno-honor-nans", "-fno-honor-infinities", "-freciprocal-math"];
    let clang = options.iter().chain(&hidden).map(|option| format!("clang -O1 {option}"));
    for option in options.iter().map(|option| format!("cc {option}")).chain(clang) {
        let done = attempt(folder.path(), &format!("{option} -c F.c"));
        let complaint = String::from_utf8_lossy(&done.stderr);
        assert!(!done.status.success() && complaint.contains("-fno-fast-math"), "{option}");
    }
}

#[test]
fn long_and_foreign_text_stays_text() {
    let folder = tempdir().unwrap();
    let integrand = format!("1/(θ²\r\n+\tπ)\u{2028}{}", " + 0·θ".repeat(700));
    closed("F", &integrand).write_c(&folder).unwrap();
    for compiler in ["cc -std=c99", "c++ -x c++"] {
        let options = "-Wall -Wextra -pedantic -DFPINT_SHARED -fsyntax-only";
        run(folder.path(), &format!("{compiler} {options} F.c"));
    }
}

#[test]
fn the_same_input_leaves_the_same_file_untouched() {
    let folder = tempdir().unwrap();
    let write = || {
        Builder::new("1/(x^5+x+3)").name("F").generate().unwrap().write_c(&folder).unwrap();
        fs::metadata(folder.path().join("F.c")).unwrap().modified().unwrap()
    };
    assert_eq!(write(), write());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
