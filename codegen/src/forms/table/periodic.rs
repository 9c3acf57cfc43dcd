//! The periodic form: the table of one period, and what an exact reduction of the limits needs.

use fpint_core::tabulate::{self, Piece, Shape, Style, split};
use fpint_core::{Limit, constant};
use fpint_runtime::v2::table::{Period, Periodic};
use fpint_runtime::{Inverse, Kernel};
use quote::quote;
use rug::float::Round;
use rug::{Float, Integer};

use super::emit::C_TYPES;
use super::{TablePlan, clearance, polynomial};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::fixed::{self, FULL_ACCURACY, FULL_TOLERANCE, Fixed, defines};
use crate::forms::parts::{Parts, joined, kernel};
use crate::request::Request;
use crate::targets::array::Array;
use crate::targets::datum::{Data, Datum};

/// A domain of fewer periods is tabulated whole, which is faster.
const FEWEST_PERIODS: f64 = 64.0;
/// The lengths of a period, and the integrals of |f| over one, for which nothing leaves the range
/// of a double.
const LENGTHS: std::ops::Range<f64> = 1e-60..1e60;
const WEIGHTS: std::ops::Range<f64> = 1e-250..1e250;
/// Where the table may start, in periods: at no simple fraction, so at no zero or pole as a rule.
const STARTS: [f64; 4] = [-0.4386, -0.3614, -0.2917, -0.2083];
/// Enough of 1/P for the largest double.
const BITS: u32 = 1800;
/// A period whose integral is below this share of that of |f| is taken to have none, so that the
/// integral of sin(x) stays between -2 and 2. The masses are known no better.
const NO_DRIFT: f64 = f64::EPSILON / 8.0;
/// A singular point this close to a double, in periods, could not be told from it.
const CLOSEST: f64 = 1e-27;

pub(crate) struct PeriodicPlan {
    fixed: Fixed,
    table: TablePlan,
    length: [f64; 4],
    top: [f64; 3],
    first_digit: i32,
    digits: Vec<u32>,
    whole: [f64; 2],
    weight: f64,
    flags: u32,
    shortest: f64,
}

/// The length from which a plain difference keeps the contract, wherever the interval lies. Beside
/// the errors of the far route, each s is rounded, and each low part once more. Of the 4 eps, the
/// last addition takes 0.5 and the masses 0.1.
fn shortest(pieces: &[Piece], table: &TablePlan, weight: f64) -> f64 {
    let bounds = |(piece, row)| Some(clearance::bounds(polynomial(piece)?, row));
    let errors =
        pieces.iter().zip(&table.rows).filter_map(bounds).map(|(error, size)| error + 1.5 * size);
    let needed = (2.0 * errors.fold(0.0, f64::max) + NO_DRIFT / f64::EPSILON * weight) / 3.4;
    if table.segments.len() > 1 || table.segments[0].flags != 0 || needed > 4.0 * weight {
        return f64::INFINITY;
    }
    let sizes: Vec<[f64; 2]> =
        pieces.iter().map(|p| [p.end - p.start, p.weight.to_f64()]).collect();
    // The pieces after each one in turn, as many as are needed.
    let (mut next, mut length, mut between, mut longest) = (1, 0.0, 0.0, 0.0f64);
    for k in 0..sizes.len() {
        while between < needed || next <= k + 1 {
            let [width, weight] = sizes[next % sizes.len()];
            (next, length, between) = (next + 1, length + width, between + weight);
        }
        longest = longest.max(sizes[k][0] + length);
        let [width, weight] = sizes[(k + 1) % sizes.len()];
        (length, between) = (length - width, between - weight);
    }
    1.001 * longest
}

/// The pieces from `start` up to `top`, if the first and the last are rows: these two meet.
fn lay(request: &Request, start: f64, top: &Float) -> fpint_core::Result<Option<Vec<Piece>>> {
    let end = top.to_f64_round(Round::Up);
    let domain = (&Limit::from_f64(start)?, &Limit::from_f64(end)?);
    let mut pieces = tabulate::tabulate(&request.integrand, Some(domain), Style::Plain)?;
    let [first, .., last] = &mut pieces[..] else { return Ok(None) };
    let (Shape::Ordinary(_), Shape::Ordinary(p)) = (&first.shape, &last.shape) else {
        return Ok(None);
    };
    let s = end * p.scale + p.offset;
    let terms = p.coefficients.iter().zip(1..13).rev();
    let height =
        terms.fold(0.0, |sum: f64, (c, k): (&f64, u8)| sum * s + c * f64::from(k)) * p.scale;
    last.mass -= (end - top.clone()) * height;
    Ok(Some(pieces))
}

impl PeriodicPlan {
    /// `None` unless f shows a period, the domain has many, and the table of one can be made.
    pub fn new(request: &Request) -> Option<PeriodicPlan> {
        let period =
            constant::enclose(tabulate::period(&request.integrand)?.expr(), BITS + 200).ok()?;
        let (length, domain) = (period.to_f64(), request.domain().doubles());
        let is_long = domain[1] - domain[0] >= FEWEST_PERIODS * length;
        (is_long && LENGTHS.contains(&length) && period.accuracy() >= f64::from(BITS))
            .then_some(())?;
        let period = period.into_mid();
        let laid = STARTS.iter().find_map(|share| {
            // With few bits, so that the index is short.
            let start = f64::from_bits((share * length).to_bits() >> 44 << 44);
            let top = period.clone() + start;
            lay(request, start, &top).transpose().map(|pieces| (pieces, top))
        });
        let (pieces, top) = laid?;
        let pieces = pieces.ok()?;
        let is_blurred = |part: &f64| *part != 0.0 && part.abs() < CLOSEST * length;
        let suits = |piece: &Piece| match &piece.shape {
            Shape::Zone(zone, _) => {
                !piece.overflows.any() && !zone.anchor[..2].iter().any(is_blurred)
            }
            shape => matches!(shape, Shape::Ordinary(_)),
        };
        let sum = |part: fn(&Piece) -> &Float| {
            pieces.iter().map(part).fold(Float::new(256), |sum, x| sum + x)
        };
        let (whole, weight) = (sum(|piece| &piece.mass), sum(|piece| &piece.weight).to_f64());
        (pieces.iter().all(suits) && WEIGHTS.contains(&weight)).then_some(())?;
        let whole = if whole.to_f64().abs() < NO_DRIFT * weight { [0.0; 2] } else { split(whole) };

        // The unit in the last place of any limit that is reduced by digits is a multiple of this.
        let first_digit = length.log2().floor() as i32 - 7;
        let count = (f64::MAX_EXP - 53 - first_digit) / 32 + 10;
        let scaled = (period.clone().recip() << (first_digit + 32 * count)).to_integer()?;
        let digits = (0..count).rev().map(|k| Integer::from(&scaled >> (32 * k)).to_u32_wrapping());

        let mut table = TablePlan::of(&pieces);
        (table.inverse, table.shortcuts) = (None, Vec::new());
        let sign = fixed::sign(pieces.iter().map(|piece| piece.signs));
        Some(PeriodicPlan {
            fixed: Fixed { domain, tolerance: FULL_TOLERANCE, sign },
            flags: table.segments.iter().fold(0, |flags, segment| flags | segment.flags),
            shortest: shortest(&pieces, &table, weight),
            table,
            length: split(period),
            top: split(top),
            first_digit,
            digits: digits.collect(),
            whole,
            weight,
        })
    }

    fn periodic(&self) -> Periodic<'_> {
        let period = Period::new(self.length, self.top, self.first_digit, &self.digits);
        Periodic::new(
            self.fixed.domain,
            self.table.table(),
            period,
            self.whole,
            self.weight,
            self.flags,
        )
        .with_shortest(self.shortest)
    }

    fn digits(&self) -> Array<'_> {
        Array::new("digits", ["uint32_t", "u32"], &self.digits)
            .spelt(|i| Datum::Bits(self.digits[i]))
    }

    fn rust_body(&self, packed: bool) -> RustBody {
        let [domain, length, top, whole] =
            [&self.fixed.domain[..], &self.length, &self.top, &self.whole].map(Data::datum);
        let (first, weight, flags) =
            (self.first_digit.datum(), self.weight.datum(), self.flags.datum());
        let (table, arrays, digits) =
            (self.table.rust_table(), self.table.rust_arrays(packed), self.digits().rust(false));
        let period = quote!(Period::new(#length, #top, #first, &DIGITS));
        let shortest = self.shortest.datum();
        let kernel = quote! {
        Periodic::new(#domain, #table, #period, #whole, #weight, #flags).with_shortest(#shortest)
        };
        let items = quote!(use self::rt::{dd::Dd, table::*}; #digits #arrays);
        self.fixed.rust(quote!(Periodic<'static>), kernel, items)
    }
}

impl Emit for PeriodicPlan {
    fn summary(&self) -> Summary {
        let formula = format!(
            "The limits less whole periods of {:?}, exactly, and a table of one period in {} pieces.",
            self.length[0],
            self.table.rows.len()
        );
        Summary {
            form: "periodic",
            domain: self.fixed.domain,
            bytes: self.table.summary().bytes + self.digits().bytes(),
            notes: vec![("Formula", formula), ("Accuracy", FULL_ACCURACY.into())],
        }
    }

    fn c(&self) -> CBody {
        let parts = Parts::new(&self.table.zones, &self.table.terms, &[]);
        let [length, top, whole] =
            [&self.length[..], &self.top, &self.whole].map(|sum| sum.datum().c());
        let data = format!(
            "#define FPINT_PIECES {}u\n#define FPINT_FIRST_DIGIT ({})\n#define FPINT_FLAGS {}u\n{}\n\
             /* Sums of doubles: the period P, the top of the table, and the integral over a period. Then\n   \
             2^FPINT_FIRST_DIGIT / P, in base 2^32. */\n\
             static const double fpint_period[] = {length};\nstatic const double fpint_top[] = {top};\n\
             static const double fpint_whole[] = {whole};\n{}",
            self.table.rows.len(),
            self.first_digit,
            self.flags,
            defines(&[("WEIGHT", self.weight), ("SHORTEST", self.shortest)]),
            self.digits().c(),
        );
        let code = joined([
            self.fixed.c_opening(),
            data + &self.table.c_arrays(&parts),
            parts.of(kernel!("table/lookup.h")),
            parts.of(kernel!("table/total.h")),
            parts.for_any(&["SERIES"], kernel!("table/extended.h")),
            parts.for_any(&["SERIES"], kernel!("table/zone.h")),
            parts.of(kernel!("table/whole.h")),
            parts.of(kernel!("table/phase.h")),
            parts.of(kernel!("table/periodic.h")),
            parts.of(kernel!("table/estimate.h")),
            self.fixed.c_closing(),
        ]);
        CBody { kernels: C_TYPES.into(), code }
    }

    fn rust(&self) -> RustBody {
        self.rust_body(false)
    }

    fn packed_rust(&self) -> RustBody {
        self.rust_body(true)
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(self.periodic())
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        self.fixed.inverse(self.periodic())
    }
}
