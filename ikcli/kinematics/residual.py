"""How far effectors are from their targets."""

from __future__ import annotations

import numpy as np

from ikcli.arrays import Floats
from ikcli.spatial.rotations import log, transposed


def pose_residual(poses: Floats, targets: Floats) -> Floats:
    """r of Algorithms 6, 11 and 13 (Eq. 86), in the base's axes: (..., 4, 4) to (..., 6).

    The Jacobian's angular rows are its exact derivative only where the orientation error is
    zero, which is where that matters for convergence.
    """
    offset = poses[..., :3, 3] - targets[..., :3, 3]
    turn = -log(targets[..., :3, :3] @ transposed(poses[..., :3, :3]))
    return np.concatenate([offset, turn], axis=-1)
