"""The report of `ik`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ikcli.files.records import Units
from ikcli.report.base import Cell, Record, Table, joint_units, mount_fields
from ikcli.tasks.solving import Results

ERRORS = ("position_error", "orientation_error")


class IkReport:
    def __init__(self, results: Iterable[Results], units: Units) -> None:
        self._results = list(results)
        self._units = units
        self.count = sum(each.target_count for each in self._results)
        self.unsolved = sum(each.failures for each in self._results)

    def records(self) -> Iterator[Record]:
        for results in self._results:
            yield from records_of(results)

    def rows(self) -> Iterator[Sequence[Cell]]:
        scales = joint_scales(self._results, self._units)
        labels = [
            "name",
            *(["solution"] if self._results[0].infinite is not None else []),
            "status",
        ]
        yield [*labels, *scales, *ERRORS, "iterations", "restarts", "reason"]
        for record in self.records():
            q, turn = record["q"], record["orientation_error"]
            yield [
                *(record[label] for label in labels),
                *(q[name] / scale if name in q else None for name, scale in scales.items()),
                record["position_error"],
                turn and turn / self._units.angle,
                *(record[field] for field in ("iterations", "restarts", "reason")),
            ]

    def blocks(self) -> Iterator[Table | str]:
        from ikcli.report.ik_tables import IkTables

        return IkTables(self._results, self._units).blocks()


def joint_scales(every: Iterable[Results], units: Units) -> dict[str, float]:
    """The joints of all results, each with what to divide by to show it in `units`."""
    scales: dict[str, float] = {}
    for results in every:
        joints = results.job.mounted.model.joints
        scales |= zip(joints.names, joint_units(joints, units)[0].tolist(), strict=True)
    return scales


def records_of(results: Results) -> Iterator[Record]:
    job, outcome = results.job, results.outcome
    model, tools = job.mounted
    mounts = [
        mount_fields(link, model.base, tool)
        for link, tool in zip(model.effectors.links, tools, strict=True)
    ]
    asked = np.array([(any(goal.position), goal.orientation) for goal in job.solver.problem.goals])
    each_error = np.where(asked, outcome.errors, np.array(None)).tolist()
    worst = np.where(asked.any(axis=0), outcome.errors.max(axis=1), np.array(None)).tolist()
    solved, effort, values = outcome.solved.tolist(), outcome.effort.tolist(), outcome.q.tolist()
    for row, (name, reason) in enumerate(zip(job.targets.names, results.reasons, strict=True)):
        record = {
            "name": name,
            "status": "solved" if solved[row] else "unsolved" if reason else "fitted",
            "reason": reason and reason.message,
            "reason_code": reason and reason.code,
            "q": dict(zip(model.joints.names, values[row], strict=True)),
            **dict(zip(ERRORS, worst[row], strict=True)),
            **dict(zip(("iterations", "restarts"), effort[row], strict=True)),
        }
        if len(mounts) == 1:
            record |= mounts[0]
        else:
            record["base"] = model.base
            record["goals"] = [
                mount | dict(zip(ERRORS, own, strict=True))
                for mount, own in zip(mounts, each_error[row], strict=True)
            ]
        if results.infinite is not None:
            record["solution"] = row + 1 if solved[row] else None
            record["solutions"] = sum(solved)
            record["infinite"] = results.infinite
        if results.trace:
            unasked = {field: None for field in ERRORS if record[field] is None}
            record["trace"] = [step._asdict() | unasked for step in results.trace[row]]
        yield record
