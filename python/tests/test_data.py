"""Tabulated data, against SciPy's and NumPy's own interpolants under `quad`."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sympy
from scipy import interpolate as si
from scipy.integrate import quad

import fpint

X = np.array([1.0, 1.5, 2.75, 3.0, 4.5, 6.0, 7.0])
Y = np.array([0.5, 2.0, 1.0, 3.5, 3.0, 0.25, 0.5])
CORNERS = np.concatenate([X, (X[1:] + X[:-1]) / 2, X - 6, X + 6])


def by_quad(f: Any, a: float, b: float) -> Any:
    points = CORNERS[(a < CORNERS) & (CORNERS < b)]
    return pytest.approx(quad(f, a, b, points=points, epsabs=0, epsrel=1e-13)[0], rel=1e-12)


def test_a_pair_of_arrays_by_every_route() -> None:
    expected, data = by_quad(lambda x: x * np.interp(x, X, Y), 1.25, 6.5), {"S": (X, Y)}
    S, x = sympy.Function("S"), sympy.Symbol("x")
    for f in ("x*S(x)", lambda x, S: x * S(x), x * S(x)):
        assert float(fpint.integrate(f, 1.25, 6.5, data=data)) == expected
    assert fpint.compile("x*S(x)", data=data, domain=(1, 7))(1.25, 6.5) == expected


def test_the_interpolation_can_be_chosen() -> None:
    def found(interpolate: Any) -> float:
        return float(fpint.integrate("S(x)", 1, 7, data={"S": (X, Y)}, interpolate=interpolate))

    assert found("cubic") == by_quad(si.CubicSpline(X, Y), 1, 7)
    assert found({"S": "natural"}) == by_quad(si.CubicSpline(X, Y, bc_type="natural"), 1, 7)
    assert found("loglog") == by_quad(
        lambda x: np.exp(np.interp(np.log(x), np.log(X), np.log(Y))), 1, 7
    )


@pytest.mark.parametrize(
    "spline",
    [
        lambda x: np.interp(x, X, Y),
        lambda x: np.interp(x, X, Y, left=0, right=2),
        si.CubicSpline(X, Y),
        si.CubicSpline(X, Y, bc_type="clamped").derivative(),
        si.CubicSpline(X, Y, bc_type="periodic"),
        si.PchipInterpolator(X, Y),
        si.Akima1DInterpolator(X, Y, extrapolate=True),
        si.BPoly.from_power_basis(si.PchipInterpolator(X, Y)),
        si.make_interp_spline(X, Y, k=1),
        si.make_interp_spline(X, Y, k=2),
        si.InterpolatedUnivariateSpline(X, Y, ext="const"),
        si.InterpolatedUnivariateSpline(X, Y, k=2, ext="zeros"),
        si.interp1d(X, Y, fill_value="extrapolate"),
        si.interp1d(X, Y, kind="cubic", bounds_error=False, fill_value=(1, 2)),
        si.interp1d(X, Y, kind="nearest", fill_value="extrapolate"),
        si.interp1d(X, Y, kind="previous", bounds_error=False, fill_value=0),
        si.interp1d(X, Y, kind="next", bounds_error=False, fill_value=0),
    ],
)
def test_an_interpolant_is_traced_with_what_it_does_beyond_its_rows(spline: Any) -> None:
    def f(x: Any) -> Any:
        return x * spline(x)

    assert float(fpint.integrate(f, 0.25, 8)) == by_quad(f, 0.25, 8)


def test_scipy_is_left_as_it_was() -> None:
    before = [vars(kind).get("__call__") for kind in (si.PPoly, si.BSpline, si.interp1d)]
    spline = si.CubicSpline(X, Y)
    assert float(fpint.integrate(lambda x: spline(x) / spline(1.5), 1, 7)) == by_quad(
        lambda x: spline(x) / 2, 1, 7
    )
    with pytest.raises(fpint.TraceError, match="derivative"):
        fpint.compile(lambda x: spline(x, 1))
    assert before == [vars(kind).get("__call__") for kind in (si.PPoly, si.BSpline, si.interp1d)]


def test_an_interpolant_as_data_has_no_value_beyond_its_rows() -> None:
    spline = si.PchipInterpolator(X, Y)
    assert float(fpint.integrate("S(x)", 1, 7, data={"S": spline})) == by_quad(spline, 1, 7)
    with pytest.raises(fpint.Error, match="`S` has data from 1.0 to 7.0"):
        fpint.integrate("S(x)", 0, 7, data={"S": spline})


def test_a_file_is_exact_and_travels_with_a_pickle(tmp_path: Path) -> None:
    path = tmp_path / "rows.csv"
    path.write_text("x,y\n0,0.1\n2.5,-3e-2\n")
    assert str(fpint.integrate("S(x)", 0, 2.5, data={"S": path}, digits=22)) == "0.0875" + 19 * "0"
    sent = pickle.dumps(fpint.compile("S(x)", data={"S": str(path)}, domain=(0, 2.5)))
    path.unlink()
    assert pickle.loads(sent)(0, 2.5) == pytest.approx(0.0875, rel=1e-15)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"data": {"S": (X, Y[1:])}}, "7 abscissae but 6 values"),
        ({"data": {"S": (Y, X)}}, "sort the rows"),
        ({"data": {"S": X}}, r"a pair \(x, y\)"),
        ({"data": {"S": si.make_interp_spline(X, Y, k=5)}}, "a degree up to 3"),
        ({"data": {"S": si.CubicSpline(X, np.stack([Y, Y], axis=1))}}, "one value at a point"),
        ({"data": {"S": (X, Y)}, "interpolate": {"T": "cubic"}}, "not in `data`"),
        ({"data": {"S": (X, Y)}, "interpolate": "quintic"}, "no interpolation `quintic`"),
    ],
)
def test_bad_data_say_why(options: Any, words: str) -> None:
    with pytest.raises(fpint.InputError, match=words):
        fpint.compile("S(x)", **options)
