"""A problem and its settings, prepared once for any number of targets."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ikcli.arrays import Floats
from ikcli.kernel import backend
from ikcli.solve.compiled import CompiledSearch
from ikcli.solve.limits import mid_range
from ikcli.solve.outcome import Outcome
from ikcli.solve.problem import Problem
from ikcli.solve.search import NumpySearch
from ikcli.solve.settings import Settings

Search = CompiledSearch | NumpySearch

# Weights further apart than this gain nothing and cost the linear solve its precision.
WIDEST_WEIGHT_RATIO = 1e3


class Solver:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem = problem
        self.settings = settings.checked()
        self._mid_range = mid_range(problem.model.joints)[None]
        self._search = _search_for(problem, settings)

    def solve(
        self, targets: Floats, starts: Floats | None = None, threads: int | None = None
    ) -> Outcome:
        """Solve rigid targets (k, e, 4, 4) from starts (k or 1, n), by default mid-range."""
        outcome = self._search.run(targets, self._mid_range if starts is None else starts, threads)
        if self._rebalancing and not outcome.solved.all():
            rows = np.flatnonzero(~outcome.solved)
            again = self._rebalancing.run(targets[rows], outcome.q[rows], threads)
            again.effort[:] += outcome.effort[rows]
            for field, better in zip(outcome, again, strict=True):
                field[rows[again.solved]] = better[again.solved]
        return outcome

    @cached_property
    def _rebalancing(self) -> Search | None:
        """A last attempt that shares the error out as the tolerances do, where those differ much.

        An arm that cannot meet a pose exactly may still meet its position, and its orientation
        to a loose tolerance. The usual weights would miss both by a little.
        """
        problem, settings = self.problem, self.settings
        ratio = settings.position_tolerance / settings.orientation_tolerance
        if 0.5 < ratio < 2.0 or not problem.mixes_position_and_orientation:
            return None
        weight = np.clip(ratio / problem.arm_length, 1 / WIDEST_WEIGHT_RATIO, WIDEST_WEIGHT_RATIO)
        rebalanced = Problem(problem.model, problem.goals, float(weight))
        return _search_for(rebalanced, settings._replace(max_restarts=0))


def _search_for(problem: Problem, settings: Settings) -> Search:
    if backend().module and CompiledSearch.can_solve(problem, settings):
        return CompiledSearch(problem, settings, backend())
    return NumpySearch(problem, settings)
