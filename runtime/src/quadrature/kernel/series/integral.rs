//! The integral of a series over its piece, term by term, or the proof that there is none.

use super::super::ball::Ball;
use super::super::lane::{U, round_down};
use super::sum::{Chart, Sum, Term, monomial};
use super::{Series, Standing};

/// How often a wave is integrated by parts, at most.
const PARTS: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Convergence {
    Unknown,
    Converges,
    /// `value` then gives the sign, or zero if there is none.
    Diverges,
    NotReal,
}

#[derive(Clone, Copy)]
pub struct SeriesIntegral {
    pub convergence: Convergence,
    pub value: Ball,
}

/// How terms that diverge at s = 0 are taken.
#[derive(Clone, Copy)]
pub struct Cutoff {
    /// If it is not zero, the piece starts at this s.
    pub start: Ball,
    /// If it is not zero, they are known to cancel across the end, and this is the length of s.
    pub finite_part: Ball,
}

/// Whether the term, as one of an integrand in log s, has no integral at 0.
pub fn term_diverges(term: &Term, chart: &Chart) -> bool {
    if term.has_wave() {
        let damped = monomial(term.coefficient, term.power + chart.chirp, term.logs);
        return damped.trend() <= 0.0;
    }
    term.power.sign() < 0.0 || (term.power.sign() == 0.0 && term.logs >= -1.0)
}

/// An antiderivative of s^p λ^m in log s, which is zero at s = 0 if it has a limit there.
fn primitive(term: &Term, s: Ball, chart: &Chart) -> Ball {
    let (p, m) = (term.power, term.logs);
    let at_one = s.is_double() && s.hi == 1.0;
    let lambda = if at_one { Ball::ONE } else { Ball::ONE - s.log() / chart.log_unit };
    if p.sign() == 0.0 {
        let raised = Ball::near(m, if round_down(m) == m { 0.0 } else { 4.0 * U }) + Ball::ONE;
        return -(chart.log_unit * lambda.pow(raised)) / raised;
    }
    let mut part = (if at_one { Ball::ONE } else { s.pow(p) * lambda.pow(Ball::exact(m)) }) / p;
    let (mut sum, mut left) = (Ball::ZERO, m);
    // By parts, for as long as the terms fall; a whole power of the logarithm comes to an end.
    let fall = p * chart.log_unit * lambda;
    let whole = m > -1.0 && m < 99.0 && round_down(m) == m;
    for _ in 0..100 {
        let ratio = Ball::near(left, if whole { 0.0 } else { 4.0 * U }) / fall;
        if left == 0.0 {
            return sum + part;
        }
        if left < 0.0 && (ratio.bound() > 0.7 || part.most_bits() < sum.most_bits() - 60.0) {
            break;
        }
        sum = sum + part;
        part = part * ratio;
        left -= 1.0;
    }
    // With a negative power of the logarithm, what is left lies between 0 and the next term.
    if p.sign() > 0.0 && left < 0.0 { sum.widened(part) } else { Ball::NAN }
}

/// The integral of a term with a wave. With u = s^-chirp it is that of u^-a exp(iWu) from 1 on,
/// which parts turn into a series in a/W; the integral left over is at most 2/W.
fn wave_integral(term: &Term, chart: &Chart) -> Ball {
    let w = term.frequency;
    let mut a = term.power / chart.chirp + Ball::ONE;
    let mut part = Ball::ONE / (w * chart.chirp);
    if term.logs != 0.0 {
        let falls = (a * chart.chirp * chart.log_unit - Ball::exact(term.logs)).sign() > 0.0;
        return if falls && a.sign() > 0.0 { part.times(2.0).blurred() } else { Ball::NAN };
    }
    let (sine, cosine) = (w.wave(0.0), w.wave(1.0));
    let mut this = if term.sine { cosine } else { -sine };
    let mut next = if term.sine { sine } else { cosine };
    let mut sum = Ball::ZERO;
    for _ in 0..PARTS {
        let ratio = a / w;
        if ratio.bound() > 1.0 {
            break;
        }
        sum = sum + part * this;
        part = part * ratio;
        a = a + Ball::ONE;
        let after = -this;
        this = next;
        next = after;
    }
    sum.widened(part.times(2.0))
}

fn term_integral(term: &Term, cutoff: &Cutoff, chart: &Chart) -> Ball {
    if term.has_wave() {
        let whole = cutoff.start.is_zero() && !term_diverges(term, chart);
        return if whole { wave_integral(term, chart) } else { Ball::NAN };
    }
    if !cutoff.start.is_zero() {
        return primitive(term, Ball::ONE, chart) - primitive(term, cutoff.start, chart);
    }
    if !term_diverges(term, chart) {
        return primitive(term, Ball::ONE, chart);
    }
    if cutoff.finite_part.is_zero() || term.logs != 0.0 {
        return Ball::NAN;
    }
    if term.power.sign() == 0.0 { cutoff.finite_part.log() } else { Ball::ONE / term.power }
}

/// Whether the integral of a sum over log s is shown to diverge; `sign` is then set.
fn sum_diverges(sum: &Sum, sign: &mut f64, chart: &Chart) -> bool {
    // The term whose integral grows fastest. Those with waves cannot cancel one another.
    let mut worst = Term::ZERO;
    let mut shared = false;
    for i in 0..sum.count {
        let term = sum.terms[i];
        let mut integrated = term;
        if term.has_wave() {
            integrated.power = term.power + chart.chirp;
            integrated.logs = term.logs - if integrated.power.sign() == 0.0 { 1.0 } else { 0.0 };
        }
        if term_diverges(&term, chart) {
            let rank = if worst.coefficient.is_zero() { -1.0 } else { integrated.rank(&worst) };
            shared = rank == 0.0 || (shared && rank > 0.0);
            if rank < 0.0 {
                worst = integrated;
            }
        }
    }
    if worst.coefficient.sign() == 0.0 || sum.rest.coefficient.hi.is_nan() {
        return false;
    }
    *sign = if worst.has_wave() || shared { 0.0 } else { worst.coefficient.sign() };
    let outweighs = (worst.coefficient.lower() - sum.rest.coefficient).sign() > 0.0;
    let rank = if sum.has_rest() { sum.rest.rank(&worst) } else { 1.0 };
    rank > 0.0 || (rank == 0.0 && outweighs && *sign != 0.0)
}

/// Sets `out` to the series times `measure`, as one sum, unless it grows exponentially.
pub fn weigh(out: &mut Sum, series: &Series, measure: Term, chart: &mut Chart) -> bool {
    let mut flat = Sum::BLANK;
    let flattened = series.standing == Standing::Known && series.flatten(&mut flat, chart);
    out.clear();
    if flattened {
        out.add_multiple(&flat, measure, chart);
    }
    flattened
}

/// The integral over log s of the series times `measure`.
pub fn integrate_series(
    series: &Series,
    measure: Term,
    cutoff: &Cutoff,
    chart: &mut Chart,
) -> SeriesIntegral {
    let mut sum = Sum::BLANK;
    let mut integral = SeriesIntegral { convergence: Convergence::Unknown, value: Ball::ZERO };
    let whole = cutoff.start.is_zero();
    if series.standing == Standing::NotReal {
        integral.convergence = Convergence::NotReal;
        return integral;
    }
    if !weigh(&mut sum, series, measure, chart) {
        if series.standing == Standing::Known && whole {
            soaring_integral(&mut integral, series, chart);
        }
        return integral;
    }
    let mut sign = 0.0;
    if whole && cutoff.finite_part.is_zero() && sum_diverges(&sum, &mut sign, chart) {
        return SeriesIntegral { convergence: Convergence::Diverges, value: Ball::exact(sign) };
    }
    for i in 0..sum.count {
        let term = sum.terms[i];
        integral.value = integral.value + term.coefficient * term_integral(&term, cutoff, chart);
    }
    if sum.has_rest() {
        let plain = Cutoff { start: cutoff.start, finite_part: Ball::ZERO };
        let rest = sum.rest.coefficient * term_integral(&sum.rest, &plain, chart);
        integral.value = integral.value.widened(rest);
    }
    if !integral.value.hi.is_nan() {
        integral.convergence = Convergence::Converges;
    }
    integral
}

/// A series that outgrows every power diverges, if its factor is not just a bound.
fn soaring_integral(integral: &mut SeriesIntegral, series: &Series, chart: &Chart) {
    let (growth, factor) = (&series.growth, &series.factor);
    if growth.final_sign(chart) <= 0.0 || factor.count == 0 {
        return;
    }
    let logarithm = monomial(Ball::ONE, Ball::ZERO, 1.0);
    let lead = factor.terms[0];
    let clear = !factor.has_rest() || factor.rest.rank(&lead) > 0.0;
    let swings = lead.has_wave() && lead.coefficient.sign() != 0.0 && clear;
    let sign = factor.final_sign(chart);
    if growth.terms[0].rank(&logarithm) < 0.0 && (sign != 0.0 || swings) {
        integral.convergence = Convergence::Diverges;
        integral.value = Ball::exact(sign);
    }
}
