/* Adaptive quadrature, which estimates its error and cannot bound it. The range is first cut at the
   marks, the points where a linear or quadratic part of the integrand vanishes or turns: kinks,
   singularities and peaks then lie at the ends of pieces. An infinite end is a NaN here. */
#include "direct.h"
#include "graded.h"

typedef struct {
  const fpint_state *state;
  fpint_total total;
  fpint_answer failure; /* the first, with the sum of the values of all */
} fpint_context;

FPINT_OUTLINE int fpint_precedes(fpint_wide x, fpint_wide y) {
  return isnan(x.hi) || isnan(y.hi) ||
         (fpint_w_below(x, y) && !fpint_w_vanishes(fpint_w_sub(y, x)));
}

FPINT_OUTLINE void fpint_add_graded(fpint_context *context, fpint_wide end, fpint_wide reach,
                                    double sense, int folded) {
  fpint_graded graded = {context->state, end, reach, sense, folded, 0};
  fpint_total part = {{0, 0}, 0, 0};
  const fpint_answer answer = fpint_gradually(&graded, context->total.size, &part);
  fpint_total_add(&context->total, part.value.hi, part.error, part.size);
  if (answer.status) {
    const int first = context->failure.status ? context->failure.status : answer.status;
    context->failure = fpint_failed(context->failure.value + answer.value, first);
  }
}

/* At most one end is infinite. */
FPINT_OUTLINE void fpint_piece(fpint_context *context, fpint_wide from, fpint_wide to) {
  const double lo = isnan(from.hi) ? -FPINT_INF : fpint_w_value(from);
  const double hi = isnan(to.hi) ? FPINT_INF : fpint_w_value(to);
  fpint_total part;
  if (fpint_directly(context->state, lo, hi, context->total.size, &part)) {
    fpint_total_add(&context->total, part.value.hi, part.error, part.size);
  } else if (!isnan(from.hi) && !isnan(to.hi)) {
    const fpint_wide half = fpint_w_shifted(fpint_w_midpoint(fpint_w_sub(to, from)), -1);
    fpint_add_graded(context, from, half, -1, 0);
    fpint_add_graded(context, to, fpint_w_neg(half), -1, 0);
  } else {
    const fpint_wide end = isnan(from.hi) ? to : from,
                     unit = fpint_w_neg_if(fpint_one, isnan(from.hi));
    fpint_add_graded(context, end, unit, -1, 0);
    fpint_add_graded(context, end, unit, 1, 0);
  }
}

/* A value that has fewer than six digits could as well belong to an integral that diverges. */
FPINT_INLINE fpint_answer fpint_verdict(fpint_total total) {
  const double error = total.error + 64 * DBL_EPSILON * total.size + DBL_MIN;
  if (!isfinite(total.size)) return fpint_failed(FPINT_NAN, FPINT_OVERFLOW);
  if (error <= 1e-12 * total.size + 1e-300) return fpint_answered(total.value.hi, error, FPINT_OK);
  if (error <= 1e-6 * total.size) return fpint_answered(total.value.hi, error, FPINT_INACCURATE);
  return fpint_failed(FPINT_NAN, FPINT_INACCURATE);
}

/* The integral over [lo, hi]. If `folded`, both sides of each mark are summed point by point, which
   gives the principal value at a simple pole there. */
FPINT_OUTLINE fpint_answer fpint_integrate(const fpint_state *state, double lo, double hi,
                                           int folded) {
  fpint_context context = {state, {{0, 0}, 0, 0}, {0, 0, FPINT_OK}};
  fpint_wide from = fpint_w_exact(lo), to = fpint_w_exact(hi);
  /* The double nearest an end of the domain may lie just outside it. */
  if (fpint_w_below(from, fpint_ends[0])) from = fpint_ends[0];
  if (fpint_w_below(fpint_ends[1], to)) to = fpint_ends[1];
  for (int i = 0; i < state->mark_count; i++) {
    const fpint_wide mark = state->marks[i];
    fpint_wide radius = fpint_zero;
    if (!(fpint_precedes(from, mark) && fpint_precedes(mark, to))) continue;
    if (folded) {
      const int more = i + 1 < FPINT_MARKS && i + 1 < state->mark_count;
      const fpint_wide others[3] = {from, to, more ? state->marks[i + 1] : to};
      fpint_wide gap = fpint_one_plus(fpint_w_abs(mark));
      for (int k = 0; k < 3; k++) {
        const fpint_wide distance = fpint_w_abs(fpint_w_sub(others[k], mark));
        if (fpint_w_below(distance, gap)) gap = distance;
      }
      radius = fpint_w_double(0.5 * gap.hi, gap.exp);
      fpint_add_graded(&context, mark, radius, -1, 1);
    }
    fpint_piece(&context, from, fpint_w_sub(mark, radius));
    from = fpint_w_add(mark, radius);
  }
  fpint_piece(&context, from, to);
  return context.failure.status ? context.failure : fpint_verdict(context.total);
}

FPINT_OUTLINE void fpint_state_bind(fpint_state *state, const double *params) {
  fpint_wide stack[FPINT_ROOM], *marks = state->marks;
  int undefined = 0, count = 0;
  fpint_expand(fpint_setup, fpint_constants, params, fpint_zero, stack);
  for (int i = 0; i < FPINT_PARAMS; i++) undefined |= !isfinite(params[i]);
  for (int i = 0; i < FPINT_SLOTS; i++) {
    state->slots[i] = stack[i], state->doubles[i] = fpint_w_value(stack[i]);
    undefined |= isnan(stack[i].hi) != 0;
  }
  /* The marks are sorted, without NaNs or repeats. */
  fpint_run(fpint_find_marks, fpint_zero, state->slots, stack);
  for (int i = 0; i < FPINT_MARKS; i++) {
    int place = 0;
    if (!isfinite(fpint_w_value(stack[i]))) continue;
    while (place < count && fpint_precedes(marks[place], stack[i])) place++;
    if (place < count && !fpint_precedes(stack[i], marks[place])) continue;
    for (int k = count++; k > place; k--) marks[k] = marks[k - 1];
    marks[place] = stack[i];
  }
  state->mark_count = count, state->undefined = undefined;
}

FPINT_OUTLINE fpint_answer fpint_state_estimate(const fpint_state *state, double a, double b,
                                                int pv) {
  const double lo = fpint_least(a, b), hi = fpint_most(a, b);
  fpint_answer answer;
  if (fpint_trivial(a, b, fpint_domain, state->undefined, &answer)) return answer;
  answer = fpint_integrate(state, lo, hi, 0);
  if (pv && !isfinite(answer.value)) {
    answer = fpint_integrate(state, lo, hi, 1);
    if (answer.status == FPINT_DIVERGES) answer.status = FPINT_NO_PRINCIPAL_VALUE;
  }
  answer.value *= copysign(1, b - a);
  return answer;
}

FPINT_INLINE double fpint_state_value(const fpint_state *state, double a, double b) {
  return fpint_state_estimate(state, a, b, 0).value;
}

FPINT_INLINE void fpint_state_batch(const fpint_state *state, size_t n, const double *a,
                                    const double *b, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_state_value(state, a[i], b[i]);
}
