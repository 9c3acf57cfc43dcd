//! References for a periodic integrand, over more periods than quadrature could follow.

use fpint_core::expr::Expr;
use fpint_core::tabulate::period;
use fpint_core::{Ball, Constant, Integral, Integrand, Limit, Result, constant};

/// Enough to count the periods in any double.
const BITS: u32 = 1400;
/// A domain of more periods is surveyed only on a few.
const MANY: f64 = 64.0;
const SURVEYED: f64 = 2.0;

pub(crate) struct Periods {
    length: Constant,
    enclosure: Ball,
    /// The integrals of f and of |f| over one.
    whole: Result<Ball>,
    weight: f64,
}

fn integral(f: &Integrand, from: Expr, to: Expr, digits: usize) -> Result<Ball> {
    let limit = |x: Expr| Constant::new(x).map(Limit::Finite);
    Ok(Integral::new(f, limit(from)?, limit(to)?).digits(digits).evaluate()?.ball().clone())
}

impl Periods {
    /// `None` unless the `domain` has many periods of `f`.
    pub fn new(f: &Integrand, domain: (f64, f64)) -> Option<Periods> {
        let length = period(f).filter(|length| domain.1 - domain.0 >= MANY * length.to_f64())?;
        let over_one =
            |f: &Integrand, digits| integral(f, Expr::number(0), length.expr().clone(), digits);
        let weight = over_one(&f.modulus(), 4).map_or(0.0, |weight| weight.to_f64());
        let enclosure = constant::enclose(length.expr(), BITS).ok()?;
        Some(Periods { whole: over_one(f, 22), length, enclosure, weight })
    }

    /// A few periods of the `domain`, as near 0 as it allows.
    pub fn few(&self, (low, high): (f64, f64)) -> Option<[Limit; 2]> {
        let reach = SURVEYED * self.length.to_f64();
        let middle = 0f64.clamp(low + reach, high - reach);
        Some([Limit::from_f64(middle - reach).ok()?, Limit::from_f64(middle + reach).ok()?])
    }

    /// The integral between finite limits, and a lower bound on that of |f|.
    pub fn reference(&self, f: &Integrand, a: f64, b: f64) -> Result<(Ball, f64)> {
        let (low, high) = (Ball::from_f64(a.min(b), BITS), Ball::from_f64(a.max(b), BITS));
        let count = |x: &Ball| (x * &self.enclosure.recip()).into_mid().trunc();
        let (before, between) = (count(&low), count(&(&high - &low)));
        let less = |x: &Ball, count: &Ball| {
            let [x, count] =
                [x, count].map(|x| Expr::number(x.mid().to_rational().unwrap_or_default()));
            x - count * self.length.expr().clone()
        };
        let (before, between) = (Ball::exact(before), Ball::exact(between));
        let (from, to) = (less(&low, &before), less(&high, &(&before + &between)));
        let mut value = integral(f, from.clone(), to.clone(), 22)?;
        let mut weight = integral(&f.modulus(), from, to, 3).map_or(0.0, |rest| rest.to_f64());
        if between.is_positive() {
            value = &value + &(&between * &self.whole.clone()?);
            weight += between.to_f64() * self.weight;
        }
        Ok((value.mul_i64(if a > b { -1 } else { 1 }), weight))
    }
}
