"""Exact integrals, formulas, source, notebooks, the command, the manual and the examples."""

import ctypes
import doctest
import math
import re
import runpy
import shutil
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import mpmath
import pytest

import fpint
from fpint import Evaluator

ROOT = Path(__file__).parents[2]


def command(*words: str) -> subprocess.CompletedProcess[str]:
    line = [sys.executable, "-m", "fpint", *words]
    return subprocess.run(line, capture_output=True, text=True, check=False)


def test_integrate_gives_every_digit() -> None:
    found = fpint.integrate("1/(1+x^2)", "-inf", math.inf, digits=60)
    with mpmath.workdps(80):
        assert isinstance(found, Decimal) and abs(mpmath.mpf(str(found)) - mpmath.pi) < 1e-59
    assert fpint.integrate("k", Decimal("0.1"), "2*k", params={"k": Fraction(1, 4)}) == Decimal(
        "0.1"
    )
    assert float(fpint.integrate("1/(x-1)", 0, 3, pv=True)) == math.log(2)


@pytest.mark.parametrize(
    ("f", "b", "error", "words"),
    [
        ("1/(x-1)", 3, fpint.DivergenceError, "pole at x = 1(.|\n)*add pv=True"),
        ("sqrt(1-x)", 3, fpint.NotRealError, "not real"),
        ("1 + 1/2x", 3, fpint.InputError, r"ambiguous(.|\n)*\^\^\^\^"),
        ("m*x--pv", 3, fpint.InputError, r"\| m\*x--pv(.|\n)*put it in `params`"),
        ("x", math.nan, fpint.InputError, "finite"),
        ("x", None, TypeError, "real number"),
        (["x"], 3, TypeError, "text, a SymPy expression or a function"),
    ],
)
def test_errors_have_a_class_and_speak_python(f: Any, b: Any, error: Any, words: str) -> None:
    with pytest.raises(error, match=words):
        fpint.integrate(f, 0, b)


def test_options_reach_the_generator() -> None:
    F = fpint.compile("t^k", var="t", params=["k"], domain=(0, "pi"), tolerance=1e-6)
    assert (F.domain, F.tolerance, F.params) == ((0, math.pi), 1e-6, ("k",))
    assert fpint.compile("1/(1+x^2)", form="closed").form == "closed"
    with pytest.raises(fpint.InputError, match="too tight(.|\n)*`fpint.integrate`"):
        fpint.compile("x", tolerance=1e-20)
    with pytest.raises(TypeError, match="cannot be a set"):
        fpint.compile("a*x+b", params={"a", "b"})  # type: ignore[arg-type]
    with pytest.warns(UserWarning, match='var="e"'):
        fpint.integrate("e^2", 0, 1)


def test_formula_is_that_of_the_command() -> None:
    f = "-1/(a*x^2+c)"
    found = fpint.formula(f, split=True, assume="a > 0", format="latex")
    assert (
        found + "\n" == command("formula", f, "--split", "--assume=a > 0", "--format=latex").stdout
    )
    found = fpint.formula(lambda x, c: 1 / (x * x + c), params={"c": 4}, exact=True)
    assert (found, "\\arctan" in str(found._repr_latex_())) == ("atan(x/2)/2", True)
    with pytest.raises(fpint.InputError, match="colour"):
        fpint.formula("x", colour=True)


def test_source_is_that_of_the_command(arctan: Evaluator, tmp_path: Path) -> None:
    arctan.write_c(tmp_path)
    arctan.write_rust(str(tmp_path))
    for language, name, text in [
        ("c", "lorentz.c", arctan.c_source()),
        ("rust", "lorentz.rs", arctan.rust_source()),
    ]:
        emitted = command("emit", "1/(1+x^2)", "--name=lorentz", "--lang", language).stdout
        assert emitted == text == (tmp_path / name).read_text()
    assert arctan.c_header() == (tmp_path / "lorentz.h").read_text()
    with pytest.raises(OSError, match="cannot write"):
        arctan.write_c(tmp_path / "lorentz.c")


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_of_a_traced_function_gives_the_same_bits(tmp_path: Path) -> None:
    F = fpint.compile(lambda x, w: 0.1 / (x * x + w * w))
    F.write_c(tmp_path)
    line = "cc -shared -fPIC -DFPINT_MAX_PATH=0 integral.c -o integral.so -lm"
    subprocess.run(line.split(), cwd=tmp_path, check=True)
    compiled = ctypes.CDLL(str(tmp_path / "integral.so")).integral
    compiled.restype, compiled.argtypes = ctypes.c_double, [ctypes.c_double] * 3
    assert compiled(0, 2, 2) == F(0, 2, 2) == pytest.approx(math.pi / 80, rel=1e-14)


def test_the_command_keeps_its_exit_statuses_and_loads_no_numpy() -> None:
    assert command("eval", "-x", "0", "2", "--digits", "3").stdout == "-2.00\n"
    assert [command(*words).returncode for words in (["eval", "1/x", "0", "1"], ["evil"])] == [3, 2]
    subprocess.run(
        [sys.executable, "-c", "import fpint, sys; assert 'numpy' not in sys.modules"], check=True
    )


def test_a_notebook_gets_latex(peak: Evaluator) -> None:
    latex = r"\int_{a}^{b} \frac{w}{\left(x - m\right)^{2} + w^{2}} \, dx"
    assert peak._repr_latex_() == rf"$\displaystyle {latex}$"
    assert repr(peak) == "<fpint.Evaluator (a, b, m, w) of w/((x-m)^2+w^2)>"
    F = fpint.compile("where(x > a and x <= 2, 6.6e-34*x^mu, -(x+0.1))", params=["a", "mu"])
    cases = r"6.6 \cdot 10^{-34} x^{\mu} & x > a \land x \le 2 \\ -\left(x + 0.1\right) & \text{otherwise}"
    assert cases in str(F._repr_latex_()) and r"\int_{{x}_{\mathrm{a}}}" in str(F._repr_latex_())


def test_a_notebook_gets_a_plot(peak: Evaluator, tmp_path: Path) -> None:
    plot = peak.plot(-3, "pi", 0.5, w=1)
    assert ElementTree.fromstring(plot._repr_svg_()).tag.endswith("svg")
    assert "m = 0.5, w = 1.0" in plot.svg
    plot.save(tmp_path / "peak.svg")
    assert (tmp_path / "peak.svg").read_text() == plot.svg
    with pytest.raises(fpint.InputError, match="SVG"):
        plot.save(tmp_path / "peak.png")
    with pytest.raises(TypeError, match=r"\(a, b, m, w\)"):
        peak.plot(0, 1, 0.5)


def test_docstrings_and_the_manual_show_what_is_printed() -> None:
    manual = (ROOT / "docs/python.md").read_text()
    texts = [str(thing.__doc__) for thing in (fpint, fpint.compile, fpint.integrate, fpint.formula)]
    texts.append("\n".join(re.findall(r"```pycon\n(.*?)```", manual, re.DOTALL)))
    for text in texts:
        test = doctest.DocTestParser().get_doctest(text, dict(vars(fpint)), "text", None, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
        assert tried and not failed


@pytest.mark.parametrize(
    "example", sorted((ROOT / "examples/python").glob("*.py")), ids=lambda p: p.stem
)
def test_an_example_passes_its_own_checks(example: Path, capsys: Any) -> None:
    runpy.run_path(str(example), run_name="__main__")
    assert capsys.readouterr().out
