/* Binding: each factor is expanded about 0 and split into its roots. Where some root is too
   uncertain, as are multiple roots of a cubic or higher factor, there is no product. */
#include "aberth.h"

FPINT_OUTLINE void fpint_factorise(const double *params, fpint_product *f) {
  fpint_wide c[FPINT_ROOM], gain = fpint_one;
  int is_zero = 0, undefined = 0;
  f->gain = f->size = 0, f->grain = fpint_two_to(-49);
  f->state = FPINT_IS_FACTORED, f->degree = f->poles = f->count = 0;
  for (int i = 0; i < FPINT_PARAMS; i++) undefined |= !isfinite(params[i]);
  for (int i = 0; i < FPINT_FACTORS && !undefined; i++) {
    const fpint_factor *factor = fpint_factors + i;
    fpint_expand(factor->ops, fpint_constants, params, fpint_zero, c);
    const int length = fpint_length(c, factor->length), power = factor->power;
    for (int k = 0; k < length; k++) undefined |= isnan(c[k].hi) != 0;
    undefined |= length == 0 && factor->divides;
    is_zero |= length == 0;
    if (undefined || is_zero || power == 0 || f->state != FPINT_IS_FACTORED) continue;

    const fpint_wide lead = c[length - 1];
    if (lead.hi != 1 || lead.lo != 0 || lead.rad != 0 || lead.exp != 0)
      gain = fpint_w_mul(gain, fpint_w_powi(lead, power));
    f->degree += power * (length - 1);
    const int order = fpint_order(c), rest = length - 1 - order;
    if (!fpint_all_zero(c, order))
      f->state = FPINT_IS_UNFACTORED;
    else if (order > 0)
      fpint_push_real(f, fpint_zero, power * order);
    if (rest == 1)
      fpint_push_real(f, fpint_w_div(fpint_w_neg(c[order]), lead), power);
    else if (FPINT_ROOM > 2 && rest == 2)
      fpint_push_quadratic(f, c + order, power);
    else if (FPINT_ROOM > 3 && rest > 2)
      fpint_push_all(f, c + order, rest, power);
  }
  f->gain = fpint_w_value(gain);
  const int sharp = isnormal(f->gain) && gain.rad <= DBL_EPSILON * fabs(gain.hi);
  if (undefined)
    f->state = FPINT_IS_UNDEFINED;
  else if (is_zero)
    f->state = FPINT_IS_ZERO;
  else if (!(sharp && f->grain < 0.125 && f->size < fpint_grading.reach))
    f->state = FPINT_IS_UNFACTORED;
}
