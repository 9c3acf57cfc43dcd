//! A term's partial fractions, in real arithmetic.
//!
//! The part that belongs to the factor q = t² + s is the rest of the term as a series in q, whose
//! digits are A + B t. No root is taken, so nothing happens when s passes through zero; and A and B
//! have bounds of their own, which matters for a narrow peak, where one is far the smaller.

use super::number::{Number, product};
use super::terms::{Pole, Term};
use super::values::Values;

/// A + B t. For the factor t, B is zero.
pub(super) type Digit<'g> = [Number<'g>; 2];

/// The first digits of a series in the powers of a pole's factor.
#[derive(Clone)]
struct Series<'g> {
    digits: Vec<Digit<'g>>,
    s: Option<Number<'g>>,
}

impl<'g> Series<'g> {
    /// That of a polynomial in t, by Horner's rule with t² = q - s.
    fn new(pole: &Pole<'g>, polynomial: &[Number<'g>]) -> Self {
        let zero = polynomial[0].constant(0.0);
        let mut digits = vec![[zero; 2]; pole.power];
        for &coefficient in polynomial.iter().rev() {
            let mut carry = coefficient;
            for digit in &mut digits {
                let [a, b] = *digit;
                (*digit, carry) = pole.s.map_or(([carry, zero], a), |s| ([carry - s * b, a], b));
            }
        }
        Series { digits, s: pole.s }
    }

    /// Adds the product of two digits at a place.
    fn add_product(&mut self, place: usize, [a, b]: Digit<'g>, [c, d]: Digit<'g>) {
        let ([first, second], both) = (self.digits[place], b * d);
        let real = self.s.map_or(a * c, |s| a * c - s * both);
        self.digits[place] = [first + real, second + (a * d + b * c)];
        if let Some([next, _]) = self.digits.get_mut(place + 1) {
            *next = *next + both;
        }
    }

    fn times(&self, other: &Self) -> Self {
        let count = self.digits.len();
        let mut product =
            Series { digits: vec![[self.digits[0][0].constant(0.0); 2]; count], s: self.s };
        for (i, j) in (0..count).flat_map(|i| (0..count - i).map(move |j| (i, j))) {
            product.add_product(i + j, self.digits[i], other.digits[j]);
        }
        product
    }

    /// Long division, from the lowest digit.
    fn over(mut self, divisor: &Self) -> Vec<Digit<'g>> {
        let ([c, d], mut quotient) = (divisor.digits[0], Vec::new());
        for i in 0..self.digits.len() {
            let [a, b] = self.digits[i];
            let digit = match self.s.filter(|_| !d.is_zero()) {
                Some(s) => {
                    let norm = c.square() + s * d.square();
                    [(a * c + s * (b * d)) / norm, (b * c - a * d) / norm]
                }
                None => [a / c, b / c],
            };
            for j in 0..self.digits.len() - i {
                self.add_product(i + j, digit.map(|x| -x), divisor.digits[j]);
            }
            quotient.push(digit);
        }
        quotient
    }
}

/// The numerators over q, q², and so on, for the pole of a term with this index.
pub(super) fn principal_part<'g>(
    term: &Term<'g>,
    index: usize,
    values: &mut Values<'g>,
) -> Option<Vec<Digit<'g>>> {
    let pole = &term.poles[index];
    let raised = |series: Series<'g>, (factor, power): (Vec<Number<'g>>, usize)| {
        let factor = Series::new(pole, &factor);
        (0..power).fold(series, |series, _| series.times(&factor))
    };
    let zeros = term.numerator_at(values, pole)?.into_iter().map(|(c, power)| (c, power as usize));
    let above = zeros.fold(Series::new(pole, &[term.gain]), raised);
    let mut below = Series::new(pole, &[term.gain.constant(1.0)]);
    for (_, other) in term.poles.iter().enumerate().filter(|(i, _)| *i != index) {
        below = raised(below, (other.factor_at(pole.beyond(other, values)?), other.power));
    }
    Some(above.over(&below).into_iter().rev().collect())
}

/// The polynomial part, in powers of the distance from the centre of `origin`.
pub(super) fn quotient<'g>(
    term: &Term<'g>,
    origin: &Pole<'g>,
    values: &mut Values<'g>,
) -> Option<Vec<Number<'g>>> {
    let raised = |x: Vec<Number<'g>>, factor: &[Number<'g>], power: usize| {
        (0..power).fold(x, |x, _| product(&x, factor))
    };
    let mut rest = vec![term.gain];
    for (factor, power) in term.numerator_at(values, origin)? {
        rest = raised(rest, &factor, power as usize);
    }
    let mut divisor = vec![term.gain.constant(1.0)];
    for (index, pole) in term.poles.iter().enumerate() {
        let t = if index == 0 { term.gain.constant(0.0) } else { origin.beyond(pole, values)? };
        divisor = raised(divisor, &pole.factor_at(t), pole.power);
    }
    let degree = term.degree();
    for top in (degree..rest.len()).rev() {
        for k in 0..degree {
            rest[top - degree + k] = rest[top - degree + k] - rest[top] * divisor[k];
        }
    }
    Some(rest.split_off(degree))
}
