//! Where the poles and zeros of a sum of many fractions lie, roughly. Expanded, such a sum has long
//! polynomials whose terms cancel, and their roots are slow to find unaided.

use super::RationalFn;
use crate::algebra::roots::Roots;
use crate::expr::{Expr, Node, Op};
use crate::number::{Ball, CBall, Mag};

/// A divisor of a higher degree than this is no help.
const SHORT: usize = 16;

/// The roots of the short divisors in `expr` as typed, if there are just `count` of them.
pub(super) fn poles(expr: &Expr, count: usize) -> Vec<CBall> {
    let divisors = expr.parts().filter_map(|part| match part.node() {
        Node::Binary(Op::Div, _, divisor) => Some(divisor),
        Node::Binary(Op::Pow, base, n) if matches!(n.node(), Node::Neg(_)) => Some(base),
        _ => None,
    });
    let mut poles = Vec::new();
    for divisor in divisors.filter(|divisor| divisor.has_var()) {
        let short =
            RationalFn::at_precision(divisor, 4096).ok().filter(|f| f.numerator.degree() <= SHORT);
        let Some(f) = short.filter(|_| poles.len() <= count) else { return Vec::new() };
        for roots in f.numerator.square_free().iter().filter_map(|(v, _)| Roots::new(v, 224).ok()) {
            poles.extend(roots.real().iter().cloned().map(CBall::real));
            poles.extend(roots.complex().iter().flat_map(|z| [z.clone(), z.conj()]));
        }
    }
    if poles.len() == count { poles } else { Vec::new() }
}

/// The zeros of such a sum lie among its `count` poles: these are scattered about them, each as
/// far off as the fourth nearest pole would allow.
pub(crate) fn zeros(expr: &Expr, count: usize) -> Vec<CBall> {
    let poles = poles(expr, count);
    let scatter = |(z, turn): (&CBall, u32)| {
        let mut distances: Vec<Mag> = poles.iter().map(|w| (z - w).mag()).collect();
        distances.sort_by(|a, b| a.log2().total_cmp(&b.log2()));
        let (re, im) = f64::from(turn).sin_cos();
        let direction = CBall::new(Ball::from_f64(re, 53), Ball::from_f64(im, 53));
        Some(z + &direction.scale(&Ball::exact(distances.get(4)?.mul_pow2(-2).to_float())))
    };
    poles.iter().zip(1..).filter_map(scatter).collect()
}

#[cfg(test)]
mod tests {
    use crate::{Integral, Integrand, Limit};

    #[test]
    fn the_poles_of_a_long_sum_come_from_its_divisors() {
        let peaks: Vec<String> = (1..=24).map(|k| format!("1/((x - {k})^2 + 1e-20)")).collect();
        let f = Integrand::parse(&peaks.join("+")).unwrap();
        assert_eq!([48, 47].map(|count| super::poles(f.expr(), count).len()), [48, 0]);
        let whole = Integral::new(&f, Limit::NegInf, Limit::PosInf).evaluate().unwrap();
        assert_eq!(whole.to_string(), "753982236861.55038");
    }
}
