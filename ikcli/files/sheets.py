"""CSV as spreadsheets and people write it: any separator, decimal commas, rows above the header."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ikcli.arrays import LARGEST_VALUE, Floats
from ikcli.errors import IkcliError, Place, counted
from ikcli.files.numbers import parse_number
from ikcli.source import Source

SEPARATORS = ",;\t| "
MOST_ROWS_ABOVE_HEADER = 50
PLAIN_NUMBERS = re.compile(r"[0-9eE+\-. ]*")
# 1,234 is a decimal or a thousand, depending on the writer's country.
MAY_BE_THOUSANDS = re.compile(r"\s*[+-]?[1-9][0-9]{0,2},[0-9]{3}\s*")
# Text that a spreadsheet would run as a formula is written with an apostrophe before it.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Sheet(NamedTuple):
    source: str
    separator: str
    header: list[str]
    header_line: int
    lines: list[int]
    rows: list[list[str]]

    def place(self, row: int | None = None) -> Place:
        return Place(self.source, self.header_line if row is None else self.lines[row])

    def texts(self, column: int) -> list[str]:
        return [unguarded(row[column].strip()) for row in self.rows]

    def numbers(self, columns: list[int]) -> Floats:
        """These columns as (rows, columns), with NaN for an empty cell."""
        cells = [row[column] for row in self.rows for column in columns]
        if any("," in cell for cell in cells):
            self._require_decimal_commas(cells, columns)
            cells = [cell.replace(",", ".") for cell in cells]
        values = _plain_numbers(cells)
        if values is None:
            values = np.array([self._number(cell, i, columns) for i, cell in enumerate(cells)])
        return values.reshape(len(self.rows), len(columns))

    def _number(self, cell: str, index: int, columns: list[int]) -> float:
        try:
            return parse_number(cell) if cell.strip() else np.nan
        except IkcliError as error:
            raise self._cell_error(index, columns, "is not a usable number", error.remedy) from None

    def _require_decimal_commas(self, cells: list[str], columns: list[int]) -> None:
        commas = [index for index, cell in enumerate(cells) if "," in cell]
        remedy = "Write all numbers with the same decimal mark, and no thousands separators."
        if any("." in cell for cell in cells):
            cause = "has a comma, while other numbers have a decimal point"
            raise self._cell_error(commas[0], columns, cause, remedy)
        if self.separator != ";" and all(MAY_BE_THOUSANDS.fullmatch(cells[i]) for i in commas):
            cause = "is ambiguous: the comma may mark decimals or thousands"
            raise self._cell_error(commas[0], columns, cause, "Write it with a decimal point.")

    def _cell_error(self, index: int, columns: list[int], cause: str, remedy: str) -> IkcliError:
        row, column = index // len(columns), columns[index % len(columns)]
        cell = f"{self.rows[row][column].strip()!r} in column {self.header[column]!r}"
        return IkcliError(f"{cell} {cause}", remedy, self.place(row))


def _plain_numbers(cells: list[str]) -> Floats | None:
    """The usual case, at NumPy's speed."""
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    plain = PLAIN_NUMBERS.fullmatch("".join(cells)) and (np.abs(values) <= LARGEST_VALUE).all()
    return values if plain else None


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def read_sheet(source: Source, is_known: Callable[[str], bool], header_help: str) -> Sheet:
    """The table whose header is the row with the most cells that `is_known`."""
    separator, header_line, header = _find_header(source, is_known, header_help)
    width = len(header)
    while width and not header[width - 1]:
        width -= 1
    lines, rows = [], []
    for line, row in _rows(source, separator):
        if line <= header_line or [cell.strip() for cell in row] == header:
            continue
        if len(row) < width or any(cell.strip() for cell in row[len(header) :]):
            raise IkcliError(
                f"the row has {counted(len(row), 'cell')}, but the header has {width}",
                "Give one cell for each column. Numbers with decimal commas need semicolons "
                "between them.",
                Place(source.name, line),
            )
        lines.append(line)
        rows.append(row)
    if not rows:
        raise IkcliError(
            "the file has no rows", "Add some below the header.", Place(source.name, header_line)
        )
    return Sheet(source.name, separator, header[:width], header_line, lines, rows)


def _find_header(
    source: Source, is_known: Callable[[str], bool], header_help: str
) -> tuple[str, int, list[str]]:
    best, most = None, 0
    for separator in SEPARATORS:
        if separator == " " and best:
            break  # the words of a title must not pass for columns
        for line, row in islice(_rows(source, separator, strict=False), MOST_ROWS_ABOVE_HEADER):
            cells = [unguarded(cell.strip().removeprefix("#").strip()) for cell in row]
            if separator == " " and not cells[0]:
                del cells[0]  # the "#" that numpy.savetxt writes
            known = sum(map(is_known, cells))
            if known > most:
                best, most = (separator, line, cells), known
    if best is None:
        raise IkcliError("the file has no header row", header_help, Place(source.name, 1))
    return best


def _rows(source: Source, separator: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the line on which it begins."""
    reader = csv.reader(
        io.StringIO(source.text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for row in reader:
            if any(map(str.strip, row)):
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            remedy = "Check that each opening quote has a closing one."
            raise IkcliError(f"not valid CSV: {error}", remedy, Place(source.name, line)) from None
