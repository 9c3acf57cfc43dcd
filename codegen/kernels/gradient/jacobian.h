/* Bins and their derivatives by the routines above: one Gauss panel for each, or beside a pole the
   closed form. What neither proves goes to the quadrature. */

FPINT_WITH_FMA(int, fpint_jacobian_prepare, fpint_jacobian_bind_job, (const double *params, double *state),
               (params, state))

/* Runs a job on a vector of bins, with a row of out for each result, and NaN in the first where it
   fails. 1 if it never does. */
#define FPINT_JACOBIAN_LANES(name, job)                                                           \
  FPINT_INLINE int name##_body(const double *FPINT_RESTRICT state, const double *FPINT_RESTRICT edges, \
                               double *FPINT_RESTRICT out) {                                      \
    uint64_t flaws[FPINT_VECTOR], any = 0;                                                        \
    for (size_t i = 0; i < FPINT_VECTOR; i++) {                                                   \
      double found[FPINT_PARAMS + 1];                                                             \
      flaws[i] = job(state, edges[i], edges[i + 1], found) ? 0 : UINT64_MAX;                      \
      out[i] = fpint_from_bits(fpint_to_bits(found[0]) | flaws[i]);                               \
      FPINT_EACH_PARAMETER(FPINT_KEEP_LANE)                                                       \
    }                                                                                             \
    for (size_t i = 0; i < FPINT_VECTOR; i++) any |= flaws[i];                                    \
    return any == 0;                                                                              \
  }                                                                                               \
  FPINT_WITH_VECTORS(name, name##_body, (const double *state, const double *edges, double *out),  \
                     (state, edges, out))
#define FPINT_KEEP_LANE(k) out[FPINT_VECTOR * (k + 1) + i] = found[k + 1];

FPINT_JACOBIAN_LANES(fpint_jacobian_panels, fpint_jacobian_panel_job)
FPINT_JACOBIAN_LANES(fpint_jacobian_closed, fpint_jacobian_closed_job)

FPINT_OUTLINE int fpint_bins_gradient(size_t n, const double *edges, const double *params, double *out,
                                      double *jacobian) {
  double state[FPINT_JACOBIAN_SLOTS], padded[FPINT_VECTOR + 1];
  double found[FPINT_VECTOR * (FPINT_PARAMS + 1)], closed[FPINT_VECTOR * (FPINT_PARAMS + 1)];
  int proved = 1;
  if (!fpint_jacobian_prepare(params, state)) return fpint_bins_gradient_by_quadrature(n, edges, params, out, jacobian);
  for (size_t start = 0; start < n; start += FPINT_VECTOR) {
    const size_t count = n - start < FPINT_VECTOR ? n - start : (size_t)FPINT_VECTOR;
    const double *x = edges + start;
    if (count < FPINT_VECTOR) { /* the last bin is repeated, to and fro */
      for (size_t i = 0; i <= FPINT_VECTOR; i++) padded[i] = x[i <= count ? i : count - (i - count) % 2];
      x = padded;
    }
    if (!fpint_jacobian_panels(state, x, found)) fpint_jacobian_closed(state, x, closed);
    for (size_t i = 0; i < count; i++) {
      const double *lanes = found[i] == found[i] ? found : closed;
      out[start + i] = lanes[i], proved &= lanes[i] == lanes[i];
      for (size_t k = 0; k < FPINT_PARAMS; k++)
        jacobian[FPINT_PARAMS * (start + i) + k] = 0.0 + lanes[FPINT_VECTOR * (k + 1) + i];
    }
  }
  return proved ? FPINT_OK : fpint_finish_bins_gradient(n, edges, params, out, jacobian);
}
