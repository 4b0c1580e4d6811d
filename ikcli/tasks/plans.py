"""A target file and the options that override it, as jobs and settings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ikcli.errors import IkcliError
from ikcli.files.records import Context, SolverOptions, TargetFile, Targets
from ikcli.solve.options import make_settings
from ikcli.solve.settings import Settings
from ikcli.tasks.jobs import Job, Jobs
from ikcli.tasks.mounts import Mounts


class Plan(NamedTuple):
    jobs: list[Job]
    settings: Settings
    threads: int | None


def make_plan(mounts: Mounts, file: TargetFile, options: Context, solver: SolverOptions) -> Plan:
    solver = file.solver | solver
    threads = solver.pop("threads", (None,))[0]
    batches = list(file.targets)
    has_path = file.is_path or any(targets.is_path for targets in batches)
    if "max_step" in solver and not has_path:
        remedy = "Add --path, or leave it out."
        raise IkcliError("max_step is for paths, and there is none", remedy, solver["max_step"][1])
    values = {name: value for name, (value, _) in solver.items()}
    settings = make_settings(values, {name: place for name, (_, place) in solver.items()}, has_path)
    jobs = list(map(Jobs(mounts, options, settings).job, batches))
    return Plan([_one_path(jobs)] if file.is_path else jobs, settings, threads)


def _one_path(jobs: list[Job]) -> Job:
    first = jobs[0]
    for job in jobs[1:]:
        if job.solver is not first.solver:
            remedy = "Give all its points the same link, tool, lock, posture and kind of goal."
            raise IkcliError(
                "this point of the path is unlike its first", remedy, job.targets.place()
            )
        if not _starts(job) <= _starts(first):
            cause = "a point of a path starts from the one before it, and this one has a start"
            raise IkcliError(cause, "Leave it out.", job.targets.place())
    return first._replace(targets=_joined([job.targets for job in jobs]))


def _starts(job: Job) -> set[int]:
    return set(map(id, job.targets.aims[0].context.start))


def _joined(parts: list[Targets]) -> Targets:
    return parts[0]._replace(
        names=[name for part in parts for name in part.names],
        lines=[line for part in parts for line in part.lines],
        poses=np.concatenate([part.poses for part in parts]),
        suspect_degrees=np.concatenate([part.suspect_degrees for part in parts]),
        is_path=True,
    )
