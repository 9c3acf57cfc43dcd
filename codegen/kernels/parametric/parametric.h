/* A rational integrand with parameters: by panels if it can be, else by expansions. */
#include "grid.h"
#include "expansions.h"

FPINT_OUTLINE fpint_answer fpint_product_estimate(const fpint_product *f, const double *params,
                                                  double a, double b, int pv) {
  const double lo = fpint_least(a, b), hi = fpint_most(a, b);
  fpint_answer answer;
  if (fpint_trivial(a, b, fpint_domain, f->state == FPINT_IS_UNDEFINED, &answer)) return answer;
  if (f->state == FPINT_IS_ZERO) return fpint_answered(0, 0, FPINT_OK);
  if (f->state != FPINT_IS_FACTORED || !fpint_by_panels(f, lo, hi, pv, &answer))
    answer = fpint_by_expansions(params, lo, hi, pv);
  return fpint_answered(answer.value * copysign(1, b - a), answer.error, answer.status);
}

FPINT_OUTLINE void fpint_product_batch(const fpint_product *f, const double *params, size_t n,
                                       const double *a, const double *b, double *out) {
  fpint_grid grid;
  if (f->state != FPINT_IS_FACTORED || !fpint_grid_for(&grid, f, n, a, b)) {
    for (size_t i = 0; i < n; i++) out[i] = fpint_product_estimate(f, params, a[i], b[i], 0).value;
    return;
  }
  /* Backwards, so that the block that overlaps another is overwritten where it does. */
  for (size_t end = n; end > 0;) {
    const size_t first = (end - 1) / FPINT_BLOCK * FPINT_BLOCK, start = end - FPINT_BLOCK;
    if (fpint_on_grid(&grid, f, a + start, b + start, out + start))
      for (size_t i = first; i < end; i++)
        if (isnan(out[i])) out[i] = fpint_product_estimate(f, params, a[i], b[i], 0).value;
    end = first;
  }
}
