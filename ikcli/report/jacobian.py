"""The report of `jacobian`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ikcli.arrays import Floats
from ikcli.kinematics.conditioning import conditioning
from ikcli.kinematics.jacobian import in_frame, poses_and_jacobian
from ikcli.kinematics.rates import RATE_ROWS, analytic_jacobian
from ikcli.report.base import (
    ROWS_BEFORE_HEADER,
    Cell,
    Record,
    Report,
    Table,
    finite,
    fixed,
    frame_name,
    in_columns,
    mount_fields,
    with_head,
)
from ikcli.tasks.mounts import require_joints
from ikcli.tasks.posing import Posed

ROWS = ["vx", "vy", "vz", "wx", "wy", "wz"]


class JacobianReport(Report):
    def __init__(self, posed: Iterable[Posed], frame: str, rates: str | None) -> None:
        self._posed = posed
        self._frame = frame
        self._rates = rates
        self._rows = ROWS[:3] + [f"d{name}" for name in RATE_ROWS[rates]] if rates else ROWS

    def records(self) -> Iterator[Record]:
        for posed in self._posed:
            names, (model, tools), _ = posed
            matrices = self._matrices(posed)
            measures = conditioning(matrices)
            for row, name in enumerate(names):
                yield {
                    "name": name,
                    **mount_fields(model.effectors.links[0], model.base, tools[0]),
                    "frame": self._frame,
                    "joints": model.joints.names,
                    "rates": self._rates,
                    "rows": self._rows,
                    "matrix": matrices[row].tolist(),
                    "singular_values": measures.singular_values[row].tolist(),
                    "rank": int(measures.rank[row]),
                    "condition": finite(float(measures.condition[row])),
                    "manipulability": float(measures.manipulability[row]),
                }

    def arrays(self) -> Iterator[Floats]:
        return map(self._matrices, self._posed)

    def rows(self) -> Iterator[Sequence[Cell]]:
        head, every = with_head(self._posed, lambda posed: len(posed.q), ROWS_BEFORE_HEADER)
        joints = list(
            dict.fromkeys(name for each in head for name in each.mounted.model.joints.names)
        )
        yield ["name", "row", *joints]
        for posed in every:
            matrices = np.zeros((len(posed.q), len(self._rows), len(joints)))
            matrices[..., in_columns(joints, posed.mounted.model.joints.names)] = self._matrices(
                posed
            )
            for name, matrix in zip(posed.names, matrices.tolist(), strict=True):
                for label, row in zip(self._rows, matrix, strict=True):
                    yield [name, label, *row]

    def _matrices(self, posed: Posed) -> Floats:
        require_joints(posed.mounted.model)
        poses, aligned = poses_and_jacobian(posed.mounted.model, posed.q)
        matrices = in_frame(aligned[:, 0], poses[:, 0], self._frame)
        if self._rates:
            matrices = analytic_jacobian(matrices, poses[:, 0], self._rates)
        return matrices + 0.0  # no negative zeros

    def blocks(self) -> Iterator[Table | str]:
        records = list(self.records())
        for record in records:
            subject = frame_name(record["link"], record.get("tool"))
            kind = f"{self._rates} rates" if self._rates else f"{self._frame} frame"
            title = f"Jacobian of {subject} in {record['base']}, {kind} (m, rad)"
            rows = zip(record["rows"], record["matrix"], strict=True)
            yield Table(
                f"{record['name']}: {title}" if len(records) > 1 else title,
                ["", *record["joints"]],
                [[label, *map(fixed, values)] for label, values in rows],
            )
            values, condition = record["singular_values"], record["condition"]
            yield f"singular values {' '.join(map(fixed, values))}"
            yield (
                f"rank {record['rank']} of {len(values)}, "
                f"{'singular' if condition is None else f'condition {condition:.6g}'}, "
                f"manipulability {record['manipulability']:.6g}"
            )
