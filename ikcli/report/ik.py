"""The report of `ik`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ikcli.arrays import Bools, Floats
from ikcli.errors import IkcliError
from ikcli.files.records import Units
from ikcli.report.base import (
    MOST_TABLE_ROWS,
    ROWS_BEFORE_HEADER,
    Record,
    Report,
    Table,
    in_columns,
    joint_units,
    mount_fields,
    with_head,
)
from ikcli.tasks.solving import Results

ERRORS = ("position_error", "orientation_error")


class Tally:
    """Of the results that have gone by."""

    count = unsolved = 0
    infinite = False

    def watching(self, every: Iterable[Results]) -> Iterator[Results]:
        for results in every:
            self.count += results.target_count
            self.unsolved += results.failures
            self.infinite |= bool(results.infinite)
            yield results


class IkReport(Report):
    def __init__(self, results: Iterable[Results], units: Units) -> None:
        self._results = results
        self._units = units

    def records(self) -> Iterator[Record]:
        for results in self._results:
            yield from records_of(results)

    def csv(self) -> Iterator[str]:
        from ikcli.report.cells import csv_of, overlapped

        head, every = with_head(self._results, _row_count, ROWS_BEFORE_HEADER)
        scales, numbered = joint_scales(head, self._units), head[0].infinite is not None
        labels = ["name", *(["solution"] if numbered else []), "status"]
        yield from csv_of(
            [[*labels, *scales, *ERRORS, "iterations", "restarts", "link", "base", "reason"]]
        )
        yield from overlapped(partial(self._csv_rows, scales), every)

    def arrays(self) -> Iterator[Floats]:
        """An array has no room for a status, so a target that is not solved gets NaN."""
        chains = set()
        for results in self._results:
            model, q = results.job.mounted.model, results.outcome.q
            chains.add(model.joints.names)
            if len(chains) > 1 or len(model.effectors.links) > 1:
                cause = (
                    "an array does not name its joints, so it holds the answers of one chain only"
                )
                raise IkcliError(cause, "Write CSV or JSON for several goals or links.")
            if results.failures:
                q = np.where([[reason is None] for reason in results.reasons], q, np.nan)
            yield q

    def blocks(self) -> Iterator[Table | str]:
        from ikcli.report.ik_summary import summary
        from ikcli.report.ik_tables import IkTables

        head, every = with_head(self._results, _row_count, MOST_TABLE_ROWS)
        if sum(map(_row_count, head)) > MOST_TABLE_ROWS:
            return summary(every, self._units)
        return IkTables(head, self._units).blocks()

    def _csv_rows(self, scales: dict[str, float], results: Results) -> str:
        from ikcli.report.cells import number_lines, text_cells

        outcome, model = results.outcome, results.job.mounted.model
        joints, links = model.joints.names, model.effectors.links
        numbers = np.full((len(outcome.q), len(scales) + 4), np.nan)
        numbers[:, in_columns(list(scales), joints)] = outcome.q
        numbers[:, -4:-2] = np.where(
            _asked(results).any(axis=0), outcome.errors.max(axis=1), np.nan
        )
        numbers[:, -2:] = outcome.effort
        numbers /= [*scales.values(), 1.0, self._units.angle, 1.0, 1.0]

        names = text_cells(results.job.targets.names)
        if results.infinite is not None:
            names = [
                f"{name},{'' if results.failures else rank}" for rank, name in enumerate(names, 1)
            ]
        link, base = text_cells([links[0] if len(links) == 1 else "", model.base])
        heads, tails = [name + ",solved," for name in names], [f",{link},{base},"] * len(names)
        for row in np.flatnonzero(~outcome.solved).tolist():
            reason = results.reasons[row]
            heads[row] = f"{names[row]},{'unsolved' if reason else 'fitted'},"
            tails[row] += text_cells([reason.message])[0] if reason else ""
        return number_lines(numbers, heads, tails)


def _row_count(results: Results) -> int:
    return len(results.reasons)


def _asked(results: Results) -> Bools:
    """(e, 2): whether each goal has a position, and an orientation."""
    return np.array(
        [(any(goal.position), goal.orientation) for goal in results.job.solver.problem.goals]
    )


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
    asked = _asked(results)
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
