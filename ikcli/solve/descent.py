"""One attempt for each of many starting points: Fredriksson's Algorithm 1, with limits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.arrays import Bools, Floats, Ints
from ikcli.solve.limits import confine, held
from ikcli.solve.outcome import aimed_tolerances
from ikcli.solve.problem import Problem
from ikcli.solve.restarts import CAUTION_FALL, CAUTION_RISE
from ikcli.solve.settings import Settings
from ikcli.solve.steps import METHODS, damping_scale
from ikcli.spatial.rotations import rotate, transposed


class Attempts(NamedTuple):
    """The best point that each of k attempts met."""

    q: Floats
    solved: Bools
    errors: Floats
    cost: Floats
    steps: Ints

    def rows(self, rows: Ints) -> Attempts:
        return Attempts(*(field[rows] for field in self))  # type: ignore[arg-type]

    def keep(self, rows: Ints, other: Attempts) -> None:
        """Take the points of `other`, one for each of `rows`, where they are better."""
        better = other.solved | (other.cost < self.cost[rows])
        for mine, theirs in zip(self[:4], other[:4], strict=True):
            mine[rows[better]] = theirs[better]


def descend(
    problem: Problem,
    settings: Settings,
    targets: Floats,
    starts: Floats,
    centres: Floats,
    paces: Floats,
    budgets: Ints,
) -> Attempts:
    """Step from each start until it is solved, has stalled, or has used its budget of steps.

    Every array has a row for each attempt; those of `paces` hold the fields of a `Pace`.
    """
    joints, step_rule = problem.model.joints, METHODS[settings.method].step
    count = len(starts)
    best = Attempts(
        q=np.empty_like(starts),
        solved=np.zeros(count, dtype=bool),
        errors=np.empty((count, len(problem.goals), 2)),
        cost=np.full(count, np.inf),
        steps=np.zeros(count, dtype=np.int64),
    )
    gain, patience, caution = paces.T.copy()
    last_cost, cost_at_last_gain = np.full((2, count), np.inf)
    stalls = np.zeros(count)

    live = np.arange(count)
    q = confine(joints, problem.periodic, starts, centres)
    while len(live):
        residual, jacobian, errors = problem.linearise(q, targets[live])
        cost = (residual * residual).sum(axis=-1)
        solved = np.less_equal(errors.max(axis=1), aimed_tolerances(settings)).all(axis=1)

        best.keep(live, Attempts(q, solved, errors, cost, best.steps[live]))

        caution[live] *= np.where(cost > last_cost[live], CAUTION_RISE, CAUTION_FALL)
        last_cost[live] = cost
        gained = cost < gain[live] * cost_at_last_gain[live]
        cost_at_last_gain[live[gained]] = cost[gained]
        stalls[live] = np.where(gained, 0, stalls[live] + 1)

        going = ~solved & (stalls[live] < patience[live]) & (best.steps[live] < budgets[live])
        live, q, residual, jacobian = live[going], q[going], residual[going], jacobian[going]
        slope = rotate(transposed(jacobian), residual)
        jacobian *= ~held(joints, q, slope)[:, None, :]
        step = step_rule(jacobian, residual, caution[live] * damping_scale(residual))
        q = confine(joints, problem.periodic, q - step * problem.joint_scales, centres[live])
        best.steps[live] += 1
    return best
