//! Gradients by the macro and from a shared object. Each gives the bits of the interpreter.

use fpint::build::Builder;
use fpint::load::Library;
use fpint::{Inverse, Kernel, Status};

use crate::assert_close;

fpint::integrate! {
    #[fpint(gradient)]
    fn onset(x; c, jacobian) = heaviside(x - c) * exp(-x^2 / jacobian) * x;

    #[fpint(gradient, domain = "0..inf")]
    fn decay(x; t) = exp(-x / t);

    #[fpint(gradient = true)]
    fn peak(x; m, w) = 1 / ((x - m)^2 + w^2);

    #[fpint(gradient, domain = "0..1")]
    fn fixed(x) = 1 / (1 + x);
}

/// All that a kernel gives for one range, and for bins across it.
fn results(kernel: &dyn Kernel, params: usize) -> String {
    let (mut gradient, mut out, mut jacobian) =
        (vec![0.0; params + 2], [0.0; 3], vec![0.0; 3 * params]);
    let whole = kernel.gradient(0.25, 1.0, &mut gradient);
    let status = kernel.bins_gradient(&[0.25, 0.4, 0.7, 1.0], &mut out, &mut jacobian);
    assert_eq!([whole.status, status], [Status::Ok; 2]);
    format!("{whole:?} {gradient:?} {out:?} {jacobian:?}")
}

#[test]
fn the_macro_has_the_gradients_of_every_form() {
    let same = |kernel: &dyn Kernel, text: &str, names: &[&str], values: &[f64]| {
        let evaluator =
            Builder::new(text).params(names.to_vec()).gradient(true).generate().unwrap();
        assert_eq!(
            results(kernel, names.len()),
            results(&*evaluator.bind(values).unwrap(), names.len())
        );
    };
    same(&onset::bind(0.5, 2.0), "heaviside(x - c) * exp(-x^2 / s) * x", &["c", "s"], &[0.5, 2.0]);
    same(&decay::bind(2.0), "exp(-x / t)", &["t"], &[2.0]);
    same(&peak::bind(0.5, 2.0), "1 / ((x - m)^2 + w^2)", &["m", "w"], &[0.5, 2.0]);

    let mut gradient = [0.0; 4];
    assert_eq!(onset::gradient(0.0, 9.0, 1.0, 1.0, &mut gradient).status, Status::Ok);
    assert_close(gradient[2], -(-1f64).exp(), 4500.0);
    let (mut out, mut jacobian) = ([0.0], [0.0]);
    assert_eq!(decay::bins_gradient(&[0.0, 2.0], 2.0, &mut out, &mut jacobian), Status::Ok);
    assert_close(jacobian[0], 1.0 - 2.0 / 1f64.exp(), 4500.0);
    assert_eq!(fixed::gradient(0.0, 1.0, &mut gradient[..2]).status, Status::Ok);
    assert_eq!(gradient[..2], [-1.0, 0.5]);
    assert_close(fixed::kernel().inverse(0.0, 1.5f64.ln()), 0.5, 16.0);
}

#[test]
fn a_shared_object_has_them_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("libdamped.so");
    let builder = Builder::new("exp(-g*x)*cos(w*x)").params(["g", "w"]).gradient(true);
    let evaluator = builder.generate().unwrap();
    evaluator.build_shared(&path).unwrap();
    let library = Library::open(&path).unwrap();
    assert!(library.has_gradient());
    let values = [0.5, 3.0];
    assert_eq!(
        results(&library.bind(&values).unwrap(), 2),
        results(&*evaluator.bind(&values).unwrap(), 2)
    );
}

#[test]
#[should_panic(expected = "has 4 places, not 2")]
fn a_gradient_needs_its_room() {
    let _ = peak::gradient(0.0, 1.0, 0.5, 2.0, &mut [0.0; 2]);
}
