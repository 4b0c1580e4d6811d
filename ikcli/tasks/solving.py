"""Targets on a robot, for `ik`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.errors import IkcliError, located, warn
from ikcli.files.records import JointValues, Mount, Targets
from ikcli.model import assignment
from ikcli.model.parameters import Joints
from ikcli.solve.limits import clamp, mid_range
from ikcli.solve.outcome import Outcome
from ikcli.solve.problem import Problem
from ikcli.solve.reach import reach_shell
from ikcli.solve.reasons import Reason, explain
from ikcli.solve.settings import Settings
from ikcli.solve.solver import Solver
from ikcli.tasks.joints import resolve, warn_outside_limits
from ikcli.tasks.mounts import Mounted, Mounts, require_joints

DEGREES_HINT = (
    "If they are in degrees, add --degrees, or in a YAML or JSON file 'units: {angle: deg}'"
)
MILLIMETRES_HINT = "If it is in millimetres, give it in metres or state the file's units"


class Overrides(NamedTuple):
    """What the command line says, which goes before what a file says."""

    mount: Mount = Mount()
    start: tuple[JointValues, ...] = ()
    lock: tuple[JointValues, ...] = ()


class Job(NamedTuple):
    targets: Targets
    mounted: Mounted
    solver: Solver
    start: Floats  # (1, n)


class Results(NamedTuple):
    job: Job
    outcome: Outcome
    reasons: list[Reason | None]


class Solving:
    def __init__(
        self, mounts: Mounts, overrides: Overrides, settings: Settings, threads: int | None
    ) -> None:
        self._mounts = mounts
        self._overrides = overrides
        self._settings = settings
        self._threads = threads
        self._solvers: dict[object, Solver] = {}

    def results(self, batches: Iterable[Targets]) -> Iterator[Results]:
        """In the order of `batches`. Those that share a solver go through it together."""
        jobs = [self._job(batch) for batch in batches]
        sharing = defaultdict(list)
        for job in jobs:
            sharing[job.solver].append(job)
        answers = {solver: self._solve_together(group) for solver, group in sharing.items()}
        for job in jobs:
            yield next(answers[job.solver])

    def _job(self, targets: Targets) -> Job:
        overrides, tree = self._overrides, self._mounts.tree
        if len(targets.aims) > 1 and overrides.mount.link:
            cause = "--link cannot apply to a target with several goals"
            raise IkcliError(cause, "Leave the option out.", targets.place())
        mounted = self._mounts.resolve([overrides.mount.over(aim.mount) for aim in targets.aims])
        model = mounted.model
        with located(targets.place() if targets.lines[0] else None):
            require_joints(model)
        tree.require_ranges(model.joints.names)

        start = mid_range(model.joints)[None]
        for given in targets.start + overrides.start:
            start = resolve(tree, model.joints, given, start)
            warn_outside_limits(model.joints, start, given, "; starting within them")
        lower, upper = self._limits(model.joints, targets.lock + overrides.lock, start[0])

        goals = tuple(aim.goal for aim in targets.aims)
        key = (id(model), goals, lower.tobytes(), upper.tobytes())
        if key not in self._solvers:
            problem = Problem(model.with_limits(lower, upper), goals)
            self._solvers[key] = Solver(problem, self._settings)
        return Job(targets, mounted, self._solvers[key], start)

    def _limits(
        self, joints: Joints, locks: tuple[JointValues, ...], start: Floats
    ) -> tuple[Floats, Floats]:
        """The limits, closed in on the locked joints. A lock with no value keeps the start."""
        limits = joints.lower, joints.upper
        held = np.full(len(start), np.inf)  # infinite for a free joint, NaN for one with no value
        for given in locks:
            held = resolve(self._mounts.tree, joints, given, held)[0]
            values = np.where(np.isnan(held), clamp(joints, start), held)
            with located(given.place):
                limits = assignment.lock(joints, np.where(np.isinf(held), np.nan, values))
        return limits

    def _solve_together(self, jobs: list[Job]) -> Iterator[Results]:
        solver, counts = jobs[0].solver, [len(job.targets.names) for job in jobs]
        poses = np.concatenate([job.targets.poses for job in jobs])
        starts = np.repeat(np.concatenate([job.start for job in jobs]), counts, axis=0)
        outcome = solver.solve(poses, starts, self._threads)
        reasons = explain(solver, poses, outcome)
        first = 0
        for job, count in zip(jobs, counts, strict=True):
            rows = slice(first, first + count)
            yield Results(job, outcome.rows(rows), _with_hints(job, reasons[rows]))
            first += count


def _with_hints(job: Job, reasons: list[Reason | None]) -> list[Reason | None]:
    """Point out numbers that look as if they were in other units."""
    targets, model = job.targets, job.mounted.model
    suspect = "the target's angles are more than a full turn"
    for index in np.flatnonzero(targets.suspect_degrees)[:1]:
        warn(suspect, f"{DEGREES_HINT}.", targets.place(index))
    if not any(reasons):
        return reasons

    shell, positions = reach_shell(model, 0), targets.poses[:, 0, :3, 3]
    far = shell.distance_to(positions) > 5.0 * shell.outer
    in_millimetres = far & (shell.distance_to(positions / 1000.0) <= shell.outer)
    for index, reason in enumerate(reasons):
        if reason and in_millimetres[index]:
            reasons[index] = reason._replace(message=f"{reason.message}. {MILLIMETRES_HINT}")
        elif reason and targets.suspect_degrees[index]:
            message = f"{reason.message}. {suspect.capitalize()}. {DEGREES_HINT}"
            reasons[index] = reason._replace(message=message)
    return reasons
