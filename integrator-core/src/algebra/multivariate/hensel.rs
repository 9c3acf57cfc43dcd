//! From one variable back to many. All variables but a main one are given values; a splitting of
//! that image into two coprime factors is then lifted, one total degree at a time, in powers of
//! the distance from the point. Both factors are given the leading coefficient of the whole, which
//! makes the lift unique.

use rug::Rational;

use super::{Monomial, MultiPoly, Var};
use crate::Result;
use crate::algebra::poly::Poly;

/// Integer values for all variables but the main one.
pub(super) struct Point {
    main: Var,
    values: Vec<(Var, i64)>,
}

impl Point {
    /// A fixed sequence of scattered points, small at first and then ever larger.
    pub fn sequence(main: Var, f: &MultiPoly) -> impl Iterator<Item = Point> + use<> {
        let others: Vec<Var> = f.vars().into_iter().filter(|&var| var != main).collect();
        let mut rng = fastrand::Rng::with_seed(1);
        (3..).step_by(2).map(move |reach: i64| {
            let mut next = || rng.i64(-reach..=reach);
            Point { main, values: others.iter().map(|&var| (var, next())).collect() }
        })
    }

    /// The image of `f`, unless it loses its degree here.
    pub fn image(&self, f: &MultiPoly) -> Result<Option<Poly<Rational>>> {
        let mut image = f.clone();
        for &(var, value) in &self.values {
            image = image.at(var, &MultiPoly::number(value))?;
        }
        let kept = !image.is_zero() && image.degree(self.main) == f.degree(self.main);
        Ok(kept.then(|| image.to_dense(self.main)))
    }

    fn translate(&self, f: &MultiPoly, direction: i64) -> Result<MultiPoly> {
        self.values.iter().try_fold(f.clone(), |f, &(var, value)| {
            f.at(var, &(MultiPoly::var(var) + &MultiPoly::number(direction * value)))
        })
    }

    /// The primitive factor of `f` whose image is `part`, if there is one. `part` divides the
    /// image of `f`, and is coprime to the rest of it.
    pub fn lift(&self, f: &MultiPoly, part: &Poly<Rational>) -> Result<Option<MultiPoly>> {
        let main = self.main;
        let order = |m: &Monomial| m.degree() - m.exponent(main);
        let top = |f: &MultiPoly| f.terms().map(|(m, _)| order(m)).max().unwrap_or(0);
        let layer = |f: &MultiPoly, k| f.map_monomials(|m| (order(m) == k).then(|| m.clone()));

        let f = self.translate(f, 1)?;
        let lead = f.leading(main);
        let target = f.times(&lead)?;
        let part = MultiPoly::from_dense(part, main);
        let g0 = part.scaled(&(lead.constant_term() / part.leading(main).constant_term()));
        let h0 = layer(&target, 0).exactly_over(&g0)?;
        let bezout = h0.pseudo_divide(&g0, main)?.remainder.eliminate(&g0, main)?;
        let Some((cofactor, constant)) = bezout else { return Ok(None) };
        let inverse = cofactor.exactly_over(&constant)?;

        let with_lead = |image: &MultiPoly| {
            let degree = image.degree(main);
            image.truncated(main, degree) + &lead.shifted(main, degree as i32)
        };
        let (mut g, mut h) = (with_lead(&g0), with_lead(&h0));
        let mut error = target.clone() - &g.times(&h)?;
        while let Some(lowest) = error.terms().map(|(m, _)| order(m)).min() {
            // dg h0 + dh g0 = the lowest layer of the error.
            let defect = layer(&error, lowest);
            let dg = defect.times(&inverse)?.pseudo_divide(&g0, main)?.remainder;
            let dh = (defect - &dg.times(&h0)?).exactly_over(&g0)?;
            g = g + &dg;
            // Total degrees add in a product.
            if top(&g) + top(&h).max(top(&dh)) > top(&target) {
                return Ok(None);
            }
            error = error - &dg.times(&h)? - &dh.times(&g)?;
            h = h + &dh;
        }
        self.translate(&g, -1)?.primitive(main).map(Some)
    }
}

impl MultiPoly {
    /// A polynomial in `var` alone, as a dense one.
    pub fn to_dense(&self, var: Var) -> Poly<Rational> {
        let mut coefficients = vec![Rational::new(); self.degree(var) as usize + 1];
        self.terms().for_each(|(m, c)| coefficients[m.exponent(var) as usize].clone_from(c));
        Poly::new(coefficients)
    }

    pub fn from_dense(dense: &Poly<Rational>, var: Var) -> Self {
        let powers = (0..).map(|power| Monomial::default().with(var, power));
        powers.zip(dense.coefficients().iter().cloned()).collect()
    }
}
