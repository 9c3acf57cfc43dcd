/* The entry points of the table form. It has no parameters. */
#include "summation.h"

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  (void)params;
#if FPINT_X86
  if (FPINT_LIKELY(fpint_path >= FPINT_PATH_AVX2)) return fpint_value_sse(a, b);
#endif
  return fpint_value_portable(a, b);
}

FPINT_OUTLINE int fpint_estimate(double a, double b, int principal, double *value, double *error) {
  fpint_summation total;
  int status;
  *value = FPINT_NAN, *error = FPINT_INF;
  if (a != a || b != b) return FPINT_NAN_INPUT;
  if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_OUTSIDE_DOMAIN;
  total =
      fpint_summation_between(a, b, fpint_locate(a, fpint_cell(a)), fpint_locate(b, fpint_cell(b)));
  status = fpint_summation_status(total.flags, principal);
  *value = total.flags ? fpint_summation_value(total, a, b, principal) : fpint_value(a, b, NULL);
  /* The contract, and what underflow can lose. */
  if (status == FPINT_OK) *error = a == b ? 0.0 : 4.0 * DBL_EPSILON * total.size + 1e-306;
  return status;
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  double value = fpint_value(a, b, params), error;
  if (!(fabs(value) <= DBL_MAX)) fpint_estimate(a, b, 1, &value, &error);
  return value;
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value,
                               double *error) {
  (void)params;
  return fpint_estimate(a, b, 0, value, error);
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  size_t i = 0;
#if FPINT_X86
  /* Without FMA instructions there is nothing to gain from a block. */
  if (fpint_path >= FPINT_PATH_AVX2) i = fpint_blocks_avx2(n, a, b, out);
#else
  i = fpint_blocks_portable(n, a, b, out);
#endif
  for (; i < n; i++) out[i] = fpint_value(a[i], b[i], params);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  if (n > 0) fpint_batch(n, edges, edges + 1, params, out);
}
