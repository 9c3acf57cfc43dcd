/* The built-in functions on double-double arguments of any size. Most values are only as accurate
   as libm's, but the argument counts in full, and so does the distance of a value from 1 or from
   its argument. Radii are estimates to first order. */
#include "../parametric/program.h"

static const fpint_wide fpint_half_pi = {1.5707963267948966, 6.123233995736766e-17, 2e-33, 0};
static const fpint_wide fpint_pi = {3.141592653589793, 1.2246467991473532e-16, 4e-33, 0};
#define FPINT_2_OVER_SQRT_PI 1.1283791670955126

/* A value from libm, a correction to it, and the error that comes from the argument. */
FPINT_OUTLINE fpint_wide fpint_rounded(double value, double correction, double rad) {
  return fpint_w_make(fpint_two_sum(value, correction), DBL_EPSILON * fabs(value) + rad, 0);
}

FPINT_OUTLINE fpint_wide fpint_one_plus(fpint_wide x) { return fpint_w_add(fpint_one, x); }
FPINT_OUTLINE fpint_wide fpint_one_minus(fpint_wide x) { return fpint_w_sub(fpint_one, x); }

/* x + c x^3. */
FPINT_OUTLINE fpint_wide fpint_with_cube(fpint_wide x, double c) {
  return fpint_w_add(x, fpint_w_mul(fpint_w_mul(fpint_w_mul(x, x), x), fpint_rounded(c, 0, 0)));
}

typedef struct {
  fpint_wide even, odd;
} fpint_pair;

/* For |x| < 1/2: cos and sin if `sign` is -1, cosh and sinh if it is 1. Only the terms from x^3 on
   are rounded to doubles. */
FPINT_OUTLINE fpint_pair fpint_series(fpint_wide x, double sign) {
  const fpint_wide square = fpint_w_neg_if(fpint_w_mul(x, x), sign < 0);
  const double z = fpint_w_value(square);
  double even = 1, odd = 1;
  for (int k = 16; k >= 4; k -= 2) {
    even = 1 + even * z / ((k + 1) * (k + 2));
    odd = 1 + odd * z / (k * (k + 1));
  }
  const fpint_wide rest = fpint_w_mul(square, fpint_rounded(even / 24, 0, 0));
  const fpint_pair pair = {
      fpint_one_plus(fpint_w_mul(square, fpint_w_add(fpint_w_exact(0.5), rest))),
      fpint_w_add(x, fpint_w_mul(fpint_w_mul(x, square), fpint_rounded(odd / 6, 0, 0)))};
  return pair;
}

FPINT_OUTLINE fpint_wide fpint_w_exp(fpint_wide x) {
  const double plain = fpint_w_value(x);
  if (isnan(plain)) return fpint_undefined;
  if (fabs(plain) < 0.5) {
    const fpint_pair pair = fpint_series(x, 1);
    return fpint_w_add(pair.even, pair.odd);
  }
  const double halvings = floor(fpint_most(fpint_least(plain, 1e300), -1e300) * 1.4426950408889634);
  if (fabs(plain) > 1e15) return fpint_w(1, 0, 0.125, halvings);
  const fpint_wide rest = fpint_w_sub(x, fpint_w_mul(fpint_ln2, fpint_w_exact(halvings)));
  const double value = exp(fpint_w_value(rest)), rad = fpint_least(fpint_w_radius(rest), 0.125);
  return fpint_w_shifted(fpint_rounded(value, value * fpint_w_dd(rest).lo, value * rad), halvings);
}

/* A cosine or a sine; near +-1, from the other one. */
FPINT_OUTLINE fpint_wide fpint_near_one(fpint_wide own, fpint_wide other, double rad) {
  if (!(fabs(fpint_w_value(own)) > 0.9 && rad < 0.125)) return own;
  const fpint_wide gap = fpint_w_div(fpint_w_mul(other, other), fpint_one_plus(fpint_w_abs(own)));
  return fpint_w_neg_if(fpint_one_minus(gap), own.hi < 0);
}

FPINT_OUTLINE fpint_pair fpint_cos_and_sin(fpint_wide x) {
  const fpint_dd v = fpint_w_dd(x);
  if (fabs(v.hi) < 0.5) return fpint_series(x, -1);
  const double c = cos(v.hi), s = sin(v.hi), cos_lo = cos(v.lo), sin_lo = sin(v.lo);
  const double rad = fpint_least(fpint_w_radius(x) + DBL_EPSILON * fabs(v.lo), 1);
  const fpint_wide even = fpint_rounded(c * cos_lo, -s * sin_lo, rad);
  const fpint_wide odd = fpint_rounded(s * cos_lo, c * sin_lo, rad);
  const fpint_pair pair = {fpint_near_one(even, odd, rad), fpint_near_one(odd, even, rad)};
  return pair;
}

FPINT_OUTLINE fpint_pair fpint_cosh_and_sinh(fpint_wide x) {
  if (fabs(fpint_w_value(x)) < 0.5) return fpint_series(x, 1);
  const fpint_wide up = fpint_w_shifted(fpint_w_exp(x), -1);
  const fpint_wide down = fpint_w_shifted(fpint_w_exp(fpint_w_neg(x)), -1);
  const fpint_pair pair = {fpint_w_add(up, down), fpint_w_sub(up, down)};
  return pair;
}

FPINT_INLINE fpint_wide fpint_odd_over_even(fpint_pair pair) {
  return fpint_w_div(pair.odd, pair.even);
}

FPINT_OUTLINE fpint_wide fpint_w_atan(fpint_wide x) {
  const int is_large = fabs(fpint_w_value(x)) > 1;
  const fpint_wide t = is_large ? fpint_w_div(fpint_one, x) : x;
  const fpint_dd v = fpint_w_dd(t);
  const fpint_wide angle =
      fabs(v.hi) < 1e-4 ? fpint_with_cube(t, 0.2 * v.hi * v.hi - 1.0 / 3)
                        : fpint_rounded(atan(v.hi), v.lo / (1 + v.hi * v.hi), fpint_w_radius(t));
  return is_large ? fpint_w_sub(fpint_w_neg_if(fpint_half_pi, x.hi < 0), angle) : angle;
}

/* x^y, which is real for a negative x only at integers. */
FPINT_OUTLINE fpint_wide fpint_w_pow(fpint_wide x, fpint_wide y) {
  const fpint_dd power = fpint_w_dd(y);
  if (fpint_w_is_zero(y) || x.hi == 0) return fpint_w_exact(pow(fpint_w_value(x), power.hi));
  if (x.hi < 0) {
    if (!(power.hi == floor(power.hi) && fabs(power.lo) <= fpint_w_radius(y)))
      return fpint_undefined;
    return fpint_w_neg_if(fpint_w_pow(fpint_w_neg(x), y), 0.5 * power.hi != floor(0.5 * power.hi));
  }
  /* exp(y log x) would multiply the rounding of the logarithm by its size, so that is kept for
     values near 1. Otherwise x = m 2^e, and only the exact e log 2 goes through it. */
  const fpint_wide exponent = fpint_w_mul(y, fpint_w_log(x));
  x = fpint_w_rescaled(x);
  const double most = pow(x.hi, power.hi);
  if (fabs(fpint_w_value(exponent)) < 0.5 || !isnormal(most)) return fpint_w_exp(exponent);
  const double slip = power.hi * (x.lo / x.hi) + power.lo * log(x.hi);
  const double rad = most * fpint_least(fabs(power.hi) * x.rad + fpint_w_radius(y), 0.125);
  return fpint_w_mul(fpint_rounded(most, most * slip, rad),
                     fpint_w_exp(fpint_w_mul(fpint_w_mul(y, fpint_ln2), fpint_w_exact(x.exp))));
}

FPINT_OUTLINE fpint_wide fpint_w_gamma(fpint_wide x) {
  const fpint_dd v = fpint_w_dd(x);
  if (v.hi < 0.5) {
    const fpint_wide sine = fpint_cos_and_sin(fpint_w_mul(fpint_pi, x)).odd;
    return fpint_w_div(fpint_pi, fpint_w_mul(sine, fpint_w_gamma(fpint_one_minus(x))));
  }
  if (v.hi > 170) { /* Stirling's series */
    const double z = 1 / (v.hi * v.hi);
    const double rest = 0.9189385332046728 + (1.0 / 12 - z * (1.0 / 360 - z / 1260)) / v.hi;
    const fpint_wide most = fpint_w_mul(fpint_w_sub(x, fpint_w_exact(0.5)), fpint_w_log(x));
    return fpint_w_exp(fpint_w_add(fpint_w_sub(most, x), fpint_rounded(rest, 0, 0)));
  }
  const double digamma = log(v.hi + 0.5) - 1 / v.hi, value = tgamma(v.hi);
  return fpint_rounded(value, value * digamma * v.lo,
                       value * (2 * DBL_EPSILON + fabs(digamma) * fpint_w_radius(x)));
}

FPINT_OUTLINE fpint_wide fpint_w_erfc(fpint_wide x) {
  const fpint_dd v = fpint_w_dd(x);
  if (v.hi > 25) { /* the asymptotic series, whose ninth term is below eps */
    double sum = 1;
    for (int k = 8; k > 0; k--) sum = 1 - sum * (k - 0.5) / (v.hi * v.hi);
    const fpint_wide bell = fpint_w_exp(fpint_w_neg(fpint_w_mul(x, x)));
    return fpint_w_div(fpint_w_mul(bell, fpint_rounded(0.5 * FPINT_2_OVER_SQRT_PI * sum, 0, 0)), x);
  }
  if (v.hi < -25) return fpint_w_exact(2);
  const double slope = FPINT_2_OVER_SQRT_PI * exp(-v.hi * v.hi);
  return fpint_rounded(erfc(v.hi), -slope * v.lo, slope * fpint_w_radius(x));
}

FPINT_OUTLINE fpint_wide fpint_w_apply(int func, fpint_wide x) {
  const double hi = fpint_w_value(x), lo = fpint_w_dd(x).lo;
  const int negative = x.hi < 0;
  const fpint_wide size = fpint_w_abs(x);
  fpint_wide t;
  switch (func) {
    case FPINT_SQRT: return fpint_w_sqrt(x);
    case FPINT_CBRT:
      return fpint_w_neg_if(fpint_w_pow(size, fpint_w_div(fpint_one, fpint_w_exact(3))), negative);
    case FPINT_EXP: return fpint_w_exp(x);
    case FPINT_LOG: return fpint_w_log(x);
    case FPINT_COS: return fpint_cos_and_sin(x).even;
    case FPINT_SIN: return fpint_cos_and_sin(x).odd;
    case FPINT_TAN: return fpint_odd_over_even(fpint_cos_and_sin(x));
    case FPINT_COSH: return fpint_cosh_and_sinh(x).even;
    case FPINT_SINH: return fpint_cosh_and_sinh(x).odd;
    case FPINT_TANH:
      if (fabs(hi) < 0.5) return fpint_odd_over_even(fpint_series(x, 1));
      t = fpint_w_div(fpint_one, fpint_one_plus(fpint_w_exp(fpint_w_shifted(size, 1))));
      return fpint_w_neg_if(fpint_one_minus(fpint_w_shifted(t, 1)), negative);
    case FPINT_ATAN: return fpint_w_atan(x);
    case FPINT_ASIN:
      t = fpint_w_sqrt(fpint_w_mul(fpint_one_minus(x), fpint_one_plus(x)));
      return fpint_w_shifted(fpint_w_atan(fpint_w_div(x, fpint_one_plus(t))), 1);
    case FPINT_ACOS:
      if (hi < -0.5) return fpint_w_sub(fpint_pi, fpint_w_apply(func, size));
      t = fpint_w_sqrt(fpint_w_div(fpint_one_minus(x), fpint_one_plus(x)));
      return fpint_w_shifted(fpint_w_atan(t), 1);
    case FPINT_ASINH:
      if (fabs(hi) < 1e-4) return fpint_with_cube(x, 0.075 * hi * hi - 1.0 / 6);
      t = fpint_w_sqrt(fpint_one_plus(fpint_w_mul(x, x)));
      return fpint_w_neg_if(fpint_w_log(fpint_w_add(size, t)), negative);
    case FPINT_ACOSH:
      t = fpint_w_sqrt(fpint_w_mul(fpint_w_sub(x, fpint_one), fpint_one_plus(x)));
      return fpint_w_log(fpint_w_add(x, t));
    case FPINT_ATANH:
      if (fabs(hi) < 1e-4) return fpint_with_cube(x, 0.2 * hi * hi + 1.0 / 3);
      return fpint_w_shifted(fpint_w_log(fpint_w_div(fpint_one_plus(x), fpint_one_minus(x))), -1);
    case FPINT_ABS: return size;
    case FPINT_SIGN: return fpint_w_exact(fpint_sign(x.hi));
    case FPINT_FLOOR:
      if (fabs(hi) > 1e300) return x;
      if (hi == 0 && negative) return fpint_w_neg(fpint_one);
      return fpint_w_make(fpint_two_sum(floor(hi), floor(hi) == hi ? floor(lo) : 0), 0, 0);
    case FPINT_ERF: {
      if (fabs(hi) < 1e-9) return fpint_w_mul(x, fpint_rounded(FPINT_2_OVER_SQRT_PI, 0, 0));
      if (fabs(hi) > 1) return fpint_w_neg_if(fpint_one_minus(fpint_w_erfc(size)), negative);
      const double slope = FPINT_2_OVER_SQRT_PI * exp(-hi * hi);
      return fpint_rounded(erf(hi), slope * lo, slope * fpint_w_radius(x));
    }
    case FPINT_ERFC: return fpint_w_erfc(x);
    default: return fpint_w_gamma(x);
  }
}
