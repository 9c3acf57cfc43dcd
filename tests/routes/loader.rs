//! Shared objects, built by the library and loaded again.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fpint::build::{Builder, Evaluator, Form};
use fpint::load::{ErrorKind, Library};
use fpint::{Inverse, Kernel, Status};
use tempfile::tempdir;

use crate::{QUINTIC, assert_close};

fn closed(integrand: &str) -> Evaluator {
    Builder::new(integrand).name("F").form(Form::Closed).generate().unwrap()
}

/// A shared object made from `source` by hand.
fn compiled(folder: &Path, name: &str, source: &str) -> PathBuf {
    let (input, output) = (folder.join(format!("{name}.c")), folder.join(format!("{name}.so")));
    fs::write(&input, source).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-DFPINT_SHARED"]).arg(input).arg("-lm").arg("-o").arg(&output);
    assert!(cc.status().unwrap().success());
    output
}

#[test]
fn a_library_describes_itself_and_outlives_its_handle() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("-a $(b) 'c'.so");
    let builder = Builder::new("1/(t⁵ +\n t + 3)").name("quintic").domain("-2..inf");
    builder.generate().unwrap().build_shared(&path).unwrap();

    let library = Library::open(&path).unwrap();
    assert_eq!((library.name(), library.var()), ("quintic", "t"));
    assert_eq!(library.integrand(), "1/(t⁵ +\n t + 3)");
    assert_eq!((library.domain(), library.params()), ((-2.0, f64::INFINITY), &[][..]));
    assert_eq!(library.bind(&[1.0]).unwrap_err().kind(), ErrorKind::Parameters);

    let quintic = library.bind(&[]).unwrap();
    drop(library);
    assert_close(quintic.value(0.0, 1.0), QUINTIC[0], 4.0);
    assert_eq!(quintic.checked(-2.0, 0.0).status, Status::Diverges);
    assert_eq!(quintic.checked(-3.0, 0.0).status, Status::OutsideDomain);
    assert!(quintic.pv(-2.0, 0.0).is_finite());
    let (mut batch, mut bins) = ([0.0], [0.0]);
    quintic.batch(&[0.0], &[f64::INFINITY], &mut batch);
    quintic.bins(&[0.0, f64::INFINITY], &mut bins);
    quintic.bins(&[], &mut []);
    assert_close(batch[0], QUINTIC[1], 4.0);
    assert_close(bins[0], QUINTIC[1], 4.0);
}

#[test]
fn a_rebuilt_file_gives_the_new_evaluator() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("libF.so");
    let load = |integrand| {
        closed(integrand).build_shared(&path).unwrap();
        Library::open(&path).unwrap().bind(&[]).unwrap()
    };
    let (old, new) = (load("2x"), load("3x^2"));
    assert_eq!((old.value(0.0, 2.0), new.value(0.0, 2.0)), (4.0, 8.0));
}

#[test]
fn the_first_loader_reads_todays_descriptor() {
    let folder = tempdir().unwrap();
    Builder::new("k*x").params(["k"]).name("F").generate().unwrap().write_c(&folder).unwrap();
    fs::write(folder.path().join("loader.c"), include_str!("first_loader.c")).unwrap();
    let line = "cc -DFPINT_SHARED F.c loader.c -lm && ./a.out";
    assert!(Command::new("sh").args(["-c", line]).current_dir(&folder).status().unwrap().success());
}

#[test]
fn the_wrong_file_is_refused_with_its_cause() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let refuses = |path: &Path, kind, words: &str| {
        let error = Library::open(path).unwrap_err();
        let message = error.to_string();
        assert_eq!(error.kind(), kind, "{message}");
        assert!(message.contains(words) && message.contains(path.to_str().unwrap()), "{message}");
    };
    refuses(&folder.join("absent.so"), ErrorKind::NotFound, "no such file");
    refuses(folder, ErrorKind::Unloadable, "not a file");

    let foreign = compiled(folder, "foreign", "double F(double a, double b) { return b - a; }");
    refuses(&foreign, ErrorKind::Foreign, "not made by `fpint build`");
    refuses(&folder.join("foreign.c"), ErrorKind::Unloadable, "not a shared library");
    let namesake = compiled(folder, "namesake", "double fpint_descriptor[40];");
    refuses(&namesake, ErrorKind::Foreign, "not made by `fpint build`");

    let source = closed("x").c_source().unwrap().replace("ABI_VERSION 1", "ABI_VERSION 99");
    let later = compiled(folder, "later", &source);
    refuses(&later, ErrorKind::Version, "ABI version 99");

    let cut = folder.join("cut.so");
    fs::write(&cut, &fs::read(later).unwrap()[..5000]).unwrap();
    refuses(&cut, ErrorKind::Unloadable, "cut short");
}

#[test]
fn an_inverse_is_loaded_where_there_is_one() {
    let folder = tempdir().unwrap();
    let load = |evaluator: Evaluator| {
        let name = evaluator.form_name();
        Library::open(compiled(folder.path(), name, &evaluator.c_source().unwrap())).unwrap()
    };
    assert!(load(closed("1/x")).invertible().is_none());

    let table = load(Builder::new("1/x").domain("1..10").generate().unwrap());
    let (table, mut found) = (table.invertible().unwrap(), [0.0]);
    table.inverse_batch(&[1.0], &[1.0], &mut found);
    assert_close(found[0], std::f64::consts::E, 16.0);
    assert_close(table.inverse(2.0, table.value(2.0, 3.0)), 3.0, 16.0);
}
