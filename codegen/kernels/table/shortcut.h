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

FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(all)(double x) {
#if FPINT_K == 1
  return fpint_pair_new(x, x);
#else
  const FPINT_V zero = {0.0};
  return x - zero;
#endif
}

/* x *= y */
FPINT_TARGET FPINT_INLINE void FPINT_NAME(multiply)(FPINT_V *x, const FPINT_V *y) {
  FPINT_V value = FPINT_MUL(x[0], y[0]),
          lost = FPINT_FMA(x[0], y[0], FPINT_SUB(FPINT_ALL(0.0), value));
  x[1] = FPINT_FMA(x[1], y[0], FPINT_FMA(x[0], y[1], lost)), x[0] = value;
}

FPINT_TARGET FPINT_INLINE void FPINT_NAME(distances)(const fpint_shortcut *s, FPINT_V x,
                                                     FPINT_V *t) {
  const FPINT_V middle = FPINT_ALL(s->anchor[1]), offset = FPINT_SUB(x, FPINT_ALL(s->anchor[0]));
  const FPINT_V y = FPINT_SUB(offset, middle);
  const FPINT_V lost = FPINT_SUB(FPINT_SUB(FPINT_SUB(offset, y), middle), FPINT_ALL(s->anchor[2]));
  t[0] = FPINT_MUL(y, FPINT_ALL(s->scale)), t[1] = FPINT_MUL(lost, FPINT_ALL(s->scale));
}

FPINT_TARGET FPINT_INLINE void FPINT_NAME(series)(const fpint_shortcut *s,
                                                  FPINT_NAME(at_limits) * e) {
  FPINT_V base[2], lost, squares, at_u, at_v;
  uint32_t count = (uint32_t)(s->power < 0 ? -s->power : s->power);
  base[0] = e->variable[0] = e->t[0], base[1] = e->variable[1] = e->t[1];
  if (s->tail || s->power < 0) {
    FPINT_V r = FPINT_DIV(FPINT_ALL(1.0), e->t[0]), minus_r = FPINT_SUB(FPINT_ALL(0.0), r);
    lost = FPINT_MUL(FPINT_FMA(minus_r, e->t[1], FPINT_FMA(minus_r, e->t[0], FPINT_ALL(1.0))), r);
    if (s->power < 0) base[0] = r, base[1] = lost;
    if (s->tail) e->variable[0] = r, e->variable[1] = lost;
  }
  e->power[0] = base[0], e->power[1] = base[1];
  for (uint32_t bit = fpint_top_bit(count) >> 1; bit; bit >>= 1) {
    FPINT_NAME(multiply)(e->power, e->power);
    if (count & bit) FPINT_NAME(multiply)(e->power, base);
  }
  squares = FPINT_MUL(e->variable[0], e->variable[0]);
  at_u = FPINT_FIRSTS(squares, squares), at_v = FPINT_SECONDS(squares, squares);
  e->slope = FPINT_NAME(repeat)(fpint_pair_at(s->rest + 10));
  e->sum = FPINT_FMA(e->slope, at_v, FPINT_NAME(repeat)(fpint_pair_at(s->rest + 8)));
  FPINT_UNROLLED for (int n = 6; n >= 0; n -= 2) {
    e->slope = FPINT_FMA(e->slope, at_u, e->sum);
    e->sum = FPINT_FMA(e->sum, at_v, FPINT_NAME(repeat)(fpint_pair_at(s->rest + n)));
  }
}

/* The upper end less the lower. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(difference)(const FPINT_V *p, const FPINT_V *q) {
  return FPINT_ADD(FPINT_SUB(FPINT_SECONDS(p[0], q[0]), FPINT_FIRSTS(p[0], q[0])),
                   FPINT_SUB(FPINT_SECONDS(p[1], q[1]), FPINT_FIRSTS(p[1], q[1])));
}

/* log(v/u) as a leading part and the rest. Whole binades are taken out by the bits, which leaves
   2 atanh(q) with |q| at most 0.2. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(log_of_ratio)(const FPINT_V *first,
                                                           const FPINT_V *second, FPINT_V *rest) {
  FPINT_V u = FPINT_FIRSTS(first[0], second[0]), u_lost = FPINT_FIRSTS(first[1], second[1]);
  FPINT_V v = FPINT_SECONDS(first[0], second[0]), v_lost = FPINT_SECONDS(first[1], second[1]);
  FPINT_V factor = u, count = u, top, per_bottom, q, minus_q, lost, z, zz, even, odd;
#if defined(__GNUC__)
  typedef uint64_t words __attribute__((vector_size(sizeof(FPINT_V))));
  words biased = ((words)v - (words)u + ((uint64_t)2047 << 51)) >> 52;
  factor = (FPINT_V)(biased << 52), count = (FPINT_V)(biased | fpint_to_bits(FPINT_ROUNDER));
#else
  for (int n = 0; n < 2; n++) {
    uint64_t biased =
        (fpint_to_bits(v.member[n]) - fpint_to_bits(u.member[n]) + ((uint64_t)2047 << 51)) >> 52;
    factor.member[n] = fpint_from_bits(biased << 52),
    count.member[n] = FPINT_ROUNDER + (double)biased;
  }
#endif
  count = FPINT_SUB(count, FPINT_ALL(FPINT_ROUNDER + 1023.0));
  u = FPINT_MUL(u, factor), u_lost = FPINT_MUL(u_lost, factor);
  top = FPINT_ADD(FPINT_SUB(v, u), FPINT_SUB(v_lost, u_lost));
  per_bottom = FPINT_DIV(FPINT_ALL(1.0), FPINT_ADD(v, u));
  q = FPINT_MUL(top, per_bottom), minus_q = FPINT_SUB(FPINT_ALL(0.0), q);
  lost = FPINT_FMA(minus_q, FPINT_ADD(u_lost, v_lost),
                   FPINT_FMA(minus_q, u, FPINT_FMA(minus_q, v, top)));
  lost = FPINT_MUL(lost, per_bottom), z = FPINT_MUL(q, q), zz = FPINT_MUL(z, z);
  even = FPINT_ALL(2.0 / 23), odd = FPINT_ALL(2.0 / 21);
  FPINT_UNROLLED for (int n = 19; n >= 7; n -= 4) {
    even = FPINT_FMA(even, zz, FPINT_ALL(2.0 / n));
    odd = FPINT_FMA(odd, zz, FPINT_ALL(2.0 / (n - 2)));
  }
  even = FPINT_FMA(even, zz, FPINT_FMA(odd, z, FPINT_ALL(2.0 / 3)));
  *rest = FPINT_FMA(FPINT_MUL(q, z), even,
                    FPINT_FMA(count, FPINT_ALL(FPINT_LN_2_LO), FPINT_ADD(lost, lost)));
  return FPINT_FMA(count, FPINT_ALL(FPINT_LN_2_HI), FPINT_ADD(q, q));
}

/* The integrals between the ends in x and those in y, in turn. `twice` says that these are the
   same. The logarithm takes longest, so it starts first. */
FPINT_TARGET FPINT_INLINE FPINT_V FPINT_NAME(through)(const fpint_shortcut *s, FPINT_V x, FPINT_V y,
                                                      int twice) {
  FPINT_NAME(at_limits) both[2], *p = both, *q = both + !twice;
  FPINT_V log = x, rest = x;
  FPINT_NAME(distances)(s, x, p->t);
  if (!twice) FPINT_NAME(distances)(s, y, q->t);
  if (s->log.hi != 0.0) log = FPINT_NAME(log_of_ratio)(p->t, q->t, &rest);
  FPINT_NAME(series)(s, p);
  if (!twice) FPINT_NAME(series)(s, q);
  FPINT_V u = FPINT_FIRSTS(p->variable[0], q->variable[0]),
          v = FPINT_SECONDS(p->variable[0], q->variable[0]);
  FPINT_V even = FPINT_FIRSTS(p->sum, q->sum), odd = FPINT_SECONDS(p->sum, q->sum);
  FPINT_V slope = FPINT_FMA(u, FPINT_SECONDS(p->slope, q->slope), FPINT_FIRSTS(p->slope, q->slope));
  FPINT_V change = FPINT_MUL(FPINT_FIRSTS(p->power[0], q->power[0]),
                             FPINT_NAME(difference)(p->variable, q->variable));
  FPINT_V gap = FPINT_NAME(difference)(p->power, q->power), small;
  small = FPINT_MUL(change, FPINT_FMA(FPINT_ADD(u, v), FPINT_FMA(u, slope, odd), even));
  small = FPINT_FMA(gap, FPINT_FMA(FPINT_FMA(odd, v, even), v, FPINT_ALL(s->lead.lo)), small);
  if (s->log.hi == 0.0) return FPINT_FMA(gap, FPINT_ALL(s->lead.hi), small);
  small = FPINT_FMA(rest, FPINT_ALL(s->log.hi), FPINT_FMA(log, FPINT_ALL(s->log.lo), small));
  return FPINT_FMA(log, FPINT_ALL(s->log.hi), FPINT_FMA(gap, FPINT_ALL(s->lead.hi), small));
}
