//! Tabulated data through the macro. References are closed forms.

use fpint::{Kernel, Status, integrate};

use crate::assert_close;

integrate! {
    /// A tent on [0.1, 0.9], with a step down at its top.
    #[fpint(data(S = ([0.1, 0.5, 0.5, 0.9], [0, 4, 2, 0])))]
    fn tent(x) = S(x);

    #[fpint(data(S = "tests/routes/cubes.txt", columns = "x,cube", interpolate = "cubic"))]
    #[fpint(data(T = ([-1, 1e1], [-1, 10])))]
    fn moved(x; m) = S(x - m) / T(x);
}

#[test]
fn a_table_has_the_range_of_its_data() {
    assert_close(tent(0.1, 0.9), 1.2, 4.0);
    assert_close(tent::inverse(0.1, 0.2), 0.3, 8.0);
    assert_eq!(tent::checked(0.0, 0.5).status, Status::OutsideDomain);
}

#[test]
fn a_file_and_arrays_with_a_parameter() {
    // (x - 1)^3/x from 1 to 2.
    let truth = 5.0 / 6.0 - 2f64.ln();
    assert_close(moved(1.0, 2.0, 1.0), truth, 1e-12 / f64::EPSILON);
    let mut bins = [0.0; 2];
    moved::bind(1.0).bins(&[1.0, 2.0, 6.0], &mut bins);
    assert_close(bins[0], truth, 1e-12 / f64::EPSILON);
    assert!(bins[1].is_nan());
}
