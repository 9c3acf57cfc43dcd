//! The structured partial fractions of Corless et al.: poles whose residues are equal are
//! multiplied into one polynomial, as they are in the exact formula.

use super::group::Group;
use super::poles::{Complex, Pole, split};
use crate::algebra::poly::{Field, Poly, Scalar};

/// A pole with its residue in parts.
type Member<'a> = (Complex, &'a Pole);

/// One group for each residue on or above the real axis.
pub(super) fn merged(poles: &[Pole]) -> Vec<Group> {
    let mut members = members(poles);
    members.retain(|((_, im), _)| im.sign().is_none_or(|sign| sign.is_ge()));
    let mut groups = Vec::new();
    for column in runs(&mut members, |residue| &residue.0) {
        groups.extend(runs(column, |residue| &residue.1).map(|equal| group(equal)));
    }
    groups
}

/// One group for each pole on or above the real axis.
pub(super) fn separate(poles: &[Pole]) -> Vec<Group> {
    let members = members(poles).into_iter().filter(|(_, pole)| *pole.root.mid().1 >= 0);
    members.map(|member| group(&[member])).collect()
}

fn members(poles: &[Pole]) -> Vec<Member<'_>> {
    poles.iter().filter_map(|pole| Some((split(pole.residue.as_ref()?), pole))).collect()
}

/// Sorts by one part of the residue, and gives the runs in which it is equal.
fn runs<'a, 'b>(
    members: &'a mut [Member<'b>],
    part: fn(&Complex) -> &Scalar,
) -> impl Iterator<Item = &'a mut [Member<'b>]> {
    let mid = |member: &Member| match part(&member.0) {
        Scalar::Approx(ball) => ball.mid().to_rational().unwrap_or_default(),
        Scalar::Exact(value) => value.clone(),
    };
    members.sort_by_cached_key(mid);
    members
        .chunk_by_mut(move |u, v| part(&u.0).sub(part(&v.0)).sign().is_none_or(|sign| sign.is_eq()))
}

fn group(members: &[Member]) -> Group {
    let residue = members[0].0.clone();
    let (a, b) = expand(members);
    // The poles with a real residue come in conjugate pairs, so their product is real.
    let b = if residue.1.is_zero() && members.len() > 1 { Poly::zero() } else { b };
    Group { residue, a, b, has_real_pole: members.iter().any(|(_, pole)| pole.is_real) }
}

/// The real and imaginary parts of the product of `x - pole`.
fn expand(members: &[Member]) -> (Poly<Scalar>, Poly<Scalar>) {
    if let [(_, pole)] = members {
        let (re, im) = split(&-&pole.root);
        return (Poly::new(vec![re, Scalar::one()]), Poly::constant(im));
    }
    let (left, right) = members.split_at(members.len() / 2);
    let ((a, b), (c, d)) = (expand(left), expand(right));
    (&(&a * &c) - &(&b * &d), &(&a * &d) + &(&b * &c))
}
