"""The report of `simulate`: the table sums each run up, CSV has its series, and JSON has both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ikcli.files.records import Units
from ikcli.report.base import Cell, Record, Report, Table, effort_unit, finite, fixed, joint_units
from ikcli.tasks.simulating import Run

SERIES = ("q", "qd", "tau")
NOT_MODELLED = (
    "Not modelled: end stops, speed limits, dry friction, motor and gear inertia, flexing, "
    "contact, noise and delay."
)


class SimulateReport(Report):
    def __init__(self, runs: list[Run], units: Units) -> None:
        self._runs = runs
        self._units = units

    def records(self) -> Iterator[Record]:
        for step, gains, efforts, series, response, predicted in self._runs:
            by_joint = {
                "start": step.start,
                "goal": step.goal,
                **gains._asdict(),
                "effort_limits": efforts,
                **response._asdict(),
            }
            yield {
                "name": step.name,
                "joints": step.joints.names,
                **{field: [*map(finite, values.tolist())] for field, values in by_joint.items()},
                "predicted_error": None if predicted is None else predicted.tolist(),
                "settled": bool(np.isfinite(response.settling_time).all()),
                **{field: values.tolist() for field, values in series._asdict().items()},
            }

    def rows(self) -> Iterator[Sequence[Cell]]:
        joints = list(dict.fromkeys(name for run in self._runs for name in run.step.joints.names))
        # Positions go by the joints' own names, so that `fk` and `dynamics` read them.
        header = [*joints, *(f"{kind}:{name}" for kind in SERIES[1:] for name in joints)]
        yield ["name", "time", *header]
        for run in self._runs:
            names, (time, q, qd, tau) = run.step.joints.names, run.series
            scales = joint_units(run.step.joints, self._units)[0]
            table = np.full((len(time), len(SERIES), len(joints)), None)
            table[..., [joints.index(name) for name in names]] = np.stack(
                [q / scales, qd / scales, tau], 1
            )
            for moment, cells in zip(
                time.tolist(), table.reshape(len(time), -1).tolist(), strict=True
            ):
                yield [run.step.name, moment, *cells]

    def blocks(self) -> Iterator[Table | str]:
        for run in self._runs:
            label = f"{run.step.name}: " if len(self._runs) > 1 else ""
            yield self._gains(label, run)
            yield self._response(label, run)
        yield NOT_MODELLED

    def _gains(self, label: str, run: Run) -> Table:
        step = run.step
        scales, units = joint_units(step.joints, self._units)
        ends = np.stack([step.start, step.goal], axis=1) / scales[:, None]
        rows = [
            [name, unit, *(fixed(end, 4) for end in pair), *(f"{gain:.4g}" for gain in gains)]
            for name, unit, pair, *gains in zip(
                step.joints.names, units, ends, *run.gains, strict=True
            )
        ]
        header = ["joint", "unit", "start", "goal", *run.gains._fields]
        return Table(f"{label}Steps, and gains in SI units", header, rows, text_columns=2)

    def _response(self, label: str, run: Run) -> Table:
        joints, response = run.step.joints, run.response
        scales, units = joint_units(joints, self._units)
        rows = []
        for joint, (name, scale) in enumerate(zip(joints.names, scales, strict=True)):
            settling, overshoot, error, peak = (float(field[joint]) for field in response)
            predicted = run.predicted_error
            rows.append(
                [
                    name,
                    f"{units[joint]}, {effort_unit(joints.angular[joint])}",
                    "never" if finite(settling) is None else f"{settling:.2f} s",
                    fixed(overshoot / scale, 4),
                    fixed(error / scale),
                    "" if predicted is None else fixed(predicted[joint] / scale),
                    f"{'at limit ' if peak >= run.efforts[joint] else ''}{fixed(peak, 3)}",
                ]
            )
        verdict = "settled" if np.isfinite(response.settling_time).all() else "not settled"
        header = [
            "joint",
            "units",
            "settles",
            "overshoot",
            "final error",
            "predicted",
            "peak torque",
        ]
        return Table(
            f"{label}Response: {verdict} within {run.series.time[-1]:g} s", header, rows, 2
        )
