/* The closed form with parameters in the numerator: a sum of fixed rational functions, each with a
   weight that depends only on the parameters. Binding adds up their coefficients in double-double
   balls. One that cannot be told from zero is dropped, which is how a pole cancels.

   fpint_weights leaves FPINT_WEIGHTS numbers, which must all be defined. fpint_parts has, for each
   of the first FPINT_PARTS, the FPINT_LENGTH numbers of a polynomial and of the coefficients. */
#include "../parametric/program.h"
#include "closed.h"

typedef struct FPINT_MAY_ALIAS {
  double polynomial[FPINT_DEGREE + 1];
  fpint_complex coefficients[(FPINT_LENGTH - FPINT_DEGREE) / 2 + 1];
} fpint_numbers;

typedef struct FPINT_MAY_ALIAS {
  double tails[2];
  int status, doubtful, degree, pole_count;
  fpint_pole poles[FPINT_POLES + 1];
  fpint_numbers numbers, doubts; /* the errors in eps, where they are of account */
} fpint_state;

/* How many of the sums there are up to the last that does not vanish. */
FPINT_INLINE int fpint_kept(const fpint_wide *sums, int count) {
  while (count > 0 && fpint_w_vanishes(sums[count - 1])) count--;
  return count;
}

FPINT_OUTLINE void fpint_put(fpint_state *state, fpint_wide sum, double *number, double *doubt) {
  *number = *doubt = 0;
  if (fpint_w_vanishes(sum)) return;
  *number = fpint_w_value(sum);
  if (!(fabs(*number) >= DBL_MIN && fabs(*number) <= FPINT_CLOSED_LARGE))
    state->status = FPINT_OVERFLOW;
  if (sum.rad > 0.0625 * DBL_EPSILON * fabs(sum.hi))
    *doubt = fpint_w_radius(fpint_w_shifted(sum, 52)), state->doubtful = 1;
}

FPINT_OUTLINE void fpint_state_bind(fpint_state *state, const double *params) {
  fpint_wide stack[FPINT_ROOM], sums[FPINT_LENGTH + 1], residues = fpint_zero;
  const fpint_wide *own = sums + FPINT_DEGREE;
  fpint_complex *number = state->numbers.coefficients, *doubt = state->doubts.coefficients;
  fpint_expand(fpint_weights, fpint_constants, params, fpint_zero, stack);
  for (int k = 0; k <= FPINT_LENGTH; k++) sums[k] = fpint_zero;
  for (int j = 0; j < FPINT_PARTS; j++)
    for (int k = 0; k < FPINT_LENGTH; k++)
      sums[k] = fpint_w_add(sums[k], fpint_w_mul(stack[j], fpint_parts[j * FPINT_LENGTH + k]));

  const int degree = fpint_kept(sums, FPINT_DEGREE);
  state->status = FPINT_OK, state->doubtful = state->pole_count = 0, state->degree = degree;
  for (int k = 0; k < degree; k++)
    fpint_put(state, sums[k], state->numbers.polynomial + k, state->doubts.polynomial + k);
  for (int i = 0; i < FPINT_POLES; own += 2 * fpint_poles[i++].order) {
    const int order = (fpint_kept(own, 2 * (int)fpint_poles[i].order) + 1) / 2;
    for (int k = 0; k < order; k++, number++, doubt++) {
      fpint_put(state, own[2 * k], &number->re, &doubt->re);
      fpint_put(state, own[2 * k + 1], &number->im, &doubt->im);
    }
    state->poles[state->pole_count] = fpint_poles[i];
    state->poles[state->pole_count].order = (size_t)order, state->pole_count += order > 0;
    if (!fpint_w_vanishes(own[0])) residues = fpint_w_add(residues, own[0]);
  }
  /* Far out, f is like its highest power, or like the sum of its residues over x. */
  const fpint_wide lead = degree > 0 ? sums[degree - 1] : residues;
  const double right = fpint_w_vanishes(lead) ? 0 : copysign(FPINT_INF, lead.hi);
  state->tails[0] = degree % 2 == 1 ? right : -right, state->tails[1] = right;
  for (int i = 0; i < FPINT_PARAMS; i++)
    if (!isfinite(params[i])) state->status = FPINT_BAD_PARAMETER;
  for (int j = 0; j < FPINT_WEIGHTS; j++)
    if (isnan(stack[j].hi)) state->status = FPINT_BAD_PARAMETER;
}

FPINT_OUTLINE fpint_answer fpint_with(const fpint_state *state, const fpint_numbers *numbers,
                                      double a, double b, int pv) {
  fpint_closed f;
  fpint_answer answer;
  for (int i = 0; i < 2; i++) f.domain[i] = fpint_domain[i], f.tails[i] = state->tails[i];
  f.radius = fpint_radius, f.degree = (size_t)state->degree, f.polynomial = numbers->polynomial;
  f.pole_count = (size_t)state->pole_count, f.poles = state->poles;
  f.coefficients = numbers->coefficients;
  answer.status = fpint_closed_integrate(&f, a, b, pv, &answer.value, &answer.error);
  return answer;
}

FPINT_OUTLINE fpint_answer fpint_state_estimate(const fpint_state *state, double a, double b,
                                                int pv) {
  fpint_answer answer;
  if (fpint_trivial(a, b, fpint_domain, state->status == FPINT_BAD_PARAMETER, &answer))
    return answer;
  if (state->status != FPINT_OK) return fpint_failed(FPINT_NAN, state->status);
  /* The bound on a term is at least eps times its size, so it also bounds what doubt can add. */
  answer = fpint_with(state, &state->numbers, a, b, pv);
  if (state->doubtful) answer.error += fpint_with(state, &state->doubts, a, b, pv).error;
  return answer;
}

FPINT_INLINE double fpint_state_value(const fpint_state *state, double a, double b) {
  return fpint_state_estimate(state, a, b, 0).value;
}

FPINT_INLINE void fpint_state_batch(const fpint_state *state, size_t n, const double *a,
                                    const double *b, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_state_value(state, a[i], b[i]);
}
