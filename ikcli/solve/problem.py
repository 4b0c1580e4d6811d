"""What is asked of a model's effectors, as a weighted least-squares problem."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.kinematics.jacobian import poses_and_jacobian
from ikcli.kinematics.residual import pose_residual
from ikcli.model.parameters import Model
from ikcli.solve.limits import periodic_joints
from ikcli.solve.scaling import arm_length, joint_scales
from ikcli.spatial.rotations import length

# A radian of orientation error weighs as much as this share of the arm's length.
ORIENTATION_WEIGHT = 0.3


class Goal(NamedTuple):
    """The parts of one effector's target pose that it must match."""

    position: bool = True
    orientation: bool = True

    def rows(self) -> list[bool]:
        return [self.position] * 3 + [self.orientation] * 3


class Linearisation(NamedTuple):
    """The system at k configurations, without units: rows weighted and joints scaled."""

    residual: Floats  # (k, rows)
    jacobian: Floats  # (k, rows, n)
    errors: Floats  # (k, e, 2): each effector's position error in m, and orientation error in rad


class Problem:
    def __init__(
        self, model: Model, goals: tuple[Goal, ...], orientation_weight: float = ORIENTATION_WEIGHT
    ) -> None:
        self.model = model
        self.goals = goals
        self.arm_length = arm_length(model)
        self.joint_scales = joint_scales(model, self.arm_length)
        self.periodic = periodic_joints(model)
        self.asked = np.array([goal.rows() for goal in goals])  # (e, 6)
        self.weights = self.asked * np.repeat([1.0 / self.arm_length, orientation_weight], 3)

    @property
    def mixes_position_and_orientation(self) -> bool:
        return bool(self.asked[:, :3].any() and self.asked[:, 3:].any())

    def linearise(self, q: Floats, targets: Floats) -> Linearisation:
        """Algorithms 6, 11 and 13: J and r at q, (k, n), for targets (k, e, 4, 4)."""
        poses, jacobian = poses_and_jacobian(self.model, q)
        residual = pose_residual(poses, targets) * self.asked
        errors = length(residual.reshape(len(q), -1, 2, 3))
        weights = self.weights[self.asked]
        # Indexing by a mask picks its own memory layout, and sums round differently by layout.
        return Linearisation(
            np.ascontiguousarray(residual[:, self.asked] * weights),
            np.ascontiguousarray(jacobian[:, self.asked] * weights[:, None] * self.joint_scales),
            errors,
        )
