"""The report of `jacobian`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ikcli.kinematics.conditioning import conditioning
from ikcli.kinematics.jacobian import in_frame, poses_and_jacobian
from ikcli.kinematics.rates import RATE_ROWS, analytic_jacobian
from ikcli.report.base import Cell, Record, Table, finite, fixed, mount_fields
from ikcli.tasks.mounts import require_joints
from ikcli.tasks.posing import Posed

ROWS = ["vx", "vy", "vz", "wx", "wy", "wz"]


class JacobianReport:
    def __init__(self, posed: Iterable[Posed], frame: str, rates: str | None) -> None:
        self._posed = posed
        self._frame = frame
        self._rates = rates
        self._rows = ROWS[:3] + [f"d{name}" for name in RATE_ROWS[rates]] if rates else ROWS

    def records(self) -> Iterator[Record]:
        for names, (model, tools), q in self._posed:
            require_joints(model)
            poses, aligned = poses_and_jacobian(model, q)
            matrices = in_frame(aligned[:, 0], poses[:, 0], self._frame)
            if self._rates:
                matrices = analytic_jacobian(matrices, poses[:, 0], self._rates)
            matrices += 0.0  # no negative zeros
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

    def rows(self) -> Iterator[Sequence[Cell]]:
        records = list(self.records())
        joints = list(dict.fromkeys(name for record in records for name in record["joints"]))
        yield ["name", "row", *joints]
        for record in records:
            for label, values in zip(record["rows"], record["matrix"], strict=True):
                by_joint = dict(zip(record["joints"], values, strict=True))
                yield [record["name"], label, *(by_joint.get(name, 0.0) for name in joints)]

    def blocks(self) -> Iterator[Table | str]:
        records = list(self.records())
        for record in records:
            subject = record["link"] + (" + tool" if "tool" in record else "")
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
