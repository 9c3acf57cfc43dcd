/* A quick way through a zone whose powers are integers, for two limits on one side of the anchor,
   not too close to it or to each other. A rounding error carried beside each of t, 1/t and their
   powers takes the place of double-doubles. The distances and the series hold the two ends of an
   integral in a pair; what follows joins two such vectors and gives each integral one double. */

typedef struct {
  FPINT_V t[2], power[2], variable[2]; /* each a value, and what its rounding lost */
  FPINT_V sum, slope; /* the halves of the series at the upper end, and their divided differences */
} FPINT_NAME(at_limits);

FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(repeat)(fpint_pair pair) {
  fpint_pair pairs[FPINT_K];
  FPINT_UNROLLED for (int k = 0; k < FPINT_K; k++) pairs[k] = pair;
  return FPINT_NAME(join)(pairs);
}

/* x *= y */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(multiply)(FPINT_V *x, const FPINT_V *y) {
  FPINT_V value = FPINT_MUL(x[0], y[0]),
          lost = FPINT_FMA(x[0], y[0], FPINT_SUB(FPINT_ALL(0.0), value));
  x[1] = FPINT_FMA(x[1], y[0], FPINT_FMA(x[0], y[1], lost)), x[0] = value;
}

/* y, the distance from the anchor, and t. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(distances)(const fpint_shortcut *s, FPINT_V x, FPINT_V *y,
                                                     FPINT_V *t) {
  const FPINT_V middle = FPINT_ALL(s->anchor[1]), offset = FPINT_SUB(x, FPINT_ALL(s->anchor[0]));
  y[0] = FPINT_SUB(offset, middle);
  y[1] = FPINT_SUB(FPINT_SUB(FPINT_SUB(offset, y[0]), middle), FPINT_ALL(s->anchor[2]));
  t[0] = FPINT_MUL(y[0], FPINT_ALL(s->scale)), t[1] = FPINT_MUL(y[1], FPINT_ALL(s->scale));
}

/* The halves of the series, once its variable is set. */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(halves)(const fpint_shortcut *s,
                                                  FPINT_NAME(at_limits) * e) {
  const FPINT_V squares = FPINT_MUL(e->variable[0], e->variable[0]);
  const FPINT_V at_u = FPINT_FIRSTS(squares, squares), at_v = FPINT_SECONDS(squares, squares);
  e->slope = FPINT_NAME(repeat)(fpint_pair_at(s->rest + 10));
  e->sum = FPINT_FMA(e->slope, at_v, FPINT_NAME(repeat)(fpint_pair_at(s->rest + 8)));
  FPINT_UNROLLED for (int n = 6; n >= 0; n -= 2) {
    e->slope = FPINT_FMA(e->slope, at_u, e->sum);
    e->sum = FPINT_FMA(e->sum, at_v, FPINT_NAME(repeat)(fpint_pair_at(s->rest + n)));
  }
}

/* The series at the upper end, with `lead` for its first term, and its divided difference. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(joined)(const FPINT_NAME(at_limits) * p,
                                                     const FPINT_NAME(at_limits) * q, double lead,
                                                     FPINT_V *slope) {
  const FPINT_V u = FPINT_FIRSTS(p->variable[0], q->variable[0]);
  const FPINT_V v = FPINT_SECONDS(p->variable[0], q->variable[0]);
  const FPINT_V even = FPINT_FIRSTS(p->sum, q->sum), odd = FPINT_SECONDS(p->sum, q->sum);
  *slope = FPINT_FMA(u, FPINT_SECONDS(p->slope, q->slope), FPINT_FIRSTS(p->slope, q->slope));
  *slope = FPINT_FMA(FPINT_ADD(u, v), FPINT_FMA(u, *slope, odd), even);
  return FPINT_FMA(FPINT_FMA(odd, v, even), v, FPINT_ALL(lead));
}

FPINT_TARGET FPINT_INLINE void FPINT_NAME(series)(const fpint_shortcut *s,
                                                  FPINT_NAME(at_limits) * e) {
  FPINT_V base[2], lost;
  uint32_t count = (uint32_t)(s->power < 0 ? -s->power : s->power);
  base[0] = e->variable[0] = e->t[0], base[1] = e->variable[1] = e->t[1];
  if (s->tail || s->power < 0) {
    FPINT_V r = FPINT_DIV(FPINT_ALL(1.0), e->t[0]), minus_r = FPINT_SUB(FPINT_ALL(0.0), r);
    lost = FPINT_FMA(minus_r, e->t[0], FPINT_ALL(1.0));
    lost = FPINT_MUL(s->tail ? lost : FPINT_FMA(minus_r, e->t[1], lost), r);
    if (s->power < 0) base[0] = r, base[1] = lost;
    if (s->tail) e->variable[0] = r, e->variable[1] = lost;
  }
  e->power[0] = base[0], e->power[1] = base[1];
  for (uint32_t bit = fpint_top_bit(count) >> 1; bit; bit >>= 1) {
    FPINT_NAME(multiply)(e->power, e->power);
    if (count & bit) FPINT_NAME(multiply)(e->power, base);
  }
  FPINT_NAME(halves)(s, e);
}

/* The upper end less the lower. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(difference)(const FPINT_V *p, const FPINT_V *q) {
  return FPINT_ADD(FPINT_SUB(FPINT_SECONDS(p[0], q[0]), FPINT_FIRSTS(p[0], q[0])),
                   FPINT_SUB(FPINT_SECONDS(p[1], q[1]), FPINT_FIRSTS(p[1], q[1])));
}

/* log(v/u) as a leading part and the rest. Whole binades are taken out by the bits, which leaves
   2 atanh(q) with |q| at most 0.2. What the distances lost enters to first order, and so does the
   rounding of q if `careful`. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(log_of_ratio)(const FPINT_V *first,
                                                           const FPINT_V *second, int careful,
                                                           FPINT_V *rest) {
  const FPINT_V v = FPINT_SECONDS(first[0], second[0]);
  const FPINT_V share = FPINT_DIV(first[1], first[0]), other = FPINT_DIV(second[1], second[0]);
  FPINT_V u = FPINT_FIRSTS(first[0], second[0]), factor = u, count = u;
  FPINT_V lost = FPINT_SUB(FPINT_SECONDS(share, other), FPINT_FIRSTS(share, other));
  FPINT_V top, bottom, ratio, z, zz, twos[4];
  FPINT_BITWISE(factor, v, u, (p - q + ((uint64_t)2047 << 51)) >> 52 << 52);
  FPINT_BITWISE(count, factor, FPINT_ALL(FPINT_ROUNDER), p >> 52 | q);
  count = FPINT_SUB(count, FPINT_ALL(FPINT_ROUNDER + 1023.0)), u = FPINT_MUL(u, factor);
  top = FPINT_SUB(v, u), bottom = FPINT_ADD(v, u), ratio = FPINT_DIV(top, bottom);
  if (careful) {
    const FPINT_V minus = FPINT_SUB(FPINT_ALL(0.0), ratio);
    top = FPINT_FMA(minus, u, FPINT_FMA(minus, v, top));
    lost = FPINT_FMA(FPINT_DIV(top, bottom), FPINT_ALL(2.0), lost);
  }
  z = FPINT_MUL(ratio, ratio), zz = FPINT_MUL(z, z);
  FPINT_UNROLLED for (int n = 0; n < 4; n++)
    twos[n] = FPINT_FMA(FPINT_ALL(fpint_atanh[2 * n + 1]), z, FPINT_ALL(fpint_atanh[2 * n]));
  twos[0] = FPINT_FMA(FPINT_FMA(twos[3], zz, twos[2]), FPINT_MUL(zz, zz),
                      FPINT_FMA(twos[1], zz, twos[0]));
  *rest = FPINT_FMA(FPINT_MUL(ratio, z), twos[0], FPINT_FMA(count, FPINT_ALL(FPINT_LN_2_LO), lost));
  return FPINT_FMA(count, FPINT_ALL(FPINT_LN_2_HI), FPINT_ADD(ratio, ratio));
}

/* The integrals between the ends in x and those in y, in turn. `twice` says that these are the
   same. The logarithm takes longest, so it starts first. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(through)(const fpint_shortcut *s, FPINT_V x, FPINT_V y,
                                                      int twice) {
  FPINT_NAME(at_limits) both[2], *p = both, *q = both + !twice;
  FPINT_V log = x, rest = x, first[2], second[2], slope, sum, gap, small;
  FPINT_NAME(distances)(s, x, first, p->t);
  FPINT_NAME(distances)(s, twice ? x : y, second, q->t);
#if FPINT_USES_POLES
  if (s->power == 0) { /* the series is so small a share that plain doubles will do for it */
    log = FPINT_NAME(log_of_ratio)(first, second, 0, &rest);
    p->variable[0] = p->t[0], q->variable[0] = q->t[0];
    FPINT_NAME(halves)(s, p);
    if (!twice) FPINT_NAME(halves)(s, q);
    sum = FPINT_NAME(joined)(p, q, s->lead.hi, &slope);
    sum = FPINT_FMA(FPINT_FIRSTS(p->t[0], q->t[0]), slope, sum);
    gap = FPINT_MUL(FPINT_SUB(FPINT_SECONDS(x, y), FPINT_FIRSTS(x, y)), FPINT_ALL(s->scale));
    small = FPINT_FMA(gap, sum, FPINT_MUL(log, FPINT_ALL(s->log.lo)));
    return FPINT_FMA(log, FPINT_ALL(s->log.hi), FPINT_FMA(rest, FPINT_ALL(s->log.hi), small));
  }
#endif
  if (s->log.hi != 0.0) log = FPINT_NAME(log_of_ratio)(first, second, 1, &rest);
  FPINT_NAME(series)(s, p);
  if (!twice) FPINT_NAME(series)(s, q);
  sum = FPINT_NAME(joined)(p, q, s->lead.lo, &slope);
  small = FPINT_MUL(FPINT_FIRSTS(p->power[0], q->power[0]),
                    FPINT_NAME(difference)(p->variable, q->variable));
  gap = FPINT_NAME(difference)(p->power, q->power);
  small = FPINT_FMA(gap, sum, FPINT_MUL(small, slope));
  if (s->log.hi == 0.0) return FPINT_FMA(gap, FPINT_ALL(s->lead.hi), small);
  small = FPINT_FMA(rest, FPINT_ALL(s->log.hi), FPINT_FMA(log, FPINT_ALL(s->log.lo), small));
  return FPINT_FMA(log, FPINT_ALL(s->log.hi), FPINT_FMA(gap, FPINT_ALL(s->lead.hi), small));
}
