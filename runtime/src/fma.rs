//! x y + z with one rounding, where `f64::mul_add` cannot be left to give it. Outside a function
//! that is compiled for the instruction, that calls the C library: some, such as newlib's and
//! MinGW's, round twice, and others take a hundred nanoseconds. The C twin is `fma.h`.

/// Whether every processor that the build is for has the instruction.
#[allow(dead_code, reason = "unused without `std` on most targets")]
const ALWAYS: bool =
    cfg!(any(target_feature = "fma", all(target_arch = "aarch64", target_feature = "neon"),));

/// Whether the C library's is known to be right.
#[cfg(feature = "std")]
const TRUSTED: bool = cfg!(any(
    all(target_os = "linux", any(target_env = "gnu", target_env = "musl")),
    target_os = "android",
    target_os = "freebsd",
    target_vendor = "apple",
));

/// x y + z, rounded once.
#[inline(always)]
pub fn fma(x: f64, y: f64, z: f64) -> f64 {
    #[cfg(feature = "std")]
    if ALWAYS || TRUSTED {
        return x.mul_add(y, z);
    }
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if ALWAYS || crate::cpu::known_fma() {
        use core::arch::x86_64::{_mm_cvtsd_f64, _mm_fmadd_sd, _mm_set_sd};
        #[target_feature(enable = "fma")]
        #[inline]
        fn fused(x: f64, y: f64, z: f64) -> f64 {
            _mm_cvtsd_f64(_mm_fmadd_sd(_mm_set_sd(x), _mm_set_sd(y), _mm_set_sd(z)))
        }
        // SAFETY: the CPU is known to have the instruction.
        return unsafe { fused(x, y, z) };
    }
    libm::fma(x, y, z)
}

/// The same for a pair, which on x86 without the instruction is far quicker by parts.
#[inline(always)]
pub fn fma_pair(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> [f64; 2] {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if !ALWAYS && !crate::cpu::known_fma() {
        // SAFETY: the build is for SSE2.
        return unsafe { sse2::unaided(x, y, z) };
    }
    [fma(x[0], y[0], z[0]), fma(x[1], y[1], z[1])]
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::*;

    /// In Horner's rule the product is small beside z, so as a rule a number just below the product
    /// and one just above it give the same sum. Rounding is monotonic, so that is the fused one.
    #[target_feature(enable = "sse2")]
    #[inline]
    pub fn unaided(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> [f64; 2] {
        let (u, v, w) = (_mm_set_pd(x[1], x[0]), _mm_set_pd(y[1], y[0]), _mm_set_pd(z[1], z[0]));
        let product = _mm_mul_pd(u, v);
        let ulp = _mm_mul_pd(keep(product, i64::MAX), _mm_set1_pd(f64::EPSILON));
        let doubt = _mm_add_pd(ulp, _mm_set1_pd(f64::MIN_POSITIVE));
        let (below, above) = (_mm_sub_pd(product, doubt), _mm_add_pd(product, doubt));
        let same = _mm_movemask_pd(_mm_cmpeq_pd(_mm_add_pd(w, below), _mm_add_pd(w, above)));
        members(if same == 3 { _mm_add_pd(w, product) } else { by_parts(u, v, w) })
    }

    #[target_feature(enable = "sse2")]
    #[inline]
    fn keep(x: __m128d, bits: i64) -> __m128d {
        _mm_and_pd(x, _mm_castsi128_pd(_mm_set1_epi64x(bits)))
    }

    #[target_feature(enable = "sse2")]
    #[inline]
    fn members(x: __m128d) -> [f64; 2] {
        [_mm_cvtsd_f64(x), _mm_cvtsd_f64(_mm_unpackhi_pd(x, x))]
    }

    /// Dekker's product, added to `w`. The sum of the two low parts is rounded, which matters only if
    /// it lands on a tie, and then it has few bits. That, and extreme sizes, go the slow way.
    #[target_feature(enable = "sse2")]
    #[inline(never)]
    fn by_parts(u: __m128d, v: __m128d, w: __m128d) -> __m128d {
        let (add, sub, mul) = (_mm_add_pd, _mm_sub_pd, _mm_mul_pd);
        // The first 26 bits, rounded, so that the rest has no more. Their products are exact.
        let halves = |x| {
            let rounded = _mm_add_epi64(_mm_castpd_si128(x), _mm_set1_epi64x(1 << 26));
            let upper = keep(_mm_castsi128_pd(rounded), -1 << 27);
            (upper, sub(x, upper))
        };
        let ((u1, u2), (v1, v2), product) = (halves(u), halves(v), mul(u, v));
        let sum = add(w, product);
        let from_product = sub(sum, w);
        let lost = add(add(add(sub(mul(u1, v1), product), mul(u1, v2)), mul(u2, v1)), mul(u2, v2));
        let low = add(lost, add(sub(w, sub(sum, from_product)), sub(product, from_product)));
        let terms = add(keep(product, i64::MAX), keep(w, i64::MAX));
        let exact = _mm_cmpeq_pd(lost, _mm_setzero_pd());
        let no_tie = _mm_or_pd(exact, _mm_cmpneq_pd(keep(low, -1 << 48), low));
        let in_range = _mm_cmpgt_pd(add(terms, sub(low, low)), _mm_set1_pd(1e-255));
        if _mm_movemask_pd(_mm_and_pd(no_tie, in_range)) != 3 {
            let (x, y, z) = (members(u), members(v), members(w));
            return _mm_set_pd(libm::fma(x[1], y[1], z[1]), libm::fma(x[0], y[0], z[0]));
        }
        add(sum, low)
    }
}
