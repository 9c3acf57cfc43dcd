/* Parts of a piece that holds a zero or a singular point, or reaches infinity.

   There the antiderivative is a sum of terms phi(y) S(t), with phi = y^power log(y)^logs. Let w be
   the end at which y^power is larger, and o the other. Between them a term gives

       (phi(w) - phi(o)) S(w) + phi(o) (t(w) - t(o)) S[o, w]

   in which nothing cancels. At the singular point phi counts as 0, which gives the finite part. */
#include "extended.h"

/* Distances u < v on one side of the anchor. */
typedef struct {
  int singular, tail;      /* whether the inner end is on the singular point */
  fpint_extended inner, outer; /* the end nearer the singular point, and the other */
  double t[2];             /* the variable of the series at each */
  fpint_extended ratio;        /* u/v */
  fpint_dd share;          /* 1 - u/v */
} fpint_stretch;

/* w^power, and in units of that, phi(w) - phi(o) and phi(o). */
typedef struct {
  fpint_extended size;
  fpint_dd gap;
  double rest;
} fpint_powers;

FPINT_INLINE fpint_powers fpint_integer_power(const fpint_stretch *s, int32_t n, fpint_extended w) {
  uint32_t count = (uint32_t)(n < 0 ? -n : n);
  fpint_powers p;
  fpint_extended power;
  fpint_dd rest;
  p.size = fpint_extended_of(FPINT_DD(1.0), 0);
  p.rest = n == 0 && !s->singular;
  p.gap = FPINT_DD(1.0 - p.rest);
  if (n == 0) return p;
  p.size = fpint_extended_powi(w, count);
  if (n < 0)
    p.size = fpint_extended_of(fpint_dd_div(FPINT_DD(1.0), p.size.mantissa), -p.size.exponent);
  if (s->singular) return p;
  power = fpint_extended_powi(s->ratio, count);
  rest = fpint_dd_scaled(power.mantissa, power.exponent);
  p.rest = rest.hi;
  if (s->share.hi > 1.0 / 4398046511104.0) {
    p.gap = fpint_dd_add_d(fpint_dd_neg(rest), 1.0);
  } else { /* below 2^-42, from the series */
    p.gap = fpint_dd_mul_d(s->share, count);
    p.gap = fpint_dd_sub_d(p.gap, p.gap.hi * s->share.hi * (0.5 * (count - 1)));
  }
  return p;
}

FPINT_INLINE fpint_dd fpint_log_of_w_over_o(const fpint_stretch *s, int w_is_v) {
  fpint_dd log;
  if (s->share.hi < 0.25) {
    log = fpint_log_ratio(fpint_dd_div(s->share, fpint_dd_sub_d(s->share, 2.0)));
  } else {
    fpint_extended ratio = fpint_extended_new(s->ratio.mantissa);
    log = fpint_extended_log(fpint_extended_of(ratio.mantissa, ratio.exponent + s->ratio.exponent));
  }
  return w_is_v ? fpint_dd_neg(log) : log;
}

FPINT_INLINE fpint_powers fpint_any_power(const fpint_stretch *s, const fpint_term *term,
                                          fpint_extended w, int w_is_v) {
  fpint_dd step = s->singular ? FPINT_DD(0.0) : fpint_log_of_w_over_o(s, w_is_v);
  fpint_dd at_w = FPINT_DD(1.0), at_o = at_w, difference = FPINT_DD(0.0), log_w, log_o;
  fpint_powers p;
  int plain_log = term->power.hi == 0.0 && term->logs == 1 && !s->singular;
  for (int n = 0; plain_log && n < 12; n++) plain_log = term->rest[n] == 0.0;
  p.size = fpint_extended_of(at_w, 0), p.gap = step, p.rest = 0.0;
  if (plain_log) return p;
  log_w = p.gap = fpint_extended_log(w), log_o = fpint_dd_sub(log_w, step);
#if !FPINT_USES_POWERS
  return (void)at_o, (void)difference, (void)log_o, p; /* the finite part of a plain logarithm */
#else
  fpint_dd less_one, rest;
  fpint_extended fall;
  p.size = fpint_extended_exp(fpint_dd_mul(term->power, log_w), &less_one);
  for (uint32_t n = 0; n < term->logs;
       n++) { /* powers of the two logarithms, and their difference */
    difference = fpint_dd_add(fpint_dd_mul(difference, log_w), fpint_dd_mul(at_o, step));
    at_w = fpint_dd_mul(at_w, log_w), at_o = fpint_dd_mul(at_o, log_o);
  }
  p.gap = at_w;
  if (s->singular) return p;
  fall = fpint_extended_exp(fpint_dd_neg(fpint_dd_mul(term->power, step)), &less_one);
  rest = fpint_dd_scaled(fpint_dd_mul(fall.mantissa, at_o), fall.exponent);
  p.gap = fall.exponent == 0 ? fpint_dd_sub(difference, fpint_dd_mul(less_one, at_o))
                             : fpint_dd_sub(at_w, rest);
  p.rest = rest.hi;
  return p;
#endif
}

/* The term at v less the term at u. */
FPINT_INLINE fpint_dd fpint_stretch_of(const fpint_stretch *s, const fpint_term *term) {
  int inward = !s->singular && (s->tail ? term->power.hi > 0.0 : term->power.hi < 0.0);
  int w_is_v = inward == s->tail;
  int whole =
      term->power.lo == 0.0 && (term->power.hi + FPINT_ROUNDER) - FPINT_ROUNDER == term->power.hi;
  double t = s->t[!inward], other = s->t[inward], step = inward ? -s->share.hi : s->share.hi;
  double sum = term->rest[11], slope = sum, small;
  fpint_extended w = inward ? s->inner : s->outer;
  fpint_powers p = whole && term->logs == 0 ? fpint_integer_power(s, (int32_t)term->power.hi, w)
                                            : fpint_any_power(s, term, w, w_is_v);
  fpint_dd value;
  FPINT_UNROLLED for (int n = 10; n >= 0; n--)
    sum = fma(sum, t, term->rest[n]), slope = fma(slope, other, sum);
  small = fma(p.gap.hi, sum * t, p.rest * (step * s->t[1]) * slope);
  value = fpint_dd_mul(fpint_dd_add_d(fpint_dd_mul(p.gap, term->lead), small), p.size.mantissa);
  value = fpint_dd_scaled(value, p.size.exponent + term->exponent);
  return w_is_v ? value : fpint_dd_neg(value);
}

FPINT_INLINE double fpint_variable(const fpint_side *side, int tail, fpint_extended y) {
  return tail ? fpint_dd_scaled(FPINT_DD(1.0 / y.mantissa.hi), side->unit - y.exponent).hi
              : fpint_dd_scaled(y.mantissa, y.exponent - side->unit).hi;
}

/* Adds the integral between two offsets from the anchor, which are `width` apart. */
FPINT_INLINE void fpint_zone_between(const fpint_zone *zone, fpint_dd start, fpint_dd end,
                                     fpint_dd width, fpint_summation *total) {
  for (int right = 0; right < 2; right++) {
    const fpint_side *side = &zone->sides[right];
    fpint_dd u = right ? start : fpint_dd_neg(end), v = right ? end : fpint_dd_neg(start);
    fpint_dd inner = zone->tail ? v : u;
    fpint_stretch s;
    if (v.hi <= 0.0) continue;
    s.tail = zone->tail, s.singular = inner.hi <= 0.0 || inner.hi == FPINT_INF;
    if (s.singular && side->flags)
      total->flags |= side->flags | (start.hi < 0.0 && end.hi > 0.0 ? 0u : FPINT_NO_PV);
    s.inner = s.ratio = s.outer = fpint_extended_new(s.tail ? u : v);
    s.t[0] = 0.0, s.t[1] = fpint_variable(side, s.tail, s.outer), s.share = FPINT_DD(1.0);
    if (!s.singular) {
      fpint_extended lower, upper;
      s.inner = fpint_extended_new(inner), s.t[0] = fpint_variable(side, s.tail, s.inner);
      lower = s.tail ? s.outer : s.inner, upper = s.tail ? s.inner : s.outer;
      s.ratio = fpint_extended_of(fpint_dd_div(lower.mantissa, upper.mantissa),
                              lower.exponent - upper.exponent);
      s.share = fpint_dd_div(fpint_dd_scaled(width, -upper.exponent), upper.mantissa);
    }
    for (uint32_t n = side->first; n < side->end; n++) {
      fpint_dd part = fpint_stretch_of(&s, &fpint_terms[n]);
      fpint_summation_add(total, part, fabs(part.hi));
    }
  }
}

/* Adds the integral from `from` up to `to`. */
FPINT_INLINE void fpint_zone_integrate(const fpint_zone *zone, double from, double to,
                                       fpint_summation *total) {
  const fpint_dd start = fpint_offset(zone, from), end = fpint_offset(zone, to);
  fpint_zone_between(zone, start, end, fpint_two_sum(to, -from), total);
}
