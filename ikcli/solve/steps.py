"""Step rules. Each turns a Jacobian and a residual into the change to subtract from q."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.spatial.rotations import length, transposed

# Levenberg-Marquardt's damping as a share of the squared error: strong far from the target,
# and gone near it, where convergence becomes quadratic.
DAMPING = 0.05
# Keeps the system regular at a singularity. Residuals and joints are scaled to about 1.
LEAST_DAMPING = 1e-12

# J (k, rows, n), r (k, rows), and extra damping (k,), which is zero except while settling.
StepRule = Callable[[Floats, Floats, Floats], Floats]


def damping_scale(residual: Floats) -> Floats:
    """|r|², but only 2 |r| beyond two arm lengths, where the cost's curvature grows like |r|."""
    error = length(residual)
    scale: Floats = error * np.minimum(error, 2.0)
    return scale


def damped_least_squares(jacobian: Floats, residual: Floats, damping: Floats) -> Floats:
    """The δ that minimises |J δ − r|² + damping |δ|², from the smaller of J Jᵀ and Jᵀ J."""
    rows, columns = jacobian.shape[-2:]
    ridge = (damping + LEAST_DAMPING)[:, None, None] * np.eye(min(rows, columns))
    j, jt, r = jacobian, transposed(jacobian), residual[..., None]
    if rows <= columns:
        step = jt @ np.linalg.solve(j @ jt + ridge, r)
    else:
        step = np.linalg.solve(jt @ j + ridge, jt @ r)
    return step[..., 0]


def gauss_newton(jacobian: Floats, residual: Floats, extra: Floats) -> Floats:
    """Algorithm 1's δ = J⁻¹ r, in the least-squares sense where J is not square."""
    return damped_least_squares(jacobian, residual, extra)


def levenberg_marquardt(jacobian: Floats, residual: Floats, extra: Floats) -> Floats:
    return damped_least_squares(jacobian, residual, DAMPING * damping_scale(residual) + extra)


class Method(NamedTuple):
    step: StepRule
    patience: float  # relative to Levenberg-Marquardt's: how long an attempt may go without gain


METHODS = {
    "lm": Method(levenberg_marquardt, 1.0),
    "gn": Method(gauss_newton, 2.0),
}
