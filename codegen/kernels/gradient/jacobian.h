/* Bins and their derivatives by the routines above: one Gauss panel for each, or beside a pole the
   closed form, or else several panels. What those do not prove goes to the quadrature. */

/* For the integral and for each derivative: its value, a bound on its error, and the integral of its
   modulus. And the most cuts for one bin. */
enum { FPINT_FOUND = 3 * FPINT_PARAMS + 3, FPINT_MOST_CUTS = 24 };

FPINT_WITH_FMA(int, fpint_jacobian_prepare, fpint_jacobian_bind_job, (const double *params, double *state),
               (params, state))

/* Runs a job on a vector of bins, with a row of out for each number, and NaN in the first where it
   fails. */
#define FPINT_JACOBIAN_LANES(name, job)                                                                \
  FPINT_INLINE int name##_body(const double *FPINT_RESTRICT state, const double *FPINT_RESTRICT edges, \
                               double *FPINT_RESTRICT out) {                                           \
    for (size_t i = 0; i < FPINT_VECTOR; i++) {                                                        \
      double found[FPINT_FOUND];                                                                       \
      const uint64_t flaw = job(state, edges[i], edges[i + 1], found) ? 0 : UINT64_MAX;                \
      found[0] = fpint_from_bits(fpint_to_bits(found[0]) | flaw);                                      \
      FPINT_EACH_FOUND(FPINT_KEEP_LANE)                                                                \
    }                                                                                                  \
    return 1;                                                                                          \
  }                                                                                                    \
  FPINT_WITH_VECTORS(name, name##_body, (const double *state, const double *edges, double *out),       \
                     (state, edges, out))
#define FPINT_KEEP_LANE(k) out[FPINT_VECTOR * k + i] = found[k];

FPINT_JACOBIAN_LANES(fpint_jacobian_panels, fpint_jacobian_panel_job)
FPINT_JACOBIAN_LANES(fpint_jacobian_closed, fpint_jacobian_closed_job)

/* For numbers that lie `stride` apart. The contract is 256 eps, and a panel only estimates its size. */
FPINT_INLINE int fpint_are_proved(const double *found, size_t stride) {
  int proved = found[0] == found[0];
  for (size_t k = 0; k < FPINT_FOUND; k += 3) {
    const double error = found[stride * (k + 1)], size = found[stride * (k + 2)];
    proved &= (error <= 230.0 * DBL_EPSILON * size) & (size < 1e300);
  }
  return proved;
}

/* The sums over equal parts of a range. A part that is too near a pole is cut again. */
FPINT_OUTLINE int fpint_jacobian_in_parts(const double *state, double a, double b, int *cuts, double *sums) {
  double edges[FPINT_VECTOR + 1], found[FPINT_VECTOR * FPINT_FOUND], part[FPINT_FOUND];
  if (--*cuts < 0) return 0;
  for (int i = 0; i <= FPINT_VECTOR; i++) edges[i] = i == FPINT_VECTOR ? b : a + (b - a) * (i / 8.0);
  fpint_jacobian_panels(state, edges, found);
  for (size_t k = 0; k < FPINT_FOUND; k++) sums[k] = 0.0;
  for (size_t i = 0; i < FPINT_VECTOR; i++) {
    for (size_t k = 0; k < FPINT_FOUND; k++) part[k] = found[FPINT_VECTOR * k + i];
    if (part[0] != part[0] && !fpint_jacobian_in_parts(state, edges[i], edges[i + 1], cuts, part)) return 0;
    for (size_t k = 0; k < FPINT_FOUND; k += 3) {
      sums[k] += part[k];
      sums[k + 1] += part[k + 1] + 0.5 * DBL_EPSILON * fabs(sums[k]);
      sums[k + 2] += part[k + 2];
    }
  }
  return 1;
}

FPINT_INLINE void fpint_store_bin(const double *found, size_t stride, double *out, double *row) {
  *out = found[0];
  for (size_t k = 0; k < FPINT_PARAMS; k++) row[k] = 0.0 + found[stride * (3 * k + 3)];
}

FPINT_OUTLINE int fpint_bins_gradient(size_t n, const double *edges, const double *params, double *out,
                                      double *jacobian) {
  double state[FPINT_JACOBIAN_SLOTS], padded[FPINT_VECTOR + 1], sums[FPINT_FOUND];
  double panels[FPINT_VECTOR * FPINT_FOUND], closed[FPINT_VECTOR * FPINT_FOUND];
  int proved = 1;
  if (!fpint_jacobian_prepare(params, state)) return fpint_bins_gradient_by_quadrature(n, edges, params, out, jacobian);
  for (size_t start = 0; start < n; start += FPINT_VECTOR) {
    const size_t count = n - start < FPINT_VECTOR ? n - start : (size_t)FPINT_VECTOR;
    const double *x = edges + start;
    int has_closed = 0;
    if (count < FPINT_VECTOR) { /* the last bin is repeated, to and fro */
      for (size_t i = 0; i <= FPINT_VECTOR; i++) padded[i] = x[i <= count ? i : count - (i - count) % 2];
      x = padded;
    }
    fpint_jacobian_panels(state, x, panels);
    for (size_t i = 0; i < count; i++) {
      double *value = out + start + i, *row = jacobian + FPINT_PARAMS * (start + i);
      int cuts = FPINT_MOST_CUTS;
      if (FPINT_LIKELY(fpint_are_proved(panels + i, FPINT_VECTOR))) {
        fpint_store_bin(panels + i, FPINT_VECTOR, value, row);
        continue;
      }
      if (!has_closed) has_closed = fpint_jacobian_closed(state, x, closed);
      if (fpint_are_proved(closed + i, FPINT_VECTOR))
        fpint_store_bin(closed + i, FPINT_VECTOR, value, row);
      else if (fpint_jacobian_in_parts(state, x[i], x[i + 1], &cuts, sums) && fpint_are_proved(sums, 1))
        fpint_store_bin(sums, 1, value, row);
      else
        *value = FPINT_NAN, proved = 0;
    }
  }
  return proved ? FPINT_OK : fpint_finish_bins_gradient(n, edges, params, out, jacobian);
}
