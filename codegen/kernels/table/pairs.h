/* Vectors of K pairs of doubles. No operation crosses from one pair to another, so one formula
   serves one integral in 128 bits and two in AVX2, with the same bits. The formulas are macros,
   expanded once for each kind of vector, which supplies:
     join     a vector from K pairs            fma     x * y + z
     all      a vector of one double           part    one pair of a vector
     firsts   the first of each pair of x, paired with that of y; seconds likewise
   They use the compiler's own vectors: <immintrin.h> alone would double the time to compile. */
#include "../common.h"

#if defined(__GNUC__)
typedef double fpint_pair __attribute__((vector_size(16)));
#define FPINT_ADD(x, y) ((x) + (y))
#define FPINT_SUB(x, y) ((x) - (y))
#define FPINT_MUL(x, y) ((x) * (y))
#define FPINT_DIV(x, y) ((x) / (y))
#define FPINT_MEMBER(x, n) (x)[n]
/* Sets `out` by a formula in p and q, the bits of each double of x and of its partner in y. */
#define FPINT_BITWISE(out, x, y, formula)                                 \
  do {                                                                    \
    typedef uint64_t words __attribute__((vector_size(sizeof(FPINT_V)))); \
    const words p = (words)(x), q = (words)(y);                           \
    out = (FPINT_V)(formula);                                             \
  } while (0)
#else
typedef struct {
  double member[2];
} fpint_pair;
#define FPINT_MEMBER(x, n) (x).member[n]
#define FPINT_EACH(x, op, y) \
  fpint_pair_new(FPINT_MEMBER(x, 0) op FPINT_MEMBER(y, 0), FPINT_MEMBER(x, 1) op FPINT_MEMBER(y, 1))
#define FPINT_ADD(x, y) FPINT_EACH(x, +, y)
#define FPINT_SUB(x, y) FPINT_EACH(x, -, y)
#define FPINT_MUL(x, y) FPINT_EACH(x, *, y)
#define FPINT_DIV(x, y) FPINT_EACH(x, /, y)
#define FPINT_BITWISE(out, x, y, formula)                                                   \
  for (int lane = 0; lane < 2; lane++) {                                                    \
    const uint64_t p = fpint_to_bits((x).member[lane]), q = fpint_to_bits((y).member[lane]); \
    (out).member[lane] = fpint_from_bits(formula);                                          \
  }
#endif
#define FPINT_FMA FPINT_NAME(fma)
#define FPINT_FIRSTS FPINT_NAME(firsts)
#define FPINT_SECONDS FPINT_NAME(seconds)
#define FPINT_ALL(x) FPINT_NAME(all)(x)

FPINT_INLINE fpint_pair fpint_pair_new(double first, double second) {
  fpint_pair x = {first, second};
  return x;
}

FPINT_INLINE fpint_pair fpint_pair_at(const double *address) {
  fpint_pair x;
  memcpy(&x, address, sizeof x);
  return x;
}

FPINT_INLINE fpint_pair fpint_join_portable(const fpint_pair *pairs) { return pairs[0]; }

FPINT_INLINE fpint_pair fpint_part_portable(fpint_pair x, int k) { return (void)k, x; }

FPINT_INLINE fpint_pair fpint_all_portable(double x) { return fpint_pair_new(x, x); }

FPINT_INLINE fpint_pair fpint_firsts_portable(fpint_pair x, fpint_pair y) {
  return fpint_pair_new(FPINT_MEMBER(x, 0), FPINT_MEMBER(y, 0));
}

FPINT_INLINE fpint_pair fpint_seconds_portable(fpint_pair x, fpint_pair y) {
  return fpint_pair_new(FPINT_MEMBER(x, 1), FPINT_MEMBER(y, 1));
}

#if !FPINT_HAS_FMA && defined(__GNUC__) && defined(__SSE2__)
#define FPINT_PAIRS_BY_PARTS

FPINT_COLD fpint_pair fpint_fma_each(fpint_pair x, fpint_pair y, fpint_pair z) {
  return fpint_pair_new(fpint_fma_by_parts(x[0], y[0], z[0]), fpint_fma_by_parts(x[1], y[1], z[1]));
}

/* fpint_fma_by_parts on both at once. Rounding to odd matters only if the low part has been rounded
   onto a tie, and then it has few bits, so a test that nothing waits for takes its place. */
FPINT_OUTLINE fpint_pair fpint_fma_pair_by_parts(fpint_pair x, fpint_pair y, fpint_pair z) {
  typedef uint64_t words __attribute__((vector_size(16)));
  const uint64_t size = ~(uint64_t)0 >> 1, few_bits = ~(uint64_t)0 << 48;
  const fpint_pair x1 = (fpint_pair)FPINT_UPPER_HALF((words)x), x2 = x - x1;
  const fpint_pair y1 = (fpint_pair)FPINT_UPPER_HALF((words)y), y2 = y - y1;
  const fpint_pair product = x * y, sum = z + product, from_product = sum - z;
  const fpint_pair lost = (((x1 * y1 - product) + x1 * y2) + x2 * y1) + x2 * y2;
  const fpint_pair low = lost + ((z - (sum - from_product)) + (product - from_product));
  const fpint_pair terms = (fpint_pair)((words)product & size) + (fpint_pair)((words)z & size);
  const words no_tie = (words)(lost == 0.0) | (words)((fpint_pair)((words)low & few_bits) != low);
  const words in_range = (words)(terms + (low - low) > fpint_two_to(-850));
  const int good = __builtin_ia32_movmskpd((fpint_pair)(no_tie & in_range));
  return FPINT_LIKELY(good == 3) ? sum + low : fpint_fma_each(x, y, z);
}

/* In Horner's rule the product is small beside z, so as a rule a number just below the product and
   one just above it give the same sum. Rounding is monotonic, so that is the fused one. */
FPINT_INLINE fpint_pair fpint_fma_unaided(fpint_pair x, fpint_pair y, fpint_pair z) {
  typedef uint64_t words __attribute__((vector_size(16)));
  const fpint_pair product = x * y, size = (fpint_pair)((words)product & ~(uint64_t)0 >> 1);
  const fpint_pair doubt = size * DBL_EPSILON + DBL_MIN;
  const int same =
      __builtin_ia32_movmskpd((fpint_pair)(z + (product - doubt) == z + (product + doubt)));
  return same == 3 ? z + product : fpint_fma_pair_by_parts(x, y, z);
}
#endif

FPINT_INLINE fpint_pair fpint_fma_portable(fpint_pair x, fpint_pair y, fpint_pair z) {
#if defined(__aarch64__) && defined(__GNUC__) && defined(__ARM_NEON)
  __asm__("fmla %0.2d, %1.2d, %2.2d" : "+w"(z) : "w"(x), "w"(y));
  return z;
#else
#if defined(FPINT_PAIRS_BY_PARTS) && FPINT_X86
  if (fpint_path < FPINT_PATH_AVX2) return fpint_fma_unaided(x, y, z);
#elif defined(FPINT_PAIRS_BY_PARTS)
  return fpint_fma_unaided(x, y, z);
#endif
  return fpint_pair_new(fma(FPINT_MEMBER(x, 0), FPINT_MEMBER(y, 0), FPINT_MEMBER(z, 0)),
                        fma(FPINT_MEMBER(x, 1), FPINT_MEMBER(y, 1), FPINT_MEMBER(z, 1)));
#endif
}

#if FPINT_X86
/* Has a pair computed where it is written; the compiler would put it off until its first use. */
#define FPINT_NOW(x) __asm__ volatile("" : "+x"(x))
/* Keeps an address whole in one register, where the compiler would add two at each use. */
#define FPINT_IN_REGISTER(x) __asm__("" : "+r"(x))

typedef double fpint_pairs2 __attribute__((vector_size(32)));

/* What gcc spells one way and clang another. */
#if !defined(__clang__)
#define FPINT_EITHER(gcc, ...) gcc
#else
#define FPINT_EITHER(gcc, ...) __builtin_shufflevector(__VA_ARGS__)
#if __has_builtin(__builtin_elementwise_fma)
#define FPINT_FUSED(older) __builtin_elementwise_fma(x, y, z)
#endif
#endif
#ifndef FPINT_FUSED
#define FPINT_FUSED(older) older
#endif

#define FPINT_SCALAR(name) fpint_##name##_sse
#define fpint_join_sse fpint_join_portable
#define fpint_part_sse fpint_part_portable
#define fpint_all_sse fpint_all_portable
#define fpint_firsts_sse fpint_firsts_portable
#define fpint_seconds_sse fpint_seconds_portable

FPINT_AVX2 FPINT_INLINE fpint_pair fpint_fma_sse(fpint_pair x, fpint_pair y, fpint_pair z) {
  return FPINT_FUSED(__builtin_ia32_vfmaddpd(x, y, z));
}

FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_join_avx2(const fpint_pair *p) {
  return FPINT_EITHER(__builtin_ia32_vinsertf128_pd256(__builtin_ia32_pd256_pd(p[0]), p[1], 1),
                      p[0], p[1], 0, 1, 2, 3);
}

FPINT_AVX2 FPINT_INLINE fpint_pair fpint_part_avx2(fpint_pairs2 x, int k) {
  return k ? FPINT_EITHER(__builtin_ia32_vextractf128_pd256(x, 1), x, x, 2, 3)
           : FPINT_EITHER(__builtin_ia32_pd_pd256(x), x, x, 0, 1);
}

FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_all_avx2(double x) {
  const fpint_pairs2 all = {x, x, x, x};
  return all;
}

FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_firsts_avx2(fpint_pairs2 x, fpint_pairs2 y) {
  return FPINT_EITHER(__builtin_ia32_unpcklpd256(x, y), x, y, 0, 4, 2, 6);
}

FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_seconds_avx2(fpint_pairs2 x, fpint_pairs2 y) {
  return FPINT_EITHER(__builtin_ia32_unpckhpd256(x, y), x, y, 1, 5, 3, 7);
}

FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_fma_avx2(fpint_pairs2 x, fpint_pairs2 y,
                                                    fpint_pairs2 z) {
  return FPINT_FUSED(__builtin_ia32_vfmaddpd256(x, y, z));
}
#else
#define FPINT_NOW(x) (void)(x)
#define FPINT_IN_REGISTER(x) (void)(x)
#define FPINT_SCALAR(name) fpint_##name##_portable
#endif
