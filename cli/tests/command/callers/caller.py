"""Calls the generated modules as a NumPy user does. The references are closed forms."""

import math
import unittest
from unittest import mock

import hyperbola
import lorentz
import numpy as np
import peak
from numpy.testing import assert_allclose, assert_array_equal


class Calls(unittest.TestCase):
    def test_numbers_give_a_number(self) -> None:
        for found in (lorentz.lorentz(0, 1), lorentz.lorentz(np.float32(0), np.int64(1))):
            self.assertIs(type(found), float)
            assert_allclose(found, math.pi / 4, rtol=1e-15)

    def test_arrays_of_any_layout_broadcast(self) -> None:
        a, b = np.arange(-3, 0)[:, None], np.linspace(0, 9, 41).astype(">f8")[::-2]
        assert_allclose(lorentz.lorentz(a, b), np.arctan(b) - np.arctan(a), rtol=1e-14)
        grid = np.asfortranarray(np.arange(6.0).reshape(2, 3))
        assert_allclose(lorentz.lorentz(0, grid), np.arctan(grid), rtol=1e-14)
        self.assertEqual(lorentz.lorentz(0, np.empty((0, 3))).shape, (0, 3))

    def test_parameters_broadcast_along_any_axis(self) -> None:
        for shape in [(), (3,), (3, 1), (3, 3), (2, 1, 3)]:
            b = np.arange(1.0, 10).reshape(3, 3)
            w = 1 + np.arange(math.prod(shape)).reshape(shape)
            truth = 5 / w * (np.arctan((b - 2) / w) + np.arctan(2 / w))
            assert_allclose(peak.peak(0, b, 5, 2, w), truth, rtol=1e-13)

    def test_parameters_that_differ_take_one_call(self) -> None:
        w, b = np.linspace(1, 2, 12).reshape(3, 4).T, np.linspace(3, 4, 3)
        with mock.patch.object(peak, "_batch_each", wraps=peak._batch_each) as entry:
            found = peak.peak(2, b, 5, 2, w)
        self.assertEqual(entry.call_count, 1)
        assert_allclose(found, 5 / w * np.arctan((b - 2) / w), rtol=1e-13)
        with mock.patch.object(peak, "_batch_each", None):
            assert_array_equal(peak.peak(2, b, 5, 2, w), found)
        self.assertEqual(peak.peak(2, 3, 5, 2, np.empty((0, 2))).shape, (0, 2))

        w, b = np.array([[1.0], [2.0]]), np.linspace(3, 4, 100)
        assert_allclose(peak.peak(2, b, 5, 2, w), 5 / w * np.arctan((b - 2) / w), rtol=1e-13)

    def test_bins(self) -> None:
        edges = np.array([-np.inf, -1, 0, 1, np.inf])
        assert_allclose(lorentz.bins(edges), [math.pi / 4] * 4, rtol=1e-15)
        truth = np.outer([1, 2], [math.pi / 4] * 4)
        assert_allclose(peak.bins(edges, [1, 2], 0, 1), truth, rtol=1e-13)
        self.assertEqual(lorentz.bins([1]).shape, (0,))

    def test_gradients(self) -> None:
        w = np.array([1.0, 2.0])
        value, gradient, status = peak.gradient(2, [[3], [math.nan]], 5, 2, w)
        angle, q = np.arctan(1 / w), 1 + w**2
        by_width = -5 * (angle / w + 1 / q) / w
        truth = [-5 / w**2, 5 / q, angle / w, 5 / w**2 - 5 / q, by_width]
        assert_allclose(value[0], 5 * angle / w, rtol=1e-13)
        assert_allclose(gradient[0], np.transpose(truth), rtol=1e-13)
        assert_array_equal(status, [[peak.Status.OK] * 2, [peak.Status.NAN_INPUT] * 2])

        out, jacobian, status = peak.bins_gradient([1, 2, 3], 5, 2, w)
        self.assertEqual((out.shape, jacobian.shape, status.tolist()), ((2, 2), (2, 2, 3), [0, 0]))
        assert_allclose(jacobian[:, 1], np.transpose(truth[2:]), rtol=1e-13)

    def test_inverse(self) -> None:
        y = np.array([-1.0, 0.5, 1.5])
        assert_allclose(lorentz.inverse(0, y), np.tan(y), rtol=1e-13)
        self.assertTrue(math.isnan(lorentz.inverse(0, 2)))

    def test_poles_and_statuses(self) -> None:
        assert_allclose(hyperbola.pv(0, [3, 5]), np.log([2, 4]), rtol=1e-13)
        value, error, status = hyperbola.checked([2, 0, -1], 3)
        self.assertTrue(abs(value[0] - math.log(2)) <= error[0] < 1e-14)
        names = hyperbola.Status
        assert_array_equal(status, [names.OK, names.DIVERGES, names.OUTSIDE_DOMAIN])
        self.assertEqual(peak.checked(0, 1, 1, 0, math.nan).status, names.BAD_PARAMETER)

    def test_what_is_no_real_number_gets_none(self) -> None:
        self.assertRaises(TypeError, lorentz.lorentz, 0, [1j])
        self.assertRaises(TypeError, lorentz.lorentz, 0, "1")
        self.assertRaises(ValueError, lorentz.lorentz, [0, 1], [1, 2, 3])
        self.assertRaises(ValueError, lorentz.bins, [[0, 1]])
        masked = np.ma.masked_array([1.0, 2.0], [False, True])
        assert_allclose(lorentz.lorentz(0, masked), [math.pi / 4, math.nan])


unittest.main()
