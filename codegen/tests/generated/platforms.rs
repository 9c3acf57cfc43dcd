//! Emitted C and its builds for platforms other than this one. `scripts/cross` runs it on more.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use fpint_codegen::{Builder, Evaluator, Form};
use tempfile::tempdir;

use crate::{attempt, run};

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}

fn evaluator() -> Evaluator {
    Builder::new("1/(1+x^2)").name("F").form(Form::Closed).generate().unwrap()
}

/// Not a test of its own: the others run it as a build script, in an environment of their choice.
#[test]
#[ignore = "a part of other tests"]
fn build_script() {
    match (env::var_os("LIBRARY"), env::var_os("OUT_DIR")) {
        (Some(path), _) => evaluator().build_shared(path).unwrap(),
        (None, Some(_)) => evaluator().compile().unwrap(),
        (None, None) => {}
    }
}

#[track_caller]
fn build(folder: &Path, variables: &[(&str, &str)]) -> String {
    let mut script = Command::new(env::current_exe().unwrap());
    script.args(["--exact", "platforms::build_script", "--ignored", "--nocapture"]);
    script.env_clear().env("PATH", env::var_os("PATH").unwrap()).envs(variables.iter().copied());
    let done = script.current_dir(folder).output().unwrap();
    assert!(done.status.success(), "{variables:?}: {}", text(done.stderr));
    text(done.stdout)
}

#[test]
fn a_build_script_compiles_for_i686_and_leaves_cargo_watching_files() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let (target, host) =
        (("TARGET", "i686-unknown-linux-gnu"), ("HOST", "x86_64-unknown-linux-gnu"));
    let cargo = [target, host, ("OUT_DIR", folder.to_str().unwrap()), ("DEBUG", "false")];
    let said = build(folder, &[&cargo[..], &[("CC", "i686-linux-gnu-gcc")]].concat());
    assert!(said.contains("rustc-link-lib=static=fpint_F") && !said.contains("rerun-if"), "{said}");
    fs::write(folder.join("main.c"), "#include \"F.h\"\nint main(void) { return F(0, 0) != 0; }")
        .unwrap();
    run(folder, "i686-linux-gnu-gcc main.c libfpint_F.a -lm");
}

#[test]
fn a_shared_object_is_for_the_target_or_else_for_the_compiler() {
    let folder = tempdir().unwrap();
    let machine = |variable| {
        build(folder.path(), &[variable, ("LIBRARY", "libF.so")]);
        fs::read(folder.path().join("libF.so")).unwrap()[18]
    };
    let (i386, own) = (3, fs::read(env::current_exe().unwrap()).unwrap()[18]);
    assert_eq!(machine(("TARGET", "i686-unknown-linux-gnu")), i386);
    assert_eq!(machine(("CC", "i686-linux-gnu-gcc")), i386);
    assert_eq!(machine(("TARGET", "my-own-program")), own);
}

#[test]
fn a_library_holds_its_own_name() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    build(folder, &[("TARGET", "x86_64-pc-windows-gnu"), ("LIBRARY", "area.dll")]);
    fs::write(
        folder.join("main.c"),
        "double F(double, double);\nint main(void) { return F(0, 1); }",
    )
    .unwrap();
    run(folder, "x86_64-w64-mingw32-gcc main.c area.dll -o main.exe");
    assert!(
        text(run(folder, "x86_64-w64-mingw32-objdump -p main.exe")).contains("DLL Name: area.dll")
    );

    // In the place of Apple's compiler, a script whose library is its own command line.
    let apple = r#"case "$*" in *-dumpmachine) echo arm64-apple-darwin24;; *-shared*)
        all=$*; while [ "$1" != -o ]; do shift; done; echo "$all" >"$2";; esac"#;
    fs::write(folder.join("apple"), apple).unwrap();
    build(folder, &[("CC", "sh apple"), ("LIBRARY", "libarea.dylib")]);
    let line = text(fs::read(folder.join("libarea.dylib")).unwrap());
    assert!(line.contains("-install_name -Xlinker @rpath/libarea.dylib "), "{line}");
}

#[test]
fn an_evaluator_asks_nothing_of_the_compilers_library_and_no_fma_of_libm() {
    let folder = tempdir().unwrap();
    Builder::new("1/(1+x^2)").name("F").generate().unwrap().write_c(&folder).unwrap();
    run(folder.path(), "cc -c F.c");
    let needed = text(run(folder.path(), "nm -u F.o"));
    assert!(!needed.contains("__cpu") && !needed.contains("fma"), "{needed}");
}

#[test]
fn data_need_no_constant_nan_from_the_library() {
    let folder = tempdir().unwrap();
    Builder::new("1/(x-p)").params(["p"]).name("F").generate().unwrap().write_c(&folder).unwrap();
    let sdk =
        "#include <math.h>\n#undef NAN\nfloat from_bits(int);\n#define NAN from_bits(0x7fc00000)\n";
    fs::write(folder.path().join("sdk.h"), sdk).unwrap();
    for compiler in ["cc", "clang -fgnuc-version=0 -U__clang__ -w"] {
        run(folder.path(), &format!("{compiler} -include sdk.h -fsyntax-only F.c"));
    }
}

#[test]
fn a_double_must_be_binary64() {
    let folder = tempdir().unwrap();
    evaluator().write_c(&folder).unwrap();
    for compiler in ["clang --target=avr -ffreestanding", "cc -fsingle-precision-constant"] {
        let done = attempt(folder.path(), &format!("{compiler} -fsyntax-only F.c"));
        assert!(!done.status.success() && text(done.stderr).contains("binary64"), "{compiler}");
    }
}
