//! The layout of a table, and the lookup of a limit in it. Generated source spells these types
//! out, so they never change. Wrong data can give a wrong value or a panic, but nothing unsound.

use crate::dd::Dd;

/// A tabulated antiderivative.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// By sign and exponent: a shift for the bits of x (6 bits), and what to add to the result,
    /// plus [`Cell::BIAS`], to get its cell.
    pub binades: &'a [[u32; 64]; 64],
    /// Words of [`Cell`].
    pub cells: &'a [u32],
    /// One for each piece.
    pub rows: &'a [Row],
    /// Ascending, with one more that marks the end of the domain.
    pub pieces: &'a [Piece],
    pub segments: &'a [Segment],
    pub zones: &'a [Zone],
    pub terms: &'a [Term],
    /// Two for each zone.
    pub shortcuts: &'a [Shortcut],
    pub lattice: Lattice,
}

/// Consecutive pieces, each of all the doubles whose bits agree above [`Lattice::SHIFT`]. They are
/// ordinary, s runs from -1 to 1 on each, and any two that are not neighbours may take the far
/// route.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    /// The upper bits of the piece nearest 0.
    pub start: u32,
    pub count: u32,
    /// The index of that piece.
    pub piece: u32,
}

impl Lattice {
    pub const SHIFT: u32 = 47;
    pub const NONE: Lattice = Lattice { start: 0, count: 0, piece: 0 };
}

/// `scale, offset, low, high, c0, ..., c11`. With s = x * scale + offset, which is exact, the
/// antiderivative is `high + low + c0 s + ... + c11 s^12`.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Row(pub [f64; 16]);

/// For the inverse: where the row's polynomial is p, s is about `g0 t + ... + g7 t^8` at t = p/c0.
pub type Guess = [f32; 8];

/// For the inverse: a piece at, or just before, the one at which the sums of a segment reach a
/// value. The first half is for values nearer its start, the second for those nearer its end; each
/// is indexed by the eighths of a binade by which that distance is below the whole.
pub type Guide = [u16; 512];

/// A stretch of the domain, from its start to that of the next.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Piece {
    pub start: f64,
    /// The antiderivative at the start, measured from the anchor of the segment.
    pub sum: Dd,
    /// The same for |f|.
    pub weight: f64,
    /// The word of [`Cell`] that leads here.
    pub cell: u32,
    pub segment: u16,
    /// An index into the zones, or [`Piece::ROW`], [`Piece::WHOLE`] or [`Piece::STEEP`].
    pub zone: u16,
}

impl Piece {
    /// Parts of the piece come from its row.
    pub const ROW: u16 = 0xffff;
    /// Every part counts as the whole: it holds no other double, or it overflows.
    pub const WHOLE: u16 = 0xfffe;
    /// Its row holds an exponential times a polynomial. No table of `v1` has one.
    pub const STEEP: u16 = 0xfffd;

    pub const fn new(
        start: f64,
        sum: [f64; 2],
        weight: f64,
        cell: u32,
        segment: u16,
        zone: u16,
    ) -> Self {
        Piece { start, sum: Dd::new(sum[0], sum[1]), weight, cell, segment, zone }
    }
}

/// Pieces whose sums share an anchor, placed so that no difference of them cancels too far.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub first: u32,
    /// One past its last piece.
    pub end: u32,
    /// The sum and the weight at its end.
    pub sum: Dd,
    pub weight: f64,
    /// The integral over all the domain before it, and after it; NaN if that has a flag.
    pub beyond: [f64; 2],
    /// A segment with any [`flag`] is one piece, and its sums give the finite part.
    pub flags: u32,
}

/// What keeps an integral from being a plain number.
pub mod flag {
    pub const DIVERGES_UP: u32 = 1;
    pub const DIVERGES_DOWN: u32 = 2;
    pub const NO_PRINCIPAL_VALUE: u32 = 4;
    pub const OVERFLOWS_UP: u32 = 8;
    pub const OVERFLOWS_DOWN: u32 = 16;
}

/// The series about a zero, a singular point or infinity, in the distance y from the anchor.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    /// A sum of three doubles; 0 in a tail.
    pub anchor: [f64; 3],
    /// Whether the series are in 1/y.
    pub tail: bool,
    /// Left of the anchor, then right.
    pub sides: [Side; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The range of its terms.
    pub first: u32,
    pub end: u32,
    /// The series are in t = y / 2^unit, or in its reciprocal.
    pub unit: i32,
    /// The [`flag`]s of an integral that reaches the singular point.
    pub flags: u32,
}

/// `2^exponent * y^power * log(y)^logs * (lead + rest[0] t + rest[1] t^2 + ...)`.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub power: Dd,
    pub logs: u32,
    pub exponent: i32,
    pub lead: Dd,
    pub rest: [f64; 12],
}

/// A side of a zone, if its powers are integers. For x in the range, and t = (x - anchor) * scale,
/// the antiderivative is `log * log(t) + t^power * (lead + rest[0] t + ...)`; in a tail, the series
/// is in 1/t. The range is empty if there is no such form.
///
/// From `v2` on, the power 0 marks a simple pole: it stands for 1, and the series is under an eighth
/// of f.
#[derive(Clone, Copy, Debug)]
pub struct Shortcut {
    pub range: [f64; 2],
    pub anchor: [f64; 3],
    pub scale: f64,
    pub tail: bool,
    pub power: i32,
    pub log: Dd,
    pub lead: Dd,
    pub rest: [f64; 12],
}

/// What a lookup yields. From the lowest bit: the piece (16 bits); its run (7), shared by pieces
/// whose rows may be combined; whether the near route is barred (1); and how many pieces must lie
/// beside it for the far route (8).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub u32);

impl Cell {
    /// The piece must be searched for.
    pub const SEARCH: Cell = Cell::new(0xffff, Cell::RUNS, true, 0xff);
    pub const BIAS: usize = 1 << 24;
    /// Runs are numbered below this.
    pub const RUNS: u32 = 0x7f;
    const RUN: u32 = Cell::RUNS << 16;
    const RARE: u32 = 1 << 23;

    pub const fn new(piece: u32, run: u32, rare: bool, clearance: u32) -> Cell {
        Cell(piece | (run << 16) | ((rare as u32) << 23) | (clearance << 24))
    }

    /// The cell of `x` in an index.
    #[inline(always)]
    pub(crate) fn of(x: f64, binades: &[[u32; 64]; 64], cells: &[u32]) -> Cell {
        let bits = x.to_bits();
        let binade = binades.as_flattened()[(bits >> 52) as usize];
        let biased = bits.wrapping_shr(binade) as usize + (binade >> 6) as usize;
        Cell(cells[biased.wrapping_sub(Cell::BIAS)])
    }

    #[inline(always)]
    pub(super) fn piece(self) -> usize {
        (self.0 & 0xffff) as usize
    }

    pub const fn run(self) -> u32 {
        (self.0 & Cell::RUN) >> 16
    }

    #[inline(always)]
    pub(super) fn is_rare(self) -> bool {
        self.0 & Cell::RARE != 0
    }

    /// The `|` of two clearances is at least the larger.
    #[inline(always)]
    pub(super) fn are_far(i: Cell, j: Cell) -> bool {
        let apart = (i.0 & 0xffff).abs_diff(j.0 & 0xffff) > (i.0 | j.0) >> 24;
        apart & ((i.0 ^ j.0) & Cell::RUN == 0)
    }

    #[inline(always)]
    pub(super) fn are_near(i: Cell, j: Cell) -> bool {
        ((i.0 ^ j.0) & Cell::RUN) | ((i.0 | j.0) & Cell::RARE) == 0
    }
}

impl Table<'_> {
    #[inline(always)]
    pub(super) fn cell(&self, x: f64) -> Cell {
        Cell::of(x, self.binades, self.cells)
    }

    /// Whether `x` is in the domain.
    #[inline(always)]
    pub(super) fn holds(&self, x: f64) -> bool {
        self.pieces[0].start <= x && x <= self.pieces[self.rows.len()].start
    }

    /// A piece that holds `x`, perhaps at an end.
    #[inline(always)]
    pub(super) fn locate(&self, x: f64, cell: Cell) -> usize {
        match cell == Cell::SEARCH {
            true if x == self.pieces[0].start => 0,
            true if x == self.pieces[self.rows.len()].start => self.rows.len() - 1,
            true => self.last_where(0, self.rows.len(), |piece| piece.start <= x),
            false => cell.piece(),
        }
    }

    /// The last piece in `first..end` that passes `test`, which holds up to a point; else `first`.
    #[inline(always)]
    pub(super) fn last_where(
        &self,
        mut first: usize,
        end: usize,
        test: impl Fn(&Piece) -> bool,
    ) -> usize {
        // Three independent probes a round halve the number of loads that wait for one another.
        let mut count = end - first;
        while count > 3 {
            let step = count / 4;
            let passes = |n: usize| usize::from(test(&self.pieces[first + n * step]));
            first += (passes(1) + passes(2) + passes(3)) * step;
            count -= 3 * step;
        }
        first += (1..count).filter(|n| test(&self.pieces[first + n])).count();
        first
    }
}
