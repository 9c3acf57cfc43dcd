//! A rational integral: rule out divergence, then take G(b) - G(a) in balls, doubling the
//! precision until cancellation leaves enough bits.

use super::{Request, far};
use crate::general::ZERO_MARGIN;
use crate::number::{Ball, Decimal, Mag, refine};
use crate::rational::RationalFn;
use crate::rational::{Crossing, ProjectivePoint};
use crate::{Antiderivative, Error, ErrorKind, Limit, Result, constant};

/// A ball with the bits asked for, or one around zero that is negligible beside the integrand.
pub(super) fn integrate(request: &Request<'_>) -> Result<Ball> {
    let start = request.bits + 32;
    let mut g = Antiderivative::with_bits(request.integrand, start)?;
    check_poles(&mut g, request)?;
    check_tails(&g.algebra().f, request)?;
    // A tiny coefficient or limit can leave a value that is tiny beside the integrand, yet not 0.
    let parts = [request.low, request.high].into_iter().filter_map(|limit| match limit {
        Limit::Finite(value) => Some(value.expr()),
        _ => None,
    });
    let sizes = parts.chain([request.integrand.expr()]).map(constant::deciding_precision);
    let margin = ZERO_MARGIN.max(sizes.max().unwrap_or(0) / 2);
    refine(start, |bits| {
        g.refine_bits(bits)?;
        let (a, b) =
            (ProjectivePoint::new(request.low, bits)?, ProjectivePoint::new(request.high, bits)?);
        let value = far::integrate(&g.algebra().f, a.finite(), b.finite(), bits);
        let value = value.unwrap_or_else(|| g.between(&a, &b));
        if value.accuracy() >= f64::from(request.bits) {
            return Ok(Some(value));
        }
        if bits < margin || !value.contains_zero() {
            return Ok(None);
        }
        let noise = size(&g.algebra().f, &a, &b, bits).mul_pow2(-i64::from(request.bits + margin));
        Ok((value.mag() < noise).then_some(value))
    })
}

/// The rough size of the integral of |f|, from a few samples.
fn size(f: &RationalFn, a: &ProjectivePoint, b: &ProjectivePoint, prec: u32) -> Mag {
    let reach = |x: &Ball| x.abs().max(&Ball::from_i64(1, prec));
    let (from, width) = match (a.finite().cloned(), b.finite().cloned()) {
        (Some(a), Some(b)) => (a.clone(), &b - &a),
        (Some(a), None) => (a.clone(), reach(&a)),
        (None, Some(b)) => (b.clone(), -&reach(&b)),
        (None, None) => (Ball::zero(prec), Ball::from_i64(1, prec)),
    };
    let sample = |share: f64| {
        let x = &from + &(&width * &Ball::from_f64(share, prec));
        (&(&f.numerator.at(&x) / &f.denominator.at(&x)) * &width).least()
    };
    [0.1379, 0.4721, 0.8147].map(sample).into_iter().fold(Mag::ZERO, Mag::max)
}

fn check_poles(g: &mut Antiderivative, request: &Request<'_>) -> Result<()> {
    let poles = g.poles_within(request.low, request.high)?;
    let mut fatal = None;
    for &(index, place) in &poles {
        if place != Crossing::Inside || !g.has_principal_value(index)? {
            fatal = fatal.or(Some((index, place)));
        }
    }
    let Some((index, place)) =
        fatal.or(poles.first().copied().filter(|_| !request.principal_value))
    else {
        return Ok(());
    };
    let pole = match g.multiplicities()[index] {
        1 => "simple pole".into(),
        order => format!("pole of order {order}"),
    };
    let root = g.roots()[index].re();
    let mut at = Decimal::round(root.mid(), 17).trimmed();
    if (0..17).contains(&at.exponent) {
        at.digits = format!("{:0<1$}", at.digits, at.exponent as usize + 1);
    }
    let position = if place == Crossing::Inside { "inside" } else { "at an end of" };
    let (var, low, high) = (request.integrand.var(), request.low, request.high);
    let error = diverges(format!("{pole} at {var} = {at}, {position} [{low}, {high}]"));
    Err(match (fatal, request.principal_value) {
        (None, _) if check_tails(&g.algebra().f, request).is_ok() => {
            error.with_help("add --pv for the Cauchy principal value")
        }
        (Some(_), true) => error.with_help("there is no principal value at such a pole"),
        _ => error,
    })
}

fn check_tails(f: &RationalFn, request: &Request<'_>) -> Result<()> {
    let end = [request.high, request.low].into_iter().find(|end| !matches!(end, Limit::Finite(_)));
    let (Some(end), Some(power @ -1..)) = (end, f.growth()) else { return Ok(()) };
    let var = request.integrand.var();
    let behaviour = match power {
        -1 => format!("falls only like 1/{var}"),
        0 => "tends to a constant".into(),
        1 => format!("grows like {var}"),
        _ => format!("grows like {var}^{power}"),
    };
    Err(diverges(format!("in the tail towards {end} the integrand {behaviour}")))
}

fn diverges(reason: String) -> Error {
    Error::new(ErrorKind::Diverges, format!("the integral diverges: {reason}"))
}
