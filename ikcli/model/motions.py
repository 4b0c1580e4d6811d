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
        case "screw":
            return [Motion(name, axis, joint.lead * axis)]
        case "universal":
            return [Motion(f"{name}/x", X, NONE), Motion(f"{name}/y", Y, NONE)]
        case "spherical":
            return _ball(name)
        case "floating":
            slides = zip("xyz", (X, Y, Z), strict=True)
            return [Motion(f"{name}/{label}", NONE, way) for label, way in slides] + _ball(name)
    return []


def _ball(name: str) -> list[Motion]:
    turns = zip(("yaw", "pitch", "roll"), (Z, Y, X), strict=True)
    return [Motion(f"{name}/{label}", axis, NONE) for label, axis in turns]


def variables(joint: Joint) -> list[Motion]:
    """The joint's motions in the order in which their values are listed."""
    series = motions(joint)
    # URDF lists roll, pitch, yaw, and applies them from the parent as yaw, pitch, roll.
    return series[:-3] + series[:-4:-1] if joint.type in ("floating", "spherical") else series
