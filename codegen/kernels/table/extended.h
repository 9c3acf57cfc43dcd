/* Double-doubles with an exponent of their own, and their powers, logarithms and exponentials:
   a power of a distance may leave the range of a double while the integral does not. The
   functions are good to about 2^-64. */
#include "total.h"

typedef struct {
  fpint_dd mantissa;
  int32_t exponent;
} fpint_extended;

#define FPINT_LN_2 fpint_dd_new(FPINT_LN_2_HI, FPINT_LN_2_LO)
#define FPINT_THIRD fpint_dd_new(1.0 / 3.0, 1.850371707708594e-17)
#define FPINT_FIFTH fpint_dd_new(0.2, -1.1102230246251566e-17)

FPINT_OUTLINE fpint_dd fpint_dd_scaled_far(fpint_dd x, int32_t n) {
  double third, rest;
  n = n < -3000 ? -3000 : n > 3000 ? 3000 : n;
  third = fpint_two_to(n / 3), rest = fpint_two_to(n - n / 3 * 2);
  return fpint_dd_new(x.hi * third * third * rest, x.lo * third * third * rest);
}

/* x * 2^n, for any n. */
FPINT_INLINE fpint_dd fpint_dd_scaled(fpint_dd x, int32_t n) {
  if (FPINT_UNLIKELY(n < -1022 || n > 1023)) return fpint_dd_scaled_far(x, n);
  return fpint_dd_new(x.hi * fpint_two_to(n), x.lo * fpint_two_to(n));
}

FPINT_INLINE fpint_extended fpint_extended_of(fpint_dd mantissa, int32_t exponent) {
  fpint_extended x;
  x.mantissa = mantissa, x.exponent = exponent;
  return x;
}

/* A positive, finite x, with its mantissa between sqrt(1/2) and sqrt(2). */
FPINT_INLINE fpint_extended fpint_extended_new(fpint_dd x) {
  int32_t lift = x.hi < DBL_MIN ? 64 : 0, exponent;
  uint64_t bits = fpint_to_bits(lift ? x.hi * fpint_two_to(64) : x.hi);
  exponent = (int32_t)((bits + 0x95f619980c433u) >> 52) - 1023 - lift;
  return fpint_extended_of(fpint_dd_scaled(x, -exponent), exponent);
}

/* x^n, for n > 0. */
FPINT_INLINE fpint_extended fpint_extended_powi(fpint_extended x, uint32_t n) {
  fpint_extended power = x;
  for (uint32_t bit = fpint_top_bit(n) >> 1; bit; bit >>= 1) {
    power = fpint_extended_of(fpint_dd_mul(power.mantissa, power.mantissa), 2 * power.exponent);
    if (n & bit)
      power =
          fpint_extended_of(fpint_dd_mul(power.mantissa, x.mantissa), power.exponent + x.exponent);
    if (bit & 0x80808080u) {
      fpint_extended fresh = fpint_extended_new(power.mantissa);
      power = fpint_extended_of(fresh.mantissa, power.exponent + fresh.exponent);
    }
  }
  return power;
}

/* log((1 + t) / (1 - t)) for |t| < 0.18, as twice the series of atanh. */
FPINT_INLINE fpint_dd fpint_log_ratio_body(fpint_dd t) {
  fpint_dd z = fpint_dd_mul(t, t), sum;
  double rest = 0.0;
  FPINT_UNROLLED for (int odd = 25; odd >= 7; odd -= 2) rest = fma(rest, z.hi, 1.0 / odd);
  sum = fpint_dd_add(fpint_dd_mul(z, fpint_dd_add_d(FPINT_FIFTH, z.hi * rest)), FPINT_THIRD);
  return fpint_dd_scaled(fpint_dd_mul(t, fpint_dd_add_d(fpint_dd_mul(z, sum), 1.0)), 1);
}

FPINT_WITH_FMA(fpint_dd, fpint_log_ratio, fpint_log_ratio_body, (fpint_dd t), (t))

/* The logarithm of a number fresh from fpint_extended_new. */
FPINT_INLINE fpint_dd fpint_extended_log(fpint_extended x) {
  fpint_dd t = fpint_dd_div(fpint_dd_sub_d(x.mantissa, 1.0), fpint_dd_add_d(x.mantissa, 1.0));
  return fpint_dd_add(fpint_dd_mul_d(FPINT_LN_2, x.exponent), fpint_log_ratio(t));
}

/* e^x, and e^r - 1 for the r that is left of x after whole binades. */
FPINT_INLINE fpint_extended fpint_extended_exp_body(fpint_dd x, fpint_dd *less_one) {
  /* 16!/3! down to 5!/3! */
  const double factorials[] = {3487131648000.0, 217945728000.0, 14529715200.0, 1037836800.0,
                               79833600.0,      6652800.0,      604800.0,      60480.0,
                               6720.0,          840.0,          120.0,         20.0};
  double binades = (x.hi * 1.4426950408889634 + FPINT_ROUNDER) - FPINT_ROUNDER, rest = 0.0;
  fpint_dd r = fpint_dd_sub(x, fpint_dd_mul_d(FPINT_LN_2, binades)), sum;
  FPINT_UNROLLED for (int n = 0; n < 12; n++) rest = fma(rest, r.hi, 1.0 / factorials[n]);
  sum = fpint_dd_mul(r, fpint_dd_add_d(fpint_dd_mul_d(r, rest), 0.25));
  sum = fpint_dd_mul(fpint_dd_add_d(sum, 1.0), FPINT_THIRD);
  sum = fpint_dd_mul_d(fpint_dd_add_d(fpint_dd_mul(r, sum), 1.0), 0.5);
  *less_one = fpint_dd_mul(r, fpint_dd_add_d(fpint_dd_mul(r, sum), 1.0));
  return fpint_extended_of(fpint_dd_add_d(*less_one, 1.0), (int32_t)binades);
}

FPINT_WITH_FMA(fpint_extended, fpint_extended_exp, fpint_extended_exp_body,
               (fpint_dd x, fpint_dd *less_one), (x, less_one))
