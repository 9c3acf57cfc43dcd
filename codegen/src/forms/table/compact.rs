//! The compact form: a table of a few KiB, for a loose tolerance on a finite domain.

use fpint_core::Result;
use fpint_core::tabulate::{self, LOOSE_TERMS, Piece, Shape, Style};
use fpint_runtime::v2::dd::two_sum;
use fpint_runtime::v2::math::ldexp;
use fpint_runtime::v2::table::{Compact, Grid, Term, Zone};
use fpint_runtime::{Inverse, Kernel};
use quote::quote;
use rug::Float;

use super::{convert, polynomial};
use crate::emit::{CBody, Emit, RustBody, Summary};
use crate::forms::fixed::{self, Fixed, defines};
use crate::forms::parts::{Parts, joined, kernel};
use crate::request::Request;
use crate::targets::array::Array;
use crate::targets::datum::Data;

/// Below these the pieces are about as many as in a full table. Above, they are no fewer.
const TOLERANCES: [f64; 2] = [1e-11, 1e-3];
/// The rounding of G at a limit, in eps times the sum of the sizes of its terms; and the share of the
/// tolerance that is left to it.
const ROUNDING: f64 = 8.0;
const SHARE: f64 = 0.125;
/// |f| at the end of a piece is at most this times its mean there.
const SPREAD: f64 = 16.0;
/// Enough to add masses from 2^-1100 to 2^1024.
const BITS: u32 = 2304;
const CELLS_PER_PIECE: usize = 16;

/// G in x - centre, from the lowest term; the centre, the guard and the end.
type Row = [f64; LOOSE_TERMS + 4];

pub(crate) struct CompactPlan {
    fixed: Fixed,
    cells: Cells,
    rows: Vec<Row>,
    kinds: Vec<u16>,
    zones: Vec<Zone>,
    terms: Vec<Term>,
    poles: Vec<f64>,
}

/// A piece before its place among the others is known.
struct Local {
    centre: f64,
    terms: [f64; LOOSE_TERMS],
    /// The integral from the start to the centre, and to the end.
    before: Float,
    mass: Float,
    /// Of the polynomial in a zone; NaN if it has none.
    error: f64,
}

impl Local {
    /// `None` if the piece has no form in this table.
    fn new(piece: &Piece) -> Option<Local> {
        let (mass, is_zone) = (piece.mass.clone(), matches!(piece.shape, Shape::Zone(..)));
        (!piece.overflows.any() && (is_zone || !piece.diverges.any())).then_some(())?;
        let (centre, terms, before) = (piece.start, [0.0; LOOSE_TERMS], Float::new(BITS));
        let mut local = Local { centre, terms, before, mass, error: 0.0 };
        match polynomial(piece) {
            Some(p) if p.scale != 0.0 => {
                let unit = p.scale.log2().round() as i32;
                local.centre = 0.0 - p.offset / p.scale;
                for ((term, &c), power) in local.terms.iter_mut().zip(&p.coefficients).zip(1..) {
                    *term = ldexp(c, unit * power);
                    (ldexp(*term, -unit * power) == c && (unit >= 0 || !term.is_subnormal()))
                        .then_some(())?;
                }
                match is_zone {
                    true => {
                        (local.before, local.error) = (p.before.clone(), p.error * f64::EPSILON)
                    }
                    // The masses are those of the polynomials themselves, so that these join up.
                    false => {
                        local.before = -local.at(piece.start);
                        local.mass = local.at(piece.end) + &local.before;
                    }
                }
            }
            None if is_zone => local.error = f64::NAN,
            // It holds no other double, so a line will do.
            None => local.terms[0] = (piece.mass.clone() / (piece.end - piece.start)).to_f64(),
            Some(_) => {}
        }
        let is_lost =
            matches!(piece.shape, Shape::Whole) && piece.weight != piece.mass.clone().abs();
        (local.terms[0].is_finite() && !is_lost).then_some(local)
    }

    fn at(&self, x: f64) -> Float {
        let s = Float::with_val(256, x) - self.centre;
        self.terms.iter().rev().fold(Float::new(256), |sum, &c| (sum + c) * &s)
    }

    /// `sum` is G at the start of the piece, and `slip` what a limit may lose by the wrong cell.
    fn row(&self, piece: &Piece, sum: &Float, slip: f64, tolerance: f64) -> Row {
        let level = Float::with_val(BITS, sum + &self.before).to_f64();
        let reach = (self.centre - piece.start).max(piece.end - self.centre);
        let size =
            self.terms.iter().rev().fold(0.0, |size, c| (size + c.abs()) * reach) + level.abs();
        let guard =
            (ROUNDING * f64::EPSILON * size + self.error + slip) / (SHARE * tolerance) + 1e-300;
        // It is only a threshold, so a few digits keep the source short.
        let guard = format!("{:.2e}", 1.01 * guard).parse().unwrap_or(f64::NAN);
        let mut row = [level; _];
        row[1..=LOOSE_TERMS].copy_from_slice(&self.terms);
        row[LOOSE_TERMS + 1..].copy_from_slice(&[self.centre, guard, piece.end]);
        row
    }
}

/// A grid and its cells.
struct Cells {
    origin: f64,
    shift: u32,
    first: u32,
    rows: Vec<u16>,
}

/// The grid on which the most ends of `pieces` are also ends of cells. They have few bits, so as a
/// rule all are.
fn cells(pieces: &[Piece], [low, high]: [f64; 2]) -> Option<Cells> {
    let most = (CELLS_PER_PIECE * pieces.len()).max(64) as u64;
    let top = (high - low).log2().ceil() as i32;
    let steps = (0..64).map(|k| ldexp(1.0, top - k));
    let origins =
        steps.flat_map(|step| [0.0, 1.0].map(|more| ((low / step).floor() - more) * step));
    let origins = origins.filter(|origin| *origin < low && (high - origin).is_finite());
    // The cell of an end, unless it starts that cell.
    let broken = |origin: f64, shift: u32, x: f64| {
        let is_start =
            two_sum(x, -origin).lo == 0.0 && (x - origin).to_bits().trailing_zeros() >= shift;
        (!is_start).then(|| (x - origin).to_bits() >> shift)
    };
    let rated = origins.flat_map(|origin| (32..53).map(move |shift| (origin, shift))).filter_map(
        |(origin, shift)| {
            let [first, last] = [low, high].map(|x| Grid::new(origin, shift, 0).cell(x));
            let count = Some(last - first + 1).filter(|count| *count <= most)?;
            let missed = pieces[1..].iter().filter_map(|piece| broken(origin, shift, piece.start));
            // Each cell that is broken costs its share of the calls.
            Some((((missed.count() as u64 * most) / count, count), origin, shift, first))
        },
    );
    let ((_, count), origin, shift, first) = rated.min_by_key(|layout| layout.0)?;
    let (grid, mut rows) = (Grid::new(origin, shift, first as u32), vec![0; count as usize]);
    for (piece, k) in pieces.iter().zip(1..) {
        let start = grid.cell(piece.start) as usize;
        rows[start..].fill(u16::try_from(k * (LOOSE_TERMS + 4)).ok()?);
    }
    for cell in pieces[1..].iter().filter_map(|piece| broken(origin, shift, piece.start)) {
        rows[(cell - first) as usize] = 0;
    }
    Some(Cells { origin, shift, first: first as u32, rows })
}

impl CompactPlan {
    /// `None` unless the tolerance is loose, the domain finite, and every piece fits the form.
    pub fn new(request: &Request) -> Result<Option<CompactPlan>> {
        let is_bounded = request.domain().doubles().iter().all(|end| end.is_finite())
            || request.integrand.expr().has_data();
        let Some(tolerance) =
            request.tolerance.filter(|asked| is_bounded && *asked >= TOLERANCES[0])
        else {
            return Ok(None);
        };
        let tolerance = tolerance.min(TOLERANCES[1]);
        let domain = request.domain.as_ref().map(|domain| (&domain.low, &domain.high));
        let pieces = tabulate::tabulate(&request.integrand, domain, Style::Loose(tolerance))?;
        Ok(CompactPlan::of(&pieces, tolerance))
    }

    fn of(pieces: &[Piece], tolerance: f64) -> Option<CompactPlan> {
        let domain = [pieces.first()?.start, pieces.last()?.end];
        (domain[1] - domain[0]).is_finite().then_some(())?;
        let locals: Vec<Local> = pieces.iter().map(Local::new).collect::<Option<_>>()?;
        let cells = cells(pieces, domain)?;
        let mut rows = vec![Row::default()];
        rows[0][LOOSE_TERMS + 1..].copy_from_slice(&[domain[0], f64::NAN, domain[0].next_down()]);
        let height = |piece: &Piece| piece.weight.to_f64() / (piece.end - piece.start);
        let both: Vec<(&Piece, &Local)> = pieces.iter().zip(&locals).collect();
        for stretch in both.split_inclusive(|(piece, _)| piece.diverges.any()) {
            // G is 0 where f is least, so that differences there do not cancel.
            let heights = stretch.iter().map(|(piece, _)| height(piece)).enumerate();
            let lightest = heights.min_by(|a, b| a.1.total_cmp(&b.1))?.0;
            let mut sum = Float::new(BITS);
            stretch[..lightest].iter().for_each(|(_, local)| sum -= &local.mass);
            for (piece, local) in stretch {
                // A limit just before the piece may be rounded into its first cell.
                let blur = f64::EPSILON * (piece.start - cells.origin);
                let before = pieces[..rows.len() - 1].iter().rev();
                let slip =
                    |other: &Piece| match other.end - other.start > blur && !other.diverges.any() {
                        true => SPREAD * blur * height(other),
                        false => f64::NAN,
                    };
                let slip = before.take(1).chain([*piece]).map(slip).sum();
                rows.push(local.row(piece, &sum, slip, tolerance));
                sum += &local.mass;
                (sum.to_f64().abs() < 1e300).then_some(())?;
            }
        }

        let (mut kinds, mut zones, mut terms) = (vec![0], Vec::new(), Vec::new());
        for piece in pieces {
            let Shape::Zone(zone, _) = &piece.shape else {
                kinds.push(0);
                continue;
            };
            zones.push(convert(zone, &mut terms));
            kinds.push(u16::try_from(zones.len()).ok()?);
        }
        kinds.truncate(if zones.is_empty() { 0 } else { kinds.len() });
        let inner = pieces.iter().filter(|piece| piece.start > domain[0] && piece.end < domain[1]);
        let poles = inner.filter(|piece| piece.diverges.any()).map(|piece| piece.end.next_down());
        let fixed =
            Fixed { domain, tolerance, sign: fixed::sign(pieces.iter().map(|piece| piece.signs)) };
        Some(CompactPlan { fixed, cells, rows, kinds, zones, terms, poles: poles.collect() })
    }

    fn compact(&self) -> Compact<'_> {
        let grid = Grid::new(self.cells.origin, self.cells.shift, self.cells.first);
        Compact::new(self.fixed.tolerance, grid, &self.cells.rows, &self.rows).with_zones(
            &self.kinds,
            &self.zones,
            &self.terms,
            &self.poles,
        )
    }

    /// Those from the fourth on are read only in zones.
    fn arrays(&self) -> [Array<'_>; 6] {
        [
            Array::new("cells", ["uint16_t", "u16"], &self.cells.rows),
            Array::new("rows", ["fpint_compact_row", "[f64; 11]"], &self.rows),
            Array::new("poles", ["double", "f64"], &self.poles),
            Array::new("kinds", ["uint16_t", "u16"], &self.kinds),
            Array::new("zones", ["fpint_zone", "Zone"], &self.zones),
            Array::new("terms", ["fpint_term", "Term"], &self.terms),
        ]
    }
}

const C_LAYOUT: &str = "
/* A row has the coefficients of G in x - centre, from the lowest, and then these three. A difference
   must outweigh the guards of both its rows. A cell says how many doubles come before its row;
   if it has several, that is the first, which is outside the domain and which no difference may use. */
typedef double fpint_compact_row[11];
enum { FPINT_CENTRE = 8, FPINT_GUARD, FPINT_END };
";

impl Emit for CompactPlan {
    fn summary(&self) -> Summary {
        let formula = format!(
            "The antiderivative piece by piece: a polynomial of {LOOSE_TERMS} terms on each, and series \
             about zeros and singular points. There are {} pieces.",
            self.rows.len() - 1
        );
        let accuracy = format!(
            "Within {:e} times the integral of |f| from a to b, for all limits in the domain, where \
             that is between 1e-290 and 1e290.",
            self.fixed.tolerance
        );
        Summary {
            form: "compact",
            domain: self.fixed.domain,
            bytes: self.arrays().iter().map(Array::bytes).sum(),
            notes: vec![("Formula", formula), ("Accuracy", accuracy)],
        }
    }

    fn tolerance(&self) -> Option<f64> {
        Some(self.fixed.tolerance)
    }

    fn c(&self) -> CBody {
        let parts = Parts::new(&self.zones, &self.terms, &[]);
        let Cells { origin, shift, first, .. } = self.cells;
        let mut data = format!(
            "#define FPINT_PIECES {}u\n#define FPINT_POLES {}\n#define FPINT_SHIFT {shift}\n\
             #define FPINT_FIRST_CELL {first}u\n{}{C_LAYOUT}",
            self.rows.len() - 1,
            self.poles.len(),
            defines(&[("ORIGIN", origin)])
        );
        data.extend(
            self.arrays().iter().take(if parts.has("SERIES") { 6 } else { 3 }).map(Array::c),
        );
        let code = joined([
            self.fixed.c_opening(),
            data,
            parts.of(kernel!("table/total.h")),
            parts.for_any(&["SERIES"], kernel!("table/extended.h")),
            parts.for_any(&["SERIES"], kernel!("table/zone.h")),
            parts.of(kernel!("table/pairs.h")),
            parts.of(kernel!("table/compact.h")),
            parts.of(kernel!("table/estimate.h")),
            self.fixed.c_closing(),
        ]);
        CBody { kernels: vec![kernel!("dd.h"), kernel!("table/series.h")], code }
    }

    fn rust(&self) -> RustBody {
        let Cells { origin, shift, first, .. } = self.cells;
        let (origin, shift, first) = (origin.datum(), shift.datum(), first.datum());
        let (tolerance, arrays) =
            (self.fixed.tolerance.datum(), self.arrays().map(|array| array.rust(false)));
        let kernel = quote! {
            Compact::new(#tolerance, Grid::new(#origin, #shift, #first), &CELLS, &ROWS)
                .with_zones(&KINDS, &ZONES, &TERMS, &POLES)
        };
        let dd = (!self.terms.is_empty()).then(|| {
            quote!(
                use self::rt::dd::Dd;
            )
        });
        self.fixed.rust(
            quote!(Compact<'static>),
            kernel,
            quote!(use self::rt::table::*; #dd #(#arrays)*),
        )
    }

    fn kernel(&self, _: &[f64]) -> Box<dyn Kernel + '_> {
        Box::new(self.compact())
    }

    fn inverse(&self) -> Option<Box<dyn Inverse + '_>> {
        self.fixed.inverse(self.compact())
    }
}
