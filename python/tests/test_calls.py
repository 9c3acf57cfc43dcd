"""Calls of an evaluator, against closed forms in NumPy and SciPy."""

import itertools
import math
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import fpint
from fpint import Evaluator, IntegrationWarning, Status


def angle(a: Any, b: Any, m: Any, w: Any) -> Any:
    return np.arctan((b - m) / w) - np.arctan((a - m) / w)


def test_each_form_gives_a_float_for_numbers(
    arctan: Evaluator, peak: Evaluator, decay: Evaluator, gamma: Evaluator
) -> None:
    forms = [F.form for F in (arctan, peak, decay, gamma)]
    assert forms == ["table", "parametric", "substitution", "quadrature"]
    found = [arctan(0, 1), peak(-np.inf, np.inf, 91, 2.5), decay(0, 2, 2), gamma(0, np.inf, 0.5)]
    assert_allclose(found, [np.pi / 4, np.pi, 1 - 1 / np.e, np.sqrt(np.pi)], rtol=1e-12)
    assert all(type(value) is float for value in found)
    ones: list[Any] = [True, np.float32(1), np.int8(1), np.array(1), Fraction(1), Decimal(1)]
    for one in ones:
        assert type(arctan(0, one)) is float and arctan(0, one) == found[0]


def test_every_mix_of_shapes_broadcasts_as_numpy_does(peak: Evaluator) -> None:
    random = np.random.default_rng(1)
    shapes = [(), (17,), (3, 1), (2, 1, 1), (2, 3, 17)]
    for mix in itertools.product(shapes, repeat=4):
        a, b, m, w = (random.uniform(1, 3, shape) for shape in mix)
        expected = angle(a, b, m, w)
        for found in (peak(a, b, m, w), peak.checked(a, b, m, w).value):
            assert np.shape(found) == expected.shape
            assert np.max(np.abs(found - expected)) < 1e-14


def test_limits_may_share_parameters_along_any_axis(gamma: Evaluator) -> None:
    b, k = np.linspace(0.5, 9, 40)[:, None], np.array([1.5, 2.5, 4.0])
    found = gamma(0.25, b, k)
    expected = special.gamma(k) * (special.gammainc(k, b) - special.gammainc(k, 0.25))
    assert_allclose(found, expected, rtol=1e-12)
    assert found.flags.c_contiguous


def test_long_arrays_are_cut_into_blocks_without_a_seam(arctan: Evaluator, peak: Evaluator) -> None:
    x = np.linspace(0, 50, 70_001)
    assert_allclose(arctan(0, x), np.arctan(x), rtol=1e-14)
    assert_allclose(np.cumsum(arctan.bins(x)), np.arctan(x[1:]), rtol=1e-12)
    m = x[:3000]
    assert_allclose(peak(0, 60, m, [[1], [2]]), angle(0, 60, m, np.array([[1], [2]])), rtol=1e-13)


def test_arrays_of_any_layout_are_read(arctan: Evaluator) -> None:
    x = np.arange(24.0).reshape(4, 6)
    unaligned = np.frombuffer(b"\0" + x.tobytes(), offset=1)
    for given in (x.T, x[::-1, ::2], x.astype(">f8"), x.astype(int), x.tolist(), unaligned):
        assert_allclose(arctan(0, given), np.arctan(np.array(given, float)), rtol=1e-14)


def test_empty_arrays_give_empty_results(peak: Evaluator, arctan: Evaluator) -> None:
    assert peak(0, [], 0, 1).shape == peak(0, 1, [], 1).shape == (0,)
    assert peak(0, np.ones((3, 1)), np.ones(0), 1).shape == (3, 0)
    assert peak(0, np.ones((0, 1)), np.ones(3), 1).shape == (0, 3)
    assert peak.checked(0, [], 0, 1).status.shape == arctan.inverse(0, []).shape == (0,)
    assert peak.bins([1.0], [0, 1], 1).shape == (2, 0)
    assert peak.bins([1.0, 2.0], [], 1).shape == (0, 1)


def test_parameters_go_by_name_too(peak: Evaluator) -> None:
    assert peak(0, 1, w=2, m=3) == peak(0, 1, 3, w=2) == pytest.approx(angle(0, 1, 3, 2))
    clashing: Any = fpint.compile("a + out*x", params=["a", "out"])
    assert clashing(0, 2, a=1, out=3) == 8


@pytest.mark.parametrize(
    ("arguments", "named", "error", "words"),
    [
        ((0, 1, 2), {}, TypeError, r"`w` is missing: the arguments are \(a, b, m, w\)"),
        ((0, 1, 2, 3, 4), {}, TypeError, "expected 4 arguments, but got 5"),
        ((0, 1, 2, 3), {"m": 1}, TypeError, "`m` is given twice"),
        ((0, 1, 2, 3), {"q": 1}, TypeError, "`q` is not a parameter"),
        ((0, "1", 2, 3), {}, TypeError, "real numbers, but got str"),
        ((0, None, 2, 3), {}, TypeError, "real numbers, but got NoneType"),
        ((0, np.ones(2, complex), 2, 3), {}, TypeError, "complex128"),
        ((0, [1, 2], [1, 2, 3], 3), {}, ValueError, r"\(\), \(2,\), \(3,\), \(\) do not broadcast"),
        (
            (0, [1, 2], 2, 3),
            {"out": np.empty(3)},
            ValueError,
            r"shape \(3,\), and the result \(2,\)",
        ),
        ((0, [1, 2], 2, 3), {"out": np.empty(2, "f4")}, TypeError, "array of float64"),
        ((0, [1, 2], 2, 3), {"out": np.broadcast_to(0.0, 2)}, ValueError, "read-only"),
    ],
)
def test_a_wrong_call_says_why(
    peak: Evaluator, arguments: Any, named: Any, error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words):
        peak(*arguments, **named)


def test_a_unit_is_never_dropped(arctan: Evaluator) -> None:
    from astropy import units

    with pytest.raises(TypeError, match="the unit km"):
        arctan(0, [1, 2] * units.km)
    assert arctan(0, 1 * units.one) == arctan(0, 1)


def test_out_takes_the_result_with_no_copy(arctan: Evaluator) -> None:
    x, out = np.linspace(0, 5, 100_000), np.empty(100_000)
    tracemalloc.start()
    assert arctan(0, x, out=out) is out
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < out.nbytes / 10
    assert_allclose(out, np.arctan(x), rtol=1e-14)


def test_out_may_be_strided_or_overlap_an_input(arctan: Evaluator) -> None:
    x = np.linspace(0, 5, 1000)
    table = np.zeros((1000, 2))
    arctan(0, x, out=table[:, 1])
    assert_allclose(table, np.stack([0 * x, np.arctan(x)], axis=1), rtol=1e-14)
    memory = bytearray(x.tobytes())
    arctan(0, np.frombuffer(memory)[:-1], out=np.frombuffer(memory)[1:])
    assert_allclose(np.frombuffer(memory)[1:], np.arctan(x[:-1]), rtol=1e-14)
    same = x.copy()
    assert_allclose(arctan(0, same, out=same), np.arctan(x), rtol=1e-14)


def test_bins_lie_along_a_last_axis(peak: Evaluator) -> None:
    edges, m, w = np.linspace(-3, 3, 31), np.array([[0.0], [0.5]]), np.array([1.0, 2.0, 3.0])
    out = np.empty((2, 3, 30))
    assert peak.bins(edges, m, w=w, out=out) is out
    assert_allclose(out, angle(edges[:-1], edges[1:], m[..., None], w[:, None]), rtol=1e-12)
    with pytest.raises(ValueError, match=r"one row of numbers, but has the shape \(1, 31\)"):
        peak.bins(edges[None], 0, 1)


def test_failures_are_nan_with_one_warning_at_the_callers_line(gamma: Evaluator) -> None:
    with pytest.warns(IntegrationWarning, match="NaN in 3 of 4 results.*diverges") as caught:
        found = gamma([0, 0, -1, np.nan], 1, [1, -1, 0.5, 1])
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(found, [1 - 1 / np.e, np.nan, np.nan, np.nan])
    with pytest.warns(IntegrationWarning, match="diverges"):
        assert math.isnan(gamma(0, 1, -1))
    with pytest.warns(IntegrationWarning, match="1 of 4 results.*diverges"):
        assert np.isnan(gamma.bins([2, 1, 0], [1, -1])).tolist() == [[False, False], [False, True]]
    with pytest.warns(IntegrationWarning, match="a limit is NaN"):
        assert np.isnan(gamma(0, np.ma.array([1, 2], mask=[0, 1]), 1)).tolist() == [False, True]


def test_checked_gives_a_bound_and_a_status_and_no_warning(gamma: Evaluator) -> None:
    value, error, status = gamma.checked([0, 0, -1, np.nan, 0], np.inf, [5, -1, 0.5, 1, np.nan])
    assert abs(value[0] - 24) <= error[0] <= 24e-12 and value[1] == np.inf
    names = "OK DIVERGES OUTSIDE_DOMAIN NAN_INPUT BAD_PARAMETER"
    assert [Status(code).name for code in status] == names.split()
    assert gamma.checked(0, 1, -1).status is gamma.checked(0, 1, k=-1).status is Status.DIVERGES


def test_principal_values() -> None:
    F = fpint.compile("1/(x-p)", params=["p"])
    assert F.pv(0, 3, 1) == pytest.approx(np.log(2), rel=1e-14)
    assert_allclose(F.pv(0, [3, 5], 1), np.log([2, 4]), rtol=1e-14)
    assert (F.checked(0, 3, 1).status, F.checked_pv(0, 3, 1).status) == (Status.DIVERGES, Status.OK)


def test_the_inverse(arctan: Evaluator, peak: Evaluator) -> None:
    y = np.linspace(-1.5, 1.5, 9)
    assert_allclose(arctan.inverse(0, y), np.tan(y), rtol=1e-14)
    assert arctan.inverse(0, 1) == pytest.approx(np.tan(1), rel=1e-14)
    with pytest.warns(IntegrationWarning, match="no limit gives that integral"):
        assert math.isnan(arctan.inverse(0, 2))
    with pytest.raises(TypeError, match="no inverse"):
        peak.inverse(0, 1)


def test_threads_share_an_evaluator(decay: Evaluator) -> None:
    t = np.linspace(1, 2, 4000)
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(lambda part: decay(0, 1, part), np.split(t, 8)))
    assert_array_equal(np.concatenate(parts), decay(0, 1, t))


def test_another_thread_runs_during_a_call(gamma: Evaluator) -> None:
    out, seen_half_done = np.zeros(1500), False
    worker = threading.Thread(target=lambda: gamma(1, 30, np.linspace(1, 5, 1500), out=out))
    worker.start()
    while worker.is_alive() and not seen_half_done:
        seen_half_done = out[0] != 0 and out[-1] == 0
    worker.join()
    assert seen_half_done
