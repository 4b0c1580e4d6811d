"""Targets and configurations from the columns of a CSV file."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import groupby

import numpy as np

from ikcli.arrays import Bools, Floats
from ikcli.errors import IkcliError, listing, located, nearest, warn
from ikcli.files.nodes import Node
from ikcli.files.poses import far_from_unit, look_like_degrees, not_a_unit_quaternion
from ikcli.files.records import (
    ANGLE_UNITS,
    LENGTH_UNITS,
    Aim,
    Configurations,
    Context,
    JointValues,
    Mount,
    Targets,
    Units,
)
from ikcli.files.sheets import Sheet, read_sheet
from ikcli.solve.goals import Goal
from ikcli.source import Source
from ikcli.spatial.euler import from_rpy
from ikcli.spatial.quaternions import from_quat_xyzw
from ikcli.spatial.transforms import TYPED, transform

POSITION = ("x", "y", "z")
QUATERNION = ("qx", "qy", "qz", "qw")
RPY = ("roll", "pitch", "yaw")
LABELS = ("name", "link", "base")
IK_COLUMNS = (
    "solution",
    "status",
    "position_error",
    "orientation_error",
    "iterations",
    "restarts",
    "reason",
)

UNIT_SUFFIX = re.compile(r"(.+?)[ _]*[ _(\[/](m|cm|mm|rad|deg|°)[)\]]?", re.IGNORECASE)
# Passing over one of these would solve another target than the file means.
OTHER_ORIENTATION = re.compile(r"[abcw]|r[xyz]|q_?[0-4wxyz]|(rot|quat|ori|euler|roll|pitch|yaw).*")


class Columns:
    """A sheet's columns by the known names, in any case and with a unit such as `x [mm]`."""

    def __init__(self, source: Source, names: Collection[str], header_help: str) -> None:
        self._known = {name.casefold(): name for name in (*LABELS, *names)}
        self._known |= {name: name for name in names}
        self.sheet: Sheet = read_sheet(
            source, lambda cell: self._parse(cell)[0] in names, header_help
        )
        self.index: dict[str, int] = {}
        self.unit: dict[str, str] = {}
        self.others: list[str] = []
        for index, cell in enumerate(self.sheet.header):
            name, unit = self._parse(cell)
            if name in self.index:
                raise self.error(f"the column {name!r} is there twice", "Keep one.")
            if name:
                self.index[name], self.unit[name] = index, unit
            elif cell:
                self.others.append(cell)

    def _parse(self, cell: str) -> tuple[str, str]:
        suffixed = UNIT_SUFFIX.fullmatch(cell)
        for name, unit in [(cell, ""), *([suffixed.groups()] if suffixed else [])]:
            if known := self._known.get(name) or self._known.get(name.casefold()):
                return known, unit.lower().replace("°", "deg")
        return "", ""

    def error(self, cause: str, remedy: str, row: int | None = None) -> IkcliError:
        return IkcliError(cause, remedy, self.sheet.place(row))

    def scale(self, name: str, choices: dict[str, float], default: float) -> float:
        unit = self.unit[name]
        if unit and unit not in choices:
            raise self.error(f"the column {name!r} cannot be in {unit}", "Correct its unit.")
        return choices.get(unit, default)

    def warn_of_others(self, harmless: Collection[str] = ()) -> None:
        if others := [cell for cell in self.others if cell not in harmless]:
            warn(f"these columns are not used: {listing(others)}", place=self.sheet.place())

    def runs(self, *keys: Bools) -> Iterator[tuple[slice, list[str], Mount]]:
        """Stretches of rows that agree in link, base and `keys`, with their names and mount."""
        count = len(self.sheet.rows)
        names, links, bases = (
            self.sheet.texts(self.index[label]) if label in self.index else [""] * count
            for label in LABELS
        )
        names = [name or str(number) for number, name in enumerate(names, 1)]
        first = 0
        for key, run in groupby(zip(links, bases, *(key.tolist() for key in keys), strict=True)):
            rows = slice(first, first + len(list(run)))
            link, base = (Node(text, self.sheet.place(first)) if text else None for text in key[:2])
            yield rows, names[rows], Mount(link, base)
            first = rows.stop


def targets_in(source: Source, units: Units) -> Iterator[Targets]:
    header_help = "Begin it with x,y,z and either qx,qy,qz,qw or roll,pitch,yaw."
    columns = Columns(source, (*POSITION, *QUATERNION, *RPY), header_help)
    sheet = columns.sheet
    if not columns.index.keys() & {*QUATERNION, *RPY}:
        for cell in filter(OTHER_ORIENTATION.fullmatch, map(str.casefold, columns.others)):
            remedy = "Name the columns qx,qy,qz,qw or roll,pitch,yaw, or remove them."
            raise columns.error(f"the column {cell!r} looks like part of an orientation", remedy)

    position, has_position = _part(columns, POSITION, LENGTH_UNITS, units.length)
    quaternion, has_quaternion = _part(columns, QUATERNION, {}, 1.0)
    rpy, has_rpy = _part(columns, RPY, ANGLE_UNITS, units.angle)
    columns.warn_of_others()
    has_orientation = has_quaternion | has_rpy
    for row in np.flatnonzero(~has_position & ~has_orientation).tolist():
        raise columns.error("the row has no position and no orientation", "Fill it in.", row)
    for row in np.flatnonzero(has_quaternion & far_from_unit(quaternion)).tolist():
        with located(sheet.place(row)):
            raise not_a_unit_quaternion(quaternion[row])

    rotation = from_rpy(rpy)
    exact = from_quat_xyzw(quaternion[has_quaternion])
    differs = np.abs(rotation[has_quaternion] - exact).max(axis=(1, 2), initial=0.0) > TYPED
    for row in np.flatnonzero(has_quaternion)[differs & has_rpy[has_quaternion]]:
        remedy = "Keep one of the two; if the angles are in degrees, add --degrees."
        raise columns.error("the quaternion and roll, pitch, yaw disagree", remedy, row)
    rotation[has_quaternion] = exact

    poses = transform(rotation, position)[:, None]
    suspect = look_like_degrees(rpy) & (not units.degrees)
    for rows, names, mount in columns.runs(has_position, has_orientation):
        aim = Aim(
            Context(mount),
            Goal.of(bool(has_position[rows.start]), bool(has_orientation[rows.start])),
        )
        yield Targets(names, sheet.source, sheet.lines[rows], (aim,), poses[rows], suspect[rows])


def _part(
    columns: Columns, names: tuple[str, ...], choices: dict[str, float], default: float
) -> tuple[Floats, Bools]:
    """The values of columns that belong together, 0 where absent, and the rows that have them."""
    count = len(columns.sheet.rows)
    missing = [name for name in names if name not in columns.index]
    if len(missing) == len(names):
        return np.zeros((count, len(names))), np.zeros(count, dtype=bool)
    if missing:
        raise columns.error(
            f"the column {missing[0]!r} is missing", f"Give all of {listing(names)}."
        )
    values = columns.sheet.numbers([columns.index[name] for name in names])
    empty = np.isnan(values)
    for row, column in np.argwhere(empty & ~empty.all(axis=1, keepdims=True)):
        raise columns.error(f"{names[column]} is empty", f"Give all of {listing(names)}.", row)
    scales = [columns.scale(name, choices, default) for name in names]
    return np.nan_to_num(values) * scales, ~empty[:, 0]


def configurations_in(
    source: Source, units: Units, angular: dict[str, bool]
) -> Iterator[Configurations]:
    """`angular` has the robot's joints, and whether each is in radians."""
    columns = Columns(source, angular, f"Begin it with the joints' names: {listing(angular)}.")
    sheet = columns.sheet
    names = [name for name in columns.index if name in angular]
    for cell in columns.others:
        if guess := nearest(cell, angular.keys() - set(names), cutoff=0.8):
            raise columns.error(f"unknown joint {cell!r}", f"Did you mean {guess!r}?")
    columns.warn_of_others(IK_COLUMNS)

    values = sheet.numbers([columns.index[name] for name in names])
    for row, column in np.argwhere(np.isnan(values)):
        raise columns.error(f"{names[column]} is empty", "Give a number.", row)
    values *= [
        columns.scale(name, ANGLE_UNITS, units.angle)
        if angular[name]
        else columns.scale(name, LENGTH_UNITS, units.length)
        for name in names
    ]
    nodes = [Node(name, sheet.place()) for name in names]
    for rows, labels, mount in columns.runs():
        q = JointValues(nodes, values[rows], Units(), sheet.place()._replace(line=None))
        yield Configurations(labels, mount, q)
