"""Writing a report in the chosen format."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import IO, NamedTuple

from ikcli.files.documents import FORMAT_VERSION
from ikcli.report.base import Cell, Record, Report, printable
from ikcli.report.destination import opened

FORMATS = ("table", "json", "csv")
FORMAT_OF_ENDING = {"txt": "table", "json": "json", "csv": "csv", "sarif": "sarif", "xml": "junit"}


class Output(NamedTuple):
    command: str
    format: str
    path: str | None

    def write(self, robot: str | None, report: Report) -> None:
        with opened(self.path) as stream:
            if self.format == "json":
                head = {"version": FORMAT_VERSION, "command": self.command, "robot": robot}
                _write_json(head, report.records(), stream)
            elif self.format == "csv":
                _write_csv(report.rows(), stream)
            elif self.format != "table":
                stream.write(report.document(self.format))  # type: ignore[attr-defined]
            else:
                from ikcli.report.tables import write_blocks

                write_blocks(list(report.blocks()), stream)


def _write_json(head: Record, records: Iterable[Record], stream: IO[str]) -> None:
    """One result on each line."""
    lines = ",\n".join(json.dumps(record, allow_nan=False) for record in records)
    stream.write(f'{json.dumps(head)[:-1]}, "results": [\n{lines}\n]}}\n')


def _write_csv(rows: Iterable[Sequence[Cell]], stream: IO[str]) -> None:
    import csv

    from ikcli.files.sheets import FORMULA

    def guarded(cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        return "'" + printable(cell) if FORMULA.match(cell) else printable(cell)

    csv.writer(stream, lineterminator="\n").writerows([[*map(guarded, row)] for row in rows])
