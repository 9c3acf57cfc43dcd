"""Comoving distances in a flat universe whose dark energy evolves, beside Astropy's."""

from typing import Any

import numpy as np
from astropy.cosmology import Flatw0waCDM
from numpy.typing import NDArray

import fpint

LIGHT_KM_PER_S = 299_792.458


def inverse_expansion_rate(z: Any, om: Any, w0: Any, wa: Any) -> Any:
    """H0/H(z), with the equation of state w0 + wa z/(1 + z)."""
    dark = (1 + z) ** (3 * (1 + w0 + wa)) * np.exp(-3 * wa * z / (1 + z))
    return 1 / np.sqrt(om * (1 + z) ** 3 + (1 - om) * dark)


# Compiled once, for every cosmology.
F = fpint.compile(inverse_expansion_rate, domain=(0, np.inf))


def comoving_distance(z: NDArray[np.float64], h0: float, om: float, w0: float, wa: float) -> Any:
    """In Mpc. The redshifts share their parameters, and so the proof of their accuracy."""
    return LIGHT_KM_PER_S / h0 * F(0, z, om, w0, wa)


def main() -> None:
    z = np.random.default_rng(1).uniform(0, 3, 2000)
    for cosmology in [(70.0, 0.3, -0.9, 0.2), (67.4, 0.315, -0.75, -0.86)]:
        h0, om, w0, wa = cosmology
        theirs = Flatw0waCDM(H0=h0, Om0=om, w0=w0, wa=wa).comoving_distance(z).to_value("Mpc")
        worst = np.max(np.abs(comoving_distance(z, *cosmology) / theirs - 1))
        print(f"H0, Om, w0, wa = {cosmology}: within {worst:.1e} of Astropy")
        assert worst < 1e-9


if __name__ == "__main__":
    main()
