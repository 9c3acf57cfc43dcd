/* The gradients of the substitution form are its fallback's. */
#define fpint_gradient fpint_fallback_gradient
#define fpint_bins_gradient fpint_fallback_bins_gradient
