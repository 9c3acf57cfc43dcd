//! Finding which products of lifted factors are factors over the integers.
//!
//! The polynomial `f g'/g` is additive in `g`, and for a true factor its coefficients are far
//! below the modulus. So each lifted factor gets a weight, a random combination of those coefficients
//! as a 64-bit fraction of the modulus, and the weights in a true factor add up to nearly zero.
//! Such subsets are found by meeting in the middle, small ones first, and proved by division.

use rug::Integer;

use super::cantor::random_words;
use super::hensel::Modulus;
use crate::algebra::poly::{exact_quotient, primitive};
use crate::{Error, Result, limits};

/// Bits that the modulus needs for the weights of `f` to have their 64 bits.
///
/// By Mignotte's bound, `f g'/g` has coefficients whose sizes add up to at most `n 2^n |f|`,
/// where `|f|` is the 2-norm. The multipliers have 32 bits.
pub(super) fn modulus_bits(f: &[Integer]) -> u32 {
    let height = f.iter().map(Integer::significant_bits).max().unwrap_or(0);
    height + f.len() as u32 + 2 * (f.len().ilog2() + 1) + 32 + 64
}

/// The irreducible factors of `f`, from its monic factors modulo `modulus`.
pub(super) fn recombine(
    f: &[Integer],
    lifted: Vec<Vec<Integer>>,
    modulus: &Modulus,
) -> Result<Vec<Vec<Integer>>> {
    let mut pool: Vec<_> = lifted.into_iter().map(|g| (weight(f, &g, modulus), g)).collect();
    let (mut rest, mut factors) = (f.to_vec(), Vec::new());
    for size in 1.. {
        let weights: Vec<u64> = pool.iter().map(|(weight, _)| *weight).collect();
        let mut used = vec![false; pool.len()];
        for subset in near_zero_subsets(&weights, size)? {
            if subset.iter().any(|&i| used[i]) {
                continue;
            }
            let lead = vec![rest[rest.len() - 1].clone()];
            let product = subset.iter().fold(lead, |a, &i| modulus.mul(&a, &pool[i].1));
            let candidate = primitive(balanced(product, modulus));
            if let Some(quotient) = exact_quotient(&rest, &candidate) {
                subset.iter().for_each(|&i| used[i] = true);
                factors.push(candidate);
                rest = quotient;
            }
        }
        let mut used = used.into_iter();
        pool.retain(|_| used.next() == Some(false));
        // Were the rest to split, one part would have at most half of the pool.
        if pool.len() / 2 <= size {
            break;
        }
    }
    factors.extend((rest.len() > 1).then_some(rest));
    Ok(factors)
}

fn weight(f: &[Integer], g: &[Integer], modulus: &Modulus) -> u64 {
    let slope: Vec<Integer> = g.iter().zip(0u32..).skip(1).map(|(c, k)| c.clone() * k).collect();
    let coefficients = modulus.mul(&slope, &modulus.div_rem(f, g).0);
    let sum: Integer = coefficients.into_iter().zip(random_words()).map(|(c, k)| c * k).sum();
    ((sum << 64u32) / &modulus.0).to_u64_wrapping()
}

/// A subset as its last member and the place in the list of the subset without it.
#[derive(Clone, Copy)]
struct Subset {
    sum: u64,
    last: usize,
    without: usize,
}

/// All subsets of at most `size` weights. The empty one comes first.
fn subsets(weights: &[u64], size: usize) -> Result<Vec<Subset>> {
    let mut list = vec![Subset { sum: 0, last: 0, without: 0 }];
    let mut start = 0;
    for _ in 0..size {
        for without in std::mem::replace(&mut start, list.len())..list.len() {
            let Subset { sum, last, .. } = list[without];
            let first = if without == 0 { 0 } else { last + 1 };
            let extend =
                |last: usize| Subset { sum: sum.wrapping_add(weights[last]), last, without };
            list.extend((first..weights.len()).map(extend));
            if list.len() > limits::FACTOR_SUBSETS {
                return Err(Error::limit(format!(
                    "factoring over the rationals would try more than {} products of modular factors",
                    limits::FACTOR_SUBSETS
                )));
            }
        }
    }
    Ok(list)
}

/// The subsets with at most `size` members in each half whose sum is zero but for the truncation
/// of each weight, smallest first.
fn near_zero_subsets(weights: &[u64], size: usize) -> Result<Vec<Vec<usize>>> {
    let (half, slack) = (weights.len() / 2, weights.len() as u64 + 1);
    let (left, right) = (subsets(&weights[..half], size)?, subsets(&weights[half..], size)?);
    let mut sorted: Vec<(u64, usize)> = right.iter().map(|s| s.sum).zip(0..).collect();
    sorted.sort_unstable();
    let members = |list: &[Subset], mut at: usize, offset: usize| {
        let mut members = Vec::new();
        while at != 0 {
            members.push(list[at].last + offset);
            at = list[at].without;
        }
        members
    };
    let mut found = Vec::new();
    for (i, subset) in left.iter().enumerate() {
        let low = subset.sum.wrapping_neg().wrapping_sub(slack);
        let (before, after) = sorted.split_at(sorted.partition_point(|&(sum, _)| sum < low));
        let near =
            after.iter().chain(before).take_while(|(sum, _)| sum.wrapping_sub(low) <= 2 * slack);
        found.extend(near.map(|&(_, j)| [members(&left, i, 0), members(&right, j, half)].concat()));
    }
    found.retain(|subset| !subset.is_empty());
    found.sort_by_key(Vec::len);
    Ok(found)
}

/// The coefficients nearest zero.
fn balanced(a: Vec<Integer>, modulus: &Modulus) -> Vec<Integer> {
    a.into_iter().map(|c| c.div_rem_round(modulus.0.clone()).1).collect()
}
