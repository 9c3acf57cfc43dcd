/* The integrand expanded about one point, and its integral over a range on which one term of each
   factor outweighs the others. There f is a power of t, the distance from the point, times a
   function that is nearly constant, so doubles evaluate it without cancellation. At a root of
   the denominator, leading coefficients that cannot be told from zero are dropped, which is how a
   factor cancels. */
#include "formula.h"
#include "gauss.h"

/* Where a power law holds, three quarters of these are enough for the regular part of a series. */
enum { FPINT_LAURENT_TERMS = 128 };

typedef struct {
  fpint_wide value, error;
  int lost; /* a denominator was lost in its own rounding */
} fpint_partial_sum;

/* A factor in powers of t. */
typedef struct {
  const fpint_factor *factor;
  const fpint_wide *c;
  int length, order;
} fpint_expansion;

/* The factors whose power is not zero. */
typedef struct {
  fpint_wide coefficients[FPINT_ROOM];
  fpint_expansion parts[FPINT_FACTORS + 1]; /* closed by a null factor */
} fpint_local;

#define FPINT_EACH_EXPANSION(part, local) \
  for (const fpint_expansion *part = (local)->parts; part->factor; part++)

/* From some t onwards f is like sign t^power, up to t = 2^until; `inner` if from t = 0. */
typedef struct {
  double sign, until;
  int power, inner;
} fpint_power_law;

/* Expands a factor in powers of t, where x = centre + direction t, and returns its length. */
FPINT_OUTLINE int fpint_expand_towards(const fpint_factor *factor, const double *params,
                                       fpint_wide centre, double direction, fpint_wide *stack) {
  fpint_expand(factor->ops, fpint_constants, params, centre, stack);
  for (int k = 1; k < factor->length && direction < 0; k += 2) stack[k] = fpint_w_neg(stack[k]);
  return fpint_length(stack, factor->length);
}

/* The logarithm of the t at which a later term first equals term j. */
FPINT_OUTLINE double fpint_overtaken(const fpint_wide *c, int length, int j) {
  double least = FPINT_INF;
  for (int k = j + 1; k < length; k++)
    least = fpint_least((fpint_w_log2(c[j]) - fpint_w_log2(c[k])) / (k - j), least);
  return least;
}

/* 0 if some factor is all rounding error there. */
FPINT_OUTLINE int fpint_move_to(fpint_local *local, const double *params, fpint_wide centre,
                                double direction) {
  fpint_wide stack[FPINT_ROOM], *c = local->coefficients;
  fpint_expansion *part = local->parts;
  for (int i = 0; i < FPINT_FACTORS; i++) {
    if (fpint_factors[i].power == 0) continue;
    const int length = fpint_expand_towards(fpint_factors + i, params, centre, direction, stack);
    if (length == 0) return 0;
    for (int k = 0; k < length; k++) c[k] = stack[k];
    part->factor = fpint_factors + i, part->c = c;
    part->length = length, part->order = fpint_order(c);
    part++, c += length;
  }
  part->factor = NULL;
  return 1;
}

/* Finds the power law at t = 2^at, if each factor has a term that outweighs the one k places away
   by a factor of 2^(k lead). */
FPINT_OUTLINE int fpint_find_power_law(const fpint_local *local, double at, fpint_power_law *law) {
  const double lead = fpint_grading.lead;
  law->sign = 1, law->until = FPINT_INF, law->power = 0, law->inner = 1;
  FPINT_EACH_EXPANSION(part, local) {
    const fpint_wide *c = part->c;
    int j = part->order;
    if (at > -FPINT_INF) {
      double top = fpint_w_log2(c[j]) + j * at;
      for (int k = j + 1; k < part->length; k++)
        if (fpint_w_log2(c[k]) + k * at > top) top = fpint_w_log2(c[k]) + k * at, j = k;
      if (fpint_w_vanishes(c[j])) return 0;
      for (int k = part->order; k < j; k++)
        if (fpint_w_log2(c[k]) + k * at + (j - k) * lead > top) return 0;
    }
    law->until = fpint_least(fpint_overtaken(c, part->length, j) - lead, law->until);
    law->power += part->factor->power * j;
    law->inner &= j == part->order;
    if (c[j].hi < 0 && part->factor->power % 2) law->sign = -law->sign;
  }
  return law->until > at + 0.01;
}

/* The logarithm of the t up to which the Laurent series about t = 0 serves. Zeros do not limit it,
   if they leave room among its terms, and going far keeps the finite part small. */
FPINT_COLD double fpint_laurent_reach(const fpint_local *local, const fpint_power_law *law) {
  const double farthest = 65536; /* where every power below -1 has died away */
  double reach = farthest;
  int zeros = 0;
  FPINT_EACH_EXPANSION(part, local) {
    const double own = fpint_overtaken(part->c, part->length, part->order) - fpint_grading.lead;
    if (part->factor->power < 0) reach = fpint_least(own, reach);
    else zeros += part->factor->power * (part->length - 1);
  }
  return zeros <= FPINT_LAURENT_TERMS / 4 ? reach : fpint_least(law->until, farthest);
}

/* Adds the finite part of the integral from a pole at t = 0, by its Laurent series; what is left
   out cancels against the other side. 0 if it would not, because an even power is there. */
FPINT_COLD int fpint_finite_part(const fpint_local *local, int pole, fpint_wide to,
                                 fpint_partial_sum *so_far) {
  fpint_wide series[FPINT_LAURENT_TERMS], sum = fpint_zero, power = fpint_w_powi(to, 1 - pole);
  for (int k = 0; k < FPINT_LAURENT_TERMS; k++) series[k] = k ? fpint_zero : fpint_one;
  FPINT_EACH_EXPANSION(part, local) {
    const fpint_wide *c = part->c + part->order;
    const int up = part->factor->power > 0;
    for (int times = up ? part->factor->power : -part->factor->power; times > 0; times--)
      for (int i = 0; i < FPINT_LAURENT_TERMS; i++) {
        const int k = up ? FPINT_LAURENT_TERMS - 1 - i : i;
        fpint_wide rest = fpint_zero;
        for (int j = 1; j < part->length - part->order && j <= k; j++)
          rest = fpint_w_add(rest, fpint_w_mul(c[j], series[k - j]));
        series[k] = up ? fpint_w_add(fpint_w_mul(series[k], c[0]), rest)
                       : fpint_w_div(fpint_w_sub(series[k], rest), c[0]);
      }
  }
  so_far->lost |= pole > FPINT_LAURENT_TERMS / 4;
  for (int k = 0; k < FPINT_LAURENT_TERMS; k++) {
    const int exponent = k + 1 - pole;
    if (exponent < 0 && exponent % 2 && !fpint_w_vanishes(series[k])) return 0;
    const fpint_wide integral =
        exponent ? fpint_w_div(power, fpint_w_exact(exponent)) : fpint_w_log(to);
    sum = fpint_w_add(sum, fpint_w_mul(series[k], integral)), power = fpint_w_mul(power, to);
  }
  so_far->value = fpint_w_add(so_far->value, sum);
  so_far->error =
      fpint_w_add(so_far->error, fpint_w_double(sum.rad + DBL_EPSILON * fabs(sum.hi), sum.exp));
  return 1;
}

FPINT_OUTLINE void fpint_raise(double *terms, const double *values, int power) {
  for (; power > 0; power--)
    for (int i = 0; i < 16; i++) terms[i] *= values[i];
  for (; power < 0; power++)
    for (int i = 0; i < 16; i++) terms[i] /= values[i];
}

/* Adds one panel, and returns the integral of |f| over it. */
FPINT_OUTLINE fpint_wide fpint_panel(const fpint_local *local, fpint_wide inner, fpint_wide outer,
                                     fpint_partial_sum *so_far) {
  /* In s = t / 2^unit the panel ends between 1 and 2. */
  const double unit = floor(fpint_w_log2(outer));
  const double start = fpint_w_value(fpint_w_shifted(inner, -unit));
  const double end = fpint_w_value(fpint_w_shifted(outer, -unit));
  const double ends[2] = {fpint_most(start, 0.5 * end), end};
  double s[16], terms[16], exponent = 0, noise = 0;
  int net_order = 0, cancels = 0;
  FPINT_EACH_EXPANSION(part, local)
  cancels |= fpint_w_is_zero(inner) && part->factor->power < 0 && part->order > 0;
  for (int i = 0; i < 16; i++)
    s[i] = 0.5 * (start + end) + 0.5 * (end - start) * fpint_long_x[i], terms[i] = fpint_long_w[i];
  FPINT_EACH_EXPANSION(part, local) {
    const fpint_wide *c = part->c;
    const int power = part->factor->power;
    int first = cancels ? part->order : 0;
    while (fpint_w_is_zero(c[first])) first++;
    double top = -FPINT_INF;
    for (int k = first; k < part->length; k++) top = fpint_most(top, fpint_w_log2(c[k]) + k * unit);
    top = floor(top);

    /* The values at the nodes; and at both ends, the values and their uncertainties. */
    double values[16] = {0}, at_ends[2] = {0, 0}, doubts[2] = {0, 0};
    for (int k = part->length - 1; k >= 0; k--) {
      const double shift = c[k].exp + k * unit - top;
      const double term = k >= first ? fpint_scaled(c[k].hi, shift) : 0;
      const double doubt = fpint_scaled(k >= first ? c[k].rad : c[k].rad + fabs(c[k].hi), shift);
      for (int i = 0; i < 2; i++)
        at_ends[i] = at_ends[i] * ends[i] + term, doubts[i] = doubts[i] * ends[i] + doubt;
      if (k < first) continue;
      for (int i = 0; i < 16; i++) values[i] = values[i] * s[i] + term;
    }
    const double doubt = 2 * fpint_most(doubts[0] / fabs(at_ends[0]), doubts[1] / fabs(at_ends[1]));
    so_far->lost |= power < 0 && doubt > 0.25;
    for (int i = 0; i < power || i < -power; i++)
      noise = fpint_least(noise + doubt * (1 + noise), 1e300);
    fpint_raise(terms, values, power);
    exponent += power * top;
    net_order += power * first;
  }
  fpint_raise(terms, s, net_order);
  const fpint_wide half =
      fpint_w_shifted(fpint_w_midpoint(fpint_w_sub(outer, inner)), exponent - 1);
  const fpint_wide size =
      fpint_w_mul(fpint_w_exact(fpint_total_size(16, (const fpint_lanes *)terms)), half);
  const fpint_wide value =
      fpint_w_mul(fpint_w_exact(fpint_total(16, (const fpint_lanes *)terms)), half);
  so_far->value = fpint_w_add(so_far->value, value);
  so_far->error =
      fpint_w_add(so_far->error, fpint_w_mul(size, fpint_w_exact(noise + fpint_grading.rounding)));
  so_far->lost |= isnan(size.hi) != 0;
  return size;
}

/* Adds the integral from `from` to `to`, which is NaN for infinity, where one power law holds: by
   panels in geometric progression, from the heavy end until the rest is negligible. */
FPINT_COLD void fpint_span(const fpint_local *local, const fpint_power_law *law, fpint_wide from,
                           fpint_wide to, fpint_partial_sum *so_far) {
  const int power = law->power, bounded = !isnan(to.hi), inwards = bounded && power >= 0;
  const double ratio = 1 + 6.0 / (6 + (power < 0 ? -power : power));
  fpint_wide size = fpint_zero, at = inwards ? to : from;
  if (inwards && law->inner && power <= 8) {
    fpint_panel(local, from, to, so_far);
    return;
  }
  for (int last = 0; !last;) {
    const fpint_wide next = fpint_w_double(inwards ? at.hi / ratio : at.hi * ratio, at.exp);
    last = inwards ? !fpint_w_below(from, next) : bounded && !fpint_w_below(next, to);
    const fpint_wide part = inwards ? fpint_panel(local, last ? from : next, at, so_far)
                                    : fpint_panel(local, at, last ? to : next, so_far);
    size = fpint_w_add(size, part), at = next;
    last |= so_far->lost || fpint_w_log2(part) < fpint_w_log2(size) - 64;
  }
}
