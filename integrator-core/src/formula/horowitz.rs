//! Horowitz's reduction: the rational part of an integral, by undetermined coefficients.
//!
//! Write the denominator as D H, with H its square-free part. Differentiating
//! `integral of A/(D H) = C/D + integral of G/H` gives `A = C' H - C (H D'/D) + G D`, which is a
//! square linear system for the coefficients of C and G.

use super::budget::{Budget, bits, fraction_work};
use crate::algebra::poly::{Field, Poly, Reduction, Scalar};
use crate::{Error, Result};

const STAGE: &str = "Horowitz's linear system";

/// Reduces the proper fraction of `a` over the product of square-free, coprime `factors`.
pub(super) fn horowitz(
    a: &Poly<Scalar>,
    factors: &[(Poly<Scalar>, usize)],
    budget: &mut Budget,
) -> Result<Reduction<Scalar>> {
    let h = factors.iter().fold(Poly::one(), |h, (v, _)| &h * v);
    let d = factors.iter().fold(Poly::one(), |d, (v, m)| &d * &v.pow(m - 1));
    let size = d.degree() + h.degree();
    budget.spend((size * size) as f64 * 10.0 * fraction_work(0), STAGE)?;
    let slope = (&h * &d.derivative()).quotient(&d);
    let power = |k| Poly::monomial(Scalar::one(), k);
    let of_c = (0..d.degree()).map(|k| &(&power(k).derivative() * &h) - &(&power(k) * &slope));
    let of_g = (0..h.degree()).map(|k| &power(k) * &d);
    let columns: Vec<Poly<Scalar>> = of_c.chain(of_g).chain([a.clone()]).collect();
    let rows = (0..size).map(|k| columns.iter().map(|column| column.coefficient(k)).collect());
    let mut c = solve(rows.collect(), budget)?;
    let g = c.split_off(d.degree());
    Ok(Reduction {
        numerator: Poly::new(c),
        denominator: d,
        log_numerator: Poly::new(g),
        log_denominator: h,
    })
}

/// Gaussian elimination on rows that end with their right-hand side.
fn solve(mut rows: Vec<Vec<Scalar>>, budget: &mut Budget) -> Result<Vec<Scalar>> {
    let size = rows.len();
    for k in 0..size {
        // The first of the most accurate entries, which keeps the band of an exact system.
        let usable = (k..size).rev().filter(|&i| !rows[i][k].is_zero());
        let pivot = usable.max_by(|&i, &j| rows[i][k].accuracy().total_cmp(&rows[j][k].accuracy()));
        let pivot = pivot.ok_or_else(|| {
            Error::accuracy(format!("{STAGE} cannot be told from a singular one"))
        })?;
        rows.swap(k, pivot);
        let (above, below) = rows.split_at_mut(k + 1);
        let present: Vec<(usize, &Scalar)> =
            above[k].iter().enumerate().skip(k + 1).filter(|(_, c)| !c.is_zero()).collect();
        let work = present.iter().map(|(_, c)| fraction_work(bits(c))).sum();
        for row in below.iter_mut().filter(|row| !row[k].is_zero()) {
            budget.spend(work, STAGE)?;
            let multiple = row[k].div(&above[k][k]);
            present.iter().for_each(|&(j, c)| row[j] = row[j].sub(&multiple.mul(c)));
        }
    }
    let mut solution = vec![Scalar::zero(); size];
    for (k, row) in rows.iter().enumerate().rev() {
        let rest =
            (k + 1..size).fold(row[size].clone(), |rest, j| rest.sub(&row[j].mul(&solution[j])));
        solution[k] = rest.div(&row[k]);
    }
    Ok(solution)
}
