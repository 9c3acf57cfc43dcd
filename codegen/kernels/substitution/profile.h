/* The table of one function g(u): its antiderivative G piece by piece, with bounds on the error.
   Beside a singular point the pieces are graded, and what is left counts as error. */
#include "enclosure.h"

/* A piece. With s = u * scale + offset, G is sum + c0 s + ... + c11 s^12. */
typedef struct {
  struct {
    double scale, offset, start;
  } place;
  fpint_dd sum;
  double c[12];
  struct {
    double error;      /* of G, with this end's share in the roundings of a difference */
    double slope;      /* the most that |g| is, on the piece or a blur away from it */
    double mean_error; /* of a mean of g */
    double bend;       /* the most that the polynomial's second derivative is */
  } bound;
  uint64_t segment; /* rows of one segment measure G from one point */
} fpint_profile_row;

/* The integral from the origin of one segment to that of another, and a bound on what adding it
   costs. That is infinite across a pole. */
typedef struct {
  double value, error;
} fpint_gap;

/* The first row is for cells that hold an edge, and its error is infinite. The next three hold G at
   exactly -inf, 0 and inf. Then come the pieces, and a row for their end. */
enum { FPINT_FIRST_POINT = 1, FPINT_FIRST_PIECE = 4 };

typedef struct {
  /* By sign and exponent: a shift for the bits of u (6 bits), and what to add to the result, plus
     2^24, to get its cell. That holds the index of a row. */
  const uint32_t *binades, *cells;
  const fpint_profile_row *rows;
  const fpint_gap *gaps;
  size_t pieces, segments;
} fpint_profile;

/* What is fixed in a term. */
typedef struct {
  int curve;
  fpint_profile profile;
} fpint_fixed_part;

/* G at one limit. */
typedef struct {
  double high, low, error;
  size_t segment;
} fpint_edge;

/* A value, and a bound on its error. */
typedef struct {
  double value, error;
} fpint_proved;

FPINT_INLINE fpint_proved fpint_proved_new(double value, double error) {
  fpint_proved sum;
  sum.value = value, sum.error = error;
  return sum;
}

/* The inner operation is exact, so s is rounded once however far the piece is from 0. */
FPINT_INLINE double fpint_row_place(const fpint_profile_row *row, fpint_enclosure u) {
  return fma(u.lo, row->place.scale, fma(u.hi, row->place.scale, row->place.offset));
}

/* Horner's rule in s^4 on every fourth coefficient, four at once. */
FPINT_INLINE void fpint_row_quarters(const fpint_profile_row *row, double s, double *quarters) {
  const double z = s * s, w = z * z;
  for (int i = 0; i < 4; i++) quarters[i] = fma(fma(row->c[8 + i], w, row->c[4 + i]), w, row->c[i]);
}

/* And in s on those. The term in s^(k+1) meets at most 2k + 4 roundings, that of s included. */
#define FPINT_JOINED(q, s, low) fma(fma(fma(fma((q)[3], s, (q)[2]), s, (q)[1]), s, (q)[0]), s, low)

/* G at the centre of the piece, with the error of G at u. */
FPINT_INLINE fpint_edge fpint_row_centre(const fpint_profile_row *row, fpint_enclosure u) {
  fpint_edge edge;
  edge.high = row->sum.hi, edge.low = row->sum.lo, edge.segment = (size_t)row->segment;
  edge.error = fma(u.radius, row->bound.slope, row->bound.error);
  return edge;
}

FPINT_INLINE fpint_edge fpint_row_at(const fpint_profile_row *row, fpint_enclosure u) {
  const double s = fpint_row_place(row, u);
  fpint_edge edge = fpint_row_centre(row, u);
  double quarters[4];
  fpint_row_quarters(row, s, quarters);
  edge.low = FPINT_JOINED(quarters, s, edge.low);
  return edge;
}

/* The mean of g between two points, without a subtraction. Horner's rule at one yields the quotient
   by it, and a second rule evaluates that at the other. */
FPINT_INLINE double fpint_row_mean(const fpint_profile_row *row, fpint_enclosure from,
                                   fpint_enclosure to) {
  const double s = fpint_row_place(row, from), t = fpint_row_place(row, to);
  double sum = row->c[11], slope = sum;
  for (int k = 10; k >= 0; k--) sum = fma(sum, t, row->c[k]), slope = fma(slope, s, sum);
  return slope * row->place.scale;
}

FPINT_INLINE size_t fpint_profile_cell(const fpint_profile *table, double u) {
  const uint64_t bits = fpint_to_bits(u), binade = table->binades[bits >> 52];
  return table->cells[(bits >> (binade & 63)) + (binade >> 6) - 0x1000000];
}

FPINT_INLINE fpint_gap fpint_gap_of(const fpint_profile *table, size_t from, size_t to) {
  return table->gaps[from * table->segments + to];
}

/* The index of a piece that holds u, by a search if need be. */
FPINT_INLINE size_t fpint_profile_locate(const fpint_profile *table, double u) {
  size_t first = fpint_profile_cell(table, u), count = 1;
  if (first < FPINT_FIRST_PIECE) first = FPINT_FIRST_PIECE, count = table->pieces;
  for (; count > 1; count -= count / 2)
    first += table->rows[first + count / 2].place.start <= u ? count / 2 : 0;
  return first;
}

/* G at any u, which may be an exact zero or infinity. */
FPINT_INLINE fpint_edge fpint_profile_anywhere(const fpint_profile *table, fpint_enclosure u) {
  const int is_point = fpint_e_is(u, 0.0) || fpint_e_is(u, FPINT_INF) || fpint_e_is(u, -FPINT_INF);
  const size_t point = (size_t)(FPINT_FIRST_POINT + (u.hi >= 0.0) + (u.hi > 0.0));
  return fpint_row_at(table->rows + (is_point ? point : fpint_profile_locate(table, u.hi)),
                      is_point ? fpint_e_exact(0.0) : u);
}

FPINT_INLINE int fpint_e_precedes(fpint_enclosure x, fpint_enclosure y) {
  return x.hi < y.hi || (x.hi == y.hi && x.lo < y.lo);
}

/* The integral between points that are close, as widths times means. Inside one piece the width is
   the given one if that is sharper than the difference, so no digits are lost as it shrinks. The
   pieces that the generator drops hold 2^-1000 together. */
FPINT_INLINE fpint_proved fpint_profile_narrow(const fpint_profile *table, fpint_enclosure u,
                                               fpint_enclosure v, fpint_enclosure width) {
  const double sign = fpint_e_precedes(v, u) ? -1.0 : 1.0, blur = u.radius + v.radius;
  const fpint_enclosure low = sign < 0.0 ? v : u, high = sign < 0.0 ? u : v;
  const double margin = fma(fpint_most(fabs(u.hi), fabs(v.hi)), 2.0 * DBL_EPSILON, 2.0 * blur);
  const size_t first = fpint_profile_locate(table, low.hi - margin);
  const size_t last = fpint_profile_locate(table, high.hi + margin);
  const fpint_profile_row *row = table->rows + first;
  double value = 0.0, error = fpint_two_to(-1000);
  if (!(margin < FPINT_INF) || last - first > 2) return fpint_proved_new(FPINT_NAN, FPINT_NAN);
  if (first == last) {
    const fpint_enclosure plain = fpint_e_add(v, fpint_e_neg(u));
    const double mean = fpint_row_mean(row, u, v);
    const double spread = fma(row->bound.bend, blur, row->bound.mean_error);
    if (!(width.radius < plain.radius)) width = plain;
    error += fma(fabs(width.hi), spread, width.radius * (fabs(mean) + spread));
    return fpint_proved_new(width.hi * mean, error * FPINT_E_SLACK);
  }
  for (; row <= table->rows + last; row++) {
    const fpint_enclosure start = fpint_e_exact(row->place.start);
    const fpint_enclosure end = fpint_e_exact(row[1].place.start);
    const fpint_enclosure from = fpint_e_precedes(start, low) ? low : start;
    const fpint_enclosure to = fpint_e_precedes(high, end) ? high : end;
    const fpint_enclosure span = fpint_e_add(to, fpint_e_neg(from));
    const double length = span.hi - fpint_least(span.hi, 0.0);
    if (span.hi > 0.0) value = fma(sign * span.hi, fpint_row_mean(row, from, to), value);
    /* A piece with no polynomial spoils the bound even if only the blur reaches it. */
    error += fma(length, row->bound.mean_error, (span.radius + blur) * row->bound.slope);
  }
  return fpint_proved_new(value, error * FPINT_E_SLACK);
}
