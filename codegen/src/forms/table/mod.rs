//! The plan of the table form: the core's pieces, with their running sums and their index.

mod arrays;
mod clearance;
mod compact;
mod emit;
pub(super) mod index;
mod inverse;
mod lattice;
mod periodic;
mod shortcut;
mod sums;

use fpint_core::tabulate::{self, Polynomial, Shape, Signs, Style};
use fpint_core::{Error, Result};
use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v2::table::{
    Cell, InvertibleTable, Lattice, Piece, Row, Segment, Shortcut, Side, Table, Term, TwoSided,
    Zone, flag,
};

use crate::request::Request;
pub(crate) use compact::CompactPlan;
use index::Index;
use inverse::InversePlan;
pub(crate) use periodic::PeriodicPlan;

/// The pieces that a cell or a guide can name.
const NUMBERED: usize = 0xffff;

/// The arrays that the runtime's [`Table`] borrows.
pub(crate) struct TablePlan {
    index: Index,
    rows: Vec<Row>,
    pieces: Vec<Piece>,
    segments: Vec<Segment>,
    zones: Vec<Zone>,
    terms: Vec<Term>,
    shortcuts: Vec<Shortcut>,
    /// Above 0, and below.
    lattices: [Lattice; 2],
    inverse: Option<InversePlan>,
}

impl TablePlan {
    pub fn new(request: &Request) -> Result<TablePlan> {
        let domain = request.domain.as_ref().map(|domain| (&domain.low, &domain.high));
        let mut pieces = tabulate::tabulate(&request.integrand, domain, Style::Fast)?;
        lattice::orient(&mut pieces);
        let plan = TablePlan::of(&pieces);
        check_counts(&plan).map(|()| plan)
    }

    fn of(pieces: &[tabulate::Piece]) -> TablePlan {
        let sums::Sums { rows, pieces: mut stored, segments } = sums::Sums::new(pieces);
        let (mut zones, mut terms, mut shortcuts) = (Vec::new(), Vec::new(), Vec::new());
        let cells = cells(pieces, &rows, &segments);
        for ((entry, piece), cell) in stored.iter_mut().zip(pieces).zip(cells) {
            entry.cell = cell.0;
            entry.zone = match &piece.shape {
                Shape::Ordinary(_) => Piece::ROW,
                Shape::Whole => Piece::WHOLE,
                Shape::Steep(_) => Piece::STEEP,
                Shape::Zone(zone, _) => {
                    zones.push(convert(zone, &mut terms));
                    shortcuts.extend(
                        [0, 1].map(|side| shortcut::shortcut(zone, side, [piece.start, piece.end])),
                    );
                    (zones.len() - 1) as u16
                }
            };
        }
        let edges: Vec<f64> = stored.iter().map(|piece| piece.start).collect();
        let index = index::build(&edges, |piece| piece.map_or(Cell::SEARCH.0, |k| stored[k].cell));
        let inverse = InversePlan::new(pieces, &stored, &segments);
        TablePlan {
            lattices: lattice::longest(&stored, &rows),
            index,
            rows,
            pieces: stored,
            segments,
            zones,
            terms,
            shortcuts,
            inverse,
        }
    }

    fn table(&self) -> Table<'_> {
        let Self { index, rows, pieces, segments, zones, terms, shortcuts, .. } = self;
        let Index { binades, cells } = index;
        let lattice = self.lattices[0];
        Table { binades, cells, rows, pieces, segments, zones, terms, shortcuts, lattice }
    }

    fn invertible(&self) -> Option<TwoSided<InvertibleTable<'_>>> {
        let InversePlan { sign, guesses, guides } = self.inverse.as_ref()?;
        let table = InvertibleTable { table: self.table(), guesses, guides, sign: *sign };
        Some(TwoSided::new(table, self.lattices[1]))
    }
}

/// Zones and segments are numbered in 16 bits. Only tabulated data make so many.
fn check_counts(plan: &TablePlan) -> Result<()> {
    if plan.zones.len().max(plan.segments.len()) < usize::from(Piece::STEEP) {
        return Ok(());
    }
    Err(Error::limit("the table would be too large: the integrand has too many zeros")
        .with_help("give a --domain that covers only the limits that you need"))
}

fn polynomial(piece: &tabulate::Piece) -> Option<&Polynomial> {
    match &piece.shape {
        Shape::Ordinary(polynomial) | Shape::Zone(_, Some(polynomial)) => Some(polynomial),
        _ => None,
    }
}

/// The cell of each piece. A segment's pieces share a run; one that the far route cannot use has a
/// run to itself, or with the steep pieces beside it. When the runs or the numbers of pieces are used
/// up, the rest are found by search.
fn cells(pieces: &[tabulate::Piece], rows: &[Row], segments: &[Segment]) -> Vec<Cell> {
    let mut runs = 0..Cell::RUNS;
    let mut cells = vec![Cell::SEARCH; pieces.len()];
    let mut alone = Vec::new();
    let mut longest_first: Vec<&Segment> = segments.iter().collect();
    longest_first.sort_by_key(|segment| std::cmp::Reverse(segment.end - segment.first));
    for segment in longest_first {
        let range = segment.first as usize..segment.end as usize;
        let clearances = clearance::clearances(&pieces[range.clone()], &rows[range.clone()]);
        let run = if clearances.iter().any(Option::is_some) { runs.next() } else { None };
        for (k, clearance) in range.zip(clearances) {
            let rare = !matches!(pieces[k].shape, Shape::Ordinary(_));
            match run.zip(clearance) {
                Some((run, clearance)) => {
                    cells[k] = Cell::new(k as u32, run, rare, clearance.into())
                }
                None => alone.push((k, rare)),
            }
        }
    }
    alone.sort_unstable();
    for (group, run) in
        alone.chunk_by(|a, b| b.0 == a.0 + 1 && share_origin(&pieces[a.0..=b.0])).zip(runs)
    {
        let clearance = if group.len() > 1 { u8::MAX } else { 0 };
        for &(k, rare) in group.iter().take(u8::MAX.into()) {
            cells[k] = Cell::new(k as u32, run, rare, clearance.into());
        }
    }
    cells.iter_mut().skip(NUMBERED).for_each(|cell| *cell = Cell::SEARCH);
    cells
}

/// Whether two neighbours are steep, and their antiderivatives agree where they meet.
fn share_origin(pieces: &[tabulate::Piece]) -> bool {
    let (Shape::Steep(left), Shape::Steep(right)) = (&pieces[0].shape, &pieces[1].shape) else {
        return false;
    };
    let gap = left.ends[1].clone() / &right.ends[0] - 1u32;
    gap.to_f64().abs() < f64::EPSILON / 8.0 && left.scale * right.scale > 0.0
}

fn divergence_flags(diverges: Signs, principal_value: bool) -> u32 {
    (u32::from(diverges.positive) * flag::DIVERGES_UP)
        | (u32::from(diverges.negative) * flag::DIVERGES_DOWN)
        | (u32::from(diverges.any() && !principal_value) * flag::NO_PRINCIPAL_VALUE)
}

fn convert(zone: &tabulate::Zone, terms: &mut Vec<Term>) -> Zone {
    let sides = zone.sides.each_ref().map(|side| {
        let first = terms.len() as u32;
        terms.extend(side.terms.iter().map(|term| Term {
            power: Dd::new(term.power[0], term.power[1]),
            logs: term.logs,
            exponent: term.exponent,
            lead: Dd::new(term.lead[0], term.lead[1]),
            rest: term.rest,
        }));
        let flags = divergence_flags(side.diverges, zone.principal_value);
        Side { first, end: terms.len() as u32, unit: side.unit, flags }
    });
    Zone { anchor: zone.anchor, tail: zone.tail, sides }
}
