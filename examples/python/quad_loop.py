"""A loop over `scipy.integrate.quad`, and the one call that takes its place.

The integrand is the radiance of a black body, in SI units, and stays as it is.
"""

from typing import Any

import numpy as np
from scipy.constants import Stefan_Boltzmann, c, h, k
from scipy.integrate import quad

import fpint


def radiance(wavelength: Any, temperature: Any) -> Any:
    return 2 * h * c**2 / wavelength**5 / np.expm1(h * c / (wavelength * k * temperature))


def main() -> None:
    temperatures = np.linspace(1000, 10_000, 200)

    before = np.array([quad(radiance, 380e-9, 750e-9, args=(t,))[0] for t in temperatures])

    F = fpint.compile(radiance, domain=(0, np.inf))
    after = F(380e-9, 750e-9, temperatures)

    print(f"visible light: the two agree to {np.max(np.abs(after / before - 1)):.1e}")
    assert np.allclose(after, before, rtol=1e-9, atol=0)

    # Over all wavelengths `quad` samples metres, and misses the peak.
    sun, law = 5772.0, Stefan_Boltzmann * 5772.0**4 / np.pi
    theirs = quad(radiance, 0, np.inf, args=(sun,), full_output=True)[0]
    ours, bound, status = F.checked(0, np.inf, sun)
    print(f"all light: {law:.9e} by Stefan's law, {theirs:.9e} by quad, {ours:.9e} ± {bound:.0e}")
    assert status == fpint.Status.OK and abs(ours / law - 1) < 1e-9


if __name__ == "__main__":
    main()
