//! Sturm's sequence over the field of the other variables: f, f', then each remainder negated.
//! The number of changes of sign along it drops by one as the variable passes a real root of f,
//! whatever the root's multiplicity. The last member is the gcd of f and f'.

use super::{Fraction, MultiPoly, Var};
use crate::Error;

/// A member of the sequence, up to a positive number: `scale * poly`.
pub(crate) struct Member {
    /// Free of the main variable, and not zero.
    pub scale: Fraction,
    pub poly: MultiPoly,
}

impl MultiPoly {
    /// Drops leading coefficients in `var` for as long as they vanish.
    pub fn trimmed<E>(
        &self,
        var: Var,
        vanishes: impl Fn(&MultiPoly) -> Result<bool, E>,
    ) -> Result<Self, E> {
        let mut rest = self.clone();
        while !rest.is_zero() && vanishes(&rest.leading(var))? {
            rest = rest.truncated(var, rest.degree(var));
        }
        Ok(rest)
    }

    /// The sequence of a trimmed polynomial, where `vanishes` tells which coefficients are zero.
    pub fn sturm<E: From<Error>>(
        &self,
        var: Var,
        vanishes: impl Fn(&MultiPoly) -> Result<bool, E>,
    ) -> Result<Vec<Member>, E> {
        let mut chain = vec![Member { scale: Fraction::number(1), poly: self.clone() }];
        let mut next = Fraction::from(self.derivative(var));
        loop {
            let (whole, outer) = next.as_polynomial(var)?;
            let whole = whole.trimmed(var, &vanishes)?;
            if whole.is_zero() {
                return Ok(chain);
            }
            let poly = whole.primitive(var)?;
            let scale = outer.times(&whole.exactly_over(&poly)?.into())?.factored()?;
            let scale = scale.scaled(scale.rest().constant_term().abs().recip());
            let last = &chain[chain.len() - 1];
            next = -&Fraction::from(last.poly.clone()).modulo(&poly, var)?.times(&last.scale)?;
            chain.push(Member { scale, poly });
        }
    }
}
