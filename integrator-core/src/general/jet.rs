//! Truncated Taylor series with ball coefficients.
//!
//! Each function follows from its differential equation, one coefficient at a time. Only field
//! operations and [`Disc`] bounds are used, so a wide ball for the point gives bounds that hold on
//! the complex disc of the same radius.

use super::disc::Disc;
use super::erfcx;
use super::polygamma::{log_gamma_coefficients, log_gamma_cost};
use super::program::{Program, Smooth, Step, power};
use crate::number::Ball;
use crate::poly::Scalar;

/// The coefficients from the constant one up. Those left out at the end are zero.
#[derive(Clone, Debug)]
pub(crate) struct Jet(pub Vec<Ball>);

/// The sum over j >= `from` of a[j] b[k - j].
fn convolve(a: &[Ball], b: &[Ball], k: usize, from: usize) -> Ball {
    let range = from.max((k + 1).saturating_sub(b.len()))..a.len().min(k + 1);
    let products = range.filter(|&j| !a[j].is_zero()).map(|j| &a[j] * &b[k - j]);
    products.reduce(|sum, product| &sum + &product).unwrap_or_else(|| Ball::zero(b[0].prec()))
}

fn image(function: Smooth, ball: &Ball) -> Ball {
    Disc::of(ball).image(function).ball()
}

impl Jet {
    pub fn variable(at: Ball) -> Jet {
        let one = Ball::from_i64(1, at.prec());
        Jet(vec![at, one])
    }

    pub fn get(&self, k: usize) -> Ball {
        self.0.get(k).cloned().unwrap_or_else(|| Ball::zero(self.0[0].prec()))
    }

    fn map(&self, f: impl Fn(&Ball) -> Ball) -> Jet {
        Jet(self.0.iter().map(f).collect())
    }

    fn add(&self, other: &Jet) -> Jet {
        let (short, long) =
            if self.0.len() < other.0.len() { (self, other) } else { (other, self) };
        let sum = |(k, c): (usize, &Ball)| short.0.get(k).map_or_else(|| c.clone(), |d| c + d);
        Jet(long.0.iter().enumerate().map(sum).collect())
    }

    fn mul(&self, other: &Jet, n: usize) -> Jet {
        let length = n.min(self.0.len() + other.0.len() - 1);
        Jet((0..length).map(|k| convolve(&self.0, &other.0, k, 0)).collect())
    }

    /// The series that starts at `first` and goes on by `next`.
    fn recurrence(first: Ball, n: usize, mut next: impl FnMut(&[Ball], usize) -> Ball) -> Jet {
        let mut y = vec![first];
        for k in 1..n {
            y.push(next(&y, k));
        }
        Jet(y)
    }

    /// k times the kth coefficient.
    fn rates(&self) -> Vec<Ball> {
        self.0.iter().zip(0..).map(|(c, k)| c.mul_i64(k)).collect()
    }

    fn recip(&self, n: usize) -> Jet {
        let factor = -&self.0[0].recip();
        Jet::recurrence(-&factor, n, |y, k| &convolve(&self.0, y, k, 1) * &factor)
    }

    fn powi(&self, exponent: u32, n: usize) -> Jet {
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power, n);
            if (exponent >> bit) & 1 == 1 { square.mul(self, n) } else { square }
        })
    }

    /// From u y' = a u' y.
    pub fn pow(&self, exponent: &Scalar, n: usize) -> Jet {
        let (base, a) = (Disc::of(&self.0[0]), exponent.to_ball(self.0[0].prec()));
        let first = base.pow(a.mag(), power(&base.centre, exponent)).ball();
        let (rates, inverse, next) = (self.rates(), self.0[0].recip(), &a + &Ball::from_i64(1, 8));
        Jet::recurrence(first, n, |y, k| {
            let factor = |j: usize| &(&rates[j] * &next).div_i64(k as i64) - &self.0[j];
            let terms = (1..rates.len().min(k + 1)).map(|j| &factor(j) * &y[k - j]);
            &terms.fold(Ball::zero(a.prec()), |sum, term| &sum + &term) * &inverse
        })
    }

    /// The power series with these `coefficients`, from the linear one up, at this series less its
    /// constant term.
    fn substituted(&self, coefficients: Vec<Ball>, prec: u32, n: usize) -> Jet {
        let mut shift = self.clone();
        shift.0[0] = Ball::zero(prec);
        let horner = |sum: Jet, c: Ball| shift.mul(&sum.add(&Jet(vec![c])), n);
        coefficients.into_iter().rev().fold(Jet(vec![Ball::zero(prec)]), horner)
    }

    /// `function` of this series, given its `value` at the constant term.
    pub fn apply(&self, function: Smooth, value: Ball, n: usize) -> Jet {
        if self.0.len() == 1 {
            return Jet(vec![value]);
        }
        let (rates, prec) = (self.rates(), value.prec());
        // The kth coefficient of y, where y' = slope u'.
        let chain = |slope: &[Ball], k: usize| convolve(&rates, slope, k, 1).div_i64(k as i64);
        let one = Jet(vec![Ball::from_i64(1, prec)]);
        let slope = match function {
            Smooth::Exp => return Jet::recurrence(value, n, chain),
            Smooth::Sin | Smooth::Cos | Smooth::Sinh | Smooth::Cosh => {
                let (mut slope, circular) = match function {
                    Smooth::Sin => (vec![image(Smooth::Cos, &self.0[0])], true),
                    Smooth::Cos => (vec![-&image(Smooth::Sin, &self.0[0])], true),
                    Smooth::Sinh => (vec![image(Smooth::Cosh, &self.0[0])], false),
                    _ => (vec![image(Smooth::Sinh, &self.0[0])], false),
                };
                return Jet::recurrence(value, n, |y, k| {
                    slope.push(if circular { -&chain(y, k) } else { chain(y, k) });
                    chain(&slope, k)
                });
            }
            Smooth::Tanh => {
                let mut slope = Vec::new();
                return Jet::recurrence(value, n, |y, k| {
                    slope.push(&one.get(k - 1) - &convolve(y, y, k - 1, 0));
                    chain(&slope, k)
                });
            }
            Smooth::Gamma => {
                let log = self.substituted(log_gamma_coefficients(&self.0[0], n), prec, n);
                return log.apply(Smooth::Exp, value, n);
            }
            Smooth::Erfcx => {
                let mut jet = self.substituted(erfcx::coefficients(&self.0[0], &value, n), prec, n);
                jet.0[0] = value;
                return jet;
            }
            Smooth::Log => self.recip(n),
            Smooth::Atan => self.mul(self, n).add(&one).recip(n),
            Smooth::Asinh => self.mul(self, n).add(&one).pow(&Scalar::Exact((-1, 2).into()), n),
            Smooth::Erf | Smooth::Erfc => {
                let exponent = self.mul(self, n).map(|c| -c);
                let factor = Ball::pi(prec).sqrt().recip().mul_i64(if function == Smooth::Erf {
                    2
                } else {
                    -2
                });
                exponent.apply(Smooth::Exp, &image(Smooth::Exp, &exponent.0[0]) * &factor, n)
            }
        };
        Jet::recurrence(value, n, |_, k| chain(&slope.0, k))
    }

    /// `n` coefficients of `function` about `at`.
    pub fn of(function: Smooth, at: &Ball, n: usize) -> Jet {
        Jet::variable(at.clone()).apply(function, image(function, at), n)
    }
}

impl Program {
    /// Extends `jets` by `n` coefficients of the next step, which starts at `value`. At a kink it
    /// follows the side that `centres`, the values of the steps at one real point, are on.
    pub fn push_jet(&self, jets: &mut Vec<Jet>, value: Ball, centres: &[Ball], n: usize) {
        let is_linear = matches!(
            self.steps[jets.len()],
            Step::Var | Step::Const(_) | Step::Neg(_) | Step::Add(..)
        );
        self.spend_operations(if is_linear { n / 2 } else { n * n / 2 } as f64);
        if let Step::Call(Smooth::Gamma, _) = self.steps[jets.len()] {
            self.spend_operations(log_gamma_cost(value.prec()));
        }
        let mut jet = match self.steps[jets.len()] {
            Step::Var => Jet::variable(value.clone()),
            Step::Const(_) | Step::Sign(_) | Step::Floor(_) => Jet(vec![value.clone()]),
            Step::Powi(u, _) | Step::Pow(u, _) if jets[u].0.len() == 1 => Jet(vec![value.clone()]),
            Step::Neg(u) => jets[u].map(|c| -c),
            Step::Add(u, v) => jets[u].add(&jets[v]),
            Step::Mul(u, v) => jets[u].mul(&jets[v], n),
            Step::Powi(u, k) if k < 0 => jets[u].powi(k.unsigned_abs(), n).recip(n),
            Step::Powi(u, k) => jets[u].powi(k.unsigned_abs(), n),
            Step::Pow(u, c) => jets[u].pow(&self.constants[c].scalar, n),
            Step::Call(function, u) => jets[u].apply(function, value.clone(), n),
            Step::Abs(u) if *centres[u].mid() < 0 => jets[u].map(|c| -c),
            Step::Abs(u) => jets[u].clone(),
            Step::Max { left, right, gap } => {
                jets[if *centres[gap].mid() < 0 { right } else { left }].clone()
            }
        };
        jet.0[0] = value;
        jets.push(jet);
    }

    /// `n` Taylor coefficients of one step, at the point where the steps have these `values`.
    pub fn jet(&self, step: usize, values: &[Ball], n: usize) -> Jet {
        let mut jets = Vec::with_capacity(step + 1);
        for value in &values[..=step] {
            self.push_jet(&mut jets, value.clone(), values, n);
        }
        jets.swap_remove(step)
    }
}
