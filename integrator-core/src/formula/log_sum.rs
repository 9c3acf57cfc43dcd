//! The algorithm of Lazard, Rioboo and Trager: the logarithmic part with no root found.
//!
//! The residues of G/H are the roots of the resultant in x of H and G - t H'. A root t of
//! multiplicity i is the residue at i poles, and the member of degree i of the subresultant
//! sequence, evaluated at t, has just those poles for its roots.
//!
//! Over Q the sequence is taken with a huge power of two in the place of t. It is then a sequence
//! over the integers, from whose digits the coefficients in t are read.

use rug::{Integer, Rational};

use super::budget::{Budget, longest, product_work};
use super::trace::Trace;
use crate::Result;
use crate::algebra::poly::{Poly, Scalar, unpack};
use crate::algebra::subresultant::{self, Domain, Sequence};
use crate::print::Term;

/// The sum of `t log(argument(t, x))` over the roots `t` of the square-free `residues`.
pub(super) struct LogSum<F> {
    pub residues: Poly<F>,
    /// The coefficients of the powers of x, lowest first, as polynomials in t. The last is not
    /// zero at any residue.
    pub argument: Vec<Poly<F>>,
}

/// The logarithms at the roots of `h`, where the residue is `g/slope`. Both have a lower degree
/// than `h`, and no factor in common with it. None if inexact coefficients are too vague.
pub(super) fn log_sums(
    h: &Poly<Scalar>,
    g: &Poly<Scalar>,
    slope: &Poly<Scalar>,
    budget: &mut Budget,
    trace: Trace,
) -> Result<Option<Vec<LogSum<Scalar>>>> {
    let found = match (h.exact(), g.exact(), slope.exact()) {
        (Some(h), Some(g), Some(slope)) => over_integers(&h, &g, &slope, budget)?,
        _ => {
            let a = h.coefficients().iter().cloned().map(Poly::constant).collect();
            let linear = |k| Poly::new(vec![g.coefficient(k), (-slope).coefficient(k)]);
            let b = (0..=g.degree().max(slope.degree())).map(linear).collect();
            sequence(a, b, budget)?
                .map(|Sequence { members, resultant }| (resultant.square_free(), members))
        }
    };
    let Some((factors, members)) = found else { return Ok(None) };
    if factors.iter().map(|(u, i)| u.degree() * i).sum::<usize>() != h.degree() {
        return Ok(None);
    }
    trace.say(|| {
        let powers = factors.iter().map(|(u, i)| trace.in_t(u).pow(*i));
        format!("resultant for {}, up to a constant: {}", trace.in_x(h), Term::product(powers))
    });
    let sum = |(residues, count): (Poly<Scalar>, usize)| {
        let mut argument = members.iter().find(|member| member.len() == count + 1)?.clone();
        // Where the leading coefficient vanishes at a residue, so do all; that factor must go.
        while let common = argument[count].gcd(&residues)
            && common.degree() > 0
            && !argument[count].is_zero()
        {
            argument.iter_mut().for_each(|c| *c = c.quotient(&common));
        }
        Some(LogSum { residues, argument })
    };
    Ok(factors.into_iter().map(sum).collect())
}

/// The square-free factors of the resultant, and members of the sequence.
type Found = (Vec<(Poly<Scalar>, usize)>, Vec<Vec<Poly<Scalar>>>);

fn over_integers(
    h: &Poly<Rational>,
    g: &Poly<Rational>,
    slope: &Poly<Rational>,
    budget: &mut Budget,
) -> Result<Option<Found>> {
    let (a, (top, mut b), (bottom, slope)) = (h.primitive().1, g.primitive(), slope.primitive());
    // A minor is at most the product of the 1-norms of its rows.
    let norm = |p: &[Integer]| p.iter().map(|c| c.clone().abs()).sum::<Integer>();
    let row_bits = norm(&a).significant_bits() + (norm(&b) + norm(&slope)).significant_bits();
    let width = h.degree() * row_bits as usize + 2;
    let resultant_bits = (h.degree() * width) as u64;
    budget.foresee(4.0 * product_work(resultant_bits, resultant_bits), "the resultant")?;
    b.resize(b.len().max(slope.len()), Integer::new());
    b.iter_mut().zip(slope).for_each(|(c, s)| *c -= s << width);
    let Some(Sequence { members, resultant }) = sequence(a, b, budget)? else { return Ok(None) };

    let unit = bottom / top;
    let in_t = |packed: Integer| {
        let mut digits = Vec::new();
        let count = packed.significant_bits() as usize / width + 2;
        unpack(packed, count, width, &mut digits);
        let powers = std::iter::successors(Some(Rational::from(1)), |p| Some(p.clone() * &unit));
        Poly::new(digits.into_iter().zip(powers).map(|(c, p)| Scalar::Exact(p * c)).collect())
    };
    let factors = in_t(resultant).square_free();
    let needed =
        members.into_iter().filter(|member| factors.iter().any(|(_, i)| i + 1 == member.len()));
    let members = needed.map(|member| member.into_iter().map(in_t).collect()).collect();
    Ok(Some((factors, members)))
}

fn sequence<D: Domain>(a: Vec<D>, b: Vec<D>, budget: &mut Budget) -> Result<Option<Sequence<D>>> {
    const STAGE: &str = "the subresultants";
    subresultant::sequence(a, b, 0, &mut |work, ahead| {
        budget.spend(work, STAGE).and_then(|()| budget.foresee(ahead, STAGE))
    })
}

impl Domain for Integer {
    fn unit() -> Self {
        1.into()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn minus(self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Result<Self> {
        Ok((self * other).into())
    }

    fn over(&self, divisor: &Self) -> Result<Self> {
        Ok(self.div_exact_ref(divisor).into())
    }

    fn work(&self, other: &Self) -> f64 {
        match self.is_zero() || other.is_zero() {
            true => 1.0,
            false => product_work(self.significant_bits().into(), other.significant_bits().into()),
        }
    }
}

impl Domain for Poly<Scalar> {
    fn unit() -> Self {
        Poly::one()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn minus(self, other: &Self) -> Self {
        &self - other
    }

    fn times(&self, other: &Self) -> Result<Self> {
        Ok(self * other)
    }

    fn over(&self, divisor: &Self) -> Result<Self> {
        // Only a ball too wide to be of use can have made a divisor vanish.
        Ok(if divisor.is_zero() { Poly::zero() } else { self.quotient(divisor) })
    }

    fn work(&self, other: &Self) -> f64 {
        let pairs = self.terms().count() * other.terms().count();
        pairs as f64 * (100.0 + product_work(longest(self), longest(other)))
    }
}
