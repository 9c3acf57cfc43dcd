"""Pickles, a cluster on this machine, and Ctrl-C."""

import copy
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fpint
from fpint import Evaluator


def test_a_pickle_keeps_the_options_and_not_the_function() -> None:
    F = fpint.compile(lambda x, k: x**k, domain=(0, 2), tolerance=1e-9, name="power")
    G = pickle.loads(pickle.dumps(F))
    assert (G.domain, G.tolerance, G.name, G(0, 2, k=1.5)) == ((0, 2), 1e-9, "power", F(0, 2, 1.5))
    assert pickle.loads(pickle.dumps(F)) is G and copy.deepcopy(F) is F
    assert pickle.loads(pickle.dumps(F.checked))(0, 3, 1).status is fpint.Status.OUTSIDE_DOMAIN
    error = pickle.loads(pickle.dumps(fpint.TraceError("why")))
    assert type(error) is fpint.TraceError and str(error) == "why"


def test_an_evaluator_runs_on_a_dask_cluster(peak: Evaluator, tmp_path: Path) -> None:
    import dask.array
    from distributed import Client, LocalCluster

    m = np.linspace(-3, 3, 2000)
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=str(tmp_path),
    )
    with cluster, Client(cluster) as client:
        blocks = dask.array.map_blocks(peak, 0, 1, dask.array.from_array(m, 250), 2.0, dtype=float)
        found = blocks.compute()
        answers = list(client.run(lambda F: (os.getpid(), F(0, 1, 0, 1)), peak).values())
    assert_allclose(found, np.arctan((1 - m) / 2) + np.arctan(m / 2), rtol=1e-13)
    assert len({pid for pid, _ in answers} - {os.getpid()}) == 2
    assert {value for _, value in answers} == {peak(0, 1, 0, 1)}


# The work would take minutes. Afterwards its thread must be gone, and the package must still work.
INTERRUPTED = """
import os, signal, threading, time
import fpint, numpy as np
signal.signal(signal.SIGINT, signal.default_int_handler)
F = fpint.compile("sin(k*x^2)*x^k", params=["k"])
threads = lambda: len(os.listdir("/proc/self/task"))
before = threads()
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {}
except KeyboardInterrupt:
    while threads() > before:
        time.sleep(0.01)
    print(fpint.integrate("x", 0, 2, digits=2))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize(
    "work",
    [
        'fpint.compile("sin(x^2)*gamma(x)", domain=(1, 150))',
        'fpint.integrate("1/(x^2000+x+3)", 0, 1, digits=50000)',
        "F(1, 30, np.linspace(1, 2, 10**7))",
    ],
)
def test_ctrl_c_ends_the_work(work: str) -> None:
    line = [sys.executable, "-c", INTERRUPTED.format(work)]
    done = subprocess.run(line, capture_output=True, text=True, timeout=60, check=False)
    assert (done.stdout, done.stderr) == ("2.0\n", "")


def test_ctrl_c_ends_the_command() -> None:
    code = "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])"
    line = [sys.executable, "-m", "fpint", "eval", "x", "--input", "-"]
    with subprocess.Popen(
        [sys.executable, "-c", code, *line], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    ) as process:
        assert process.stdin
        # More than a pipe holds, so the command is reading by the time that this returns.
        process.stdin.write(b"0,1\n" * 20_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == -signal.SIGINT
