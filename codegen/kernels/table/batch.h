/* Runs a route over a list of places, `width` at a time; the last place fills the last vector. */
#define FPINT_RUN_LIST(route, width, list, length)                             \
  for (size_t start = 0; start < length; start += width) {                     \
    double from[width], to[width], sums[width];                                \
    uint32_t first[width], second[width];                                      \
    size_t at[width];                                                          \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) {                        \
      at[k] = list[start + k < length ? start + k : length - 1];               \
      from[k] = a[at[k]], to[k] = b[at[k]];                                    \
      first[k] = cells[at[k]][0], second[k] = cells[at[k]][1];                 \
    }                                                                          \
    FPINT_NAME(route)(from, to, first, second, sums);                          \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) out[at[k]] = sums[k];    \
  }

/* Where most of a block lies in one side of a zone, as in a far tail, runs all of it through that
   shortcut and then mends the rest. Returns how many it has done. */
FPINT_TARGET FPINT_INLINE size_t FPINT_NAME(sweep)(const fpint_shortcut *s, size_t count, const double *a,
                                                   const double *b, double *out) {
  uint16_t others[256];
  size_t missed = 0;
  count -= count % (2 * FPINT_K);
  for (size_t n = 0; n < count; n++) others[missed] = (uint16_t)n, missed += !fpint_serves(s, a[n], b[n]);
  if (missed > count / 2) return 0;
  for (size_t start = 0; start < count; start += 2 * FPINT_K) {
    FPINT_NAME(ends) p, q;
    FPINT_V from, to, low, high;
    memcpy(&from, a + start, sizeof from), memcpy(&to, b + start, sizeof to);
    low = from, high = to;
    FPINT_UNROLLED for (size_t n = 0; n < 2 * FPINT_K; n++) {
      FPINT_MEMBER(low, n) = fpint_lesser(FPINT_MEMBER(from, n), FPINT_MEMBER(to, n));
      FPINT_MEMBER(high, n) = fpint_greater(FPINT_MEMBER(from, n), FPINT_MEMBER(to, n));
    }
    FPINT_NAME(first_stage)(s, FPINT_FIRSTS(low, high), &p);
    FPINT_NAME(first_stage)(s, FPINT_SECONDS(low, high), &q);
    low = FPINT_NAME(second_stage)(s, &p, &q);
    FPINT_UNROLLED for (size_t n = 0; n < 2 * FPINT_K; n++)
      out[start + n] = fpint_directed(FPINT_MEMBER(low, n), a[start + n], b[start + n]);
  }
  for (size_t n = 0; n < missed; n++) out[others[n]] = FPINT_SCALAR(value)(a[others[n]], b[others[n]]);
  return count;
}

/* Up to 256 integrals. They are first sorted, with no branch, into lists by route, so a mixture of
   short and long intervals costs no mispredictions. Where each upper limit is the next lower one,
   it is looked up once. */
FPINT_TARGET FPINT_OUTLINE void FPINT_NAME(block)(size_t count, const double *a, const double *b,
                                                  double *out) {
  uint32_t cells[256][2], i, j = fpint_cell(a[0]);
  uint16_t distant[256], rest[256], close[256], inside[256];
  size_t distants = 0, rests, closes = 0, insides = 0;
  const int chained = b == a + 1;
  const fpint_shortcut *s = fpint_shortcut_at(a[0], j);
  if (s) {
    size_t done = FPINT_NAME(sweep)(s, count, a, b, out);
    if (done == count) return;
    count -= done, a += done, b += done, out += done, j = fpint_cell(a[0]);
  }
  for (size_t n = 0; n < count; n++) {
    cells[n][0] = i = chained ? j : fpint_cell(a[n]);
    cells[n][1] = j = fpint_cell(b[n]);
    distant[distants] = rest[n - distants] = (uint16_t)n;
    distants += (size_t)fpint_are_far(i, j);
  }
  for (rests = 0; rests < count - distants; rests++) {
    uint16_t n = rest[rests];
    i = cells[n][0], j = cells[n][1];
    if (fpint_are_near(i, j)) {
      inside[insides] = close[closes] = n;
      insides += i == j, closes += i != j;
    } else {
      out[n] = FPINT_SCALAR(rare)(a[n], b[n], i, j);
    }
  }
  FPINT_RUN_LIST(far, FPINT_K, distant, distants)
  FPINT_RUN_LIST(near, FPINT_K, close, closes)
  FPINT_RUN_LIST(within, (2 * FPINT_K), inside, insides)
}

#undef FPINT_RUN_LIST
