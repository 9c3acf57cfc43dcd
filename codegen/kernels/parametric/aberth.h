/* The roots of a factor of degree three or more: found in doubles, then given a second double by
   one Newton step on a compensated value, which also tells how good they are. */
#include "../complex.h"
#include "roots.h"

/* Spells out the loop for a cubic. */
#if defined(__GNUC__)
#define FPINT_THRICE _Pragma("GCC unroll 3")
#else
#define FPINT_THRICE
#endif

/* x y + z */
FPINT_INLINE fpint_complex fpint_times_plus(fpint_complex x, fpint_complex y, fpint_complex z) {
  return fpint_at(fma(x.re, y.re, fma(-x.im, y.im, z.re)), fma(x.re, y.im, fma(x.im, y.re, z.im)));
}

FPINT_INLINE fpint_complex fpint_over(fpint_complex x, fpint_complex y) {
  const fpint_complex product = fpint_times(x, fpint_at(y.re, -y.im));
  const double scale = 1 / (y.re * y.re + y.im * y.im);
  return fpint_at(product.re * scale, product.im * scale);
}

/* Between 1 and 1.42 times the modulus. */
FPINT_INLINE double fpint_size(fpint_complex x) { return fabs(x.re) + fabs(x.im); }

FPINT_INLINE fpint_root fpint_root_guess(double re, double im) {
  fpint_root root = {re, 0, im, 0};
  return root;
}

/* Halley's iteration from Kahan's start, and one deflation. */
FPINT_INLINE int fpint_cubic(const fpint_wide *coefficients, fpint_root *z) {
  const double scale = 1 / coefficients[3].hi, d = coefficients[0].hi * scale;
  const double c = coefficients[1].hi * scale, b = coefficients[2].hi * scale;

  /* Start beyond the root that lies on the far side of the point of inflection. */
  double x = b * (-1.0 / 3);
  const double value = fma(fma(x + b, x, c), x, d), slope = fma(b, x, c);
  double radius = fpint_from_bits(fpint_to_bits(fabs(value)) / 3 + ((uint64_t)682 << 52));
  if (slope < 0) radius = 1.33 * (radius + sqrt(-slope));
  x -= copysign(radius, value);
  for (int i = 0; i < 60; i++) {
    const double p = fma(x + b, x * x, fma(c, x, d)), dp = fma(3 * x, x, fma(2 * b, x, c));
    const double step = p * dp / fma(dp, dp, -p * fma(3, x, b));
    x -= step;
    if (!(fabs(step) > fpint_two_to(-17) * fabs(x))) break;
  }

  /* What is left is t^2 + 2 half t + product; divide from whichever end is stable. */
  const int is_large = fabs(x * x * x) > fabs(d);
  const double half = is_large ? 0.5 * (-d / x - c) / x : 0.5 * (x + b);
  const double product = is_large ? -d / x : fma(x + b, x, c);
  const double discriminant = fma(half, half, -product), root = sqrt(fabs(discriminant));
  z[0] = fpint_root_guess(x, 0);
  if (discriminant < 0) {
    z[1] = fpint_root_guess(-half, root), z[2] = fpint_root_guess(-half, -root);
  } else {
    const double large = -(half + copysign(root, half));
    z[1] = fpint_root_guess(large, 0), z[2] = fpint_root_guess(product / large, 0);
  }
  return isfinite(x + root);
}

/* Aberth's iteration from the radii of the Newton polygon, until each value is lost in its
   rounding. `power` marks the roots that are done. */
FPINT_OUTLINE int fpint_aberth(const fpint_wide *c, int n, fpint_root *z) {
  fpint_complex direction = {0.8, 0.6};
  for (int corner = 0; corner < n;) {
    int next = n;
    double least = (fpint_w_log2(c[corner]) - fpint_w_log2(c[n])) / (n - corner);
    for (int k = corner + 1; k < n; k++) {
      const double slope = (fpint_w_log2(c[corner]) - fpint_w_log2(c[k])) / (k - corner);
      if (slope < least) least = slope, next = k;
    }
    if (least > fpint_rough_log2(fpint_grading.reach)) return 0;
    const double radius = fpint_w_value(fpint_w_exp2(least));
    for (; corner < next; corner++) { /* each a golden angle from the last */
      z[corner] = fpint_root_guess(radius * direction.re, radius * direction.im);
      direction = fpint_times(direction, fpint_at(-0.7373688780783197, 0.6754902942615238));
    }
  }
  for (int sweep = 0; sweep < 60; sweep++) {
    int settled = 1;
    for (int i = 0; i < n; i++) {
      if (z[i].power) continue;
      const fpint_complex x = {z[i].hi, z[i].im};
      const double modulus = sqrt(x.re * x.re + x.im * x.im);
      fpint_complex value = {0, 0}, slope = {0, 0}, pull = {0, 0};
      double bound = 0;
      for (int k = n; k >= 0; k--) {
        const fpint_complex s = fpint_times(slope, x), v = fpint_times(value, x);
        slope = fpint_at(s.re + value.re, s.im + value.im), value = fpint_at(v.re + c[k].hi, v.im);
        bound = bound * modulus + fabs(c[k].hi);
      }
      for (int j = 0; j < n; j++) {
        if (j == i) continue;
        const fpint_complex term =
            fpint_over(fpint_at(1, 0), fpint_at(x.re - z[j].hi, x.im - z[j].im));
        pull = fpint_at(pull.re + term.re, pull.im + term.im);
      }
      const fpint_complex bend = fpint_times(value, pull);
      const fpint_complex step =
          fpint_over(value, fpint_at(slope.re - bend.re, slope.im - bend.im));
      z[i] = fpint_root_guess(x.re - step.re, x.im - step.im);
      z[i].power = fpint_size(value) <= fpint_two_to(-50) * n * bound;
      settled &= z[i].power;
    }
    if (settled) return 1;
  }
  return 0;
}

/* Takes in a root after one Newton step. Its error is estimated on the large side: the next term
   of the step, the rounding of the slope, and the uncertainty of the value. */
FPINT_INLINE void fpint_polish(fpint_product *f, const fpint_wide *c, int n, fpint_root guess,
                               int is_pair, int power) {
  const fpint_complex x = {guess.hi, is_pair ? guess.im : 0};
  const double gap = guess.lo, modulus = is_pair ? sqrt(fma(x.re, x.re, x.im * x.im)) : fabs(x.re);
  fpint_complex value = {c[n].hi, 0}, lost = {c[n].lo, 0}, slope = {0, 0}, inverse, step;
  double bound = fabs(c[n].hi), slope_bound = 0, noise = c[n].rad;
  FPINT_THRICE for (int k = n - 1; k >= 0; k--) {
    const int is_complex = is_pair && k < n - 1; /* whether the partial sums are, so far */
    fpint_dd re = fpint_two_prod(value.re, x.re), im = fpint_two_prod(value.re, x.im);
    slope = is_complex ? fpint_times_plus(slope, x, value)
                       : fpint_at(fma(slope.re, x.re, value.re), 0);
    if (is_complex) {
      const fpint_dd ii = fpint_two_prod(value.im, -x.im), ir = fpint_two_prod(value.im, x.re);
      const fpint_dd real = fpint_two_sum(re.hi, ii.hi), imaginary = fpint_two_sum(im.hi, ir.hi);
      re = fpint_dd_new(real.hi, (re.lo + ii.lo) + real.lo);
      im = fpint_dd_new(imaginary.hi, (im.lo + ir.lo) + imaginary.lo);
    }
    const fpint_dd sum = fpint_two_sum(re.hi, c[k].hi);
    const fpint_complex fresh = {(re.lo + c[k].lo) + sum.lo, im.lo};
    lost = is_complex ? fpint_times_plus(lost, x, fresh)
                      : fpint_at(fma(lost.re, x.re, fresh.re), fma(lost.re, x.im, fresh.im));
    value = fpint_at(sum.hi, im.hi);
    slope_bound = fma(slope_bound, modulus, bound);
    bound = fma(bound, modulus, fabs(c[k].hi));
    noise = fma(noise, modulus, c[k].rad);
  }
  value = fpint_at(value.re + lost.re, value.im + lost.im);
  inverse = is_pair ? fpint_over(fpint_at(1, 0), slope) : fpint_at(1 / slope.re, 0);
  step = is_pair ? fpint_times(value, inverse) : fpint_at(value.re * inverse.re, 0);
  const double size = fpint_size(step), per_slope = fpint_size(inverse);
  const double doubt = fma(n * fpint_two_to(-51) * slope_bound, size,
                           fma(n * fpint_two_to(-102), bound, noise));
  const double error = fma(doubt, per_slope, n / gap * size * size);
  /* Two guesses that are drawn to one root would pass every other test, as would an overflow. */
  const int apart = 1024.0 * n * size < gap && per_slope > 1e-150;
  fpint_accept(f, fpint_two_sum(x.re, -step.re), x.im - step.im, power,
               apart ? FPINT_MARGIN * error : FPINT_INF);
}

/* Takes in the n roots that the guesses stand for, and says whether they were all there. */
FPINT_INLINE int fpint_take_in(fpint_product *f, const fpint_wide *c, int n, fpint_root *z,
                               int power) {
  int found = 0;
  /* The least distance to another root waits in `lo`, which is not yet in use. */
  FPINT_THRICE for (int i = 0; i < n; i++) {
    if (FPINT_UNLIKELY(z[i].im != 0 && fabs(z[i].im) <= fpint_two_to(-30) * fabs(z[i].hi)))
      z[i].im = 0;
    z[i].lo = FPINT_INF;
    FPINT_THRICE for (int j = 0; j < i; j++) {
      const double gap = fpint_size(fpint_at(z[i].hi - z[j].hi, z[i].im - z[j].im));
      z[i].lo = fpint_least(gap, z[i].lo), z[j].lo = fpint_least(gap, z[j].lo);
    }
  }
  for (int i = 0; i < n; i++) {
    if (z[i].im > 0) fpint_polish(f, c, n, z[i], 1, power), found += 2;
    else if (z[i].im == 0) fpint_polish(f, c, n, z[i], 0, power), found += 1;
  }
  return found == n;
}

FPINT_INLINE int fpint_solve_body(fpint_product *f, const fpint_wide *c, int n, int power) {
  fpint_root three[3], *z = f->roots + f->count;
  if (n == 3) return fpint_cubic(c, three) && fpint_take_in(f, c, 3, three, power);
  return fpint_aberth(c, n, z) && fpint_take_in(f, c, n, z, power);
}
FPINT_WITH_FMA(int, fpint_solve, fpint_solve_body,
               (fpint_product * f, const fpint_wide *c, int n, int power), (f, c, n, power))

/* Adds the n roots of c, whose first and last coefficients do not vanish, or gives up. */
FPINT_INLINE void fpint_push_all(fpint_product *f, fpint_wide *c, int n, int power) {
  const double unit = c[n].exp;
  int in_range = 1;
  for (int i = 0; i < n; i++) {
    const double k = c[i].exp - unit;
    if (FPINT_LIKELY(k == 0)) continue;
    in_range &= fpint_w_is_zero(c[i]) || fabs(fpint_w_log2(c[i]) - unit) < 240;
    c[i] = fpint_w(fpint_scaled(c[i].hi, k), fpint_scaled(c[i].lo, k), fpint_scaled(c[i].rad, k),
                   unit);
  }
  if (!(in_range && fpint_solve(f, c, n, power))) f->state = FPINT_IS_UNFACTORED;
}
