//! Tries changes of variable on each group of terms, and keeps that which needs the fewest tables.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use fpint_core::expr::{Expr, Func};

use super::coefficient::sum_of;
use super::guess::{self, Guess};
use super::normal::{Atom, Monomial, Normal};
use super::read::read;
use super::{Coefficient, Conditions, Symbol, WORK};

/// Guesses of one kind that are tried.
const GUESSES: usize = 6;

/// `(x - shift) * scale`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Affine {
    pub shift: Coefficient,
    pub scale: Coefficient,
}

/// The function of x in which u is linear.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Curve {
    Line,
    Logarithm(Affine),
    Power(Affine, Coefficient),
}

/// u as a function of x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub curve: Curve,
    pub outer: Affine,
}

/// A function g(u) with no parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    pub g: Expr,
    /// Whether it stands for the integrand only where u is not negative.
    pub half_line: bool,
    /// g(-u) / g(u), if that is seen to be 1 or -1.
    pub parity: Option<i32>,
}

/// The integrand as the sum of `weight * g(u) * u'(x)`, where the conditions hold.
pub(crate) struct Separated {
    pub terms: Vec<(Coefficient, Change, Profile)>,
    pub positive: BTreeSet<Coefficient>,
    pub nonzero: BTreeSet<Coefficient>,
    /// Whether x must not be negative.
    pub half_line: bool,
}

/// A function of u whose atoms are free of parameters.
struct Part {
    change: Change,
    g: Normal,
    half_line: bool,
}

/// `names` are those of the parameters.
pub(crate) fn separate(f: &Expr, names: &[String]) -> Option<Separated> {
    let work = Cell::new(WORK);
    let mut given = Conditions::new(&work);
    let f = read(f, names, &mut given)?;
    let half_line = given.half_line;

    // Terms that differ by powers of x or of log x may together be a power of u. Those that are
    // nothing else come last, and borrow a scale from the others.
    let mut groups = BTreeMap::<Monomial, Normal>::new();
    for (monomial, coefficient) in f.0 {
        let mut core = monomial.clone();
        core.retain(|atom, _| *atom != Atom::Var && *atom != Atom::of_var(Func::Log));
        groups.entry(core).or_default().0.insert(monomial, coefficient);
    }
    let mut pending: Vec<Normal> = groups.into_values().collect();
    let mut parts: Vec<Part> = Vec::new();
    while let Some(group) = pending.pop() {
        match search(&group, &parts, &given) {
            Some((part, conditions)) => {
                given = Conditions { half_line, ..conditions };
                parts.push(part);
            }
            None if group.0.len() == 1 => return None,
            None => pending.extend(group.0.into_iter().map(|(m, c)| Normal::term(m, c))),
        }
    }
    let terms = gathered(parts, &mut given)?;
    Some(Separated { terms, positive: given.positive, nonzero: given.nonzero, half_line })
}

/// One term for each change of variable and each weight, up to a constant factor.
fn gathered(
    parts: Vec<Part>,
    given: &mut Conditions<'_>,
) -> Option<Vec<(Coefficient, Change, Profile)>> {
    let mut terms: Vec<(Coefficient, Part)> = Vec::new();
    for Part { change, g, half_line } in parts {
        for (monomial, weight) in g.0 {
            let known = terms.iter_mut().find(|(other, part)| {
                let is_new = !part.g.0.contains_key(&monomial);
                is_new && part.change == change && other.is_proportional_to(&weight)
            });
            if let Some((other, part)) = known {
                let constants =
                    |c: &Coefficient| c.factors(|s, _| s.is_constant()).times(&c.number);
                part.g.0.insert(monomial, constants(&weight).div(&constants(other), given)?);
                part.half_line |= half_line;
            } else {
                let g = Normal::term(monomial, 1.into());
                terms.push((weight, Part { change: change.clone(), g, half_line }));
            }
        }
    }
    let term = |(weight, Part { change, g, half_line })| {
        let parity = parity(&g);
        (weight, change, Profile { g: g.expr(&[]), half_line, parity })
    };
    Some(terms.into_iter().map(term).collect())
}

fn parity(g: &Normal) -> Option<i32> {
    let work = Cell::new(WORK / 16);
    let mut given = Conditions::new(&work);
    let mirrored = g.at(&Normal::var().negated(), &mut given)?.complete(&mut given)?;
    let sign = if mirrored == *g { 1 } else { -1 };
    (!given.half_line && mirrored.scaled(&sign.into())? == *g).then_some(sign)
}

/// The first of each of `items`, up to the limit on guesses.
fn distinct<T, K: PartialEq>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> &K) -> Vec<T> {
    let mut kept: Vec<T> = Vec::new();
    for item in items {
        if kept.len() < GUESSES && kept.iter().all(|other| key(other) != key(&item)) {
            kept.push(item);
        }
    }
    kept
}

/// f(x(t)) x'(t). The new conditions tell whether t must not be negative.
fn changed<'a>(
    f: &Normal,
    given: &Conditions<'a>,
    x_and_slope: impl FnOnce(&mut Conditions<'a>) -> Option<[Normal; 2]>,
) -> Option<(Normal, Conditions<'a>)> {
    let mut given = Conditions { half_line: false, ..given.clone() };
    let [x, slope] = x_and_slope(&mut given)?;
    let g = f.at(&x, &mut given)?.mul(&slope, &mut given)?.complete(&mut given)?;
    Some((g, given))
}

impl Affine {
    /// x as a function of this, and its slope.
    fn inverse(&self, given: &mut Conditions<'_>) -> Option<[Normal; 2]> {
        let slope = Coefficient::from(1).div(&self.scale, given)?;
        let x = Normal::var().scaled(&slope)?.add(self.shift.clone().into(), given)?;
        Some([x, slope.into()])
    }
}

impl Change {
    /// u, in which parameters have these names.
    pub fn expr(&self, names: &[String]) -> Expr {
        let affine = |x: Expr, Affine { shift, scale }: &Affine| {
            let terms = [Some(x), (!shift.is_zero()).then(|| shift.times(-1).expr(names))];
            let moved = sum_of(terms.into_iter().flatten());
            if *scale == 1.into() { moved } else { moved * scale.expr(names) }
        };
        let curve = match &self.curve {
            Curve::Line => Expr::var(),
            Curve::Logarithm(y) => Expr::call(Func::Log, affine(Expr::var(), y)),
            Curve::Power(y, k) => affine(Expr::var(), y).pow(k.expr(names)),
        };
        affine(curve, &self.outer)
    }
}

/// The cheapest curve that serves: a line, a logarithm or a power.
fn search<'a>(
    f: &Normal,
    known: &[Part],
    given: &Conditions<'a>,
) -> Option<(Part, Conditions<'a>)> {
    if let Some(found) = fitted(f, Curve::Line, known, given) {
        return Some(found);
    }
    let lines = [(0.into(), 1.into())].into_iter().chain(guess::lines(f));
    distinct(lines, |line| line).into_iter().find_map(|(constant, scale)| {
        let mut given = given.clone();
        let inner = Affine { shift: constant.div(&scale.times(-1), &mut given)?, scale };
        // The runtime takes the logarithm of this new variable, so it is never negative.
        let (f, given) = changed(f, &given, |given| inner.inverse(given))?;
        let logarithmic =
            changed(&f, &given, |given| Normal::var().exp(given).map(|exp| [exp.clone(), exp]));
        let found = logarithmic
            .filter(|(_, given)| !given.half_line)
            .and_then(|(g, given)| fitted(&g, Curve::Logarithm(inner.clone()), known, &given));
        found.or_else(|| {
            distinct(guess::powers(&f).into_iter(), |k| k).into_iter().find_map(|k| {
                let (g, given) = changed(&f, &given, |given| root(&k, given))?;
                fitted(&g, Curve::Power(inner.clone(), k), known, &given)
            })
        })
    })
}

/// t^(1/k) and its slope.
fn root(k: &Coefficient, given: &mut Conditions<'_>) -> Option<[Normal; 2]> {
    let share = Coefficient::from(1).div(k, given)?;
    let x = Normal::var().log(given)?.scaled(&share)?.exp(given)?;
    let slope = x.mul(&Normal::power(Atom::Var, -1), given)?.scaled(&share)?;
    Some([x, slope])
}

/// The best shift and scale for `f`, whose variable is `curve`. Those of the `known` parts are
/// tried first, so that terms can share a table.
fn fitted<'a>(
    f: &Normal,
    curve: Curve,
    known: &[Part],
    given: &Conditions<'a>,
) -> Option<(Part, Conditions<'a>)> {
    let known = known.iter().map(|part| &part.change).filter(|change| change.curve == curve);
    let plain = |value: &Coefficient| -> Guess<'a> { (value.clone(), given.clone()) };
    let shifts = known.clone().take(2).map(|change| plain(&change.outer.shift));
    let shifts = shifts.chain([plain(&0.into())]).chain(guess::shifts(f, given));
    let mut best: Option<(usize, Part, Conditions<'a>)> = None;
    for (shift, given) in distinct(shifts, |guess| &guess.0) {
        let moved = Affine { shift, scale: 1.into() };
        let Some((centred, _)) = changed(f, &given, |given| moved.inverse(given)) else { continue };
        let scales =
            known.clone().take(2).map(|change| (change.outer.scale.clone(), given.clone()));
        let scales = scales.chain(guess::scales(&centred, &given));
        for (scale, given) in distinct(scales.chain([(1.into(), given.clone())]), |guess| &guess.0)
        {
            let outer = Affine { shift: moved.shift.clone(), scale };
            let Some((g, given)) = changed(f, &given, |given| outer.inverse(given)) else {
                continue;
            };
            let Some(cost) = cost(&g) else { continue };
            if best.as_ref().is_none_or(|(least, ..)| cost < *least) {
                let change = Change { curve: curve.clone(), outer };
                best = Some((cost, Part { change, g, half_line: given.half_line }, given));
            }
            break;
        }
    }
    best.map(|(_, part, given)| (part, given))
}

/// The tables that `g` needs count most, and then the exponentials in their weights, which can
/// overflow. `None` if a parameter is left inside a function.
fn cost(g: &Normal) -> Option<usize> {
    let arguments = g.atoms().into_iter().flat_map(|(atom, _)| atom.arguments());
    arguments.flat_map(|u| u.0.values()).all(Coefficient::is_constant).then_some(())?;
    let weights: Vec<&Coefficient> = g.0.values().collect();
    let is_first = |i: &usize| !weights[..*i].iter().any(|w| w.is_proportional_to(weights[*i]));
    let mut symbols = weights.iter().flat_map(|weight| weight.product.keys());
    let has_exponential = symbols.any(|symbol| matches!(symbol, Symbol::Exp(_)));
    Some(2 * (0..weights.len()).filter(is_first).count() + usize::from(has_exponential))
}
