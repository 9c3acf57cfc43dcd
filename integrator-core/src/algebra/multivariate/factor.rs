//! Factoring over Q in several variables. Monomials, the content and repeated factors come off
//! first. What is left has an image in one variable whose factors are found; products of those
//! are lifted, smallest first, and one that lifts is an irreducible factor.

use rug::Rational;

use super::hensel::Point;
use super::{MultiPoly, Var, work};
use crate::Result;
use crate::algebra::factor::integer_factors;
use crate::algebra::poly::Poly;

/// How many images are compared. Most have no more factors than the polynomial itself.
const IMAGES: usize = 3;

impl MultiPoly {
    /// The number and the powers of normalized irreducible polynomials whose product this is.
    pub fn factor(&self) -> Result<(Rational, Vec<(MultiPoly, u32)>)> {
        let (unit, rest) = self.normalized();
        let common = rest.common_monomial();
        let mut powers: Vec<_> = common.powers().map(|(v, n)| (MultiPoly::var(v), n)).collect();
        let mut rest = rest.map_monomials(|monomial| monomial.over(&common));
        for factor in irreducibles(&rest)? {
            let mut count = 0;
            while let Some(quotient) = rest.over(&factor)? {
                (rest, count) = (quotient, count + 1);
            }
            powers.push((factor, count));
        }
        Ok((unit, powers))
    }
}

/// The distinct irreducible factors.
fn irreducibles(f: &MultiPoly) -> Result<Vec<MultiPoly>> {
    if f.is_number() {
        return Ok(Vec::new());
    }
    let main = f.lowest_variable();
    let content = f.content(main)?;
    let mut factors = irreducibles(&content)?;
    let mut rest = f.exactly_over(&content)?;
    if rest.degree(main) > 1 {
        rest = rest.exactly_over(&rest.gcd(&rest.derivative(main))?)?;
    }
    factors.extend(split(rest.normalized().1, main)?);
    Ok(factors)
}

/// The factors of a square-free polynomial that is primitive in `main`.
fn split(mut f: MultiPoly, main: Var) -> Result<Vec<MultiPoly>> {
    if f.degree(main) == 1 {
        return Ok(vec![f]);
    }
    let (point, mut parts) = best_image(&f, main)?;
    if f.vars().len() == 1 {
        return Ok(parts.iter().map(|p| MultiPoly::from_dense(p, main).normalized().1).collect());
    }
    let mut factors = Vec::new();
    let mut chosen = vec![0];
    while 2 * chosen.len() <= parts.len() {
        let product = chosen[1..].iter().fold(parts[chosen[0]].clone(), |p, &i| &p * &parts[i]);
        if let Some(factor) = point.lift(&f, &product)? {
            f = f.exactly_over(&factor)?;
            factors.push(factor);
            chosen.iter().rev().for_each(|&i| drop(parts.remove(i)));
            chosen = (0..chosen.len()).collect();
        } else {
            next_subset(&mut chosen, parts.len());
        }
    }
    factors.push(f);
    Ok(factors)
}

/// A point where the image is square-free and has few factors, and those factors.
fn best_image(f: &MultiPoly, main: Var) -> Result<(Point, Vec<Poly<Rational>>)> {
    let mut found = Vec::new();
    for point in Point::sequence(main, f) {
        work::spend((f.degree(main) as usize).pow(2))?;
        let Some(image) = point.image(f)? else { continue };
        if image.gcd(&image.derivative()).coefficients().len() > 1 {
            continue;
        }
        let parts = integer_factors(&image.primitive().1)?;
        let parts: Vec<_> = parts.iter().map(|part| Poly::from_integers(part)).collect();
        let settled = parts.len() == 1 || f.vars().len() == 1;
        found.push((point, parts));
        if settled || found.len() == IMAGES {
            break;
        }
    }
    Ok(found.into_iter().min_by_key(|(_, parts)| parts.len()).expect("the loop found an image"))
}

/// The next subset of `0..count` of the same size, or else the first of the next size.
fn next_subset(chosen: &mut Vec<usize>, count: usize) {
    let size = chosen.len();
    match (0..size).rev().find(|&i| chosen[i] + size - i < count) {
        Some(i) => {
            let first = chosen[i] + 1;
            chosen.splice(i.., first..first + size - i);
        }
        None => *chosen = (0..=size).collect(),
    }
}
