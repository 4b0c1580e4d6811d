"""What a search returns, whichever backend ran it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Bools, Floats, Ints
from ikcli.solve.settings import Settings

# Aiming just inside the tolerance keeps an answer within it under anyone's rounding.
MARGIN = 0.999


class Outcome(NamedTuple):
    q: Floats  # (k, n): the solution, or the closest point found
    solved: Bools  # (k,)
    errors: Floats  # (k, e, 2): position and orientation
    effort: Ints  # (k, 2): iterations and restarts

    @classmethod
    def empty(cls, count: int, joints: int, effectors: int) -> Outcome:
        return cls(
            np.empty((count, joints)),
            np.empty(count, dtype=bool),
            np.empty((count, effectors, 2)),
            np.empty((count, 2), dtype=np.int64),
        )

    def rows(self, rows: slice | Ints) -> Outcome:
        return Outcome(self.q[rows], self.solved[rows], self.errors[rows], self.effort[rows])


def aimed_tolerances(settings: Settings) -> tuple[float, float]:
    return MARGIN * settings.position_tolerance, MARGIN * settings.orientation_tolerance
