//! Work space on the stack that costs nothing until it is used. In C it is a plain array.

use core::mem::MaybeUninit;
use core::ops::{Index, IndexMut};

/// A type for which all zero bytes are a value.
///
/// # Safety
/// That must be so.
pub unsafe trait Zeroable: Copy {}

/// An array whose places must be written, at least in part, before they are read.
pub struct Room<T, const N: usize> {
    /// The first `ready` places are initialised.
    places: [MaybeUninit<T>; N],
    ready: usize,
}

impl<T: Zeroable, const N: usize> Room<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Room { places: [const { MaybeUninit::uninit() }; N], ready: 0 }
    }

    #[inline(always)]
    fn prepare(&mut self, index: usize) {
        while self.ready <= index {
            self.places[self.ready] = MaybeUninit::zeroed();
            self.ready += 1;
        }
    }

    /// One place to write, and three others to read.
    #[inline(always)]
    pub fn operands(&mut self, out: u16, u: u16, v: u16, w: u16) -> (&mut T, &T, &T, &T) {
        let [out, u, v, w] = [out as usize, u as usize, v as usize, w as usize];
        self.prepare(out);
        assert!(u.max(v).max(w) < self.ready && u != out && v != out && w != out);
        let first = self.places.as_mut_ptr().cast::<T>();
        // SAFETY: all four are initialised, and the one that is written is none of the others.
        unsafe { (&mut *first.add(out), &*first.add(u), &*first.add(v), &*first.add(w)) }
    }
}

impl<T, const N: usize> Index<usize> for Room<T, N> {
    type Output = T;
    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        // SAFETY: the first `ready` places are initialised.
        unsafe { self.places[..self.ready][index].assume_init_ref() }
    }
}

impl<T: Zeroable, const N: usize> IndexMut<usize> for Room<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.prepare(index);
        // SAFETY: `prepare` has initialised it.
        unsafe { self.places[index].assume_init_mut() }
    }
}

macro_rules! zeroable {
    ($($kind:ty),*) => {$(
        // SAFETY: it holds only numbers, booleans and enums with a variant numbered zero.
        unsafe impl Zeroable for $kind {}
    )*};
}

zeroable!(
    super::ball::Ball,
    super::decay::Envelope,
    super::enclose::Branches,
    super::enclosure::Enclosures,
    super::gradient::strip::Ledger,
    super::gradient::together::Account,
    super::piece::Piece,
    super::sample::Samples,
    super::series::Series
);
