/* Derivatives from the same rows of the same tables. A term is c (G(u(b)) - G(u(a))), so its
   derivative in p is dc/dp times that difference, and c times the difference of g du/dp. That makes
   each a weighted sum of the differences of a few basis functions, which FPINT_RATES lists. Where it
   cancels too much, the fallback takes over. */
#include "entries.h"

/* With u = k (t - s) and t a function of y: g, g u, g du/dx, g k t, g k t log y, and G. */
enum { FPINT_HEIGHT, FPINT_MOMENT, FPINT_DENSITY, FPINT_BENT, FPINT_LOG_BENT, FPINT_MASS };

/* All but the last, at one limit. */
typedef struct {
  fpint_proved of[FPINT_MASS];
} fpint_bases;

/* An integral, f at its limits, and its derivatives in the parameters. */
typedef struct {
  fpint_proved value, ends[2], params[FPINT_PARAMETERS];
} fpint_sums;

#define FPINT_NOTHING fpint_proved_new(0.0, 0.0)

FPINT_INLINE fpint_proved fpint_times(fpint_proved x, fpint_enclosure y) {
  const double size = fabs(y.hi), slip = fma(size, DBL_EPSILON, y.radius);
  return fpint_proved_new(x.value * y.hi, fma(fabs(x.value), slip, fma(x.error, size + slip, DBL_MIN)));
}

/* Its rounding is counted by the sum that takes it. */
FPINT_INLINE fpint_proved fpint_less(fpint_proved x, fpint_proved y) {
  return fpint_proved_new(x.value - y.value, x.error + y.error);
}

/* g is the derivative of a row's polynomial, by quarters as that is. It meets fewer roundings than a
   mean does. */
FPINT_INLINE void fpint_height_quarters(const fpint_profile_row *row, double s, double *quarters) {
  static const double orders[12] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  const double z = s * s, w = z * z, *c = row->c;
  for (int i = 0; i < 4; i++)
    quarters[i] = row->place.scale *
                  fma(fma(orders[8 + i] * c[8 + i], w, orders[4 + i] * c[4 + i]), w, orders[i] * c[i]);
}

#define FPINT_JOINED_HEIGHT(q, s) fma(fma(fma((q)[3], s, (q)[2]), s, (q)[1]), s, (q)[0])

/* A piece that was dropped weighs less than 2^-1000, and is at least an ulp wide. */
FPINT_INLINE double fpint_height_error(const fpint_profile_row *row, fpint_enclosure u) {
  if (FPINT_UNLIKELY(row->place.scale == 0.0)) return row->bound.mean_error + fpint_two_to(-947) / fabs(u.hi);
  return fma(row->bound.bend, u.radius, row->bound.mean_error);
}

FPINT_INLINE fpint_proved fpint_row_height(const fpint_profile_row *row, fpint_enclosure u) {
  const double s = fpint_row_place(row, u);
  double quarters[4];
  fpint_height_quarters(row, s, quarters);
  return fpint_proved_new(FPINT_JOINED_HEIGHT(quarters, s), fpint_height_error(row, u));
}

/* How far the true u may be from its high part. */
FPINT_INLINE double fpint_margin_of(fpint_enclosure u) {
  return fma(fabs(u.hi), 2.0 * DBL_EPSILON, 2.0 * u.radius) + DBL_MIN;
}

/* Whether u is well inside the piece of this row. */
FPINT_INLINE int fpint_is_inside(const fpint_profile_row *row, size_t index, fpint_enclosure u) {
  const double margin = fpint_margin_of(u);
  return (index >= FPINT_FIRST_PIECE) & (row->place.start < u.hi - margin) &
         (u.hi + margin < row[1].place.start);
}

/* g at any finite u. On an edge it may jump, so there the pieces must agree. */
FPINT_INLINE fpint_proved fpint_height_anywhere(const fpint_profile *table, fpint_enclosure u) {
  const double margin = fpint_margin_of(u);
  const size_t first = fpint_profile_locate(table, u.hi - margin);
  const size_t last = fpint_profile_locate(table, u.hi + margin);
  fpint_proved left, right;
  if (!(margin < FPINT_INF) || last - first > 1) return FPINT_UNPROVED;
  left = fpint_row_height(table->rows + first, u), right = fpint_row_height(table->rows + last, u);
  if (first == last) return left;
  return fpint_proved_new(left.value, (left.error + right.error) + fabs(left.value - right.value));
}

FPINT_INLINE fpint_bases fpint_bases_of(const fpint_summand *term, int curve, double x,
                                        fpint_enclosure u, fpint_proved g) {
  fpint_bases bases;
  fpint_proved density = fpint_times(g, term->outer.scale), bent = FPINT_NOTHING, log_bent = FPINT_NOTHING;
  if (curve == FPINT_ON_POWER) {
    bent = fpint_times(density, fpint_on_curve(term, curve, x));
    log_bent = fpint_times(bent, fpint_on_curve(term, FPINT_ON_LOGARITHM, x));
    density = fpint_times(bent, term->power);
  }
  if (curve != FPINT_ON_LINE)
    density = fpint_times(density, fpint_e_recip(fpint_e_add(fpint_e_exact(x), fpint_e_neg(term->inner.shift))));
  bases.of[FPINT_HEIGHT] = g, bases.of[FPINT_MOMENT] = fpint_times(g, u);
  bases.of[FPINT_DENSITY] = density, bases.of[FPINT_BENT] = bent, bases.of[FPINT_LOG_BENT] = log_bent;
  return bases;
}

/* At an end, u is most often 0 or infinite for all values of the parameters, so that g is not
   needed. What would need it then is unknown. */
FPINT_INLINE fpint_bases fpint_rare_bases_body(const fpint_summand *term, int k, double x) {
  const int curve = FPINT_CURVE(k);
  fpint_enclosure u;
  fpint_bases bases;
  const int is_end = fpint_u_at_end(term, curve, x, &u);
  fpint_proved g;
  if (!is_end) u = fpint_u_at(term, curve, x);
  for (int j = 0; j < FPINT_MASS; j++) bases.of[j] = FPINT_NOTHING;
  if (fabs(x) != FPINT_INF) bases.of[FPINT_DENSITY] = FPINT_UNPROVED;
  if (is_end && fabs(u.hi) == FPINT_INF) return bases;
  g = fpint_height_anywhere(&fpint_parts[k].profile, u);
  if (!is_end) return fpint_bases_of(term, curve, x, u, g);
  bases.of[FPINT_HEIGHT] = g;
  if (!fpint_e_is(u, 0.0)) bases.of[FPINT_MOMENT] = fpint_times(g, u);
  if (curve == FPINT_ON_LINE) bases.of[FPINT_DENSITY] = fpint_times(g, term->outer.scale);
  return bases;
}
FPINT_WITH_FMA(fpint_bases, fpint_rare_bases, fpint_rare_bases_body,
               (const fpint_summand *term, int k, double x), (term, k, x))

FPINT_INLINE fpint_bases fpint_bases_at(const fpint_summand *term, int k, double x, fpint_enclosure u) {
  const fpint_profile *table = &fpint_parts[k].profile;
  const size_t index = fpint_profile_cell(table, u.hi);
  if (FPINT_UNLIKELY(!fpint_is_inside(table->rows + index, index, u))) return fpint_rare_bases(term, k, x);
  return fpint_bases_of(term, FPINT_CURVE(k), x, u, fpint_row_height(table->rows + index, u));
}

/* For limits that are confined. */
FPINT_INLINE fpint_sums fpint_sums_body(const fpint_summand *terms, const fpint_enclosure *rates,
                                        double a, double b) {
  fpint_sums sums;
  sums.value = sums.ends[0] = sums.ends[1] = FPINT_EMPTY_SUM;
  for (int p = 0; p < FPINT_PARAMETERS; p++) sums.params[p] = FPINT_EMPTY_SUM;
  for (int k = 0; k < FPINT_SUMMANDS; k++) {
    const fpint_summand *term = terms + k;
    const fpint_enclosure u = fpint_u_at(term, FPINT_CURVE(k), a), v = fpint_u_at(term, FPINT_CURVE(k), b);
    const fpint_edge low = fpint_edge_at(term, k, a, u), high = fpint_edge_at(term, k, b, v);
    const fpint_proved mass =
        fpint_difference(low, high, fpint_gap_of(&fpint_parts[k].profile, low.segment, high.segment));
    const fpint_bases from = fpint_bases_at(term, k, a, u), to = fpint_bases_at(term, k, b, v);
    sums.value = fpint_plus(sums.value, term->weight, mass);
    sums.ends[0] = fpint_plus(sums.ends[0], term->weight, from.of[FPINT_DENSITY]);
    sums.ends[1] = fpint_plus(sums.ends[1], term->weight, to.of[FPINT_DENSITY]);
#define FPINT_ADD_RATE(r, p, of_term, j)                   \
  if (k == of_term)                                        \
    sums.params[p] = fpint_plus(sums.params[p], rates[r],  \
                                j == FPINT_MASS ? mass : fpint_less(to.of[j % FPINT_MASS], from.of[j % FPINT_MASS]));
    FPINT_RATES(FPINT_ADD_RATE)
  }
  (void)rates;
  return sums;
}
FPINT_WITH_FMA(fpint_sums, fpint_sums_of, fpint_sums_body,
               (const fpint_summand *terms, const fpint_enclosure *rates, double a, double b),
               (terms, rates, a, b))

FPINT_INLINE int fpint_rates_body(const double *params, fpint_summand *terms, fpint_enclosure *rates) {
  fpint_rates(params, rates);
  return fpint_terms(params, terms);
}
FPINT_WITH_FMA(int, fpint_find_rates, fpint_rates_body,
               (const double *params, fpint_summand *terms, fpint_enclosure *rates), (params, terms, rates))

/* Whether all the derivatives pass once the range is cut, as in fpint_passes_in_halves. It starts
   afresh, so that its caller can keep all in registers. */
FPINT_OUTLINE int fpint_all_pass_in_halves(const double *params, double a, double b) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  fpint_summand terms[FPINT_SUMMANDS];
  fpint_enclosure rates[FPINT_RATE_COUNT];
  double sizes[FPINT_PARAMETERS] = {0};
  int passes = fpint_find_rates(params, terms, rates);
  const fpint_sums whole = fpint_sums_of(terms, rates, a, b);
  for (int k = 0; k <= FPINT_SUMMANDS; k++) {
    const double cut = k < FPINT_SUMMANDS ? fpint_u_centre(terms + k, FPINT_CURVE(k)) : 0.5 * low + 0.5 * high;
    if (low < cut && cut < high) {
      const fpint_sums left = fpint_sums_of(terms, rates, low, cut), right = fpint_sums_of(terms, rates, cut, high);
      for (int p = 0; p < FPINT_PARAMETERS; p++) {
        const fpint_proved l = left.params[p], r = right.params[p];
        sizes[p] = fpint_most((fabs(l.value) - l.error) + (fabs(r.value) - r.error), sizes[p]);
      }
    }
  }
  for (int p = 0; p < FPINT_PARAMETERS; p++) {
    const fpint_proved sum = whole.params[p];
    passes &= fpint_passes(sum) || (sizes[p] + fabs(sum.value) < FPINT_INF && fpint_allows(sum.error, sizes[p]));
  }
  return passes;
}

/* The integral, if it and its derivatives in the parameters are proved; and else NaN. A derivative
   in a limit that is not proved is NaN. */
FPINT_INLINE fpint_proved fpint_tabled_gradient_body(double a, double b, const double *params, double *out) {
  const double from = fpint_confined(a), to = fpint_confined(b);
  fpint_summand terms[FPINT_SUMMANDS];
  fpint_enclosure rates[FPINT_RATE_COUNT];
  fpint_sums sums;
  int passes = 1;
  if (FPINT_UNLIKELY(!fpint_rates_body(params, terms, rates))) return FPINT_UNPROVED;
  sums = fpint_sums_body(terms, rates, from, to);
  out[0] = fpint_passes(sums.ends[0]) ? 0.0 - sums.ends[0].value : FPINT_NAN;
  out[1] = fpint_passes(sums.ends[1]) ? 0.0 + sums.ends[1].value : FPINT_NAN;
  for (int p = 0; p < FPINT_PARAMETERS; p++)
    out[2 + p] = 0.0 + sums.params[p].value, passes &= fpint_passes(sums.params[p]);
  if (FPINT_UNLIKELY(!passes) && !fpint_all_pass_in_halves(params, from, to)) return FPINT_UNPROVED;
  return FPINT_LIKELY(fpint_passes(sums.value)) ? sums.value : fpint_second_try(terms, from, to);
}
FPINT_WITH_FMA(fpint_proved, fpint_tabled_gradient, fpint_tabled_gradient_body,
               (double a, double b, const double *params, double *out), (a, b, params, out))

/* Has the fallback find the derivatives in the limits that are NaN, as those of an empty range. */
FPINT_OUTLINE int fpint_finish_limits(double a, double b, const double *params, double *gradient) {
  for (int i = 0; i < 2; i++) {
    double value, error, room[FPINT_PARAMETERS + 2];
    if (gradient[i] == gradient[i]) continue;
    if (fpint_fallback_gradient(i ? b : a, i ? b : a, params, &value, &error, room) != FPINT_OK) return 0;
    gradient[i] = room[i];
  }
  return 1;
}

FPINT_INLINE int fpint_gradient(double a, double b, const double *params, double *value, double *error,
                                double *gradient) {
  const fpint_proved sum = fpint_tabled_gradient(a, b, params, gradient);
  const int has_limits = sum.value == sum.value && !isnan(gradient[0] + gradient[1]);
  if (FPINT_UNLIKELY(!has_limits) && !(sum.value == sum.value && fpint_finish_limits(a, b, params, gradient)))
    return fpint_fallback_gradient(a, b, params, value, error, gradient);
  *value = sum.value, *error = sum.error;
  return FPINT_OK;
}

/* What a block holds besides its fpint_columns: values, and then their errors. */
typedef struct {
  double bases[FPINT_MASS][2][FPINT_COLUMN], sums[FPINT_PARAMETERS][2][FPINT_COLUMN];
} fpint_rate_columns;

/* The bases of term k at each edge of a block, which has just looked that term up. */
FPINT_INLINE void fpint_look_up_bases(fpint_columns *c, fpint_rate_columns *r, size_t edges,
                                      const fpint_summand *term, int k, int curve) {
  const fpint_profile table = fpint_parts[k].profile;
  const fpint_summand own = *term;
  uint64_t rare = 0;
  for (size_t i = 0; i < edges; i++) {
    const fpint_enclosure u = fpint_e_new(c->u[0][i], c->u[1][i], c->u[2][i]);
    const size_t index = fpint_profile_cell(&table, u.hi);
    const fpint_profile_row *row = table.rows + index;
    const double s = fpint_row_place(row, u);
    double quarters[4];
    fpint_height_quarters(row, s, quarters);
    memcpy(c->quarters[i], quarters, sizeof quarters);
    c->s[i] = s, r->bases[0][1][i] = fpint_height_error(row, u);
    rare |= (uint64_t)!fpint_is_inside(row, index, u) << i;
  }
#define FPINT_KEEP_BASIS(j) r->bases[j][0][i] = found.of[j].value, r->bases[j][1][i] = found.of[j].error
  FPINT_IN_GROUPS(edges) {
    const fpint_proved g = fpint_proved_new(FPINT_JOINED_HEIGHT(c->quarters[i], c->s[i]), r->bases[0][1][i]);
    const fpint_bases found = fpint_bases_of(&own, curve, c->x[i], fpint_e_new(c->u[0][i], c->u[1][i], c->u[2][i]), g);
    FPINT_KEEP_BASIS(FPINT_HEIGHT), FPINT_KEEP_BASIS(FPINT_MOMENT);
    if (curve != FPINT_ON_LINE) FPINT_KEEP_BASIS(FPINT_DENSITY);
    if (curve == FPINT_ON_POWER) FPINT_KEEP_BASIS(FPINT_BENT), FPINT_KEEP_BASIS(FPINT_LOG_BENT);
  }
  for (size_t i = 0; rare != 0; i++, rare >>= 1)
    if (rare & 1) {
      const fpint_bases found = fpint_rare_bases(term, k, c->x[i]);
      for (int j = 0; j < FPINT_MASS; j++) FPINT_KEEP_BASIS(j);
    }
}

FPINT_INLINE void fpint_add_changes(const fpint_columns *c, fpint_rate_columns *r, size_t n,
                                    fpint_enclosure rate, int p, int j) {
  const int b = j % FPINT_MASS;
  FPINT_IN_GROUPS(n) {
    const fpint_edge from = {c->high[i], c->low[i], c->error[i], 0};
    const fpint_edge to = {c->high[i + 1], c->low[i + 1], c->error[i + 1], 0};
    const fpint_proved change =
        j == FPINT_MASS ? fpint_difference(from, to, c->gaps[i])
                        : fpint_less(fpint_proved_new(r->bases[b][0][i + 1], r->bases[b][1][i + 1]),
                                     fpint_proved_new(r->bases[b][0][i], r->bases[b][1][i]));
    const fpint_proved sum = fpint_plus(fpint_proved_new(r->sums[p][0][i], r->sums[p][1][i]), rate, change);
    r->sums[p][0][i] = sum.value, r->sums[p][1][i] = sum.error;
  }
}

/* Makes each integral NaN unless the sum in its place passes. */
FPINT_INLINE void fpint_spoil(fpint_columns *c, size_t n, const double *values, const double *errors) {
  FPINT_IN_GROUPS(n) {
    const uint64_t spoiler = fpint_passes(fpint_proved_new(values[i], errors[i])) ? 0 : fpint_to_bits(FPINT_NAN);
    c->values[i] = fpint_from_bits(fpint_to_bits(c->values[i]) | spoiler);
  }
}

/* Fewer than FPINT_LIMITS bins, with NaN in out for each of which anything is not proved. Returns
   whether all are. */
FPINT_INLINE int fpint_jacobian_block_body(const fpint_summand *terms, const fpint_enclosure *rates, size_t n,
                                           const double *edges, double *out, double *jacobian) {
  FPINT_ALIGNED(64) fpint_columns c;
  FPINT_ALIGNED(64) fpint_rate_columns r;
  int proved = 1;
  fpint_take(&c, 0, edges, n + 1);
  fpint_pad(&c, n, n + 1);
  for (int j = 0; j < FPINT_MASS; j++)
    for (size_t lane = 0, i = n + 1; lane < FPINT_GROUP; lane++, i++) r.bases[j][0][i] = r.bases[j][1][i] = 1.0;
  FPINT_IN_GROUPS(n) c.values[i] = FPINT_EMPTY_SUM.value, c.errors[i] = FPINT_EMPTY_SUM.error;
  for (int p = 0; p < FPINT_PARAMETERS; p++)
    FPINT_IN_GROUPS(n) r.sums[p][0][i] = FPINT_EMPTY_SUM.value, r.sums[p][1][i] = FPINT_EMPTY_SUM.error;
  for (int k = 0; k < FPINT_SUMMANDS; k++) {
    fpint_look_up(&c, n + 1, terms + k, k);
    fpint_accumulate(&c, n, 1, terms[k].weight, k);
    if (FPINT_CURVE(k) == FPINT_ON_LINE) fpint_look_up_bases(&c, &r, n + 1, terms + k, k, FPINT_ON_LINE);
    if (FPINT_CURVE(k) == FPINT_ON_LOGARITHM) fpint_look_up_bases(&c, &r, n + 1, terms + k, k, FPINT_ON_LOGARITHM);
    if (FPINT_CURVE(k) == FPINT_ON_POWER) fpint_look_up_bases(&c, &r, n + 1, terms + k, k, FPINT_ON_POWER);
#define FPINT_ADD_CHANGES(index, p, of_term, j) \
  if (k == of_term) fpint_add_changes(&c, &r, n, rates[index], p, j);
    FPINT_RATES(FPINT_ADD_CHANGES)
  }
  (void)rates;
  fpint_spoil(&c, n, c.values, c.errors);
  for (int p = 0; p < FPINT_PARAMETERS; p++) fpint_spoil(&c, n, r.sums[p][0], r.sums[p][1]);
  for (size_t i = 0; i < n; i++) {
    out[i] = c.values[i], proved &= out[i] == out[i];
    for (int p = 0; p < FPINT_PARAMETERS; p++) jacobian[FPINT_PARAMETERS * i + p] = 0.0 + r.sums[p][0][i];
  }
  return proved;
}
FPINT_WITH_FMA(int, fpint_jacobian_block, fpint_jacobian_block_body,
               (const fpint_summand *terms, const fpint_enclosure *rates, size_t n, const double *edges,
                double *out, double *jacobian),
               (terms, rates, n, edges, out, jacobian))

FPINT_OUTLINE int fpint_bins_gradient(size_t n, const double *edges, const double *params, double *out,
                                      double *jacobian) {
  fpint_summand terms[FPINT_SUMMANDS];
  fpint_enclosure rates[FPINT_RATE_COUNT];
  int proved = 1;
  memset(terms, 0, sizeof terms);
  if (!fpint_find_rates(params, terms, rates)) return fpint_fallback_bins_gradient(n, edges, params, out, jacobian);
  for (size_t start = 0, size; start < n; start += size) {
    size = n - start < FPINT_LIMITS - 1 ? n - start : FPINT_LIMITS - 1;
    proved &= fpint_jacobian_block(terms, rates, size, edges + start, out + start, jacobian + FPINT_PARAMETERS * start);
  }
  return proved ? FPINT_OK : fpint_fallback_finish_bins_gradient(n, edges, params, out, jacobian);
}
