"""The report of `fk`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ikcli.arrays import Floats
from ikcli.files.records import Units
from ikcli.kinematics.forward import forward
from ikcli.report.base import (
    DECIMALS,
    Record,
    Report,
    Table,
    angle_name,
    fixed,
    frame_name,
    mount_fields,
)
from ikcli.spatial.euler import GIMBAL_LOCK, to_rpy
from ikcli.spatial.quaternions import to_quat_xyzw
from ikcli.tasks.posing import Posed

POSE_COLUMNS = ("x", "y", "z", "roll", "pitch", "yaw")


class FkReport(Report):
    def __init__(self, posed: Iterable[Posed], units: Units) -> None:
        self._posed = posed
        self._units = units

    def records(self, lock: float = GIMBAL_LOCK) -> Iterator[Record]:
        for names, (model, tools), q in self._posed:
            poses = forward(model, q)
            rotations = poses[..., :3, :3]
            fields = {
                "xyz": poses[..., :3, 3].tolist(),
                "rpy": (to_rpy(rotations, lock) + 0.0).tolist(),
                "quat_xyzw": (to_quat_xyzw(rotations) + 0.0).tolist(),
                "transform": poses.tolist(),
            }
            for row, name in enumerate(names):
                for column, link in enumerate(model.effectors.links):
                    yield {
                        "name": name,
                        **mount_fields(link, model.base, tools[column]),
                        **{field: values[row][column] for field, values in fields.items()},
                    }

    def arrays(self) -> Iterator[Floats]:
        for _, (model, tools), q in self._posed:
            poses = forward(model, q)
            yield poses[:, 0] if len(tools) == 1 else poses

    def csv(self) -> Iterator[str]:
        from ikcli.report.cells import number_lines, text_cells

        yield ",".join(["name", "link", "base", *POSE_COLUMNS, "qx", "qy", "qz", "qw"]) + "\n"
        for names, (model, _), q in self._posed:
            poses = forward(model, q).reshape(-1, 4, 4)
            rotations = poses[:, :3, :3]
            parts = poses[:, :3, 3], to_rpy(rotations) / self._units.angle, to_quat_xyzw(rotations)
            base, *links = text_cells([model.base, *model.effectors.links])
            heads = [f"{name},{link},{base}," for name in text_cells(names) for link in links]
            yield number_lines(np.hstack(parts), heads)

    def blocks(self) -> Iterator[Table | str]:
        # Within a table's precision of gimbal lock, 0, 90, 0 reads better than 37, 90, 37.
        records = list(self.records(lock=10.0**-DECIMALS))
        labels = {
            "configuration": [record["name"] for record in records],
            "link": [frame_name(record["link"], record.get("tool")) for record in records],
            "base": [record["base"] for record in records],
        }
        varied = {heading: cells for heading, cells in labels.items() if len(set(cells)) > 1}
        subject = "poses" if "link" in varied else labels["link"][0]
        title = subject if "base" in varied else f"{subject} in {labels['base'][0]}"
        if len(records) == 1:
            yield from self._single(title, records[0])
            return
        varied = varied or {"configuration": labels["configuration"]}
        rows = [
            [*cells, *map(fixed, self._pose(record))]
            for record, *cells in zip(records, *varied.values(), strict=True)
        ]
        title = f"{title} (m, {angle_name(self._units)})"
        yield Table(title, [*varied, *POSE_COLUMNS], rows, text_columns=len(varied))

    def _single(self, title: str, record: Record) -> Iterator[Table]:
        pose = [*map(fixed, self._pose(record))]
        rows = [
            ["xyz (m)", *pose[:3], ""],
            [f"rpy ({angle_name(self._units)})", *pose[3:], ""],
            ["quat_xyzw", *map(fixed, record["quat_xyzw"])],
        ]
        yield Table(title, ["", "x", "y", "z", "w"], rows)

    def _pose(self, record: Record) -> list[float]:
        return [*record["xyz"], *(angle / self._units.angle for angle in record["rpy"])]
