"""Every joint type as a series of motions with one degree of freedom (Fredriksson, 3.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.spatial.euler import X, Y, Z
from ikcli.spatial.rotations import about_axis, frame_along
from ikcli.spatial.transforms import transform
from ikcli.urdf.description import Joint

NONE = np.zeros(3)


class Motion(NamedTuple):
    name: str
    axis: Floats  # k̂
    direction: Floats  # d̂

    def reversed(self) -> Motion:
        """The same motion as seen from the child."""
        return Motion(self.name, -self.axis, -self.direction)

    def displacement(self, value: float) -> Floats:
        return transform(about_axis(self.axis, np.array(value)), self.direction * value)


def motions(joint: Joint) -> list[Motion]:
    """The joint's motions, from parent to child."""
    name, axis = joint.name, joint.axis
    match joint.type:
        case "revolute" | "continuous":
            return [Motion(name, axis, NONE)]
        case "prismatic":
            return [Motion(name, NONE, axis)]
        case "planar":
            first, second, _ = frame_along(axis).T
            return [
                Motion(f"{name}/x", NONE, first),
                Motion(f"{name}/y", NONE, second),
                Motion(f"{name}/theta", axis, NONE),
            ]
        case "floating":
            return [
                Motion(f"{name}/x", NONE, X),
                Motion(f"{name}/y", NONE, Y),
                Motion(f"{name}/z", NONE, Z),
                Motion(f"{name}/yaw", Z, NONE),
                Motion(f"{name}/pitch", Y, NONE),
                Motion(f"{name}/roll", X, NONE),
            ]
    return []


def variables(joint: Joint) -> list[Motion]:
    """The joint's motions in the order in which their values are listed."""
    series = motions(joint)
    # URDF lists roll, pitch, yaw, and applies them from the parent as yaw, pitch, roll.
    return series[:3] + series[:2:-1] if joint.type == "floating" else series
