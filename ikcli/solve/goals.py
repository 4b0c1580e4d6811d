"""Which parts of its target pose an effector must match."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ikcli.errors import IkcliError, unknown

AXES = ("x", "y", "z")
EVERY_AXIS, NO_AXIS = (True, True, True), (False, False, False)
# A lighter goal would vanish in the rounding of the heavier ones.
WEIGHT_RANGE = (1e-6, 1e6)


class Goal(NamedTuple):
    position: tuple[bool, ...] = EVERY_AXIS  # along the base's x, y and z
    orientation: bool = True
    axis: tuple[float, ...] | None = None  # of the tool: only where it points has to match
    weight: float = 1.0  # on its squared errors, against the other goals

    @classmethod
    def of(cls, position: bool, orientation: bool) -> Goal:
        return cls(EVERY_AXIS if position else NO_AXIS, orientation)

    @property
    def freedoms(self) -> int:
        """How many degrees of freedom it sets."""
        return sum(self.position) + self.orientation * (2 if self.axis else 3)

    def freeing(self, axes: Iterable[str]) -> Goal:
        """This goal with the position left free along the base's `axes`."""
        free = set(axes)
        for name in sorted(free.difference(AXES)):
            raise unknown("axis", name, AXES)
        position = tuple(
            kept and name not in free for name, kept in zip(AXES, self.position, strict=True)
        )
        if not (any(position) or self.orientation):
            raise IkcliError("nothing is left of the goal", "Keep an axis, or add an orientation.")
        return self._replace(position=position)

    def pointing(self, axis: str | Sequence[float]) -> Goal:
        """This goal with the turn about the tool's `axis` left free."""
        if not self.orientation:
            cause = "a tool axis is given, but not where it points"
            raise IkcliError(cause, "Add a direction or an orientation.")
        return self._replace(axis=unit_vector(axis))

    def weighing(self, weight: float) -> Goal:
        least, most = WEIGHT_RANGE
        if not least <= weight <= most:
            raise IkcliError(f"a weight is {weight:g}", f"Give one from {least:g} to {most:g}.")
        return self._replace(weight=float(weight))


def unit_vector(direction: str | Sequence[float]) -> tuple[float, ...]:
    """From three numbers, or a name such as `z` or `-x`."""
    if isinstance(direction, str):
        name = direction.lower().removeprefix("+")
        if name.removeprefix("-") not in AXES:
            raise unknown("axis", direction, [*AXES, *(f"-{each}" for each in AXES)])
        return tuple(float(name == each) - float(name == f"-{each}") for each in AXES)
    norm = math.hypot(*direction)
    if len(direction) != 3 or not 0.0 < norm < math.inf:
        raise IkcliError("the vector has no direction", "Give three numbers, not all zero.")
    return tuple(float(part) / norm for part in direction)
