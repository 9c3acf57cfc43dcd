//! Vectors of K pairs of doubles. No operation crosses from one pair to another, so one formula
//! serves one integral in 128 bits and two in AVX2, with the same bits.

use crate::math::fma_pair;

pub(super) trait Pairs<const K: usize>: Copy {
    /// The vector whose pair k is `pair(k)`.
    fn new(pair: impl Fn(usize) -> [f64; 2]) -> Self;
    fn pairs(self) -> [[f64; 2]; K];
    fn add(self, y: Self) -> Self;
    fn sub(self, y: Self) -> Self;
    fn mul(self, y: Self) -> Self;
    fn div(self, y: Self) -> Self;
    /// `self * y + z`, rounded once.
    fn fma(self, y: Self, z: Self) -> Self;
    /// The first of each pair of `self`, paired with that of `y`.
    fn firsts(self, y: Self) -> Self;
    fn seconds(self, y: Self) -> Self;

    /// Has the value computed where it is written, as a whole vector. The compiler might put it off
    /// until its first use, or take it apart where it sees that two members are equal.
    #[inline(always)]
    fn now(self) -> Self {
        self
    }

    #[inline(always)]
    fn both(x: f64) -> Self {
        Self::new(|_| [x; 2])
    }

    /// `f` of each double and its partner in `y`, for what the compiler can vectorise unaided.
    #[inline(always)]
    fn each(self, y: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let (x, y) = (self.pairs(), y.pairs());
        Self::new(|k| [f(x[k][0], y[k][0]), f(x[k][1], y[k][1])])
    }

    #[inline(always)]
    fn bitwise(self, y: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        self.each(y, |x, y| f64::from_bits(f(x.to_bits(), y.to_bits())))
    }
}

/// Plain doubles, which compilers turn into one NEON or SSE register.
impl Pairs<1> for [f64; 2] {
    #[inline(always)]
    fn new(pair: impl Fn(usize) -> [f64; 2]) -> Self {
        pair(0)
    }

    #[inline(always)]
    fn pairs(self) -> [[f64; 2]; 1] {
        [self]
    }

    #[inline(always)]
    fn add(self, y: Self) -> Self {
        [self[0] + y[0], self[1] + y[1]]
    }

    #[inline(always)]
    fn sub(self, y: Self) -> Self {
        [self[0] - y[0], self[1] - y[1]]
    }

    #[inline(always)]
    fn mul(self, y: Self) -> Self {
        [self[0] * y[0], self[1] * y[1]]
    }

    #[inline(always)]
    fn div(self, y: Self) -> Self {
        [self[0] / y[0], self[1] / y[1]]
    }

    #[inline(always)]
    fn fma(self, y: Self, z: Self) -> Self {
        fma_pair(self, y, z)
    }

    #[inline(always)]
    fn firsts(self, y: Self) -> Self {
        [self[0], y[0]]
    }

    #[inline(always)]
    fn seconds(self, y: Self) -> Self {
        [self[1], y[1]]
    }
}

/// These types are named only inside functions that are compiled for their instructions, and
/// those are called only once the CPU is known to have them.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) mod x86 {
    use core::arch::asm;
    use core::arch::x86_64::*;
    use core::mem::transmute;

    use super::Pairs;

    macro_rules! vector {
        ($name:ident($raw:ty; $k:literal) = |$pair:ident| $new:expr;
         $($method:ident($($rest:ident),*) = $intrinsic:ident),* $(; $more:item)?) => {
            #[derive(Clone, Copy)]
            pub struct $name($raw);

            impl Pairs<$k> for $name {
                #[inline(always)]
                fn new($pair: impl Fn(usize) -> [f64; 2]) -> Self {
                    // SAFETY: the CPU has the instructions; see the module.
                    $name(unsafe { $new })
                }

                #[inline(always)]
                fn pairs(self) -> [[f64; 2]; $k] {
                    // SAFETY: both are the same number of doubles.
                    unsafe { transmute::<$raw, [[f64; 2]; $k]>(self.0) }
                }

                $(#[inline(always)]
                fn $method(self, $($rest: Self),*) -> Self {
                    // SAFETY: the CPU has the instructions; see the module.
                    $name(unsafe { $intrinsic(self.0, $($rest.0),*) })
                })*

                $($more)?
            }
        };
    }

    vector! {
        Sse(__m128d; 1) = |pair| transmute::<[f64; 2], __m128d>(pair(0));
        add(y) = _mm_add_pd, sub(y) = _mm_sub_pd, mul(y) = _mm_mul_pd, fma(y, z) = _mm_fmadd_pd,
        firsts(y) = _mm_unpacklo_pd, seconds(y) = _mm_unpackhi_pd,
        div(y) = _mm_div_pd;

        #[inline(always)]
        fn now(mut self) -> Self {
            // SAFETY: there is no instruction, so the register keeps its value.
            unsafe {
                asm!("/* {0} */", inout(xmm_reg) self.0, options(nomem, nostack, preserves_flags));
            }
            self
        }
    }

    vector! {
        Avx2(__m256d; 2) = |pair| _mm256_set_m128d(Sse::new(|_| pair(1)).0, Sse::new(|_| pair(0)).0);
        add(y) = _mm256_add_pd, sub(y) = _mm256_sub_pd, mul(y) = _mm256_mul_pd,
        fma(y, z) = _mm256_fmadd_pd, firsts(y) = _mm256_unpacklo_pd, seconds(y) = _mm256_unpackhi_pd,
        div(y) = _mm256_div_pd
    }
}
