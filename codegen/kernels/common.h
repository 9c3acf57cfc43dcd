/* What the forms with no parameters share: their domain, and helpers on the bits of words. */
#include "base.h"

#define FPINT_LN_2_HI 0.6931471805599453
#define FPINT_LN_2_LO 2.3190468138462996e-17

/* The value for limits in order, and its negative for limits reversed. */
FPINT_INLINE double fpint_directed(double value, double a, double b) {
  return fpint_from_bits(fpint_to_bits(value) ^ ((uint64_t)(a > b) << 63));
}

/* Whether x is in the domain. */
FPINT_INLINE int fpint_holds(double x) { return (x >= FPINT_LOW) & (x <= FPINT_HIGH); }

/* The highest bit of n, which is not 0. */
FPINT_INLINE uint32_t fpint_top_bit(uint32_t n) {
#if defined(__GNUC__)
  return 0x80000000u >> __builtin_clz(n);
#else
  while (n & (n - 1)) n &= n - 1;
  return n;
#endif
}

/* The place of the lowest. */
FPINT_INLINE size_t fpint_low_bit(uint64_t n) {
#if defined(__GNUC__)
  return (unsigned)__builtin_ctzll(n);
#else
  size_t place = 0;
  while (!(n >> place & 1)) place++;
  return place;
#endif
}

FPINT_INLINE int fpint_count_bits(uint64_t n) {
#if defined(__GNUC__)
  return __builtin_popcountll(n);
#else
  int count = 0;
  for (; n; n &= n - 1) count++;
  return count;
#endif
}

/* For a short loop: to write it out, or to leave it whole for the vectoriser. */
#if defined(__clang__)
#define FPINT_UNROLLED _Pragma("unroll")
#define FPINT_VECTORISED
#elif defined(__GNUC__) && __GNUC__ >= 8
#define FPINT_UNROLLED _Pragma("GCC unroll 20")
#define FPINT_VECTORISED _Pragma("GCC unroll 1")
#else
#define FPINT_UNROLLED
#define FPINT_VECTORISED
#endif
