//! A table's long arrays as little-endian bytes. The macro writes them so, because the compiler
//! reads one byte string many times faster than thousands of numbers.

use super::{Guess, Guide, Piece, Row};

/// An element of such an array.
///
/// # Safety
/// It must consist of numbers of these widths in bytes, over and over, with no padding.
pub unsafe trait Packed: Copy {
    const WIDTHS: &'static [usize];
}

macro_rules! packed {
    ($($element:ty = $widths:expr),*) => {$(
        // SAFETY: each is a number, an array of numbers, or a `repr(C)` record of them that fills
        // its size.
        unsafe impl Packed for $element {
            const WIDTHS: &'static [usize] = &$widths;
        }
    )*};
}

packed!(f64 = [8], u32 = [4], Row = [8], Piece = [8, 8, 8, 8, 4, 2, 2], Guess = [4], Guide = [2]);

/// The bytes of `items`.
pub fn pack<T: Packed>(items: &[T], bytes: &mut [u8]) {
    // SAFETY: the elements have no padding, so all their bytes are initialised.
    let native = unsafe { core::slice::from_raw_parts(items.as_ptr().cast(), size_of_val(items)) };
    bytes.copy_from_slice(native);
    if cfg!(target_endian = "big") {
        reverse_each(bytes, T::WIDTHS);
    }
}

/// The array that `bytes` hold.
pub const fn unpack<T: Packed, const N: usize, const B: usize>(bytes: &[u8; B]) -> [T; N] {
    assert!(size_of::<[T; N]>() == B);
    let mut native = *bytes;
    if cfg!(target_endian = "big") {
        reverse_each(&mut native, T::WIDTHS);
    }
    // SAFETY: the sizes agree, and any bytes make valid numbers.
    unsafe { native.as_ptr().cast::<[T; N]>().read_unaligned() }
}

const fn reverse_each(bytes: &mut [u8], widths: &[usize]) {
    let (mut start, mut count) = (0, 0);
    while start < bytes.len() {
        let end = start + widths[count % widths.len()];
        let (mut low, mut high) = (start, end - 1);
        while low < high {
            bytes.swap(low, high);
            (low, high) = (low + 1, high - 1);
        }
        (start, count) = (end, count + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_piece_is_its_fields_in_either_order_of_bytes() {
        let mut bytes = [0; 80];
        pack(&[Piece::new(1.0, [2.0, -2.0], 0.5, 0x0102_0304, 0x0506, 0x0708); 2], &mut bytes);
        assert_eq!(bytes[72..], [4, 3, 2, 1, 6, 5, 8, 7]);
        let [_, piece]: [Piece; 2] = unpack(&bytes);
        assert_eq!((piece.sum.lo, piece.weight, piece.zone), (-2.0, 0.5, 0x0708));
        reverse_each(&mut bytes, Piece::WIDTHS);
        assert_eq!(bytes[64..72], 0.5f64.to_be_bytes());
        assert_eq!(bytes[72..], [1, 2, 3, 4, 5, 6, 7, 8]);
    }
}
