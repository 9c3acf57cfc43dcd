/* The entry points of the table form. It has no parameters. */
#include "summation.h"

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  (void)params;
#if FPINT_X86
  if (FPINT_LIKELY(fpint_path >= FPINT_PATH_AVX2)) return fpint_value_sse(a, b);
#endif
  return fpint_value_portable(a, b);
}

FPINT_INLINE fpint_summation fpint_total(double a, double b) {
  return fpint_summation_between(a, b, fpint_locate(a, fpint_cell(a)), fpint_locate(b, fpint_cell(b)));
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
