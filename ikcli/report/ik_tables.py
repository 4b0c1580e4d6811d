"""The results of `ik` for people."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ikcli.arrays import Floats
from ikcli.errors import counted, listing
from ikcli.files.records import Units
from ikcli.report.base import DECIMALS, Record, Table, angle_name, fixed, frame_name, joint_units
from ikcli.report.ik import ERRORS, joint_scales, records_of
from ikcli.tasks.solving import Results

MOST_DECIMALS = 17
ERROR_HEADER = ("position error", "orientation error")
VERDICTS = {
    "solved": "solved",
    "fitted": "the least-squares fit",
    "unsolved": "not solved; the closest found",
}


class IkTables:
    def __init__(self, every: Sequence[Results], units: Units) -> None:
        self._units = units
        self._scales = joint_scales(every, units)
        # As many decimals as it takes for the printed digits to be a solution.
        for self._decimals in range(DECIMALS, MOST_DECIMALS + 1):
            self._results = [_rounded(results, units, self._decimals) for results in every]
            if all(map(_still_solved, self._results)):
                break
        self._records = [record for results in self._results for record in records_of(results)]

    def blocks(self) -> Iterator[Table | str]:
        for record in self._records:
            if "trace" in record:
                rows = [
                    [str(step["restart"]), str(step["iteration"]), *self._errors(step, 3)]
                    for step in record["trace"]
                ]
                header = ["restart", "iteration", *ERROR_HEADER]
                yield Table(f"Trace of target {record['name']}", header, rows, text_columns=0)
        yield from self._single() if len(self._records) == 1 else self._several()
        yield from self._remarks()

    def _single(self) -> Iterator[Table | str]:
        (record,), (model, tools) = self._records, self._results[0].job.mounted
        scales, units = joint_units(model.joints, self._units)
        limits = np.stack([model.joints.lower, model.joints.upper], axis=1) / scales[:, None]
        frames = listing(dict.fromkeys(map(frame_name, model.effectors.links, tools)), 3)
        yield Table(
            f"{frames} in {model.base}: {VERDICTS[record['status']]}",
            ["joint", "unit", "value", "lower", "upper"],
            [
                [name, unit, self._value(record, name), *(fixed(limit, 4) for limit in pair)]
                for name, unit, pair in zip(model.joints.names, units, limits, strict=True)
            ],
            text_columns=2,
        )
        if "goals" in record:
            yield self._goals(record)
        else:
            errors = zip(ERROR_HEADER, self._errors(record), strict=True)
            yield ", ".join(f"{part} {text}" for part, text in errors if text)
        yield ", ".join(counted(record[f"{noun}s"], noun) for noun in ("iteration", "restart"))
        if record["reason"]:
            yield f"Reason: {record['reason']}."

    def _several(self) -> Iterator[Table | str]:
        records = self._records
        rows = [
            [
                record["name"] + (f" #{record['solution']}" if record.get("solution") else ""),
                record["status"],
                *(self._value(record, name) for name in self._scales),
                *self._errors(record),
            ]
            for record in records
        ]
        count = sum(results.target_count for results in self._results)
        missed = [record for record in records if record["status"] != "solved"]
        title = f"{count - len(missed):,} of {counted(count, 'target')} solved"
        header = ["target", "status", *self._scales, *ERROR_HEADER]
        yield Table(f"{title} ({angle_name(self._units)}, m)", header, rows, text_columns=2)
        yield from (self._goals(record) for record in missed if "goals" in record)
        for reason, alike in groupby(missed, lambda record: record["reason"]):
            if reason:
                yield f"{listing((record['name'] for record in alike), 3)}: {reason}."

    def _remarks(self) -> Iterator[str]:
        for results in self._results:
            job, q, names = results.job, results.outcome.q, results.job.targets.names
            joints = job.mounted.model.joints
            if job.targets.is_path and len(q) > 1:
                steps = np.abs(np.diff(q, axis=0))
                point, joint = divmod(int(steps.argmax()), steps.shape[1])
                scales, units = joint_units(joints, self._units)
                size = f"{steps[point, joint] / scales[joint]:.3g} {units[joint]}"
                yield f"Largest step: {joints.names[joint]} moves {size} after {names[point]}."
            elif results.infinite is not None and not results.failures:
                yield f"{names[0]}: {counted(len(q), 'solution')}, nearest to the start first."

    def _goals(self, record: Record) -> Table:
        rows = [
            [
                f"{number} {frame_name(goal['link'], goal.get('tool'))}",
                *self._errors(goal, 3),
            ]
            for number, goal in enumerate(record["goals"], 1)
        ]
        return Table(f"Goals of target {record['name']}", ["goal", *ERROR_HEADER], rows)

    def _value(self, record: Record, joint: str) -> str:
        q = record["q"]
        return fixed(q[joint] / self._scales[joint], self._decimals) if joint in q else ""

    def _errors(self, record: Record, digits: int = 2) -> list[str]:
        scales = (1.0, "m"), (self._units.angle, angle_name(self._units))
        return [
            "" if record[field] is None else f"{record[field] / scale:.{digits}g} {unit}"
            for field, (scale, unit) in zip(ERRORS, scales, strict=True)
        ]


def _rounded(results: Results, units: Units, decimals: int) -> Results:
    job, outcome = results.job, results.outcome
    joints = job.mounted.model.joints
    scales = joint_units(joints, units)[0]
    shown = (each / scales for each in (outcome.q, joints.lower, joints.upper))
    q = _rounded_within(decimals, *shown) * scales
    errors = job.solver.problem.differences(q, job.targets.poses).errors
    return results._replace(outcome=outcome._replace(q=q, errors=errors))


def _still_solved(results: Results) -> bool:
    outcome = results.outcome
    return bool((outcome.errors[outcome.solved] <= results.job.solver.settings.tolerances).all())


def _rounded_within(decimals: int, q: Floats, lower: Floats, upper: Floats) -> Floats:
    """Rounded, and inward where rounding would cross a limit."""
    rounded, last_place = np.round(q, decimals), 10.0**-decimals * (lower < upper)
    inward: Floats = rounded + last_place * (rounded < lower) - last_place * (rounded > upper)
    return inward
