/* Sorts a block of 64 intervals by route, with no branch, into masks. For those on the far route it
   also finds the rows, as `all_far` wants them; the others get the first row. */
#include "pairs.h"

typedef struct {
  uint64_t far, near, same;
} fpint_routes;

#if FPINT_X86
typedef int32_t fpint_words __attribute__((vector_size(32)));
typedef uint32_t fpint_counts __attribute__((vector_size(32)));
typedef float fpint_floats __attribute__((vector_size(32)));

FPINT_AVX2 FPINT_INLINE uint64_t fpint_mask_of(fpint_words test) {
  return (uint32_t)__builtin_ia32_movmskps256((fpint_floats)test);
}

FPINT_AVX2 FPINT_INLINE void fpint_note_rows(fpint_counts pieces, fpint_words far,
                                             uint32_t *bytes) {
  pieces = (pieces & (fpint_counts)far) * (uint32_t)sizeof(fpint_row);
  memcpy(bytes, &pieces, sizeof pieces);
}

FPINT_AVX2 FPINT_INLINE fpint_routes fpint_sort(const uint32_t *i, const uint32_t *j,
                                                uint32_t *bytes) {
  fpint_routes routes = {0, 0, 0};
  for (size_t n = 0; n < 64; n += 8) {
    fpint_counts p, q;
    fpint_words gap, least, run, far;
    memcpy(&p, i + n, sizeof p), memcpy(&q, j + n, sizeof q);
    gap = (fpint_words)(FPINT_PIECE(p) - FPINT_PIECE(q)), least = (fpint_words)((p | q) >> 24);
    run = ((p ^ q) & FPINT_RUN) == 0, far = run & ((gap > least) | (-gap > least));
    fpint_note_rows(FPINT_PIECE(p), far, bytes + n);
    fpint_note_rows(FPINT_PIECE(q), far, bytes + 64 + n);
    routes.far |= fpint_mask_of(far) << n, routes.same |= fpint_mask_of(p == q) << n;
    routes.near |= fpint_mask_of(run & ~(fpint_words)((p | q) << 8)) << n;
  }
  return routes;
}

/* The places in the lattice of eight limits. */
FPINT_AVX2 FPINT_INLINE fpint_counts fpint_places(const double *x) {
  fpint_floats first, second;
  fpint_pairs2 tops;
  memcpy(&first, x, sizeof first), memcpy(&second, x + 4, sizeof second);
  tops = (fpint_pairs2)FPINT_EITHER(__builtin_ia32_shufps256(first, second, 0xdd), first, second, 1,
                                    3, 9, 11, 5, 7, 13, 15);
  tops = FPINT_EITHER(__builtin_ia32_permdf256(tops, 0xd8), tops, tops, 0, 2, 1, 3);
  return ((fpint_counts)tops >> (FPINT_LATTICE_SHIFT - 32)) - fpint_table_lattice.start;
}

FPINT_AVX2 FPINT_INLINE uint64_t fpint_far_in_lattice(const double *a, const double *b,
                                                      uint32_t *bytes) {
  uint64_t mask = 0;
  FPINT_UNROLLED for (size_t n = 0; n < 64; n += 8) {
    fpint_counts p = fpint_places(a + n), q = fpint_places(b + n);
    fpint_words far =
        (p < fpint_table_lattice.count) & (q < fpint_table_lattice.count) & (p - q + 1 > 2);
    fpint_note_rows(p, far, bytes + n), fpint_note_rows(q, far, bytes + 64 + n);
    mask |= fpint_mask_of(far) << n;
  }
  return mask;
}
#else
FPINT_INLINE fpint_routes fpint_sort(const uint32_t *i, const uint32_t *j, uint32_t *bytes) {
  fpint_routes routes = {0, 0, 0};
  for (size_t n = 0; n < 64; n++) {
    const uint64_t far = (uint64_t)fpint_are_far(i[n], j[n]);
    bytes[n] = (uint32_t)(far * FPINT_PIECE(i[n]) * sizeof(fpint_row));
    bytes[64 + n] = (uint32_t)(far * FPINT_PIECE(j[n]) * sizeof(fpint_row));
    routes.far |= far << n, routes.same |= (uint64_t)(i[n] == j[n]) << n;
    routes.near |= (uint64_t)fpint_are_near(i[n], j[n]) << n;
  }
  return routes;
}

FPINT_INLINE uint64_t fpint_far_in_lattice(const double *a, const double *b, uint32_t *bytes) {
  uint64_t mask = 0;
  for (size_t n = 0; n < 64; n++) {
    const uint32_t p = fpint_place(a[n]), q = fpint_place(b[n]);
    const uint64_t far =
        (p < fpint_table_lattice.count) & (q < fpint_table_lattice.count) & (p - q + 1 > 2);
    bytes[n] = (uint32_t)(far * p * sizeof(fpint_row));
    bytes[64 + n] = (uint32_t)(far * q * sizeof(fpint_row));
    mask |= far << n;
  }
  return mask;
}
#endif
