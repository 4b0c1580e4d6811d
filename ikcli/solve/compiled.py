"""The same search in the compiled kernel, for the default method on one chain."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ikcli.arrays import Floats
from ikcli.kernel import Backend
from ikcli.model.parameters import Model
from ikcli.solve.outcome import Outcome, Trace, aimed_tolerances
from ikcli.solve.problem import Problem
from ikcli.solve.restarts import CAUTION_FALL, CAUTION_RISE, SETTLING, paces, restart_points
from ikcli.solve.steps import DAMPING, LEAST_DAMPING
from ikcli.spatial.euler import Z, to_zyz
from ikcli.spatial.rotations import about_axis, frame_along, length, rotate, transposed

# Starting a thread costs about as much as solving this many targets.
TARGETS_PER_THREAD = 64


class CompiledSearch:
    @staticmethod
    def can_solve(problem: Problem) -> bool:
        settings, goals = problem.settings, problem.goals
        usual = (settings.method, settings.orientation_error, settings.step) == ("lm", "so3", 1.0)
        return usual and not settings.trace and len(goals) == 1 and not goals[0].axis

    def __init__(self, problem: Problem, backend: Backend) -> None:
        kernel, joints, settings = backend.module, problem.model.joints, problem.settings
        self._backend = backend
        each_pace = paces(settings, 1.0)
        compiled_paces = {pace: kernel.Pace(*pace) for pace in set(each_pace)}
        columns = (joints.lower, joints.upper, problem.joint_scales, problem.periodic)
        self._problem = kernel.Problem(
            _compile_chain(kernel, problem.model),
            list(map(kernel.Joint, *(column.tolist() for column in columns))),
            kernel.Search(
                problem.weights[0].tolist(),
                *aimed_tolerances(settings),
                DAMPING,
                LEAST_DAMPING,
                CAUTION_RISE,
                CAUTION_FALL,
                settings.max_iterations,
                [compiled_paces[pace] for pace in each_pace],
                restart_points(problem).ravel().tolist(),
                kernel.Pace(*SETTLING),
            ),
        )

    def run(
        self, targets: Floats, starts: Floats, threads: int | None, trace: Trace | None = None
    ) -> Outcome:
        """Solve targets (k, 1, 4, 4) from starts (k or 1, n)."""
        outcome = Outcome.empty(len(targets), starts.shape[1], 1)
        worthwhile = len(targets) // TARGETS_PER_THREAD
        self._backend.module.solve(
            self._problem,
            targets[:, 0],
            starts,
            outcome.q,
            outcome.solved,
            outcome.errors[:, 0],
            outcome.effort,
            min(worthwhile, threads or _usable_cores()) if worthwhile > 1 else 1,
            self._backend.avx2,
        )
        return outcome


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _compile_chain(kernel: Any, model: Model) -> Any:
    """The chain in frames whose z is the joint's axis, and which differ only by a tilt about y.

    Any offset between two such frames is Rz Ry Rz, and the turns about z fold into the joints on
    either side. That leaves two plane rotations for each body in place of two matrix products.
    """
    bodies, coupling, tip = model.bodies, model.coupling, model.effectors
    turns = length(bodies.axis)
    along = np.where(turns[:, None] > 0.0, bodies.axis, bodies.direction)
    slides = (bodies.direction * along).sum(axis=1)
    aligned = np.array([np.eye(3), *map(frame_along, along)])

    before, tilt, after = to_zyz(transposed(aligned[:-1]) @ bodies.rotation @ aligned[1:], 0.0).T
    before = np.append(before, 0.0)  # nothing follows the last body
    from_parent = transposed(aligned @ about_axis(Z, before))
    positions = rotate(from_parent, np.concatenate([bodies.position, tip.position]))
    columns = (
        coupling.joint,
        positions[:-1],
        np.cos(tilt),
        np.sin(tilt),
        turns * coupling.multiplier,
        turns * coupling.offset + after + before[1:],
        slides * coupling.multiplier,
        slides * coupling.offset,
    )
    return kernel.Chain(
        before[0],
        list(map(kernel.Body, *(column.tolist() for column in columns))),
        positions[-1].tolist(),
        (from_parent[-1] @ tip.rotation[0]).ravel().tolist(),
    )
