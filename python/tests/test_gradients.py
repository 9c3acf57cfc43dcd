"""Derivatives, against closed forms."""

import pickle

import numpy as np
from numpy.testing import assert_allclose

import fpint
from fpint import Evaluator, Status


def test_a_gradient_is_made_on_first_use_and_broadcasts(peak: Evaluator) -> None:
    a, b, m, w = 0.0, np.array([[1.0], [2.0]]), np.array([0.25, 0.5, 3.0]), 1.5
    low, high = (1 / ((x - m) ** 2 + w**2) + 0 * b for x in (a, b))
    expected = [-w * low, w * high, w * (low - high), (a - m) * low - (b - m) * high]
    value, gradient, status = peak.gradient(a, b, m, w=w)
    assert_allclose(value, peak(a, b, m, w), rtol=1e-13)
    assert_allclose(gradient, np.stack(expected, axis=-1), rtol=0, atol=1e-13)
    assert status.tolist() == [[Status.OK] * 3] * 2
    one = peak.gradient(0, 1, 0.25, 1.5)
    assert type(one.value) is float and one.status is Status.OK
    assert one.gradient.tolist() == gradient[0, 0].tolist()
    assert "integral_gradient(" not in peak.c_header()


def test_bins_have_a_jacobian_for_each_set_of_parameters() -> None:
    F = fpint.compile(lambda x, c, t: np.where(x > c, np.exp(-x / t), 0), gradient=True)
    edges, t = np.arange(4.0), np.array([[2.0], [3.0]])
    value, jacobian, status = pickle.loads(pickle.dumps(F)).bins_gradient(edges, 1.5, t[:, 0])
    x = np.maximum(edges, 1.5)
    assert_allclose(value, -np.diff(t * np.exp(-x / t)), rtol=1e-12)
    assert_allclose(jacobian[..., 0], -np.exp(-1.5 / t) * [0, 1, 0], rtol=1e-12)
    assert_allclose(jacobian[..., 1], -np.diff((1 + x / t) * np.exp(-x / t)), rtol=1e-12)
    assert status.tolist() == [Status.OK] * 2 and "integral_gradient(" in F.c_header()
    # The jump lies on an edge.
    assert F.bins_gradient(edges, [1.5, 2.0], 2).status.tolist() == [
        Status.OK,
        Status.NO_DERIVATIVE,
    ]


def test_a_derivative_that_does_not_exist_is_nan(gamma: Evaluator) -> None:
    _, gradient, status = gamma.gradient(0, np.inf, 0.5)
    slope = -np.sqrt(np.pi) * (np.euler_gamma + 2 * np.log(2))
    assert_allclose(gradient, [np.nan, 0, slope], rtol=1e-12)
    assert status is Status.NO_DERIVATIVE
