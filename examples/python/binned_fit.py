"""Fits a peak on a falling background to a histogram with iminuit and gradients.

The bins are as wide as the peak, so the model has to be integrated over each.
"""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from iminuit import Minuit
from iminuit.cost import poisson_chi2
from numpy.typing import NDArray
from scipy.integrate import quad

import fpint

Floats = NDArray[np.float64]

EDGES = np.linspace(2.0, 12.0, 51)
TRUTH = {"n": 40_000.0, "m": 6.2, "s": 0.25, "b": 90_000.0, "k": 1.5, "t": 3.0}
START = {"n": 30_000.0, "m": 6.1, "s": 0.3, "b": 80_000.0, "k": 1.3, "t": 2.7}


def density(x: Any, n: Any, m: Any, s: Any, b: Any, k: Any, t: Any) -> Any:
    """Events for each unit of x. This is plain NumPy, which `quad` can call too."""
    z = (x - m) / s
    return n / s * np.exp(-(z**2) / 2) + b * x**k * np.exp(-x / t)


def by_quad(*params: float) -> Floats:
    """The events that each bin expects."""
    return np.array([quad(density, a, b, args=params)[0] for a, b in pairwise(EDGES)])


def histogram() -> Floats:
    return np.random.default_rng(1).poisson(by_quad(*TRUTH.values())).astype(float)


def fit(counts: Floats, model: Any, with_jacobian: Any = None) -> Minuit:
    """Maximises the Poisson likelihood, where `model` gives the expected counts."""

    def slopes(params: Floats) -> Any:
        expected, jacobian, status = with_jacobian(*params)
        assert status == fpint.Status.OK
        return 2 * (1 - counts / expected) @ jacobian

    minuit = Minuit(
        lambda params: poisson_chi2(counts, model(*params)),
        list(START.values()),
        name=list(START),
        grad=slopes if with_jacobian else None,
    )
    minuit.limits["n", "s", "b", "t"] = (1e-3, None)
    return minuit.migrad().hesse()


def main() -> None:
    F, counts = fpint.compile(density, domain=(2, 12), gradient=True), histogram()
    found = fit(counts, partial(F.bins, EDGES), partial(F.bins_gradient, EDGES))
    print(f"chi2 = {found.fval:.1f} on {len(counts) - len(START)} degrees of freedom,", end=" ")
    print(f"after {found.nfcn} calls and {found.ngrad} gradients")
    assert found.valid and found.ngrad
    for name, truth in TRUTH.items():
        value, error = found.values[name], found.errors[name]
        print(f"{name} = {value:.5g} ± {error:.2g}, made with {truth:g}")
        assert abs(value - truth) < 4 * error


if __name__ == "__main__":
    main()
