/* Many integrals at once, with the bits of the single call. The limits of a block go through each
   term in stages, most of them in vectors. Each stage is a short chain of operations, so that the
   processor can overlap many limits. An edge between two bins is looked up once. */
#include "integral.h"

/* Limits in a block. Loops run over whole groups, and may read that far past the last. */
enum { FPINT_LIMITS = 64, FPINT_GROUP = 8, FPINT_COLUMN = FPINT_LIMITS + FPINT_GROUP };

/* Runs over i below count, rounded up to whole groups. The inner loop becomes vector code. */
#define FPINT_IN_GROUPS(count)                                \
  for (size_t group = 0; group < count; group += FPINT_GROUP) \
    for (size_t lane = 0, i = group; lane < FPINT_GROUP; lane++, i++)

/* What the stages hand on, for each limit and for each integral. */
typedef struct {
  double x[FPINT_COLUMN], u[3][FPINT_COLUMN], s[FPINT_COLUMN], quarters[FPINT_COLUMN][4];
  double high[FPINT_COLUMN], low[FPINT_COLUMN], error[FPINT_COLUMN];
  size_t segment[FPINT_COLUMN];
  fpint_gap gaps[FPINT_COLUMN];
  double values[FPINT_COLUMN], errors[FPINT_COLUMN];
} fpint_columns;

/* Puts count limits in their column, from the place first on. */
FPINT_INLINE void fpint_take(fpint_columns *c, size_t first, const double *x, size_t count) {
  const size_t whole = count - count % FPINT_GROUP;
  FPINT_IN_GROUPS(whole) c->x[first + i] = fpint_confined(x[i]);
  for (size_t i = whole; i < count; i++) c->x[first + i] = fpint_confined(x[i]);
}

/* Fills what the loops read past the last of n integrals, and of their limits. */
FPINT_INLINE void fpint_pad(fpint_columns *c, size_t n, size_t limits) {
  for (size_t lane = 0, i = limits; lane < FPINT_GROUP; lane++, i++) {
    c->x[i] = c->s[i] = c->high[i] = c->low[i] = c->error[i] = 1.0;
    c->quarters[i][0] = c->quarters[i][1] = c->quarters[i][2] = c->quarters[i][3] = 1.0;
    c->gaps[n + lane].value = c->gaps[n + lane].error = 1.0;
  }
}

FPINT_INLINE void fpint_substitute(fpint_columns *c, size_t limits, fpint_summand term, int curve) {
  FPINT_IN_GROUPS(limits) {
    const fpint_enclosure u = fpint_u_at(&term, curve, c->x[i]);
    c->u[0][i] = u.hi, c->u[1][i] = u.lo, c->u[2][i] = u.radius;
  }
}

/* G of term k at each limit. */
FPINT_INLINE void fpint_look_up(fpint_columns *c, size_t limits, const fpint_summand *term, int k) {
  const fpint_profile table = fpint_parts[k].profile;
  const fpint_profile_row *rows[FPINT_LIMITS];
  if (FPINT_CURVE(k) == FPINT_ON_LINE) fpint_substitute(c, limits, *term, FPINT_ON_LINE);
  if (FPINT_CURVE(k) == FPINT_ON_LOGARITHM) fpint_substitute(c, limits, *term, FPINT_ON_LOGARITHM);
  if (FPINT_CURVE(k) == FPINT_ON_POWER) fpint_substitute(c, limits, *term, FPINT_ON_POWER);
  for (size_t i = 0; i < limits; i++) rows[i] = table.rows + fpint_profile_cell(&table, c->u[0][i]);
  for (size_t i = 0; i < limits; i++) {
    const fpint_enclosure u = fpint_e_new(c->u[0][i], c->u[1][i], c->u[2][i]);
    const fpint_profile_row *row = rows[i];
    const double s = fpint_row_place(row, u);
    fpint_edge edge = fpint_row_centre(row, u);
    fpint_row_quarters(row, s, c->quarters[i]);
    c->s[i] = s;
    if (!fpint_is_ordinary(u, edge.error)) {
      edge = fpint_rare_edge(term, k, c->x[i]);
      c->s[i] = 0.0, memset(c->quarters[i], 0, sizeof c->quarters[i]);
    }
    c->high[i] = edge.high, c->low[i] = edge.low, c->error[i] = edge.error;
    c->segment[i] = edge.segment;
  }
  FPINT_IN_GROUPS(limits) c->low[i] = FPINT_JOINED(c->quarters[i], c->s[i], c->low[i]);
}

/* Adds term k to the integral from limit i to limit i + step, for i < n. */
FPINT_INLINE void fpint_accumulate(fpint_columns *c, size_t n, size_t step, fpint_enclosure weight,
                                   int k) {
  const fpint_profile table = fpint_parts[k].profile;
  for (size_t i = 0; i < n; i++)
    c->gaps[i] = fpint_gap_of(&table, c->segment[i], c->segment[i + step]);
  FPINT_IN_GROUPS(n) {
    const fpint_edge from = {c->high[i], c->low[i], c->error[i], 0};
    const fpint_edge to = {c->high[i + step], c->low[i + step], c->error[i + step], 0};
    const fpint_proved before = fpint_proved_new(c->values[i], c->errors[i]);
    const fpint_proved sum = fpint_plus(before, weight, fpint_difference(from, to, c->gaps[i]));
    c->values[i] = sum.value, c->errors[i] = sum.error;
  }
}

/* Sets out[i] to the integral from a[i] to b[i], or to NaN, for i < n. If chained, b is a + 1.
   Returns whether all were proved. */
FPINT_INLINE int fpint_block_body(const fpint_summand *terms, size_t n, const double *a,
                                  const double *b, int chained, double *out) {
  const size_t step = chained ? 1 : n, limits = n + step;
  FPINT_ALIGNED(64) fpint_columns c;
  int proved = 1;
  fpint_take(&c, 0, a, step), fpint_take(&c, step, b, n);
  fpint_pad(&c, n, limits);
  FPINT_IN_GROUPS(n) c.values[i] = FPINT_EMPTY_SUM.value, c.errors[i] = FPINT_EMPTY_SUM.error;
  for (int k = 0; k < FPINT_SUMMANDS; k++) {
    fpint_look_up(&c, limits, terms + k, k);
    fpint_accumulate(&c, n, step, terms[k].weight, k);
  }
  FPINT_IN_GROUPS(n) {
    const fpint_proved sum = fpint_proved_new(c.values[i], c.errors[i]);
    const uint64_t spoiler = fpint_passes(sum) ? 0 : fpint_to_bits(FPINT_NAN);
    c.values[i] = fpint_from_bits(fpint_to_bits(sum.value) | spoiler);
  }
  for (size_t i = 0; i < n; i++) {
    out[i] = c.values[i];
    if (FPINT_LIKELY(out[i] == out[i])) continue;
    out[i] = fpint_second_try(terms, c.x[i], c.x[i + step]).value;
    proved &= out[i] == out[i];
  }
  return proved;
}

#define FPINT_BLOCK_PARAMETERS \
  (const fpint_summand *terms, size_t n, const double *a, const double *b, int chained, double *out)
FPINT_WITH_FMA(int, fpint_plain_block, fpint_block_body, FPINT_BLOCK_PARAMETERS,
               (terms, n, a, b, chained, out))

#if FPINT_X86 && FPINT_MAX_PATH >= FPINT_PATH_AVX512
FPINT_AVX512 FPINT_OUTLINE int fpint_wide_block FPINT_BLOCK_PARAMETERS {
  return fpint_block_body(terms, n, a, b, chained, out);
}
#endif

/* The same for any number. */
FPINT_OUTLINE int fpint_blocks FPINT_BLOCK_PARAMETERS {
  const size_t most = chained ? FPINT_LIMITS - 1 : FPINT_LIMITS / 2;
  int proved = 1;
  for (size_t size; n > 0; n -= size, a += size, b += size, out += size) {
    size = n < most ? n : most;
#if FPINT_X86 && FPINT_MAX_PATH >= FPINT_PATH_AVX512
    if (fpint_path >= FPINT_PATH_AVX512) {
      proved &= fpint_wide_block(terms, size, a, b, chained, out);
      continue;
    }
#endif
    proved &= fpint_plain_block(terms, size, a, b, chained, out);
  }
  return proved;
}
