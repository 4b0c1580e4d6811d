"""The compiled kernel against the NumPy code."""

import os
import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ikcli
from ikcli.kernel import backend

from support.poses import random_q
from support.urdf import random_tree

EVERY_KIND = ["revolute", "revolute", "continuous", "prismatic", "fixed", "planar"]


@pytest.fixture(params=["auto", "baseline"])
def both(request, use_backend):
    """Runs one call on a fresh chain with the kernel, and with NumPy."""

    def run(make_chain, *arguments, **options):
        found = []
        for name in (request.param, "numpy"):
            use_backend(name)
            found.append(make_chain().ik(*arguments, **options))
        return found

    return run


@pytest.mark.skipif(not os.environ.get("CI"), reason="only CI requires a compiler")
def test_the_kernel_was_built(monkeypatch):
    monkeypatch.delenv("IKCLI_BACKEND", raising=False)
    assert backend().module is not None


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("steps", [0, 1, 3])
def test_the_same_steps_on_random_trees(load, both, seed, steps):
    tree = load(random_tree(seed, size=12, kinds=EVERY_KIND))

    def chain():
        return tree.chain("l12", base=f"l{seed % 8}", tool=[0.1, 0.2, 0.3])

    targets, starts = chain().fk(random_q(chain(), 50, 1)), random_q(chain(), 50, 2)
    parts = [{}, {"position": False}, {"orientation": False}][seed % 3]
    ours, reference = both(chain, targets, starts, max_iterations=steps, max_restarts=0, **parts)
    tolerance = 1e-6 if steps else 1e-13
    assert_allclose(ours.q, reference.q, atol=tolerance)
    assert_allclose(ours.position_error, reference.position_error, atol=tolerance)
    assert_allclose(ours.orientation_error, reference.orientation_error, atol=tolerance)


@pytest.mark.parametrize("name", ["ur5", "panda", "scara"])
def test_the_same_search(both, name):
    arm = ikcli.load(name).chain
    ours, reference = both(arm, arm().fk(random_q(arm(), 500)), random_q(arm(), 500, 1))
    assert_array_equal(ours.solved, reference.solved)
    # Rounding may tip a long search onto another path, but only rarely.
    same = (ours.iterations == reference.iterations) & (ours.restarts == reference.restarts)
    assert same.mean() > 0.98
    assert_allclose(ours.q[same], reference.q[same], atol=1e-4)


@pytest.mark.parametrize("threads", [1, 2])
def test_other_threads_run_and_ctrl_c_stops_it(use_backend, threads):
    use_backend("auto")
    arm = ikcli.load("ur5").chain("wrist_2_link")
    impossible = np.tile(ikcli.load("ur5").chain().fk(np.ones(6)), (20_000, 1, 1))  # hours of work
    arm.ik(impossible[:0], max_restarts=100_000)
    # The timer's thread can only raise the signal if the kernel has released the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        arm.ik(impossible, max_restarts=100_000, threads=threads)
