/* Sorts a block of 64 intervals by route, with no branch, into masks. For those on the far route it
   also finds the rows, as `all_far` wants them; the others get the first row. */
#include "lookup.h"
#include "pairs.h"

typedef struct {
  uint64_t far, near, same;
} fpint_routes;

#if FPINT_USES_LATTICE
/* The piece of x, if it is in a lattice; else FPINT_SEARCH. */
FPINT_INLINE uint32_t fpint_place(double x) {
  const uint32_t top = (uint32_t)(fpint_to_bits(x) >> FPINT_LATTICE_SHIFT);
  const uint32_t up = top - fpint_lattices[0].start, down = top - fpint_lattices[1].start;
  if (up < fpint_lattices[0].count) return fpint_lattices[0].piece + up;
  return down < fpint_lattices[1].count ? fpint_lattices[1].piece - down : FPINT_SEARCH;
}

/* Whether the far route leads from one lattice to the other. */
FPINT_INLINE int fpint_lattices_join(void) {
  const uint32_t i = fpint_lattices[0].piece, j = fpint_lattices[1].piece;
  return ((fpint_pieces[i].cell ^ fpint_pieces[j].cell) & FPINT_RUN) == 0;
}
#endif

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

#if FPINT_USES_LATTICE
/* The pieces of eight limits, and which are in each lattice. */
FPINT_AVX2 FPINT_INLINE fpint_counts fpint_places(const double *x, fpint_words *inside) {
  fpint_floats first, second;
  fpint_pairs2 tops;
  fpint_counts places[2];
  memcpy(&first, x, sizeof first), memcpy(&second, x + 4, sizeof second);
  tops = (fpint_pairs2)FPINT_EITHER(__builtin_ia32_shufps256(first, second, 0xdd), first, second, 1,
                                    3, 9, 11, 5, 7, 13, 15);
  tops = FPINT_EITHER(__builtin_ia32_permdf256(tops, 0xd8), tops, tops, 0, 2, 1, 3);
  FPINT_UNROLLED for (int side = 0; side < 2; side++) {
    places[side] = ((fpint_counts)tops >> (FPINT_LATTICE_SHIFT - 32)) - fpint_lattices[side].start;
    inside[side] = places[side] < fpint_lattices[side].count;
  }
  return ((fpint_lattices[0].piece + places[0]) & (fpint_counts)inside[0]) |
         ((fpint_lattices[1].piece - places[1]) & (fpint_counts)inside[1]);
}

/* The cells of 64 limits: by arithmetic where they are in a lattice, whose cells differ only in
   their pieces, and else looked up. */
FPINT_AVX2 FPINT_INLINE void fpint_cells_by_lattice(const double *x, uint32_t *cells) {
  uint32_t rest[2];
  uint64_t found = 0;
  for (int side = 0; side < 2; side++)
    rest[side] = fpint_pieces[fpint_lattices[side].piece].cell - fpint_lattices[side].piece;
  for (size_t n = 0; n < 64; n += 8) {
    fpint_words inside[2];
    fpint_counts own = fpint_places(x + n, inside);
    own += (rest[0] & (fpint_counts)inside[0]) | (rest[1] & (fpint_counts)inside[1]);
    memcpy(cells + n, &own, sizeof own);
    found |= fpint_mask_of(inside[0] | inside[1]) << n;
  }
  for (found = ~found; found; found &= found - 1) {
    const size_t n = fpint_low_bit(found);
    cells[n] = fpint_cell(x[n]);
  }
}

FPINT_AVX2 FPINT_INLINE uint64_t fpint_far_in_lattice(const double *a, const double *b,
                                                      uint32_t *bytes) {
  uint64_t mask = 0;
  for (size_t n = 0; n < 64; n += 8) {
    fpint_words u[2], v[2], far;
    const fpint_counts p = fpint_places(a + n, u), q = fpint_places(b + n, v);
    far = fpint_lattices_join() ? (u[0] | u[1]) & (v[0] | v[1]) : (u[0] & v[0]) | (u[1] & v[1]);
    far &= p - q + 1 > 2;
    fpint_note_rows(p, far, bytes + n), fpint_note_rows(q, far, bytes + 64 + n);
    mask |= fpint_mask_of(far) << n;
  }
  return mask;
}
#endif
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

#if FPINT_USES_LATTICE
FPINT_INLINE void fpint_cells_by_lattice(const double *x, uint32_t *cells) {
  for (size_t n = 0; n < 64; n++) cells[n] = fpint_cell(x[n]);
}

FPINT_INLINE uint64_t fpint_far_in_lattice(const double *a, const double *b, uint32_t *bytes) {
  uint64_t mask = 0;
  for (size_t n = 0; n < 64; n++) {
    const uint32_t p = fpint_place(a[n]), q = fpint_place(b[n]);
    const uint64_t far = (p != FPINT_SEARCH) & (q != FPINT_SEARCH) & (p - q + 1 > 2) &
                         (fpint_lattices_join() | ((a[n] < 0.0) == (b[n] < 0.0)));
    bytes[n] = (uint32_t)(far * p * sizeof(fpint_row));
    bytes[64 + n] = (uint32_t)(far * q * sizeof(fpint_row));
    mask |= far << n;
  }
  return mask;
}
#endif
#endif

/* Runs a route over the places in a mask, `width` at a time; the first fills any gap. */
#define FPINT_OVER(mask, route, width)                                      \
  while (mask) {                                                            \
    double from[width], to[width], sums[width];                             \
    uint32_t first[width], second[width];                                   \
    size_t at[width];                                                       \
    const uint64_t all = mask;                                              \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) {                     \
      size_t n = at[k] = fpint_low_bit(mask ? mask : all);                  \
      from[k] = a[n], to[k] = b[n], first[k] = i[n], second[k] = j[n];      \
      mask &= mask - 1;                                                     \
    }                                                                       \
    route(from, to, first, second, sums);                                   \
    FPINT_UNROLLED for (size_t k = 0; k < width; k++) out[at[k]] = sums[k]; \
  }

/* The route that serves any two limits, on pieces m and n. It is defined further down. */
FPINT_OUTLINE double fpint_summed(double a, double b, size_t m, size_t n);
