"""How close a Jacobian is to a singularity."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats, Ints

# Relative to the largest singular value. It lets π/2 typed to ten decimals count as π/2.
RANK_TOLERANCE = 1e-9


def rank(jacobian: Floats) -> Ints:
    """Of Jacobians (..., rows, n), which may have no columns."""
    values = np.linalg.svd(jacobian, compute_uv=False)
    count: Ints = (values > RANK_TOLERANCE * values[..., :1]).sum(axis=-1)
    return count


class Conditioning(NamedTuple):
    singular_values: Floats  # (..., min(rows, n)), largest first
    rank: Ints
    condition: Floats  # infinite at a singularity
    manipulability: Floats  # Yoshikawa's: the product of the singular values


def conditioning(jacobian: Floats) -> Conditioning:
    """Of Jacobians (..., rows, n) with at least one row and column."""
    values = np.asarray(np.linalg.svd(jacobian, compute_uv=False), dtype=np.float64)
    values = values[..., :6]  # a quaternion's four rows hold three degrees of freedom
    ranks = rank(jacobian)
    regular = ranks == values.shape[-1]
    condition = np.where(regular, values[..., 0] / np.where(regular, values[..., -1], 1.0), np.inf)
    return Conditioning(values, ranks, condition, values.prod(axis=-1))
