/* The integrand, at given parameters, as a gain times a product of powers of x - root. The real
   part of a root is a double-double, so the product never cancels. Each root comes with a
   keep_out, the distance inside which its own error could matter. */
#include "formula.h"

/* A real root, or with im > 0 a conjugate pair. The power of a pole is negative. */
typedef struct FPINT_MAY_ALIAS {
  double hi, lo, im;
  int power;
} fpint_root;

enum { FPINT_IS_UNDEFINED, FPINT_IS_ZERO, FPINT_IS_FACTORED, FPINT_IS_UNFACTORED };

typedef struct FPINT_MAY_ALIAS {
  double gain;
  double grain; /* a panel at x that is longer than grain |x| stays clear of every keep_out */
  double size;  /* no root is larger */
  int state, degree, poles, count;
  fpint_root roots[FPINT_ROOM]; /* the poles first */
} fpint_product;

/* An error in a root is harmless at this many times its size: it then costs 4 eps. */
#define FPINT_MARGIN 1125899906842624.0

FPINT_INLINE void fpint_accept(fpint_product *f, fpint_dd re, double im, int power,
                               double keep_out) {
  const fpint_root root = {re.hi, re.lo, im, power};
  const double size = fabs(re.hi) + im;
  keep_out *= power < 0 ? -power : power;
  if (!isfinite(size + keep_out))
    f->state = FPINT_IS_UNFACTORED;
  else if (keep_out > im && 4 * keep_out > f->grain * size)
    f->grain = 4 * keep_out / size;
  f->size = fpint_most(size, f->size);
  f->roots[f->count++] = root;
  f->poles += power < 0;
}

FPINT_OUTLINE void fpint_push_real(fpint_product *f, fpint_wide at, int power) {
  fpint_accept(f, fpint_w_dd(at), 0, power, FPINT_MARGIN * fpint_w_radius(at));
}

/* The roots of c[0] + c[1] x + c[2] x^2, from a discriminant that is exact if it can be. */
FPINT_OUTLINE void fpint_push_quadratic(fpint_product *f, const fpint_wide *c, int power) {
  const fpint_wide half = fpint_w_shifted(c[1], -1);
  const fpint_wide discriminant = fpint_w_sub(fpint_w_mul(half, half), fpint_w_mul(c[0], c[2]));
  if (discriminant.hi > 0 && !fpint_w_vanishes(discriminant)) {
    const fpint_wide root = fpint_w_neg_if(fpint_w_sqrt(discriminant), half.hi < 0);
    const fpint_wide large = fpint_w_neg(fpint_w_add(half, root));
    fpint_push_real(f, fpint_w_div(large, c[2]), power);
    fpint_push_real(f, fpint_w_div(c[0], large), power);
    return;
  }
  const fpint_wide centre = fpint_w_div(fpint_w_neg(half), c[2]);
  const fpint_wide square = fpint_w_div(fpint_w_neg(discriminant), fpint_w_mul(c[2], c[2]));
  const int is_double = fpint_w_vanishes(square);
  const double doubt = (is_double ? 5 : 1) * fpint_w_radius(square);
  if (!fpint_w_is_zero(square) && fpint_w_log2(square) < -900) f->state = FPINT_IS_UNFACTORED;
  fpint_accept(f, fpint_w_dd(centre), is_double ? 0 : sqrt(fpint_w_value(square)),
               is_double ? 2 * power : power,
               FPINT_MARGIN * fpint_w_radius(centre) + sqrt(FPINT_MARGIN * doubt));
}
