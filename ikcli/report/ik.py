"""The report of `ik`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ikcli.arrays import Floats
from ikcli.errors import counted, listing
from ikcli.files.records import Units
from ikcli.report.base import (
    DECIMALS,
    Cell,
    Record,
    Table,
    angle_name,
    fixed,
    frame_name,
    joint_units,
    mount_fields,
)
from ikcli.tasks.solving import Results

ERRORS = ("position_error", "orientation_error")
MOST_DECIMALS = 17


class IkReport:
    def __init__(self, results: Iterable[Results], units: Units) -> None:
        self._results = list(results)
        self._units = units
        self.count = sum(len(each.reasons) for each in self._results)
        self.unsolved = self.count - sum(int(each.outcome.solved.sum()) for each in self._results)

    def records(self) -> Iterator[Record]:
        for results in self._results:
            yield from _records(results)

    def rows(self) -> Iterator[Sequence[Cell]]:
        scales = self._joint_scales()
        yield ["name", "status", *scales, *ERRORS, "iterations", "restarts", "reason"]
        for record in self.records():
            q, turn = record["q"], record["orientation_error"]
            yield [
                record["name"],
                record["status"],
                *(q[name] / scale if name in q else None for name, scale in scales.items()),
                record["position_error"],
                turn and turn / self._units.angle,
                *(record[field] for field in ("iterations", "restarts", "reason")),
            ]

    def blocks(self) -> Iterator[Table | str]:
        shown = list(self._shown())
        if self.count == 1:
            yield from self._single(self._results[0], *shown[0])
            return
        joints = list(self._joint_scales())
        header = ["target", "status", *joints, "position error", "orientation error"]
        rows = [
            [
                record["name"],
                record["status"],
                *(values.get(name, "") for name in joints),
                *self._errors(record),
            ]
            for record, values in shown
        ]
        title = f"{self.count - self.unsolved:,} of {self.count:,} targets solved"
        yield Table(f"{title} ({angle_name(self._units)}, m)", header, rows, text_columns=2)
        yield from (f"{each['name']}: {each['reason']}." for each, _ in shown if each["reason"])

    def _single(
        self, results: Results, record: Record, values: dict[str, str]
    ) -> Iterator[Table | str]:
        model, tools = results.job.mounted
        scales, units = joint_units(model.joints, self._units)
        limits = np.stack([model.joints.lower, model.joints.upper], axis=1) / scales[:, None]
        frames = listing(map(frame_name, model.effectors.links, tools))
        status = "solved" if record["reason"] is None else "not solved; the closest found"
        yield Table(
            f"{frames} in {model.base}: {status}",
            ["joint", "unit", "value", "lower", "upper"],
            [
                [name, unit, values[name], *(fixed(limit, 4) for limit in pair)]
                for name, unit, pair in zip(model.joints.names, units, limits, strict=True)
            ],
            text_columns=2,
        )
        errors = zip(("position", "orientation"), self._errors(record), strict=True)
        effort = counted(record["iterations"], "iteration"), counted(record["restarts"], "restart")
        yield ", ".join(f"{part} error {text}" for part, text in errors if text)
        yield ", ".join(effort)
        if record["reason"]:
            yield f"Reason: {record['reason']}."

    def _joint_scales(self) -> dict[str, float]:
        scales: dict[str, float] = {}
        for results in self._results:
            joints = results.job.mounted.model.joints
            scales |= zip(joints.names, joint_units(joints, self._units)[0].tolist(), strict=True)
        return scales

    def _errors(self, record: Record) -> list[str]:
        scales = (1.0, "m"), (self._units.angle, angle_name(self._units))
        return [
            "" if record[field] is None else f"{record[field] / scale:.2g} {unit}"
            for field, (scale, unit) in zip(ERRORS, scales, strict=True)
        ]

    def _shown(self) -> Iterator[tuple[Record, dict[str, str]]]:
        """Records and joint values as text, with enough decimals that the text is a solution."""
        for decimals in range(DECIMALS, MOST_DECIMALS + 1):
            rounded = [self._rounded(results, decimals) for results in self._results]
            if all(map(_still_solved, rounded)):
                break
        scales = self._joint_scales()
        for results in rounded:
            for record in _records(results):
                yield (
                    record,
                    {name: fixed(q / scales[name], decimals) for name, q in record["q"].items()},
                )

    def _rounded(self, results: Results, decimals: int) -> Results:
        job, outcome, _ = results
        joints = job.mounted.model.joints
        scales = joint_units(joints, self._units)[0]
        shown = (each / scales for each in (outcome.q, joints.lower, joints.upper))
        q = _rounded_within(decimals, *shown) * scales
        errors = job.solver.problem.linearise(q, job.targets.poses).errors
        return results._replace(outcome=outcome._replace(q=q, errors=errors))


def _still_solved(results: Results) -> bool:
    settings, outcome = results.job.solver.settings, results.outcome
    tolerances = settings.position_tolerance, settings.orientation_tolerance
    return bool((outcome.errors[outcome.solved] <= tolerances).all())


def _rounded_within(decimals: int, q: Floats, lower: Floats, upper: Floats) -> Floats:
    """Rounded, and inward where rounding would cross a limit."""
    rounded, last_place = np.round(q, decimals), 10.0**-decimals * (lower < upper)
    inward: Floats = rounded + last_place * (rounded < lower) - last_place * (rounded > upper)
    return inward


def _records(results: Results) -> Iterator[Record]:
    job, outcome, reasons = results
    model, tools = job.mounted
    mounts = [
        mount_fields(link, model.base, tool)
        for link, tool in zip(model.effectors.links, tools, strict=True)
    ]
    asked = job.solver.problem.asked.reshape(-1, 2, 3).any(axis=2)
    each_error = np.where(asked, outcome.errors, np.array(None)).tolist()
    worst = np.where(asked.any(axis=0), outcome.errors.max(axis=1), np.array(None)).tolist()
    columns = (
        job.targets.names,
        reasons,
        outcome.q.tolist(),
        worst,
        each_error,
        outcome.effort.tolist(),
    )
    for name, reason, q, errors, goal_errors, (iterations, restarts) in zip(*columns, strict=True):
        goals = [
            mount | dict(zip(ERRORS, own, strict=True))
            for mount, own in zip(mounts, goal_errors, strict=True)
        ]
        yield {
            "name": name,
            "status": "unsolved" if reason else "solved",
            "reason": reason and reason.message,
            "reason_code": reason and reason.code,
            "q": dict(zip(model.joints.names, q, strict=True)),
            **dict(zip(ERRORS, errors, strict=True)),
            "iterations": iterations,
            "restarts": restarts,
            **(mounts[0] if len(mounts) == 1 else {"base": model.base, "goals": goals}),
        }
