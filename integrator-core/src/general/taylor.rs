//! A program on truncated Taylor series.

use super::program::{Program, Step};
use crate::number::Ball;
use crate::series::Jet;

impl Program {
    /// Extends `jets` by `n` coefficients of the next step, which starts at `value`. At a kink it
    /// follows the side that `centres`, the values of the steps at one real point, are on.
    pub fn push_jet(&self, jets: &mut Vec<Jet>, value: Ball, centres: &[Ball], n: usize) {
        let is_linear = matches!(
            self.steps[jets.len()],
            Step::Var | Step::Const(_) | Step::Neg(_) | Step::Add(..)
        );
        let products = if is_linear { n / 2 } else { n * n / 2 };
        self.meter.spend(products as f64 * self.product_weight(value.prec()));
        if let Step::Call(function, _) = self.steps[jets.len()] {
            self.meter.spend(self.functions[function].jet_cost(value.prec()));
        }
        let mut jet = match self.steps[jets.len()] {
            Step::Var => Jet::variable(value.clone()),
            Step::Const(_) | Step::Sign(_) | Step::Floor(_) => Jet(vec![value.clone()]),
            Step::Powi(u, _) | Step::Pow(u, _) | Step::Call(_, u) if jets[u].0.len() == 1 => {
                Jet(vec![value.clone()])
            }
            Step::Neg(u) => jets[u].map(|c| -c),
            Step::Add(u, v) => jets[u].add(&jets[v]),
            Step::Mul(u, v) => jets[u].mul(&jets[v], n),
            Step::Powi(u, k) if k < 0 => jets[u].powi(k.unsigned_abs(), n).recip(n),
            Step::Powi(u, k) => jets[u].powi(k.unsigned_abs(), n),
            Step::Pow(u, c) => jets[u].pow(&self.constants[c].scalar, n),
            Step::Call(function, u) => self.functions[function].jet(&jets[u], value.clone(), n),
            Step::Abs(u) if *centres[u].mid() < 0 => jets[u].map(|c| -c),
            Step::Abs(u) => jets[u].clone(),
            Step::Max { left, right, gap } => {
                jets[if *centres[gap].mid() < 0 { right } else { left }].clone()
            }
            Step::Select { guard, above, below } => {
                jets[if *centres[guard].mid() > 0 { above } else { below }].clone()
            }
        };
        jet.0[0] = value;
        jets.push(jet);
    }

    /// `n` Taylor coefficients of one step, at the point where the steps have these `values`.
    pub fn jet(&self, step: usize, values: &[Ball], n: usize) -> Jet {
        // A slope, such as the cosine for a sine, costs as much again as the value.
        let prec = values[step].prec();
        self.spend(u32::from(self.product_weight(prec) > 1.0), prec);
        let mut jets = Vec::with_capacity(step + 1);
        for value in &values[..=step] {
            self.push_jet(&mut jets, value.clone(), values, n);
        }
        jets.swap_remove(step)
    }
}
