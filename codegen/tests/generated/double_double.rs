//! Double-double arithmetic keeps the bounds that the kernels count on.

use fpint_runtime::dd::{Dd, two_sum};
use rug::Float;

use crate::uniform;

fn exact(x: Dd) -> Float {
    Float::with_val(400, x.hi) + x.lo
}

#[test]
fn each_operation_is_within_its_bound() {
    let mut draw = uniform(106);
    for round in 0..2000 {
        let x = two_sum(draw() + 0.01, 1e-16 * (draw() - 0.5));
        // Every other sum cancels in its leading half.
        let hi = if round % 2 == 0 { -x.hi } else { 20.0 * (draw() - 0.5) };
        let y = two_sum(hi, 1e-16 * (draw() - 0.5));
        let cases = [
            ("add", x + y, exact(x) + exact(y), 3.0),
            ("sub", x - y, exact(x) - exact(y), 3.0),
            ("mul", x * y, exact(x) * exact(y), 6.0),
            ("div", x / y, exact(x) / exact(y), 16.0),
            ("add a double", x + hi, exact(x) + hi, 2.0),
            ("mul by a double", x * hi, exact(x) * hi, 2.0),
            ("div by a double", x / hi, exact(x) / hi, 4.0),
            ("sqrt", x.sqrt(), exact(x).sqrt(), 3.2),
        ];
        for (job, got, truth, bound) in cases {
            let error = (exact(got) - &truth).abs() << 106;
            assert!(error <= truth.abs() * bound, "{job}: {x:?}, {y:?}");
        }
    }
}
