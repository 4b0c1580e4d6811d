"""The answer that the Python API gives."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ikcli.arrays import Floats
from ikcli.solve.outcome import Outcome
from ikcli.solve.reasons import explain
from ikcli.solve.solver import Solver


class Solution:
    """Joint values for each target. Each field has the targets' leading shape.

    Where `solved` is true, `q` is within the joint limits and the tolerances. Elsewhere it is the
    closest that was found, and `reason` says why. For a single target, the fields other than
    `q` are plain Python values.
    """

    def __init__(
        self, solver: Solver, targets: Floats, outcome: Outcome, shape: tuple[int, ...]
    ) -> None:
        self._solver = solver
        self._targets = targets
        self._outcome = outcome
        self._shape = shape
        self.q: Floats = outcome.q.reshape(*shape, outcome.q.shape[1])
        self.solved = self._shaped(outcome.solved)

    @property
    def position_error(self) -> Any:
        """In metres; 0 where no position was asked for."""
        return self._shaped(self._outcome.errors[..., 0].max(axis=1))

    @property
    def orientation_error(self) -> Any:
        """In radians; 0 where no orientation was asked for."""
        return self._shaped(self._outcome.errors[..., 1].max(axis=1))

    @property
    def iterations(self) -> Any:
        """The steps taken, over all attempts."""
        return self._shaped(self._outcome.effort[:, 0])

    @property
    def restarts(self) -> Any:
        return self._shaped(self._outcome.effort[:, 1])

    @cached_property
    def reason(self) -> Any:
        """A sentence for each unsolved target, and None for the others. Worked out on first use."""
        reasons = explain(self._solver, self._targets, self._outcome)
        return self._shaped(np.array([each and each.message for each in reasons], dtype=object))

    def _shaped(self, values: np.ndarray[Any, Any]) -> Any:
        return values.reshape(self._shape) if self._shape else values.item()

    def __repr__(self) -> str:
        if not self._shape:
            return f"Solution(solved={self.solved}, q={self.q!r})"
        return f"Solution({self._outcome.solved.sum()} of {len(self._targets)} solved)"
