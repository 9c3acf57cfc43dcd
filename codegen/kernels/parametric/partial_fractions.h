/* The evaluator for denominators whose factors are linear, quadratic or biquadratic. The routines
   above give an integral with a bound on its error, or fail. The closed form is tried first; where
   it cancels, a few Gauss panels on the same factors; and what is left, such as a principal value,
   goes to the product of roots. */
#include "parametric.h"

/* Intervals are taken in whole vectors, and at most a block at a time. So are the panels of one. */
enum { FPINT_VECTOR = 8 };

/* One call leaves all but the parameters to be worked out as it goes. */
typedef struct FPINT_MAY_ALIAS {
  double params[FPINT_PARAMS], slots[FPINT_SLOTS];
  int kept, usable, has_roots;
  fpint_product roots;
} fpint_state;

FPINT_WITH_FMA(int, fpint_prepare, fpint_prepare_body, (const double *params, double *slots),
               (params, slots))
FPINT_WITH_FMA(int, fpint_finite, fpint_finite_job,
               (const double *slots, double a, double b, double *out), (slots, a, b, out))

FPINT_INLINE void fpint_state_bind(fpint_state *state, const double *params) {
  for (int i = 0; i < FPINT_PARAMS; i++) state->params[i] = params[i];
  state->kept = 0;
}

FPINT_INLINE const fpint_state *fpint_prepared(fpint_state *state, const double *params) {
  fpint_state_bind(state, params);
  state->kept = 1, state->usable = fpint_prepare(params, state->slots), state->has_roots = 0;
  return state;
}

/* For many calls. The roots are found if those are likely to need them: the first slot is positive
   if no pole is real. */
#define FPINT_HAS_KEEP
FPINT_INLINE void fpint_state_keep(fpint_state *state, const double *params) {
  fpint_prepared(state, params);
  state->has_roots = !(state->usable && state->slots[0] > 0);
  if (state->has_roots) fpint_factorise(params, &state->roots);
}

/* Runs a job on n intervals, in whole vectors, with NaN where it fails. 1 if it never does. */
#define FPINT_LANES_OF(name, job)                                                                \
  FPINT_INLINE int name##_body(const double *FPINT_RESTRICT slots, size_t n,                     \
                               const double *FPINT_RESTRICT a, const double *FPINT_RESTRICT b,   \
                               double *FPINT_RESTRICT out, double *FPINT_RESTRICT errors) {      \
    uint64_t flaws[FPINT_VECTOR] = {0}, any = 0;                                                 \
    for (size_t start = 0; start < n; start += FPINT_VECTOR)                                     \
      for (size_t k = 0; k < FPINT_VECTOR; k++) {                                                \
        double found[2];                                                                         \
        const uint64_t flaw = job(slots, a[start + k], b[start + k], found) ? 0 : UINT64_MAX;    \
        out[start + k] = fpint_from_bits(fpint_to_bits(found[0]) | flaw);                        \
        errors[start + k] = found[1], flaws[k] |= flaw;                                          \
      }                                                                                          \
    for (size_t k = 0; k < FPINT_VECTOR; k++) any |= flaws[k];                                   \
    return any == 0;                                                                             \
  }                                                                                              \
  FPINT_WITH_VECTORS(name, name##_body,                                                          \
                     (const double *slots, size_t n, const double *a, const double *b,           \
                      double *out, double *errors),                                              \
                     (slots, n, a, b, out, errors))

FPINT_LANES_OF(fpint_closed_lanes, fpint_finite_job)
FPINT_LANES_OF(fpint_panel_lanes, fpint_panel_job)

FPINT_INLINE size_t fpint_whole_vectors(size_t n) {
  return (n + FPINT_VECTOR - 1) / FPINT_VECTOR * FPINT_VECTOR;
}

/* With an infinite limit, or by panels. */
FPINT_INLINE int fpint_beyond_body(const double *slots, double a, double b, double *out) {
  const double end = fpint_most(a, b);
  double edges[FPINT_BLOCK + 1] = {0}, values[FPINT_BLOCK], errors[FPINT_BLOCK], sum = 0, error = 0;
  size_t count = 0;
  if (isinf(b - a)) return fpint_endless_job(slots, a, b, out);
  for (edges[0] = fpint_least(a, b); edges[count] < end; count++) {
    if (!fpint_step_job(slots, edges[count], end, out) || count == FPINT_BLOCK) return 0;
    edges[count + 1] = fpint_least(edges[count] + out[0], end);
  }
  fpint_panel_lanes(slots, count, edges, edges + 1, values, errors);
  for (size_t i = 0; i < count; i++)
    sum += values[i], error += errors[i] + 0.5 * DBL_EPSILON * fabs(sum);
  out[0] = sum * copysign(1, b - a), out[1] = error;
  return isfinite(sum) != 0;
}
FPINT_WITH_FMA(int, fpint_beyond, fpint_beyond_body,
               (const double *slots, double a, double b, double *out), (slots, a, b, out))

/* What the routines can do where the closed form for finite limits has failed. */
FPINT_OUTLINE int fpint_by_routines(const fpint_state *state, double a, double b,
                                    fpint_answer *answer) {
  double found[2];
  if (!state->usable) return 0;
  if (fpint_trivial(a, b, fpint_domain, 0, answer)) return 1;
  if (!fpint_beyond(state->slots, a, b, found)) return 0;
  *answer = fpint_finished(found[0], found[1]);
  return 1;
}

/* The roots, which are put in `room` unless they are known. */
FPINT_INLINE const fpint_product *fpint_roots_of(const fpint_state *state, fpint_product *room) {
  if (state->has_roots) return &state->roots;
  fpint_factorise(state->params, room);
  return room;
}

FPINT_OUTLINE fpint_answer fpint_otherwise(const fpint_state *state, double a, double b, int pv) {
  fpint_answer answer;
  fpint_product room;
  if (fpint_by_routines(state, a, b, &answer)) return answer;
  return fpint_product_estimate(fpint_roots_of(state, &room), state->params, a, b, pv);
}

FPINT_OUTLINE fpint_answer fpint_state_estimate(const fpint_state *state, double a, double b,
                                                int pv) {
  fpint_state own;
  double found[2];
  if (!state->kept) state = fpint_prepared(&own, state->params);
  if (state->usable && fpint_finite(state->slots, a, b, found))
    return fpint_finished(found[0], found[1]);
  return fpint_otherwise(state, a, b, pv);
}

FPINT_OUTLINE double fpint_at_last(double a, double b, const double *params) {
  fpint_state state;
  return fpint_otherwise(fpint_prepared(&state, params), a, b, 0).value;
}

/* Binding and the closed form as one piece of code, which keeps the state in registers. */
FPINT_INLINE double fpint_at_once_body(double a, double b, const double *params) {
  double slots[FPINT_SLOTS], found[2];
  const int usable = fpint_prepare_body(params, slots);
  const int holds = fpint_finite_job(slots, a, b, found);
  return FPINT_LIKELY(usable & holds) ? found[0] : fpint_at_last(a, b, params);
}
FPINT_WITH_FMA(double, fpint_at_once, fpint_at_once_body,
               (double a, double b, const double *params), (a, b, params))

FPINT_INLINE double fpint_state_value(const fpint_state *state, double a, double b) {
  double found[2];
  if (!state->kept) return fpint_at_once(a, b, state->params);
  if (FPINT_LIKELY(state->usable && fpint_finite(state->slots, a, b, found))) return found[0];
  return fpint_otherwise(state, a, b, 0).value;
}

/* At most a block, by the closed form or by one panel; else NaN. Counts those. */
FPINT_INLINE size_t fpint_closed_block(const double *slots, size_t count, const double *a,
                                       const double *b, double *out) {
  double from[FPINT_BLOCK], to[FPINT_BLOCK], values[FPINT_BLOCK], errors[FPINT_BLOCK];
  const size_t whole = count / FPINT_VECTOR * FPINT_VECTOR;
  size_t places[FPINT_BLOCK], missed = 0, left = 0;
  int all = fpint_closed_lanes(slots, whole, a, b, out, errors);
  if (whole < count) { /* a part of a vector is filled with copies of the last interval */
    for (size_t k = 0, i = whole; k < FPINT_VECTOR; k++, i += i + 1 < count)
      from[k] = a[i], to[k] = b[i];
    all &= fpint_closed_lanes(slots, FPINT_VECTOR, from, to, values, errors);
    for (size_t i = whole; i < count; i++) out[i] = values[i - whole];
  }
  if (all) return 0;
  for (size_t i = 0; i < count; i++) {
    places[missed] = i, from[missed] = a[i], to[missed] = b[i];
    missed += isnan(out[i]) != 0;
  }
  for (size_t i = missed; i < fpint_whole_vectors(missed); i++) from[i] = to[i] = 0;
  fpint_panel_lanes(slots, missed, from, to, values, errors);
  for (size_t i = 0; i < missed; i++) out[places[i]] = values[i], left += isnan(values[i]) != 0;
  return left;
}

FPINT_OUTLINE void fpint_state_batch(const fpint_state *state, size_t n, const double *a,
                                     const double *b, double *out) {
  fpint_state own;
  fpint_product room;
  const fpint_product *roots = NULL;
  size_t start = 0;
  if (!state->kept) state = fpint_prepared(&own, state->params);
  for (size_t end; state->usable && start < n; start = end) {
    end = n - start < FPINT_BLOCK ? n : start + FPINT_BLOCK;
    const size_t missed =
        fpint_closed_block(state->slots, end - start, a + start, b + start, out + start);
    /* Many long intervals in a tail are better served by a grid. */
    if (missed > FPINT_BLOCK / 4 && n - start >= 4 * FPINT_BLOCK) break;
    for (size_t i = start; missed > 0 && i < end; i++) {
      fpint_answer answer;
      if (!isnan(out[i])) continue;
      if (!fpint_by_routines(state, a[i], b[i], &answer)) {
        if (!roots) roots = fpint_roots_of(state, &room);
        answer = fpint_product_estimate(roots, state->params, a[i], b[i], 0);
      }
      out[i] = answer.value;
    }
  }
  if (start == n) return;
  if (!roots) roots = fpint_roots_of(state, &room);
  fpint_product_batch(roots, state->params, n - start, a + start, b + start, out + start);
}
