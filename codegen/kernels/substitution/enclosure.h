/* Double-doubles with a proved bound on their error, and the few functions of them that a change of
   variable needs. Nothing here calls libm but for sqrt, which IEEE 754 defines. Errors are in
   u = 2^-53. Where an operation cannot bound its result, as after an overflow, the radius is NaN or
   infinite, and so is that of all that follows from it. */
#include "../dd.h"

/* Covers the rounding of a radius, and terms of second order in a relative radius up to 2^-20. */
#define FPINT_E_SLACK (1.0 + 1.0 / 65536)
#define FPINT_E_SHARP fpint_two_to(-20)
/* 64 u^2: several times the error of any of the four operations, or of a root. */
#define FPINT_E_ROUNDING fpint_two_to(-100)
/* More than underflow can lose. */
#define FPINT_E_TINY fpint_two_to(-960)
/* log 2 in two parts. The first has 42 bits, so its product with an exponent is exact. */
#define FPINT_E_LN_2_HI 0.6931471805598903
#define FPINT_E_LN_2_LO 5.497923018708371e-14

/* A number within radius of hi + lo, where lo is at most half a unit in the last place of hi. */
typedef struct {
  double hi, lo, radius;
} fpint_enclosure;

FPINT_INLINE fpint_enclosure fpint_e_new(double hi, double lo, double radius) {
  fpint_enclosure x;
  x.hi = hi, x.lo = lo, x.radius = radius;
  return x;
}

FPINT_INLINE fpint_enclosure fpint_e_exact(double x) { return fpint_e_new(x, 0.0, 0.0); }

/* Unless valid, nothing is known of it. */
FPINT_INLINE fpint_enclosure fpint_e_only_if(double hi, double lo, double radius, int valid) {
  return fpint_e_new(hi, lo, radius + (valid ? 0.0 : FPINT_NAN));
}

/* Whether it surely is, and is known to 20 bits. */
FPINT_INLINE int fpint_e_is_positive(fpint_enclosure x) {
  return x.radius + FPINT_E_TINY < FPINT_E_SHARP * x.hi;
}

FPINT_INLINE int fpint_e_is_nonzero(fpint_enclosure x) {
  return x.radius + FPINT_E_TINY < FPINT_E_SHARP * fabs(x.hi);
}

/* Whether it is y and nothing else. */
FPINT_INLINE int fpint_e_is(fpint_enclosure x, double y) {
  return x.hi == y && x.lo == 0.0 && x.radius == 0.0;
}

/* 1 or -1, or NaN if that is not sure. */
FPINT_INLINE double fpint_e_sign(fpint_enclosure x) {
  return fpint_e_is_nonzero(x) ? copysign(1.0, x.hi) : FPINT_NAN;
}

FPINT_INLINE fpint_enclosure fpint_e_neg(fpint_enclosure x) {
  return fpint_e_new(-x.hi, -x.lo, x.radius);
}

FPINT_INLINE fpint_enclosure fpint_e_abs(fpint_enclosure x) {
  return x.hi < 0.0 ? fpint_e_neg(x) : x;
}

/* Only the sum of the low parts is rounded. */
FPINT_INLINE fpint_enclosure fpint_e_add(fpint_enclosure x, fpint_enclosure y) {
  const fpint_dd sum = fpint_two_sum(x.hi, y.hi);
  const double rounding = fma(fabs(x.hi) + fabs(y.hi), FPINT_E_ROUNDING, FPINT_E_TINY);
  const fpint_dd centre = fpint_fast_two_sum(sum.hi, sum.lo + (x.lo + y.lo));
  return fpint_e_new(centre.hi, centre.lo, fma(x.radius + y.radius, FPINT_E_SLACK, rounding));
}

FPINT_INLINE fpint_enclosure fpint_e_mul(fpint_enclosure x, fpint_enclosure y) {
  const double spread = fma(fabs(x.hi), y.radius, (fabs(y.hi) + y.radius) * x.radius);
  const fpint_dd centre = fpint_dd_mul(fpint_dd_new(x.hi, x.lo), fpint_dd_new(y.hi, y.lo));
  const double rounding = fma(fabs(centre.hi), FPINT_E_ROUNDING, FPINT_E_TINY);
  return fpint_e_new(centre.hi, centre.lo, fma(spread, FPINT_E_SLACK, rounding));
}

/* One Newton step from the reciprocal of hi. */
FPINT_INLINE fpint_enclosure fpint_e_recip(fpint_enclosure x) {
  const double q = 1.0 / x.hi, share = fma(x.radius * fabs(q), FPINT_E_SLACK, FPINT_E_ROUNDING);
  const fpint_dd centre = fpint_fast_two_sum(q, q * fma(-q, x.lo, fma(-q, x.hi, 1.0)));
  const double radius = fma(share, fabs(q), FPINT_E_TINY);
  return fpint_e_only_if(centre.hi, centre.lo, radius, fpint_e_is_nonzero(x));
}

/* One Newton step from the root of hi. */
FPINT_INLINE fpint_enclosure fpint_e_sqrt(fpint_enclosure x) {
  const double root = sqrt(fabs(x.hi)), slope = 0.5 / root;
  const fpint_dd centre = fpint_fast_two_sum(root, (fma(-root, root, x.hi) + x.lo) * slope);
  const double spread = (x.radius + FPINT_E_TINY) * slope;
  const double radius = fma(spread, FPINT_E_SLACK, root * FPINT_E_ROUNDING);
  return fpint_e_only_if(centre.hi, centre.lo, radius, fpint_e_is_positive(x));
}

/* 2 atanh(q + q_lo) - 2q for |q| up to 0.172, by the series to q^23. That is at most 0.0035, and
   seven roundings reach it, those of the caller included: 0.025 u. What is left out adds 0.003
   u. */
FPINT_INLINE double fpint_e_beyond_twice(double q, double q_lo) {
  const double z = q * q, zz = z * z;
  const double even = fma(fma(fma(2.0 / 23, zz, 2.0 / 19), zz, 2.0 / 15), zz, 2.0 / 11);
  const double odd = fma(fma(fma(2.0 / 21, zz, 2.0 / 17), zz, 2.0 / 13), zz, 2.0 / 9);
  const double series = fma(fma(fma(even, zz, 2.0 / 7), z, fma(odd, zz, 2.0 / 5)), z, 2.0 / 3);
  return fma(q * z, series, fma(q_lo, z, q_lo) * 2.0);
}

/* With x = 2^k z and z between 1/sqrt(2) and sqrt(2), this is k log 2 + 2 atanh((z - 1)/(z + 1)).
   Its own error is under u/16. */
FPINT_INLINE fpint_enclosure fpint_e_log(fpint_enclosure x) {
  const uint64_t biased = (fpint_to_bits(x.hi) + UINT64_C(0x00095f619980c433)) >> 52;
  const double whole = fpint_two_to(52), unit = fpint_from_bits((2046 - biased) << 52);
  const double k = fpint_from_bits(fpint_to_bits(whole) | biased) - (whole + 1023.0);
  const double z = x.hi * unit, z_lo = x.lo * unit, top = z - 1.0;
  const fpint_dd bottom = fpint_two_sum(z, 1.0);
  const double inverse = 1.0 / bottom.hi, q = top * inverse;
  const double q_lo = fma(-q, bottom.lo + z_lo, fma(-q, bottom.hi, top) + z_lo) * inverse;
  const fpint_dd lead = fpint_fast_two_sum(k * FPINT_E_LN_2_HI, q + q);
  const double rest = fma(k, FPINT_E_LN_2_LO, fpint_e_beyond_twice(q, q_lo));
  const fpint_dd centre = fpint_fast_two_sum(lead.hi, lead.lo + rest);
  const int valid = fpint_e_is_positive(x) & (x.hi < fpint_two_to(1000));
  return fpint_e_only_if(centre.hi, centre.lo, fma(x.radius * unit, 1.5, fpint_two_to(-57)), valid);
}

/* log((1 + q)/(1 - q)) for |q| up to 0.17, with a relative error of its own under u/4. */
FPINT_INLINE fpint_enclosure fpint_e_twice_atanh(fpint_enclosure q) {
  const fpint_dd centre = fpint_fast_two_sum(q.hi + q.hi, fpint_e_beyond_twice(q.hi, q.lo));
  const double radius = fma(q.radius, 2.1, fma(fabs(centre.hi), fpint_two_to(-55), FPINT_E_TINY));
  return fpint_e_only_if(centre.hi, centre.lo, radius, fabs(q.hi) + q.radius < 0.17);
}

/* exp(r) - 1 for |r| up to 0.35, by the series to r^15. The first two terms are exact. The others
   make at most 0.008, and six roundings reach that: 0.05 u. */
FPINT_INLINE fpint_dd fpint_e_less_one(fpint_dd r) {
  const fpint_dd square = fpint_two_prod(r.hi, r.hi);
  const double z = square.hi;
  const double high_even = fma(fma(1 / 87178291200.0, z, 1 / 479001600.0), z, 1 / 3628800.0);
  const double even = fma(fma(fma(high_even, z, 1 / 40320.0), z, 1 / 720.0), z, 1 / 24.0);
  const double high_odd = fma(fma(1 / 1307674368000.0, z, 1 / 6227020800.0), z, 1 / 39916800.0);
  const double odd = fma(fma(fma(high_odd, z, 1 / 362880.0), z, 1 / 5040.0), z, 1 / 120.0);
  const double series = fma(fma(odd, r.hi, even), r.hi, 1 / 6.0);
  const fpint_dd lead = fpint_fast_two_sum(r.hi, 0.5 * z);
  const double small_terms = fma(0.5, square.lo, lead.lo) + fma(r.lo, lead.hi, r.lo);
  return fpint_fast_two_sum(lead.hi, fma(r.hi * z, series, small_terms));
}

/* 2^k exp(r), where r = x - k log 2. Its own relative error is under u/8. */
FPINT_INLINE fpint_enclosure fpint_e_exp(fpint_enclosure x) {
  const double rounded = fma(x.hi, 1.4426950408889634, FPINT_ROUNDER), k = rounded - FPINT_ROUNDER;
  const double unit = fpint_from_bits((fpint_to_bits(rounded) + 1023) << 52);
  const fpint_dd r = fpint_two_sum(fma(-k, FPINT_E_LN_2_HI, x.hi), fma(-k, FPINT_E_LN_2_LO, x.lo));
  const fpint_dd near_one = fpint_dd_add_d(fpint_e_less_one(r), 1.0);
  const double hi = near_one.hi * unit, share = fma(x.radius, FPINT_E_SLACK, fpint_two_to(-56));
  const int valid = (fabs(x.hi) < 600.0) & (x.radius < FPINT_E_SHARP);
  return fpint_e_only_if(hi, near_one.lo * unit, fma(hi, share, FPINT_E_TINY), valid);
}

/* exp(x) - 1 for |x| up to 0.34, with a relative error of its own under u/4. */
FPINT_INLINE fpint_enclosure fpint_e_expm1(fpint_enclosure x) {
  const fpint_dd centre = fpint_e_less_one(fpint_dd_new(x.hi, x.lo));
  const double radius = fma(x.radius, 1.5, fma(fabs(centre.hi), fpint_two_to(-55), FPINT_E_TINY));
  return fpint_e_only_if(centre.hi, centre.lo, radius, fabs(x.hi) + x.radius < 0.34);
}
