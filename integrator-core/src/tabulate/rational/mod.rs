//! A rational function as a [`Source`]: a constant times powers of square-free factors whose
//! roots are certified. The roots give the landmarks, and Cauchy's bound on every series.

mod factor;
mod product;

use rug::Float;

use super::piece::BITS;
use super::{Expansion, Landmark, Place, Series, SeriesTerm, Side, Source};
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::number::{Ball, CBall, Mag, refine};
use crate::rational::{ProjectivePoint, RationalFn, guesses};
use crate::{Antiderivative, Integrand, Limit, Result};
use factor::Factor;
use product::Product;

pub(super) struct RationalSource {
    antiderivative: Antiderivative,
    product: Product,
}

impl RationalSource {
    pub fn new(f: &Integrand) -> Result<RationalSource> {
        const START: u32 = 224;
        let mut antiderivative = Antiderivative::with_bits(f, START)?;
        let product = refine(START, |bits| {
            antiderivative.refine_bits(bits)?;
            let algebra = antiderivative.algebra();
            let mut factors = Vec::new();
            for (poly, order) in &algebra.factors {
                let poles = antiderivative.roots().iter().zip(antiderivative.multiplicities());
                let roots = poles.filter(|(z, m)| *m == order && *z.mid().1 >= 0);
                factors.extend(Factor::split(
                    poly,
                    -(*order as i64),
                    roots.map(|(z, _)| z.clone()),
                ));
            }
            for (poly, order) in algebra.f.numerator.square_free() {
                let roots = Roots::near(&poly, bits, || {
                    guesses::zeros(f.expr(), antiderivative.roots().len())
                })?;
                let real = roots.real().iter().cloned().map(CBall::real);
                factors.extend(Factor::split(
                    &poly,
                    order as i64,
                    real.chain(roots.complex().to_vec()),
                ));
            }
            let constant = algebra.f.numerator.leading().to_ball(BITS).into_mid();
            let mut product = Product { constant, factors };
            Ok(product.settle().then_some(product))
        })?;
        Ok(RationalSource { antiderivative, product })
    }

    /// The landmark at infinity, in the `direction` of 1 or -1.
    fn tail(&self, direction: i32) -> Landmark {
        let growth = self.antiderivative.algebra().f.growth().unwrap_or(-2);
        let reversed = self.product.reversed();
        let local = reversed.local(&Float::new(BITS), None);
        let radius = Mag::ONE / local.radius();
        let side = side(local.coefficients(), growth, direction, radius, growth >= -1);
        let place = if direction < 0 { Place::NegInf } else { Place::PosInf };
        Landmark { place, sides: [side.clone(), side], analytic: false, principal_value: false }
    }
}

/// A polynomial, by its coefficients and by its roots.
pub struct Factored {
    pub poly: Poly<Scalar>,
    /// The real roots and one of each conjugate pair, each as often as it is repeated, and right to
    /// 128 bits of its distance from any double.
    pub roots: Vec<CBall>,
}

/// `f`, if it is a polynomial of degree `most` or less.
pub fn factored(f: &Integrand, most: usize) -> Result<Option<Factored>> {
    let is_short = |g: &RationalFn| g.denominator.degree() == 0 && g.numerator.degree() <= most;
    if !f.is_rational() || !is_short(&RationalFn::new(f, BITS)?) {
        return Ok(None);
    }
    let RationalSource { antiderivative, product } = RationalSource::new(f)?;
    let repeated = |factor: &Factor| vec![factor.roots.clone(); factor.power as usize].concat();
    let roots = product.factors.iter().flat_map(repeated).collect();
    Ok(Some(Factored { poly: antiderivative.algebra().f.numerator.clone(), roots }))
}

/// The side on which x^power times the series is taken at x = direction * y.
fn side(
    mut coefficients: Vec<Float>,
    power: i64,
    direction: i32,
    radius: Mag,
    diverges: bool,
) -> Side {
    for (c, _) in coefficients.iter_mut().zip(power..).filter(|(_, k)| k % 2 != 0) {
        *c *= direction;
    }
    let diverges = diverges.then(|| if coefficients[0] < 0 { -1 } else { 1 });
    let term = SeriesTerm { power: Float::with_val(64, power), logs: 0, coefficients };
    Side { diverges, series: Some(Series { terms: vec![term], radius }) }
}

impl Source for RationalSource {
    fn landmarks(&mut self) -> Result<Vec<Landmark>> {
        let mut points: Vec<(usize, usize)> = self.product.real_roots().collect();
        let place = |&(i, j): &(usize, usize)| self.product.factors[i].roots[j].mid().0;
        points.sort_by(|a, b| place(a).total_cmp(place(b)));
        let (mut landmarks, mut poles) = (vec![self.tail(-1)], 0);
        for point in &points {
            let (z, power) = (place(point), self.product.factors[point.0].power);
            let local = self.product.local(z, Some(*point));
            let (coefficients, radius) = (local.coefficients(), local.radius());
            let sides =
                [-1, 1].map(|way| side(coefficients.clone(), power, way, radius, power < 0));
            let principal_value = power > 0 || self.antiderivative.has_principal_value(poles)?;
            poles += usize::from(power < 0);
            landmarks.push(Landmark {
                place: Place::At(z.clone()),
                sides,
                analytic: power > 0,
                principal_value,
            });
        }
        landmarks.push(self.tail(1));
        Ok(landmarks)
    }

    fn expand(&mut self, centre: f64, radius: f64) -> Result<Option<Expansion>> {
        let local = self.product.local(&Float::with_val(53, centre), None);
        let share = local.remainder(Mag::from_f64(radius));
        Ok(share.is_finite().then(|| {
            let coefficients = local.coefficients();
            Expansion { remainder: Mag::above(&coefficients[0]) * share, coefficients }
        }))
    }

    fn range(&mut self, from: f64, to: f64) -> Result<(f64, f64)> {
        Ok(self.product.range(from, to))
    }

    fn roots(&self) -> Vec<[f64; 2]> {
        let roots = self.product.factors.iter().flat_map(|factor| &factor.roots);
        roots.map(|z| [z.re().to_f64(), z.im().to_f64()]).collect()
    }

    fn mass(&mut self, from: f64, to: f64) -> Result<Float> {
        let (from, to) = (Limit::from_f64(from)?, Limit::from_f64(to)?);
        let poles = self.antiderivative.poles_within(&from, &to)?;
        if poles.iter().any(|(_, place)| *place != crate::rational::Crossing::Inside) {
            return Ok(Float::new(BITS));
        }
        refine(self.antiderivative.bits(), |bits| {
            self.antiderivative.refine_bits(bits)?;
            let mass = self
                .antiderivative
                .between(&ProjectivePoint::new(&from, bits)?, &ProjectivePoint::new(&to, bits)?);
            Ok((mass.accuracy() >= 64.0 || mass.rad() < Mag::pow2(-1100)).then(|| mass.into_mid()))
        })
    }
}

impl Factor {
    /// `poly^power`, with a root at 0 as a factor of its own.
    fn split(poly: &Poly<Scalar>, power: i64, roots: impl Iterator<Item = CBall>) -> Vec<Factor> {
        let roots: Vec<CBall> = roots.filter(|z| !z.mag().is_zero()).collect();
        if !poly.coefficient(0).is_zero() {
            return vec![Factor { poly: poly.clone(), power, roots }];
        }
        let x = Poly::monomial(Scalar::one(), 1);
        let rest = Factor { poly: poly.quotient(&x), power, roots };
        vec![Factor { poly: x, power, roots: vec![CBall::real(Ball::zero(BITS))] }, rest]
    }
}
