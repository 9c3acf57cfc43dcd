//! Short sums of terms c s^p λ^m, perhaps times a wave, with a bound on what is left out. They hold
//! for all s in (0, 1], where s is the distance from an end, or 1/x in a tail, scaled.
//!
//! λ = 1 + log(1/s)/Λ stands for the logarithm; Λ is chosen so that it is proportional to log |x|.

use super::super::ball::Ball;
use super::super::lane::{U, down, up};

/// The most terms in a sum.
pub const TERMS: usize = 10;

#[derive(Clone, Copy)]
pub struct Term {
    pub coefficient: Ball,
    /// p and m.
    pub power: Ball,
    pub logs: f64,
    /// If it is not zero, the term has the factor cos(frequency s^-chirp), or the sine.
    pub frequency: Ball,
    pub sine: bool,
}

/// What the sums of one expansion share.
pub struct Chart {
    /// How many terms are kept.
    pub order: usize,
    /// Λ.
    pub log_unit: Ball,
    /// Zero until there is a wave.
    pub chirp: Ball,
    /// Whether leading terms have cancelled, so that doubles lose their digits towards this end.
    pub cancelled: bool,
}

#[derive(Clone, Copy)]
pub struct Sum {
    pub count: usize,
    /// The most dominant first.
    pub terms: [Term; TERMS],
    /// A bound on the rest, with no wave.
    pub rest: Term,
}

pub fn monomial(coefficient: Ball, power: Ball, logs: f64) -> Term {
    Term { coefficient, power, logs, frequency: Ball::ZERO, sine: false }
}

pub fn constant_term(coefficient: Ball) -> Term {
    monomial(coefficient, Ball::ZERO, 0.0)
}

/// The sign of x - y, where those that cannot be told apart are equal.
pub fn compare(x: Ball, y: Ball) -> f64 {
    if x.is_double() && y.is_double() {
        return if x.hi == y.hi { 0.0 } else { 1.0f64.copysign(x.hi - y.hi) };
    }
    (x - y).sign()
}

impl Term {
    pub const ZERO: Term = Term {
        coefficient: Ball::ZERO,
        power: Ball::ZERO,
        logs: 0.0,
        frequency: Ball::ZERO,
        sine: false,
    };

    /// Positive if it falls faster than `other` as s goes to 0, and negative if slower.
    pub fn rank(&self, other: &Term) -> f64 {
        let by_power = compare(self.power, other.power);
        if by_power != 0.0 { by_power } else { other.logs - self.logs }
    }

    /// Positive if it falls to zero, and negative if it is unbounded.
    pub fn trend(&self) -> f64 {
        let by_power = self.power.sign();
        if by_power != 0.0 { by_power } else { -self.logs }
    }

    pub fn has_wave(&self) -> bool {
        !self.frequency.is_zero()
    }

    /// Bounds the size of the term over s^p λ^m for the p and m of `order`; NaN if nothing does.
    pub fn size_beside(&self, order: &Term, chart: &Chart) -> Ball {
        let size = self.coefficient.upper();
        if size.is_zero() {
            return size;
        }
        if self.rank(order) < 0.0 {
            return Ball::NAN;
        }
        let logs = self.logs - order.logs;
        if logs <= 0.0 {
            return size;
        }
        let fall = down(((self.power - order.power) * chart.log_unit).lower().value());
        if logs <= fall {
            return size;
        }
        // exp(-fall (λ - 1)) λ^logs is greatest at λ = logs/fall.
        let peak =
            Ball::near(logs / fall, 4.0 * U).log().times(up(logs)) - Ball::exact(logs - fall);
        (size * peak.exp().times(1.001)).upper()
    }
}

impl Sum {
    pub const BLANK: Sum = Sum { count: 0, terms: [Term::ZERO; TERMS], rest: Term::ZERO };

    pub fn clear(&mut self) {
        self.count = 0;
        self.rest = Term::ZERO;
    }

    pub fn copy(&mut self, other: &Sum) {
        self.count = other.count;
        self.rest = other.rest;
        for i in 0..other.count {
            self.terms[i] = other.terms[i];
        }
    }

    pub fn set(&mut self, term: Term) {
        self.clear();
        if !term.coefficient.is_zero() {
            self.terms[0] = term;
            self.count = 1;
        }
    }

    pub fn has_rest(&self) -> bool {
        !self.rest.coefficient.is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.count == 0 && !self.has_rest()
    }

    /// Adds a term to the bound on the rest.
    pub fn absorb(&mut self, term: Term, chart: &Chart) {
        if term.coefficient.is_zero() {
            return;
        }
        let first = !self.has_rest() || term.rank(&self.rest) < 0.0;
        let order = if first { term } else { self.rest };
        let size = term.size_beside(&order, chart) + self.rest.size_beside(&order, chart);
        self.rest = monomial(size.upper(), order.power, order.logs);
    }

    pub fn push(&mut self, term: Term, chart: &mut Chart) {
        if term.coefficient.is_zero() {
            return;
        }
        let mut place = self.count;
        while place > 0 {
            let old = self.terms[place - 1];
            let mut rank = term.rank(&old);
            if rank == 0.0 {
                rank = compare(term.frequency, old.frequency);
            }
            if rank == 0.0 && term.sine == old.sine {
                self.merge(place - 1, term.coefficient, chart);
                return;
            }
            if rank > 0.0 || (rank == 0.0 && term.sine) {
                break;
            }
            place -= 1;
        }
        if place == chart.order {
            self.absorb(term, chart);
            return;
        }
        if self.count == chart.order {
            self.count -= 1;
            let last = self.terms[self.count];
            self.absorb(last, chart);
        }
        for i in (place..self.count).rev() {
            self.terms[i + 1] = self.terms[i];
        }
        self.terms[place] = term;
        self.count += 1;
    }

    fn merge(&mut self, place: usize, coefficient: Ball, chart: &mut Chart) {
        let sum = self.terms[place].coefficient.settled_sum(coefficient);
        chart.cancelled = chart.cancelled || (place == 0 && sum.sign() == 0.0);
        self.terms[place].coefficient = sum;
        if sum.is_zero() {
            self.count -= 1;
            for i in place..self.count {
                self.terms[i] = self.terms[i + 1];
            }
        }
    }

    /// Adds the product of two terms. That of two waves has their sum and their difference.
    fn push_product(&mut self, x: &Term, y: &Term, chart: &mut Chart) {
        let mut term = monomial(x.coefficient * y.coefficient, x.power + y.power, x.logs + y.logs);
        term.sine = x.sine != y.sine;
        term.frequency = x.frequency + y.frequency;
        if !x.has_wave() || !y.has_wave() {
            self.push(term, chart);
            return;
        }
        let half = term.coefficient.shifted(-1.0);
        term.coefficient = if x.sine && y.sine { -half } else { half };
        self.push(term, chart);
        let beat = x.frequency.settled_sum(-y.frequency);
        let flipped = term.sine && (y.sine != (beat.hi < 0.0));
        term.coefficient = if flipped { -half } else { half };
        term.frequency = beat.abs();
        if !beat.is_zero() && beat.sign() == 0.0 {
            self.absorb(term, chart);
        } else if !(beat.is_zero() && term.sine) {
            self.push(term, chart);
        }
    }

    fn absorb_product(&mut self, x: &Term, y: &Term, chart: &Chart) {
        if !x.coefficient.is_zero() && !y.coefficient.is_zero() {
            let size = x.coefficient.upper() * y.coefficient.upper();
            self.absorb(monomial(size, x.power + y.power, x.logs + y.logs), chart);
        }
    }

    /// Adds `other` times a term.
    pub fn add_multiple(&mut self, other: &Sum, by: Term, chart: &mut Chart) {
        for i in 0..other.count {
            self.push_product(&other.terms[i], &by, chart);
        }
        self.absorb_product(&other.rest, &by, chart);
    }

    pub fn add(&mut self, other: &Sum, chart: &mut Chart) {
        for i in 0..other.count {
            self.push(other.terms[i], chart);
        }
        self.absorb(other.rest, chart);
    }

    pub fn set_multiple(&mut self, other: &Sum, by: Term, chart: &mut Chart) {
        self.clear();
        self.add_multiple(other, by, chart);
    }

    pub fn add_product(&mut self, x: &Sum, y: &Sum, chart: &mut Chart) {
        for i in 0..y.count {
            self.add_multiple(x, y.terms[i], chart);
        }
        if y.has_rest() {
            let whole = x.envelope(chart);
            self.absorb_product(&whole, &y.rest, chart);
        }
    }

    /// One term that bounds the whole.
    pub fn envelope(&self, chart: &Chart) -> Term {
        let by_rest = self.count == 0 || (self.has_rest() && self.rest.rank(&self.terms[0]) < 0.0);
        let order = if by_rest { self.rest } else { self.terms[0] };
        monomial(self.size_from(0, &order, chart), order.power, order.logs)
    }

    /// Bounds all from the term `first` on, over the power and logarithm of `order`.
    pub fn size_from(&self, first: usize, order: &Term, chart: &Chart) -> Ball {
        let mut size = self.rest.size_beside(order, chart);
        for i in first..self.count {
            size = size + self.terms[i].size_beside(order, chart);
        }
        size.upper()
    }

    /// Bounds the whole; NaN if it is unbounded.
    pub fn size(&self, chart: &Chart) -> Ball {
        let order = Term::ZERO;
        self.size_from(0, &order, chart)
    }

    /// A coefficient that, in the place of the first term's, makes that a bound from below on the
    /// size of the whole, with its sign. It is zero if the first term does not outweigh the others.
    pub fn floor(&self, chart: &Chart) -> Ball {
        if self.count == 0 || self.terms[0].has_wave() {
            return Ball::ZERO;
        }
        let lead = self.terms[0].coefficient;
        let margin = lead.lower() - self.size_from(1, &self.terms[0], chart);
        if margin.sign() > 0.0 { margin.lower().times(lead.sign()) } else { Ball::ZERO }
    }

    /// The sign for all s that are small enough, or 0.
    pub fn final_sign(&self, chart: &Chart) -> f64 {
        if self.count == 0 || self.terms[0].has_wave() {
            return 0.0;
        }
        let lead = self.terms[0];
        let alone = (self.count == 1 || self.terms[1].rank(&lead) > 0.0)
            && (!self.has_rest() || self.rest.rank(&lead) > 0.0)
            && !self.size_from(1, &lead, chart).hi.is_nan();
        if alone { lead.coefficient.sign() } else { self.floor(chart).sign() }
    }

    /// Sets `self` to all of `other` but its first term, over that term.
    pub fn set_relative(&mut self, other: &Sum, chart: &mut Chart) {
        self.clear();
        if other.count > 1 || other.has_rest() {
            let lead = other.terms[0];
            let inverse = monomial(Ball::ONE / lead.coefficient, -lead.power, -lead.logs);
            for i in 1..other.count {
                self.push_product(&other.terms[i], &inverse, chart);
            }
            self.absorb_product(&other.rest, &inverse, chart);
        }
    }

    /// Parts `other` into what is unbounded, which goes to `large`, a constant, which is returned,
    /// and what else is bounded, which `self` becomes.
    pub fn set_bounded(&mut self, other: &Sum, large: &mut Sum, chart: &mut Chart) -> Ball {
        let mut constant = Ball::ZERO;
        self.clear();
        large.clear();
        for i in 0..other.count {
            let term = other.terms[i];
            if term.trend() < 0.0 {
                large.push(term, chart);
            } else if term.trend() == 0.0 && !term.has_wave() {
                constant = term.coefficient;
            } else {
                self.push(term, chart);
            }
        }
        if other.rest.trend() < 0.0 {
            large.rest = other.rest;
        } else {
            self.rest = other.rest;
        }
        constant
    }
}
