"""Evaluators that several files use, one of each form."""

import pytest

import fpint


@pytest.fixture(scope="session")
def arctan() -> fpint.Evaluator:
    return fpint.compile("1/(1+x^2)", name="lorentz")


@pytest.fixture(scope="session")
def peak() -> fpint.Evaluator:
    return fpint.compile("w/((x-m)^2+w^2)", params=["m", "w"])


@pytest.fixture(scope="session")
def decay() -> fpint.Evaluator:
    return fpint.compile("exp(-x/t)/t", params=["t"])


@pytest.fixture(scope="session")
def gamma() -> fpint.Evaluator:
    return fpint.compile("x^(k-1)*exp(-x)", params=["k"])
