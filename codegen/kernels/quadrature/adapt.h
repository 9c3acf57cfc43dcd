/* Globally adaptive bisection with the 21-point Kronrod extension of Lobatto's 11-point rule. The
   rule samples both ends of a panel, so a peak or a jump there cannot hide. The difference of the
   two rules is taken as the error. Panels that are done leave the list. */
#include "sample.h"

/* From the centre outwards: nodes, Kronrod weights, and the weights of the even nodes alone. */
static const double fpint_nodes[11] = {
    0.0, 0.1504522460704303, 0.2957581355869394, 0.4344194359209035, 0.565235326996205,
    0.6835121954283676, 0.7844834736631444, 0.8677655346306572, 0.9340014304080592,
    0.9796643704761729, 1.0};
static const double fpint_kronrod[11] = {
    0.1515063811959466, 0.14845491770069055, 0.14198531879172452, 0.13522912147983504,
    0.12553960241429202, 0.11011823063897441, 0.09182869759297668, 0.07497867068380379,
    0.056809066864610167, 0.033687323542973414, 0.005615859692146127};
static const double fpint_lobatto[11] = {
    0.3002175954556907, 0.0, 0.28687912477900807, 0.0, 0.24804810426402832, 0.0,
    0.1871698817803052, 0.0, 0.10961227326699487, 0.0, 0.01818181818181818};

/* Node i on [-1, 1], in rising order. */
FPINT_INLINE double fpint_node(int i) {
  return i < 10 ? -fpint_nodes[10 - i] : fpint_nodes[i - 10];
}

typedef struct {
  double centre, half, value, error, size;
  uint32_t
      index; /* 1 for a whole range, and 2k and 2k + 1 for the halves of k, as far as that fits */
} fpint_panel;

FPINT_INLINE fpint_panel fpint_new_panel(double centre, double half, uint32_t index) {
  const fpint_panel panel = {centre, half, 0, 0, 0, index};
  return panel;
}

/* The integrals of f and of |f|, and the error of the first. */
typedef struct {
  fpint_dd value;
  double error, size;
} fpint_total;

FPINT_INLINE void fpint_total_add(fpint_total *total, double value, double error, double size) {
  total->value = fpint_dd_add_d(total->value, value), total->error += error, total->size += size;
}

/* The values at the nodes of a panel, the mean of their uncertainties, and how far the rounding of
   a node moves it, in eps. */
typedef struct {
  double f[FPINT_NODES], noise, jitter;
} fpint_samples;

/* One run of the method. `sample` returns 0 unless all its values are finite. */
typedef struct {
  int (*sample)(void *source, const fpint_panel *panel, fpint_samples *samples);
  void *source;
  fpint_panel *open;
  int room, length;
  fpint_total done;
} fpint_bisection;

/* Applies the rule, and files the panel as open or as done. */
FPINT_OUTLINE int fpint_measure(fpint_bisection *run, fpint_panel panel) {
  fpint_samples samples;
  const double *f = samples.f, half = panel.half;
  double fine = 0, coarse = 0, size = 0, variation = 0;
  if (!run->sample(run->source, &panel, &samples)) return 0;
  for (int i = 0; i < FPINT_NODES; i++) {
    const int k = i < 10 ? 10 - i : i - 10;
    fine += fpint_kronrod[k] * f[i];
    coarse += fpint_lobatto[k] * f[i];
    size += fpint_kronrod[k] * fabs(f[i]);
    variation += fabs(f[i] - f[i ? i - 1 : 0]);
  }
  panel.value = half * fine, panel.error = half * fabs(fine - coarse), panel.size = half * size;
  /* Splitting cannot get below the rounding of the values and of the nodes. */
  const double jitter = DBL_EPSILON * samples.jitter;
  const double least =
      8 * DBL_EPSILON * panel.size + 2 * half * samples.noise + 0.5 * jitter * variation;
  const int too_narrow = half <= 4 * DBL_EPSILON * fabs(panel.centre);
  if (panel.error <= least || too_narrow || run->length == run->room)
    fpint_total_add(&run->done, panel.value, panel.error + 0.5 * half * samples.noise, panel.size);
  else
    run->open[run->length++] = panel;
  return 1;
}

/* Integrates over the first `count` open panels, splitting at most `budget` times. An error is
   small enough beside the integral of |f| here together with `elsewhere`. */
FPINT_OUTLINE int fpint_adapt(fpint_bisection *run, int count, int budget, double elsewhere) {
  fpint_panel *open = run->open;
  for (int i = 0; i < count; i++)
    if (!fpint_measure(run, open[i])) return 0;
  for (; budget > 0; budget--) {
    /* When the list is nearly full, finish the narrowest panels first. */
    const int crowded = 4 * run->length > 3 * run->room;
    double error = 0, size = run->done.size + elsewhere;
    int next = 0;
    for (int i = 0; i < run->length; i++) {
      error += open[i].error, size += open[i].size;
      if (crowded ? open[i].half < open[next].half : open[i].error > open[next].error) next = i;
    }
    if (!(error > 32 * DBL_EPSILON * size)) break;
    const double centre = open[next].centre, half = 0.5 * open[next].half;
    const uint32_t index = 2 * (open[next].index < 1u << 20 ? open[next].index : 1u << 20);
    open[next] = open[--run->length];
    if (!fpint_measure(run, fpint_new_panel(centre - half, half, index))) return 0;
    if (!fpint_measure(run, fpint_new_panel(centre + half, half, index + 1))) return 0;
  }
  for (int i = 0; i < run->length; i++)
    fpint_total_add(&run->done, open[i].value, open[i].error, open[i].size);
  return 1;
}
