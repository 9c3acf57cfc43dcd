//! Where the partial fractions cancel, as they do in far tails and at zeros, f itself does not: a
//! Gauss-Legendre rule on its factors, over a panel that is short beside the distance to any pole.
//!
//! Each factor is expanded about the middle of the panel. The nodes then need no bounds of their
//! own: one bound for the greatest numerator over the least denominator holds at all of them.

use fpint_runtime::v2::partial_fractions::RULE;

use super::super::grading::{TRUNCATION, kappa};
use super::graph::Node;
use super::integral::{Interval, Total};
use super::number::Number;
use super::terms::{Pole, Term};
use super::values::Values;
use crate::forms::program::laurent::Laurent;

/// How many half-lengths from the middle of a panel the poles of each term must be.
pub(super) fn clearances(terms: &[Term]) -> Option<Vec<f64>> {
    let points = RULE.x.len();
    let clearance = |term: &Term| match term.degree() {
        0 => (term.zeros < 2 * points).then_some(0.0),
        poles => kappa(points, term.zeros, poles),
    };
    terms.iter().map(clearance).collect()
}

/// The distance of the real roots of a pole from its centre, and the square of the imaginary part.
fn extent<'g>(pole: &Pole<'g>) -> [Node<'g>; 2] {
    let s = pole.s.unwrap_or(pole.centre.constant(0.0));
    [(-s).positive_part().value.sqrt(), s.positive_part().value]
}

/// The square of the distance from the nearer root of a pole, at `t` from its centre.
fn distance_squared<'g>(pole: &Pole<'g>, t: Node<'g>) -> Node<'g> {
    let [real, imaginary] = extent(pole);
    let along = if real.is(0.0) { t } else { t.abs() - real };
    along.fma(along, imaginary)
}

/// A length that a panel from the lower limit may have. Requires that no pole is in the interval.
pub(super) fn step<'g>(terms: &[Term<'g>], clearances: &[f64], interval: Interval<'g>) -> Node<'g> {
    let constant = |x| interval.direction.constant(x);
    let mut least = constant(f64::INFINITY);
    for (term, kappa) in terms.iter().zip(clearances) {
        for pole in &term.poles {
            let ([u, v], [real, imaginary]) = (interval.from(pole.centre), extent(pole));
            for root in [real, -real].into_iter().filter(|_| pole.s.is_none_or(|s| s.sign < 1)) {
                let one_side = (u.value - root).sign() * (v.value - root);
                constant(0.0).require_at_most(imaginary.select(imaginary, one_side));
            }
            let share = 1.98 / (kappa + 1.0);
            least = least.least(distance_squared(pole, u.value) * (share * share));
        }
    }
    least.sqrt()
}

/// A polynomial on the panel.
struct Factor<'g> {
    /// At each node.
    values: Vec<Node<'g>>,
    /// The sum of the sizes of its terms, with an error that bounds that of any value.
    greatest: Number<'g>,
}

impl<'g> Factor<'g> {
    fn new(coefficients: &[Number<'g>], half: Number<'g>) -> Self {
        let scaled =
            coefficients.iter().zip(0..).map(|(&c, k)| if k == 0 { c } else { c * half.power(k) });
        let c: Vec<Number> = scaled.collect();
        let zero = half.value.constant(0.0);
        let horner = |x| c.iter().rev().fold(zero, |sum, c| sum.fma(zero.constant(x), c.value));
        // Term k meets k roundings of the node, and k + 1 of Horner's rule.
        let errors = c
            .iter()
            .zip(0..)
            .map(|(c, k)| Number { relative: c.relative + f64::from(2 * k + 1), ..*c });
        let error = errors.fold(zero, |sum, c| c.relative.fma(c.size(), sum + c.absolute));
        let greatest = Number::within(c.iter().fold(zero, |sum, c| sum + c.size()), zero, error);
        Factor { values: RULE.x.map(horner).into(), greatest: greatest.with_sign(1) }
    }

    fn multiply(&self, into: &mut [Node<'g>], power: usize) {
        for (x, &value) in into.iter_mut().zip(&self.values) {
            *x = (0..power).fold(*x, |x, _| x * value);
        }
    }
}

/// The integral over one panel, and the rule's value for that of |f|.
pub(super) fn panel<'g>(
    terms: &[Term<'g>],
    clearances: &[f64],
    interval: Interval<'g>,
    values: &mut Values<'g>,
) -> Option<(Total<'g>, Node<'g>)> {
    let half = (interval.width * 0.5).settled();
    let middle = (Number::exact(interval.n[0]).precise() + Number::exact(interval.n[1])) * 0.5;
    let (zero, one, points) = (half.value.constant(0.0), half.constant(1.0), RULE.x.len());
    let weighted = |x: &[Node<'g>], size: bool| {
        let term =
            |sum, (&x, w): (&Node<'g>, f64)| if size { x.abs() } else { x }.fma(x.constant(w), sum);
        x.iter().zip(RULE.w).fold(zero, term)
    };
    let (mut sums, mut bound) = (vec![zero; points], zero);
    for (term, &kappa) in terms.iter().zip(clearances) {
        let scale = term.gain * half;
        let (mut above, mut below) = (vec![scale.value; points], vec![one.value; points]);
        let (mut greatest, mut least) = (scale.abs(), one);
        for (c, power) in term.numerator(values, &Laurent::default(), middle)? {
            let factor = Factor::new(&c, half);
            factor.multiply(&mut above, power as usize);
            greatest = greatest * factor.greatest.power(power);
        }
        for pole in &term.poles {
            let t = interval.from(pole.centre)[0] + half;
            let clear = half.value * kappa;
            (clear * clear).require_at_most(distance_squared(pole, t.value));
            let c = pole.factor_at(t);
            let factor = Factor::new(&c, half);
            factor.multiply(&mut below, pole.power);
            let shrink = (0..pole.degree()).fold(1.0, |x, _| x * (1.0 - 1.0 / kappa));
            let lowest = Number { value: c[0].size() * shrink, ..factor.greatest };
            least = (least * lowest.settled().power(pole.power as u32)).settled();
        }
        let at_nodes: Vec<Node> = above.iter().zip(below).map(|(&x, y)| x / y).collect();
        sums.iter_mut().zip(&at_nodes).for_each(|(sum, &x)| *sum = *sum + x);
        // Besides the rule's own error, the weights are rounded, and so is every sum.
        let worst = greatest / least;
        let rule = TRUNCATION / (0.5 * f64::EPSILON) + (1 + points + terms.len()) as f64;
        bound =
            (worst.relative + rule).fma(weighted(&at_nodes, true), worst.absolute * 2.0 + bound);
    }
    Some((Total { value: weighted(&sums, false), bound }, weighted(&sums, true)))
}
