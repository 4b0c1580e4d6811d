"""The search in NumPy: the caller's start, then restarts, then settling on the closest pose."""

from __future__ import annotations

import numpy as np

from ikcli.arrays import Floats, Ints
from ikcli.solve.descent import Attempts, descend
from ikcli.solve.limits import turn_centres
from ikcli.solve.outcome import Outcome
from ikcli.solve.problem import Problem
from ikcli.solve.restarts import SETTLING, paces, restart_points
from ikcli.solve.settings import Settings

# Enough rows to spread NumPy's cost for each call, and few enough to stay in the cache.
TARGETS_AT_ONCE = 2048
ATTEMPTS_AT_ONCE = 256


class NumpySearch:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        self._paces = np.array(paces(settings))
        self._restart_points = restart_points(problem, settings)

    def run(self, targets: Floats, starts: Floats, threads: int | None) -> Outcome:
        """Solve targets (k, e, 4, 4) from starts (k or 1, n). NumPy works on one thread."""
        starts = np.broadcast_to(starts, (len(targets), starts.shape[1]))
        outcome = Outcome.empty(len(targets), starts.shape[1], targets.shape[1])
        for first in range(0, len(targets), TARGETS_AT_ONCE):
            rows = slice(first, first + TARGETS_AT_ONCE)
            for whole, part in zip(outcome, self._search(targets[rows], starts[rows]), strict=True):
                whole[rows] = part
        return outcome

    def _search(self, targets: Floats, starts: Floats) -> Outcome:
        centres = turn_centres(self._problem.model.joints, starts)

        def attempt(rows: Ints, points: Floats, pace: Floats, spent: Ints | int = 0) -> Attempts:
            pace = np.broadcast_to(pace, (len(rows), len(SETTLING)))
            budgets = np.broadcast_to(self._settings.max_iterations - spent, len(rows))
            return descend(
                self._problem, self._settings, targets[rows], points, centres[rows], pace, budgets
            )

        best = attempt(np.arange(len(targets)), starts.copy(), self._paces[0])
        restarts = np.zeros(len(targets), dtype=np.int64)
        last_steps = best.steps.copy()
        done = 0
        while len(open_rows := np.flatnonzero(~best.solved)) and done < len(self._restart_points):
            # Attempts do not depend on each other, so a few open targets run several at once.
            # Taking them in order afterwards gives what running them one by one would.
            width = max(1, min(2 * done, ATTEMPTS_AT_ONCE // len(open_rows)))
            wave = np.arange(done, min(done + width, len(self._restart_points)))
            each = np.repeat(wave, len(open_rows))
            tried = attempt(
                np.tile(open_rows, len(wave)), self._restart_points[each], self._paces[each + 1]
            )
            for rows in np.arange(len(each)).reshape(len(wave), -1):
                wanted = ~best.solved[open_rows]
                best.keep(open_rows[wanted], tried.rows(rows[wanted]))
                best.steps[open_rows[wanted]] += tried.steps[rows[wanted]]
                restarts[open_rows[wanted]] += 1
                last_steps[open_rows] = tried.steps[rows]
            done += len(wave)

        # Settling has what the last attempt left of its budget.
        settled = attempt(open_rows, best.q[open_rows], np.array(SETTLING), last_steps[open_rows])
        best.keep(open_rows, settled)
        best.steps[open_rows] += settled.steps
        return Outcome(best.q, best.solved, best.errors, np.stack([best.steps, restarts], axis=1))
