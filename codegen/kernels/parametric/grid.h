/* Large batches, on a grid of equal cells that is laid over their limits. Running sums give the
   whole cells of an interval. What is left at each end is so short beside the distance to the roots
   that four Gauss points do, and those are taken for several intervals at once. Cells are a power
   of two wide, so no index or edge is rounded. */
#include "panels.h"

/* Defines `int name parameters` as `body arguments`, compiled for each width of vector. */
#if FPINT_X86
#define FPINT_WITH_VECTORS(name, body, parameters, arguments)                              \
  FPINT_AVX512 FPINT_OUTLINE int name##_widest parameters { return body arguments; }       \
  FPINT_WITH_FMA(int, name##_narrow, body, parameters, arguments)                          \
  FPINT_INLINE int name parameters {                                                       \
    return fpint_path == FPINT_PATH_AVX512 ? name##_widest arguments : name##_narrow arguments; \
  }
#else
#define FPINT_WITH_VECTORS(name, body, parameters, arguments) \
  FPINT_WITH_FMA(int, name, body, parameters, arguments)
#endif

#if defined(__GNUC__)
#define FPINT_RESTRICT __restrict__
#else
#define FPINT_RESTRICT
#endif

/* Less than a block does not repay a grid, and more gets at most a cell for each interval. */
enum { FPINT_MOST_CELLS = 1024, FPINT_BLOCK = 64 };

/* The integrals over [from, to], without the gain, by the rule for a cell. 4 divides n. */
FPINT_INLINE int fpint_slivers_body(const fpint_product *f, int n, const double *from,
                                    const double *to, double *out) {
  for (int i = 0; i < n; i += FPINT_LANES) {
    const fpint_lanes origin = *(const fpint_lanes *)(from + i);
    const fpint_lanes half = 0.5 * (*(const fpint_lanes *)(to + i) - origin);
    fpint_lanes t[4], above[4], below[4], pairs[2];
    FPINT_FOR(k, 4) t[k] = fpint_cell_x[k] * half, above[k] = below[k] = FPINT_BROADCAST(1.0);
    fpint_multiply(4, below, f->roots, f->poles, &origin, &half, t);
    fpint_multiply(4, above, f->roots + f->poles, fpint_zeros(f), &origin, &half, t);
    /* Nodes of one weight share a division, which halves the exponents that are in reach. */
    FPINT_FOR(k, 2) {
      pairs[k] = (above[k] * below[k + 2] + above[k + 2] * below[k]) / (below[k] * below[k + 2]);
    }
    *(fpint_lanes *)(out + i) = half * (fpint_cell_w[0] * pairs[0] + fpint_cell_w[1] * pairs[1]);
  }
  return 0;
}
FPINT_WITH_VECTORS(fpint_slivers, fpint_slivers_body,
                   (const fpint_product *f, int n, const double *from, const double *to,
                    double *out),
                   (f, n, from, to, out))

typedef struct {
  double first, width; /* cell i starts at (first + i) width */
  double lowest, highest;
  fpint_dd sums[FPINT_MOST_CELLS]; /* the integral up to each cell */
  /* The same for cells that no pole separates, and NaN where no interval may end. */
  double zones[FPINT_MOST_CELLS];
} fpint_grid;

/* Finds the least and the greatest of the limits that are in the domain and within reach. */
FPINT_INLINE int fpint_extent_body(fpint_grid *grid, size_t n, const double *a, const double *b) {
  const double least = fpint_most(fpint_domain[0], -0.5 * sqrt(fpint_grading.reach));
  const double most = fpint_least(fpint_domain[1], 0.5 * sqrt(fpint_grading.reach));
  double lo[4], hi[4];
  for (int i = 0; i < 4; i++) lo[i] = FPINT_INF, hi[i] = -FPINT_INF;
  for (size_t k = 0; k < n; k += 4)
    for (size_t i = 0; i < 4; i++) {
      const double from = fpint_least(a[k + i], b[k + i]), to = fpint_most(a[k + i], b[k + i]);
      const int inside = (least <= from) & (to <= most);
      lo[i] = (inside & (from < lo[i])) ? from : lo[i];
      hi[i] = (inside & (to > hi[i])) ? to : hi[i];
    }
  grid->lowest = fpint_least(fpint_least(lo[0], lo[1]), fpint_least(lo[2], lo[3]));
  grid->highest = fpint_most(fpint_most(hi[0], hi[1]), fpint_most(hi[2], hi[3]));
  return grid->lowest < grid->highest;
}
FPINT_WITH_FMA(int, fpint_extent, fpint_extent_body,
               (fpint_grid *grid, size_t n, const double *a, const double *b), (grid, n, a, b))

/* A point on an edge, or next to it, may fall to either side. */
FPINT_INLINE double fpint_cell_of(double x, double inverse_width) {
  return ((x * inverse_width - 0.5) + FPINT_ROUNDER) - FPINT_ROUNDER;
}

/* Lays at most `cells` over that extent. 0 if too few of them would be of use. */
FPINT_OUTLINE int fpint_lay(fpint_grid *grid, const fpint_product *f, int cells) {
  const double lo = grid->lowest, hi = grid->highest, least_width = (hi - lo) / (cells - 2);
  if (least_width < fpint_floor(f, fpint_most(-lo, hi)) + sqrt(fpint_grading.finest)) return 0;
  const double width = fpint_two_to((int)floor(fpint_rough_log2(least_width)) + 1);
  const double first = fpint_cell_of(lo, 1 / width);
  const int count = (int)(fpint_cell_of(hi, 1 / width) - first) + 1, padded = (count + 3) / 4 * 4;
  double edges[FPINT_MOST_CELLS + 1], values[FPINT_MOST_CELLS], size = 0, zone = 0;
  double *steps = grid->zones;
  int good = 0;
  grid->width = width, grid->first = first;
  for (int i = 0; i <= padded; i++) edges[i] = (first + i) * width;
  for (int i = 0; i < count; i += 4) fpint_steps(f, fpint_grading.cells, 4, edges + i, steps + i);
  for (int i = 0; i < count; i++) good += steps[i] >= width;
  if (2 * good < count) return 0;
  fpint_slivers(f, padded, edges, edges + 1, values);
  fpint_dd sum = {0, 0};
  for (int i = 0; i < count; i++) {
    const int is_good = steps[i] >= width;
    const double value = is_good ? values[i] : fpint_between_poles(f, edges[i], edges[i + 1]);
    grid->sums[i] = sum;
    if (isnan(value)) {
      size = 0, zone += 1, sum = fpint_dd_new(0, 0);
    } else {
      const fpint_dd next = fpint_two_sum(sum.hi, value);
      size += fabs(value), sum = fpint_dd_new(next.hi, sum.lo + next.lo);
    }
    /* The running sum must be far more accurate than the cell is small. */
    grid->zones[i] = is_good && fabs(value) > fpint_two_to(-36) * size ? zone : FPINT_NAN;
  }
  return 1;
}

/* Intervals, cut where their whole cells start and end. The low bits of a place are a cell, and
   the margin is negative or NaN for an interval that is off the grid or too short. */
typedef struct {
  double lo[FPINT_BLOCK], left[FPINT_BLOCK], right[FPINT_BLOCK], hi[FPINT_BLOCK];
  double places[2][FPINT_BLOCK], scale[FPINT_BLOCK], margin[FPINT_BLOCK];
} fpint_cuts;

FPINT_INLINE int fpint_cut_body(const fpint_grid *grid, const fpint_product *f,
                                const double *FPINT_RESTRICT a, const double *FPINT_RESTRICT b,
                                fpint_cuts *FPINT_RESTRICT cuts) {
  const double lowest = grid->lowest, highest = grid->highest, width = grid->width;
  const double inverse = 1 / width, offset = FPINT_ROUNDER - grid->first;
  const double gain = f->gain, grain = f->grain;
  for (int i = 0; i < FPINT_BLOCK; i++) {
    const double lo = fpint_least(a[i], b[i]), hi = fpint_most(a[i], b[i]);
    const double j = fpint_cell_of(lo, inverse), k = fpint_cell_of(hi, inverse);
    const double left = fpint_least(fpint_most((j + 1) * width, lo), hi);
    const double spare = (hi - lo) - (grain * fabs(lo) + fpint_grading.finest);
    cuts->lo[i] = lo, cuts->left[i] = left, cuts->hi[i] = hi;
    cuts->right[i] = fpint_least(fpint_most(k * width, left), hi);
    cuts->places[0][i] = j + offset, cuts->places[1][i] = k + offset;
    cuts->scale[i] = gain * copysign(1, b[i] - a[i]);
    cuts->margin[i] = fpint_least(fpint_least(lo - lowest, highest - hi), spare);
  }
  return 0;
}
FPINT_WITH_VECTORS(fpint_cut, fpint_cut_body,
                   (const fpint_grid *grid, const fpint_product *f, const double *a,
                    const double *b, fpint_cuts *cuts),
                   (grid, f, a, b, cuts))

/* A block of integrals from a to b, or NaN where the grid does not serve; 0 if it serves all. */
FPINT_INLINE int fpint_on_grid(const fpint_grid *grid, const fpint_product *f, const double *a,
                               const double *b, double *out) {
  fpint_cuts cuts;
  double heads[FPINT_BLOCK], tails[FPINT_BLOCK];
  int missed = 0;
  fpint_cut(grid, f, a, b, &cuts);
  fpint_slivers(f, FPINT_BLOCK, cuts.lo, cuts.left, heads);
  fpint_slivers(f, FPINT_BLOCK, cuts.right, cuts.hi, tails);
  for (int i = 0; i < FPINT_BLOCK; i++) {
    const size_t j = fpint_to_bits(cuts.places[0][i]) % FPINT_MOST_CELLS;
    const size_t k = fpint_to_bits(cuts.places[1][i]) % FPINT_MOST_CELLS;
    if (FPINT_LIKELY(cuts.margin[i] >= 0 && grid->zones[j] >= grid->zones[k])) {
      const fpint_dd start = grid->sums[j + (j < k)], end = grid->sums[k];
      out[i] =
          cuts.scale[i] * ((heads[i] + tails[i]) + ((end.hi - start.hi) + (end.lo - start.lo)));
    } else {
      out[i] = FPINT_NAN, missed = 1;
    }
  }
  return missed;
}

/* Lays a grid for a batch, unless it would be of no use. */
FPINT_INLINE int fpint_grid_for(fpint_grid *grid, const fpint_product *f, size_t n, const double *a,
                                const double *b) {
  return n >= FPINT_BLOCK && fpint_extent(grid, n / 4 * 4, a, b) &&
         fpint_lay(grid, f, n < FPINT_MOST_CELLS ? (int)n : (int)FPINT_MOST_CELLS);
}
