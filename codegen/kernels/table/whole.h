/* Whole pieces, from their running sums. */
#include "lookup.h"
#include "total.h"

/* Adds those from `first` up to `end`. */
FPINT_INLINE void fpint_add_pieces(size_t first, size_t end, fpint_summation *total) {
  while (first < end) {
    const fpint_piece *from = &fpint_pieces[first];
    const fpint_segment *segment = &fpint_segments[from->segment];
    fpint_dd sum = end < segment->end ? fpint_pieces[end].sum : segment->sum;
    double weight = end < segment->end ? fpint_pieces[end].weight : segment->weight;
    fpint_dd part = fpint_two_sum(sum.hi, -from->sum.hi);
    part.lo += sum.lo - from->sum.lo;
    fpint_summation_add(total, part, weight - from->weight);
    total->flags |= segment->flags;
    first = segment->end;
  }
}
