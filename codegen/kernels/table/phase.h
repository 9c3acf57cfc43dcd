/* A limit less a whole number of periods, as three doubles that are right to 2^-150 of the period.
   It lies from the start of the table up to fpint_top, one period further on. */
#include "lookup.h"

typedef struct {
  double hi, mid, lo;
  double count; /* of the periods taken off; NaN if they are too many to count */
  double blur;  /* a point this close is taken to be the limit itself */
  size_t piece;
} fpint_phase;

FPINT_INLINE void fpint_phase_add(fpint_phase *r, double x) {
  const fpint_dd first = fpint_two_sum(r->hi, x), second = fpint_two_sum(r->mid, first.lo);
  r->hi = first.hi, r->mid = second.hi, r->lo += second.lo;
}

FPINT_INLINE void fpint_phase_tidy(fpint_phase *r) {
  const fpint_dd top = fpint_two_sum(r->hi, r->mid), rest = fpint_two_sum(top.lo, r->lo);
  r->hi = top.hi, r->mid = rest.hi, r->lo = rest.lo;
}

/* -1 before the table, 1 at its top or beyond, else 0. */
FPINT_INLINE double fpint_stray(const fpint_phase *r) {
  if ((r->hi - fpint_pieces[0].start) + r->mid < 0.0) return -1.0;
  return (r->hi - fpint_top[0]) + (r->mid - fpint_top[1]) >= 0.0;
}

/* x - n P, for |n| below 2^48 (Cody and Waite). Only at n = -1 can the first step be inexact, and
   then the second is exact. */
FPINT_INLINE fpint_phase fpint_less_periods(double x, double n) {
  const double *p = fpint_period, rest = fma(-n, p[0], x), lost = x - fma(n, p[0], rest);
  const fpint_dd second = fpint_two_prod(-n, p[1]), third = fpint_two_prod(-n, p[2]);
  const fpint_dd top = fpint_two_sum(rest, second.hi), middle = fpint_two_sum(top.lo, second.lo + lost);
  const fpint_dd low = fpint_two_sum(middle.hi, third.hi);
  fpint_phase r = {top.hi, low.hi, (middle.lo + low.lo) + fma(-n, p[3], third.lo), n, 0.0, 0};
  fpint_phase_tidy(&r);
  return r;
}

/* Any larger x, from the binary digits of 1/P that its exponent picks (Payne and Hanek). */
FPINT_INLINE fpint_phase fpint_less_many_body(double x) {
  const uint64_t bits = fpint_to_bits(fabs(x)), mask = 0xffffffffu;
  const uint64_t low = bits & mask, high = (bits >> 32 & 0xfffff) | 0x100000;
  const int place = (int)(bits >> 52) - 1075 - FPINT_FIRST_DIGIT;
  const uint32_t *digits = fpint_digits + place / 32;
  fpint_phase r = {0.0, 0.0, 0.0, FPINT_NAN, 0.0, 0};
  uint64_t carry = 0, next = 0;
  double stray;
  for (int i = 8; i >= 0; i--) {
    const uint64_t word = ((uint64_t)digits[i] << 32 | digits[i + 1]) << place % 32 >> 32;
    const uint64_t product = word * low, sum = (product & mask) + next * high + carry;
    const double share = copysign((double)(uint32_t)sum * fpint_two_to(-32 * (i + 1)), x);
    carry = (sum >> 32) + (product >> 32), next = word;
    for (int k = 3; k >= 0 && i < 6; k--) {
      const fpint_dd part = fpint_two_prod(share, fpint_period[k]);
      fpint_phase_add(&r, part.lo), fpint_phase_add(&r, part.hi);
    }
    fpint_phase_tidy(&r);
  }
  stray = fpint_stray(&r);
  for (int k = 0; k < 4; k++) fpint_phase_add(&r, -stray * fpint_period[k]);
  fpint_phase_tidy(&r), fpint_phase_tidy(&r);
  return r;
}

FPINT_WITH_FMA(fpint_phase, fpint_less_many, fpint_less_many_body, (double x), (x))

/* About how many periods x is past the table. */
FPINT_INLINE double fpint_turns(double x) {
  const double per_period = 1.0 / fpint_period[0];
  const double turns = fma(x, per_period, -0.5 - fpint_pieces[0].start * per_period);
  return (turns + FPINT_ROUNDER) - FPINT_ROUNDER;
}

FPINT_INLINE fpint_phase fpint_reduce(double x) {
  double n = fpint_turns(x);
  fpint_phase r;
  if (FPINT_LIKELY(fabs(n) < 281474976710656.0)) {
    r = fpint_less_periods(x, n);
    if (FPINT_UNLIKELY(fpint_stray(&r) != 0.0)) r = fpint_less_periods(x, n += fpint_stray(&r));
  } else {
    r = fpint_less_many(x);
  }
  r.blur = n == 0.0 ? 0.0 : fpint_period[0] * fpint_two_to(-135);
  r.piece = fpint_locate(r.hi, fpint_cell(r.hi));
  for (size_t upper = 0; upper < 2; upper++) { /* the lower parts may carry it over an edge */
    const double edge = fpint_pieces[r.piece + upper].start, past = (r.hi - edge) + r.mid;
    if (FPINT_UNLIKELY((upper ? past : -past) >= -r.blur)) {
      if (fabs(past) <= r.blur) r.hi = edge, r.mid = r.lo = 0.0;
      else if (r.piece != (upper ? FPINT_PIECES - 1 : 0)) r.piece += 2 * upper - 1;
      break;
    }
  }
  return r;
}
