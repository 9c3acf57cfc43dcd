//! Run-time parameters through the macro and the loader, which give the bits of one kernel.
#![forbid(unsafe_code)]

use std::f64::consts::PI;

use fpint::build::Builder;
use fpint::load::Library;
use fpint::{Kernel, Status, integrate};

use crate::assert_close;

const INF: f64 = f64::INFINITY;

integrate! {
    fn peak(x; m, w) = 1 / ((x - m)^2 + w^2);

    fn awkward(x; a, b, n, out, int, type) = (a*x + b) / (n*x^3 + out*x + int)^2 + sqrt(type);

    #[fpint(domain = "0..inf")]
    fn moment(t; k) = t^k * exp(-t) + 0 * max(t, k) * abs(t);

    #[fpint(domain = "0..inf")]
    fn damped(t; k) = exp(-t) * cos(k*t);

    fn bells(x; m, s, terms) = exp(-((x - m) / s)^2) + terms * exp(-log(x / s)^2) / x;
}

#[test]
fn every_entry_point_takes_the_parameters() {
    assert_close(peak(-INF, INF, 91.0, 2.0), PI / 2.0, 256.0);
    assert_close(peak::pv(91.0, 93.0, 91.0, 2.0), PI / 8.0, 256.0);
    assert_eq!(peak::checked(0.0, 2.0, 1.0, 0.0).status, Status::Diverges);
    let (mut batch, mut bins) = ([0.0; 2], [0.0; 2]);
    peak::batch(&[89.0, 91.0], &[91.0, 93.0], 91.0, 2.0, &mut batch);
    peak::bins(&[89.0, 91.0, 93.0], 91.0, 2.0, &mut bins);
    for got in batch.into_iter().chain(bins).chain([peak::bind(91.0, 2.0).value(91.0, 93.0)]) {
        assert_close(got, PI / 8.0, 256.0);
    }
    assert_close(moment(0.0, INF, 4.0), 24.0, 256.0);
    assert_close(integrate!(|x; p| 1 / (x + p)^2)(0.0, INF, 4.0), 0.25, 256.0);
}

#[test]
fn each_integral_of_a_batch_can_have_its_own_parameters() {
    let (a, b) = ([91.0, -INF, 0.0, 0.0], [93.0, INF, 2.0, 1.0]);
    let (m, w) = ([91.0, 5.0, 1.0, f64::NAN], [2.0, 4.0, 0.0, 1.0]);
    let evaluator = Builder::new("1/((x-m)^2+w^2)").params(["m", "w"]).generate().unwrap();
    let folder = tempfile::tempdir().unwrap();
    evaluator.build_shared(folder.path().join("peak.so")).unwrap();
    let library = Library::open(folder.path().join("peak.so")).unwrap();

    let mut found = [[0.0; 4]; 3];
    peak::batch_each(&a, &b, &m, &w, &mut found[0]);
    evaluator.batch_each(&a, &b, &[&m, &w], &mut found[1]).unwrap();
    library.batch_each(&a, &b, &[&m, &w], &mut found[2]).unwrap();
    for [narrow, whole, pole, undefined] in found {
        assert_close(narrow, PI / 8.0, 256.0);
        assert_close(whole, PI / 4.0, 256.0);
        assert!(pole == INF && undefined.is_nan());
    }
    assert!(evaluator.batch_each(&a, &b, &[&m], &mut found[0]).is_err());
    assert!(library.batch_each(&a, &b, &[&m], &mut found[0]).is_err());

    damped::batch_each(&[0.0; 2], &[INF; 2], &[0.5, 0.0], &mut found[0][..2]);
    assert!((found[0][0] - 0.8).abs() + (found[0][1] - 1.0).abs() < 2e-12);
}

#[test]
#[should_panic(expected = "2 integrals need 2 values of each parameter, not 1")]
fn a_short_slice_of_parameters_panics() {
    peak::batch_each(&[0.0; 2], &[1.0; 2], &[0.0; 2], &[1.0], &mut [0.0; 2]);
}

#[test]
fn any_name_is_a_parameter_on_every_route() {
    let values = [0.5, 1.0, 1.0, -1.0, 3.0, 0.0];
    let text = "(a*x + b) / (n*x^3 + out*x + int)^2 + sqrt(type)";
    let names = ["a", "b", "n", "out", "int", "type"];
    let evaluator = Builder::new(text).name("F").params(names).generate().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("libF.so");
    evaluator.build_shared(&path).unwrap();
    let library = Library::open(&path).unwrap();
    assert_eq!(library.params(), names);

    let [a, b, n, out, int, kind] = values;
    let (compiled, loaded) =
        (awkward::bind(a, b, n, out, int, kind), library.bind(&values).unwrap());
    let in_process = evaluator.bind(&values).unwrap();
    for (from, to) in [(0.0, 1.0), (INF, -1.0), (-5.0, 0.0), (1e100, 1e200)] {
        let expected = in_process.checked(from, to);
        assert_eq!([compiled.checked(from, to), loaded.checked(from, to)], [expected; 2]);
    }
    assert_close(awkward(0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 1.0, 4.0), 2.5, 256.0);
}

#[test]
fn an_inlined_integrand_gives_the_bits_of_the_interpreter() {
    let builder = Builder::new("exp(-t) * cos(k*t)").params(["k"]).domain("0..inf");
    let evaluator = builder.generate().unwrap();
    for (a, b) in [(0.0, INF), (1.0, 2.0)] {
        assert_eq!(damped::checked(a, b, 0.5), evaluator.bind(&[0.5]).unwrap().checked(a, b));
    }
    assert_close(damped(0.0, INF, 0.5), 0.8, 256.0);
}

#[test]
fn a_printed_substitution_gives_the_bits_of_the_interpreter() {
    let text = "exp(-((x - m) / s)^2) + terms * exp(-log(x / s)^2) / x";
    let evaluator = Builder::new(text).params(["m", "s", "terms"]).generate().unwrap();
    assert_eq!(evaluator.form_name(), "substitution");
    for (a, b, s) in [(0.0, INF, 2.0), (1.0, 1.0 + 1e-9, 0.3), (-1.0, 1.0, 2.0), (1.0, 2.0, 0.0)] {
        let expected = evaluator.bind(&[50.0, s, 3.0]).unwrap().checked(a, b);
        assert_eq!(format!("{:?}", bells::checked(a, b, 50.0, s, 3.0)), format!("{expected:?}"));
    }
    assert_close(bells::bind(50.0, 2.0, 3.0).value(0.0, INF), 5.0 * PI.sqrt(), 16.0);
}
