"""Unit quaternions, always in the order x, y, z, w."""

from __future__ import annotations

import numpy as np

from ikcli.arrays import Floats
from ikcli.spatial.rotations import length, log, skew


def from_quat_xyzw(quaternion: Floats) -> Floats:
    """(..., 4) to (..., 3, 3). The quaternion is normalised first, and must not be zero."""
    unit = quaternion / length(quaternion)[..., None]
    k = skew(unit[..., :3])
    rotation: Floats = np.eye(3) + 2.0 * (unit[..., 3, None, None] * k + k @ k)
    return rotation


def to_quat_xyzw(rotation: Floats) -> Floats:
    """(..., 3, 3) to (..., 4), with w ≥ 0."""
    rotvec = log(rotation)
    angle = length(rotvec)[..., None]
    vector = 0.5 * rotvec * np.sinc(angle / (2.0 * np.pi))
    return np.concatenate([vector, np.abs(np.cos(0.5 * angle))], axis=-1)
