/* For the runs of equal entries in an index. */
#define FPINT_8(x) x, x, x, x, x, x, x, x
#define FPINT_64(x) \
  FPINT_8(x), FPINT_8(x), FPINT_8(x), FPINT_8(x), FPINT_8(x), FPINT_8(x), FPINT_8(x), FPINT_8(x)
