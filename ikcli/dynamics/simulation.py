"""A robot under joint compliance control, integrated by SciPy."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ikcli.arrays import Floats, Ints
from ikcli.dynamics.control import Gains
from ikcli.dynamics.equation import Equation
from ikcli.errors import IkcliError, warn

RELATIVE_ERROR, ABSOLUTE_ERROR = 1e-8, 1e-10
NUDGE = 1e-7
RUNAWAY_SPEED = 1e3  # rad/s or m/s
# Several times what a damped arm needs, so that a ringing one ends in seconds and not minutes.
EVALUATIONS, EVALUATIONS_PER_SECOND = 15_000, 3_000


class Plant(NamedTuple):
    """The robot as it is. The joints other than `moving` stay as they are in `rest`, (n,)."""

    equation: Equation
    moving: Ints
    rest: Floats
    damping: Floats  # of the moving joints, like `efforts`
    efforts: Floats

    def whole(self, values: Floats, others: Floats | float) -> Floats:
        """(k, moving) to (k, n)."""
        whole = np.full((len(values), len(self.rest)), others, dtype=float)
        whole[:, self.moving] = values
        return whole

    def apparent_inertia(self, q: Floats, bandwidth: float) -> Floats:
        """What to base each moving joint's gains on, for the configurations q, (k, moving).

        The sums of M's rows bound M from above, so no mode is underdamped. A small arm needs more,
        for its stiffness to outweigh that of gravity.
        """
        whole, own = self.whole(q, self.rest), np.ix_(np.arange(len(q)), self.moving, self.moving)
        matrices = self.equation.mass_matrix(whole)[own]
        if fault := self.equation.singularity(matrices, self.moving):
            raise fault
        weight, nudges = self.equation.holding(whole), NUDGE * np.eye(len(self.rest))
        sag = np.stack([self.equation.holding(whole + nudge) - weight for nudge in nudges], -1)[own]
        bounds = np.maximum(
            np.abs(matrices).sum(-1), 2.0 * np.abs(sag).sum(-1) / NUDGE / bandwidth**2
        )
        return np.asarray(bounds.max(axis=0))


class Controller(NamedTuple):
    belief: Equation  # the robot as the controller takes it to be
    compensation: float  # the share of its gravity that is compensated
    gains: Gains
    goal: Floats


class Motion(NamedTuple):
    time: Floats  # (k,)
    q: Floats  # (k, moving)
    qd: Floats
    tau: Floats

    def rows(self, rows: Ints) -> Motion:
        return Motion(*(field[rows] for field in self))


class Loop:
    """The state is the moving joints' q, q̇ and ∫e."""

    def __init__(self, plant: Plant, controller: Controller) -> None:
        self._plant = plant
        self._controller = controller

    def simulate(self, start: Floats, samples: Floats) -> Motion:
        """From rest, at the times `samples` and at the integrator's own steps between them."""
        from scipy.integrate import LSODA, OdeSolution

        def jacobian(_: float, state: Floats) -> Floats:
            """By forward differences, all in one batch."""
            nudged = self._rates(state + NUDGE * np.eye(len(state) + 1, len(state)))
            return np.asarray((nudged[:-1] - nudged[-1]).T / NUDGE)

        # A light wrist on a damped joint is stiff, and LSODA switches method where that shows.
        solver = LSODA(
            lambda _, state: self._rates(state[None])[0],
            0.0,
            np.concatenate([start, np.zeros(2 * len(start))]),
            samples[-1],
            rtol=RELATIVE_ERROR,
            atol=ABSOLUTE_ERROR,
            jac=jacobian,
        )
        times, pieces = [0.0], []
        while solver.status == "running":
            solver.step()
            if solver.t > times[-1]:
                times.append(solver.t)
                pieces.append(solver.dense_output())
            if trouble := _trouble(solver):
                warn(f"the motion {trouble[0]}, so the run ends at {solver.t:.3g} s", trouble[1])
                break
        if not pieces:
            raise IkcliError("the motion cannot be integrated", "Lower the gains.")
        time = np.union1d(samples[samples <= times[-1]], times)
        q, qd, integral = np.split(OdeSolution(times, pieces)(time).T, 3, axis=1)
        efforts = self._plant.efforts
        return Motion(time, q, qd, np.clip(self._demand(q, qd, integral), -efforts, efforts))

    def predicted_error(self) -> Floats | None:
        """The error at rest, if there is one: from K e = g(q) − ĝ(q), or 0 with integral action."""
        from scipy.optimize import root

        plant, (_, _, gains, goal) = self._plant, self._controller

        def imbalance(error: Floats) -> Floats:
            q, still = (goal - error)[None], np.zeros((1, len(goal)))
            needed = plant.equation.holding(plant.whole(q, plant.rest))[0, plant.moving]
            return np.where(gains.ki > 0.0, error, self._demand(q, still, still)[0] - needed)

        found = root(imbalance, np.zeros(len(goal)), tol=1e-12)
        at_rest = plant.equation.holding(plant.whole((goal - found.x)[None], plant.rest))
        holds = (np.abs(at_rest[0, plant.moving]) <= plant.efforts).all() and gains.kp.all()
        return np.asarray(found.x) if holds and np.abs(found.fun).max() < 1e-8 else None

    def _demand(
        self, q: Floats, qd: Floats, integral: Floats, real_weight: Floats | None = None
    ) -> Floats:
        """The law's torque. `real_weight` spares working g(q) out again."""
        plant, (belief, compensation, gains, goal) = self._plant, self._controller
        known = belief is plant.equation and real_weight is not None
        weight = real_weight if known else belief.holding(plant.whole(q, plant.rest))
        support: Floats = compensation * np.asarray(weight)[:, plant.moving]
        return support + gains.demand(goal - q, qd, integral)

    def _rates(self, states: Floats) -> Floats:
        plant, (_, _, gains, goal) = self._plant, self._controller
        q, qd, integral = np.split(states, 3, axis=1)
        matrix, swirl, weight = plant.equation.terms(
            plant.whole(q, plant.rest), plant.whole(qd, 0.0)
        )
        demand = self._demand(q, qd, integral, weight)
        tau = np.clip(demand, -plant.efforts, plant.efforts)
        net = tau - (swirl + weight)[:, plant.moving] - plant.damping * qd
        qdd = np.linalg.solve(matrix[:, plant.moving][..., plant.moving], net[..., None])[..., 0]
        return np.hstack([qd, qdd, gains.integrand(goal - q, demand - tau)])


def _trouble(solver: Any) -> tuple[str, str] | None:
    if solver.status == "failed" or np.abs(np.split(solver.y, 3)[1]).max() > RUNAWAY_SPEED:
        return "runs away", "These gains are not stable."
    if solver.nfev > EVALUATIONS + EVALUATIONS_PER_SECOND * solver.t:
        return (
            "rings too fast to follow",
            "Add damping, or lower the stiffness of the light joints.",
        )
    return None
