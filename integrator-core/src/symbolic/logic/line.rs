//! Polynomials in one symbol cut the real line into cells, their roots and the gaps between, in
//! each of which every sign is constant. The roots are isolated by bisection with Sturm sequences.
//! Coefficients may involve constants such as pi.

use std::cmp::Ordering::{self, Equal};
use std::rc::Rc;

use rug::Rational;

use super::{Factor, Known, Logic, Signs};
use crate::Result;
use crate::algebra::multivariate::{MultiPoly, Var};

/// With irrational coefficients, two polynomials may share a root although both are irreducible.
/// Roots that agree to this many bits, beyond those of the coefficients, are taken as one.
const SAME_ROOT_BITS: u32 = 600;

/// A point that is no root, with the sign of each polynomial and the changes of sign in its chain.
#[derive(Clone)]
struct Sample {
    at: Rational,
    signs: Vec<Ordering>,
    changes: Vec<usize>,
}

fn changes(signs: &[Ordering]) -> usize {
    let nonzero: Vec<_> = signs.iter().filter(|sign| sign.is_ne()).collect();
    nonzero.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

impl Logic {
    /// The signs of `factors` in each cell from left to right: a gap, a root, a gap, and so on.
    pub(super) fn cells(&self, var: Var, factors: &[Factor]) -> Result<Rc<Vec<Known>>> {
        self.lines.get(&factors.to_vec(), || self.cut(var, factors).map(Rc::new))
    }

    fn cut(&self, var: Var, factors: &[Factor]) -> Result<Vec<Known>> {
        let polys: Vec<_> = factors.iter().map(|&factor| self.poly(factor)).collect();
        let chains = polys.iter().map(|poly| self.chain(poly, var)).collect::<Result<Vec<_>>>()?;
        let roots = |low: &Sample, high: &Sample| -> usize {
            low.changes.iter().zip(&high.changes).map(|(before, after)| before - after).sum()
        };
        let known = |signs: &[Ordering]| -> Known {
            factors.iter().copied().zip(signs.iter().map(|&sign| Signs::of(sign))).collect()
        };
        let irrational = polys.iter().any(|poly| poly.vars().len() > 1);
        let height = polys.iter().map(MultiPoly::height).max().unwrap_or(0);
        let finest = Rational::from(1) >> (SAME_ROOT_BITS + 4 * height);

        let mut low = self.beyond_roots(&chains, var, -1)?;
        let mut cells = vec![known(&low.signs)];
        let mut ahead = vec![self.beyond_roots(&chains, var, 1)?];
        while let Some(high) = ahead.pop() {
            let width = high.at.clone() - &low.at;
            if roots(&low, &high) > 1 && !(irrational && width < finest) {
                let mut parts = 2;
                let middle = loop {
                    match self.sample(&chains, var, width.clone() / parts + &low.at)? {
                        Some(middle) => break middle,
                        None => parts += 1,
                    }
                };
                ahead.extend([high, middle]);
                continue;
            }
            if roots(&low, &high) > 0 {
                let sign = |i| if low.changes[i] == high.changes[i] { low.signs[i] } else { Equal };
                let at_root: Vec<_> = (0..factors.len()).map(sign).collect();
                cells.extend([known(&at_root), known(&high.signs)]);
            }
            low = high;
        }
        Ok(cells)
    }

    /// Sturm's sequence with the signs of its scales worked in; empty if `poly` is zero.
    fn chain(&self, poly: &MultiPoly, var: Var) -> Result<Vec<MultiPoly>> {
        let vanishes = |c: &MultiPoly| self.symbols.sign(c).map(Ordering::is_eq);
        let poly = poly.trimmed(var, vanishes)?;
        if poly.is_zero() {
            return Ok(Vec::new());
        }
        let members = poly.sturm(var, vanishes)?.into_iter();
        let sign = |scale| self.signed(&scale).map(|signed| Rational::from(signed.constant as i8));
        members.map(|member| Ok(member.poly.scaled(&sign(member.scale)?))).collect()
    }

    fn sample(&self, chains: &[Vec<MultiPoly>], var: Var, at: Rational) -> Result<Option<Sample>> {
        let point = MultiPoly::number(&at);
        let mut sample = Sample { at, signs: Vec::new(), changes: Vec::new() };
        for chain in chains {
            let signs = chain.iter().map(|member| self.symbols.sign(&member.at(var, &point)?));
            let signs = signs.collect::<Result<Vec<_>>>()?;
            if signs.first() == Some(&Equal) {
                return Ok(None);
            }
            sample.signs.push(signs.first().copied().unwrap_or(Equal));
            sample.changes.push(changes(&signs));
        }
        Ok(Some(sample))
    }

    /// A sample past all the roots, on the side of `direction`.
    fn beyond_roots(&self, chains: &[Vec<MultiPoly>], var: Var, direction: i32) -> Result<Sample> {
        let far = |member: &MultiPoly| {
            let sign = self.symbols.sign(&member.leading(var))?;
            Ok(if direction < 0 && member.degree(var) % 2 == 1 { sign.reverse() } else { sign })
        };
        let mut at_infinity = Vec::new();
        for chain in chains {
            at_infinity.push(changes(&chain.iter().map(far).collect::<Result<Vec<_>>>()?));
        }
        let mut at = Rational::from(direction * 7);
        loop {
            match self.sample(chains, var, at.clone())? {
                Some(sample) if sample.changes == at_infinity => return Ok(sample),
                _ => at = at.square() * direction,
            }
        }
    }
}
