"""The joints between two links."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ikcli.arguments import JointValues, joint_values, per_target, poses_or_positions
from ikcli.arrays import Floats
from ikcli.errors import IkcliError
from ikcli.kinematics.forward import forward
from ikcli.kinematics.jacobian import in_frame, poses_and_jacobian
from ikcli.model import assignment
from ikcli.model.parameters import Model
from ikcli.model.tree import Tree
from ikcli.solve.limits import mid_range
from ikcli.solve.problem import Goal, Problem
from ikcli.solve.settings import Settings, check_setting
from ikcli.solve.solution import Solution
from ikcli.solve.solver import Solver

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

DEFAULTS = Settings()


class Chain:
    """Made by `Robot.chain`. Poses are of the tool, in the frame of `base`; metres and radians.

    Joint values are arrays (..., n) in the order of `joint_names`, or mappings by name.
    """

    def __init__(self, tree: Tree, model: Model) -> None:
        self._tree = tree
        self._model = model
        self._prepared: tuple[object, Solver] | None = None

    @property
    def link(self) -> str:
        return self._model.effectors.links[0]

    @property
    def base(self) -> str:
        return self._model.base

    @property
    def joint_names(self) -> list[str]:
        """From base to tip, without mimic joints."""
        return list(self._model.joints.names)

    @property
    def lower(self) -> Floats:
        """(n,), −inf where a joint has no limit."""
        return self._model.joints.lower.copy()

    @property
    def upper(self) -> Floats:
        return self._model.joints.upper.copy()

    def fk(self, q: JointValues) -> Floats:
        """The tool's pose: (..., n) to (..., 4, 4)."""
        return forward(self._model, self._values(q, "q"))[..., 0, :, :]

    def jacobian(self, q: JointValues, frame: str = "aligned") -> Floats:
        """(..., n) to (..., 6, n): linear rows, then angular.

        `frame` is `aligned` (the tool's velocity in the base's axes), `body` or `space`.
        """
        poses, aligned = poses_and_jacobian(self._model, self._values(q, "q"))
        return in_frame(aligned[..., 0, :, :], poses[..., 0, :, :], frame)

    def ik(
        self,
        poses: ArrayLike,
        start: JointValues | None = None,
        position_tolerance: float = DEFAULTS.position_tolerance,
        orientation_tolerance: float = DEFAULTS.orientation_tolerance,
        threads: int | None = None,
        *,
        position: bool = True,
        orientation: bool = True,
        lock: Mapping[str, float] | None = None,
        method: str = DEFAULTS.method,
        max_iterations: int = DEFAULTS.max_iterations,
        max_restarts: int = DEFAULTS.max_restarts,
        seed: int = DEFAULTS.seed,
    ) -> Solution:
        """Joint values that put the tool at `poses`, (..., 4, 4), or at positions, (..., 3).

        `start`, by default mid-range, is one configuration or one for each pose. `position=False`
        asks for the orientation alone. `lock` holds joints at given values. `threads` defaults to
        all cores, and never changes the answer.
        """
        targets, oriented = poses_or_positions(poses, "poses")
        shape = targets.shape[:-2]
        settings = Settings(
            method, position_tolerance, orientation_tolerance, max_iterations, max_restarts, seed
        )
        solver = self._solver(Goal(position, orientation and oriented), settings, lock or {})
        if threads is not None:
            check_setting("threads", threads)
        starts = None
        if start is not None:
            default = mid_range(self._model.joints) if isinstance(start, Mapping) else None
            starts = per_target(self._values(start, "start", default), shape, "start")
        targets = targets.reshape(-1, 1, 4, 4)
        return Solution(solver, targets, solver.solve(targets, starts, threads), shape)

    def _values(self, values: JointValues, what: str, default: Floats | None = None) -> Floats:
        return joint_values(self._tree, self._model.joints, values, what, default)

    def _solver(self, goal: Goal, settings: Settings, lock: Mapping[str, float]) -> Solver:
        """Preparing costs as much as hundreds of solves, and loops repeat their options."""
        key = (goal, settings, dict(lock))
        prepared = self._prepared
        if prepared is None or prepared[0] != key:
            joints = self._model.joints
            self._tree.require_ranges(joints.names)
            if not any(goal.rows()):
                raise IkcliError("neither a position nor an orientation is asked for")
            values = self._values(lock, "lock", np.full(len(joints.names), np.nan))
            if values.ndim > 1:
                raise IkcliError("lock must give each joint one number")
            model = self._model.with_limits(*assignment.lock(joints, values))
            prepared = self._prepared = key, Solver(Problem(model, (goal,)), settings)
        return prepared[1]

    def __repr__(self) -> str:
        return f"Chain({self.base!r} to {self.link!r}, {len(self.joint_names)} joints)"
