/* x y + z with one rounding, on any processor. The C library is never asked for it: some, such as
   newlib's and MinGW's, round twice, and others take a hundred nanoseconds. */
#ifndef FPINT_FMA_H
#define FPINT_FMA_H
#include "base.h"

/* Whether every processor that the file is compiled for has the instruction. */
#if defined(__FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__) || defined(_M_ARM64) || \
    (defined(_MSC_VER) && defined(__AVX2__))
#define FPINT_HAS_FMA 1
#else
#define FPINT_HAS_FMA 0

/* a + b rounded to odd: if it is not a double, the neighbour whose last bit is set. That bit then
   stands for all that was lost, so a later rounding to fewer bits is that of the true sum. */
FPINT_INLINE double fpint_odd_sum(double a, double b) {
  const double sum = a + b, from_b = sum - a, lost = (a - (sum - from_b)) + (b - from_b);
  const uint64_t inexact = lost != 0, inwards = inexact & ((lost < 0) != (sum < 0));
  return fpint_from_bits((fpint_to_bits(sum) - inwards) | inexact);
}

/* The first 26 bits of x, rounded, so that the rest has no more. Their products are exact. */
#define FPINT_UPPER_HALF(bits) (((bits) + ((uint64_t)1 << 26)) & ~(((uint64_t)1 << 27) - 1))

/* x y + z as *high plus the result, which is rounded to odd; barring overflow and underflow. */
FPINT_INLINE double fpint_fma_parts(double x, double y, double z, double *high) {
  const double x1 = fpint_from_bits(FPINT_UPPER_HALF(fpint_to_bits(x))), x2 = x - x1;
  const double y1 = fpint_from_bits(FPINT_UPPER_HALF(fpint_to_bits(y))), y2 = y - y1;
  const double product = x * y, sum = z + product, from_product = sum - z;
  *high = sum;
  return fpint_odd_sum((((x1 * y1 - product) + x1 * y2) + x2 * y1) + x2 * y2,
                       (z - (sum - from_product)) + (product - from_product));
}

/* Zeros, infinities and NaN; and the rest with the exponents taken out. */
FPINT_COLD double fpint_fma_scaled(double x, double y, double z) {
  int of_x, of_y, of_z;
  double high, low, least, result;
  if (x == 0 || y == 0 || !isfinite(x) || !isfinite(y)) return x * y + z;
  if (z == 0) return x * y;
  if (!isfinite(z)) return z;
  x = frexp(x, &of_x), y = frexp(y, &of_y);
  const double mantissa = frexp(z, &of_z);
  const int exponent = of_x + of_y, gap = of_z - exponent;
  if (gap > 110) return z;
  low = fpint_fma_parts(x, y, ldexp(mantissa, gap < -200 ? -200 : gap), &high);
  result = high + low,
  least = copysign(ldexp(1.0, exponent < 0 ? -1022 - exponent : -1022), result);
  if (fabs(result) < fabs(least)) { /* subnormal: beside the least normal, it rounds as it should */
    const double sum = least + high;
    result = copysign((sum + fpint_odd_sum(high - (sum - least), low)) - least, result);
  }
  return ldexp(result, exponent);
}

/* Dekker's product, and one rounding to odd (Boldo and Melquiond). */
FPINT_INLINE double fpint_fma_by_parts(double x, double y, double z) {
  double high;
  const double low = fpint_fma_parts(x, y, z, &high), result = high + low;
  const double terms = fabs(x * y) + fabs(z);
  const int in_range = terms > fpint_two_to(-850) && terms < fpint_two_to(1023) && !isnan(result);
  return FPINT_LIKELY(in_range) ? result : fpint_fma_scaled(x, y, z);
}

#if FPINT_X86
/* One body is compiled both for processors with the instruction and for those without, and for
   those the compiler calls the symbol `fma`. This function, local to the file, bears that name. */
#define FPINT_QUOTED(text) #text
#define FPINT_SYMBOL(prefix, name) FPINT_QUOTED(prefix) name
__attribute__((used)) static double fpint_own_fma(double x, double y, double z) __asm__(
    FPINT_SYMBOL(__USER_LABEL_PREFIX__, "fma"));

static double fpint_own_fma(double x, double y, double z) {
  if (fpint_path < FPINT_PATH_AVX2) return fpint_fma_by_parts(x, y, z);
  __asm__ volatile("vfmadd213sd {%2, %1, %0|%0, %1, %2}" : "+x"(x) : "x"(y), "x"(z));
  return x;
}
#else
FPINT_OUTLINE double fpint_own_fma(double x, double y, double z) {
  return fpint_fma_by_parts(x, y, z);
}
#endif
#endif
#endif

/* The kernels write it by its usual name, which the end of the source gives back. */
#if !FPINT_HAS_FMA && !FPINT_X86
#undef fma
#define fma(x, y, z) fpint_own_fma(x, y, z)
#elif defined(__GNUC__)
#undef fma
#define fma(x, y, z) __builtin_fma(x, y, z)
#endif
