//! Bessel functions and exponential integrals of one order, from a table that the generator makes.
//!
//! A step computes a *reduced* function, from which the power at 0 and the exponential are taken
//! out; `fpint-core` defines them and derives their bounds. The table has polynomials for three zones:
//! near 0, each times a power and perhaps a logarithm; on pieces; and far out, in 1/u.

pub mod balls;
pub mod bounds;
pub mod layout;
pub mod samples;

use super::ball::Ball;
use super::program::Code;
use layout::{
    FAR_EDGE, GEOMETRIC_PIECES, MANTISSA_SHIFT, NEAR_EDGE, PIECES_AT, POLYNOMIAL_LENGTH,
    UNIFORM_EDGE,
};

/// The function of a step, and its table.
#[derive(Clone, Copy)]
pub struct Special<'a> {
    pub code: Code,
    pub table: &'a [f64],
    /// What finds a piece, read once for all the lanes.
    pub near_edge: f64,
    pub far_edge: f64,
    uniform_edge: f64,
    shift: u64,
    geometric: usize,
    pieces: &'a [f64],
}

/// `place` is the step's slot, which holds where its table starts.
#[inline(always)]
pub fn special_at(code: Code, tables: &[f64], place: Ball) -> Special<'_> {
    let table = &tables[place.hi as usize..];
    Special {
        code,
        table,
        near_edge: table[NEAR_EDGE],
        far_edge: table[FAR_EDGE],
        uniform_edge: table[UNIFORM_EDGE],
        shift: table[MANTISSA_SHIFT] as u64,
        geometric: table[GEOMETRIC_PIECES] as usize,
        pieces: &table[table[PIECES_AT] as usize..],
    }
}

impl Special<'_> {
    #[inline(always)]
    pub fn is_entire(&self) -> bool {
        self.code == Code::Besselj || self.code == Code::Besseli
    }

    #[inline(always)]
    pub fn is_wave(&self) -> bool {
        self.code == Code::Besselj || self.code == Code::Bessely
    }

    /// The kth polynomial of the zone whose start stands at `zone`.
    #[inline(always)]
    pub fn polynomial(&self, zone: usize, k: usize) -> &[f64] {
        &self.table[self.table[zone] as usize + k * POLYNOMIAL_LENGTH..]
    }

    /// The polynomial of the piece that holds x, which is between the other zones.
    #[inline(always)]
    pub fn piece_at(&self, x: f64) -> &[f64] {
        let by_bits = ((x.to_bits() - self.near_edge.to_bits()) >> self.shift) as usize;
        let k = if x < self.uniform_edge {
            by_bits
        } else {
            self.geometric + (x - self.uniform_edge) as u16 as usize
        };
        &self.pieces[k * POLYNOMIAL_LENGTH..]
    }
}
