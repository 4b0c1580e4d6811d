"""What a search returns, whichever backend ran it."""

from __future__ import annotations

from collections.abc import Iterable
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

    @classmethod
    def joined(cls, parts: Iterable[Outcome]) -> Outcome:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def rows(self, rows: slice | Ints) -> Outcome:
        return Outcome(self.q[rows], self.solved[rows], self.errors[rows], self.effort[rows])

    def take_solved(self, rows: Ints, again: Outcome) -> None:
        """Take the answers of a second try, one for each of `rows`, where it succeeded."""
        again.effort[:] += self.effort[rows]
        for mine, theirs in zip(self, again, strict=True):
            mine[rows[again.solved]] = theirs[again.solved]


class Traced(NamedTuple):
    """One iteration. Number 0 of an attempt is its starting point."""

    restart: int
    iteration: int
    position_error: float
    orientation_error: float


Trace = list[list[Traced]]  # for each target


def aimed_tolerances(settings: Settings) -> tuple[float, float]:
    return MARGIN * settings.position_tolerance, MARGIN * settings.orientation_tolerance


def within_tolerance(errors: Floats, settings: Settings) -> Bools:
    """From (k, e, 2) to (k,)."""
    return np.asarray((errors <= aimed_tolerances(settings)).all(axis=(1, 2)))
