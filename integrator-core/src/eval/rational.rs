//! A rational integral: rule out divergence, then take G(b) - G(a) in balls, doubling the
//! precision until cancellation leaves enough bits.

use super::{Request, far, is_zero_beside};
use crate::expr::{Node, Op};
use crate::general::ZERO_MARGIN;
use crate::number::{Ball, Decimal, Mag, refine};
use crate::rational::RationalFn;
use crate::rational::{Crossing, ProjectivePoint};
use crate::{Antiderivative, Error, ErrorKind, Integrand, Limit, Result, constant, limits};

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
        let weight = least_weight(&g.algebra().f, &a, &b, bits);
        let weight = weight.mul_pow2(-i64::from(request.bits + margin - ZERO_MARGIN));
        Ok(is_zero_beside(&value, weight).then_some(value))
    })
}

/// Whether `error` says no more than that `f` cannot be expanded, and it may be integrated as it
/// stands, like x^4 (1 - x)^9995.
pub(super) fn is_too_long(f: &Integrand, error: &Error) -> bool {
    let degree = f.expr().fold(|part, degrees: Vec<f64>| match part.node() {
        _ if !part.has_var() => 0.0,
        Node::Binary(Op::Pow, _, n) => {
            degrees[0]
                * constant::exact(n).ok().flatten().map_or(f64::INFINITY, |n| n.to_f64().abs())
        }
        Node::Binary(Op::Mul | Op::Div, ..) => degrees[0] + degrees[1],
        _ => degrees.into_iter().fold(1.0, f64::max),
    });
    let is_expansion = || RationalFn::new(f, 64).is_err_and(|other| other == *error);
    error.kind() == ErrorKind::Limit && degree <= limits::GENERAL_DEGREE as f64 && is_expansion()
}

/// A lower bound on the integral of |f|, from bounds on f over a few narrow stretches of the range.
fn least_weight(f: &RationalFn, a: &ProjectivePoint, b: &ProjectivePoint, prec: u32) -> Mag {
    let reach = |x: &Ball| x.abs().max(&Ball::from_i64(1, prec));
    let (from, width) = match (a.finite().cloned(), b.finite().cloned()) {
        (Some(a), Some(b)) => (a.clone(), &b - &a),
        (Some(a), None) => (a.clone(), reach(&a)),
        (None, Some(b)) => (b.clone(), -&reach(&b)),
        (None, None) => (Ball::zero(prec), Ball::from_i64(1, prec)),
    };
    let sample = |share: f64| {
        let centre = &from + &(&width * &Ball::from_f64(share, prec));
        let radii = (3..prec.ilog2()).map(|k| width.least().mul_pow2(-(1 << k)));
        let weight = |radius: Mag| {
            let x = centre.clone().widened(radius);
            (&f.numerator.at(&x) / &f.denominator.at(&x)).least() * radius
        };
        radii.map(weight).find(|weight| !weight.is_zero())
    };
    [0.1379, 0.4721, 0.8147].into_iter().filter_map(sample).fold(Mag::ZERO, Mag::max)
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
