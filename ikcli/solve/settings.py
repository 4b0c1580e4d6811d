"""The solver's options."""

from __future__ import annotations

from numbers import Integral, Real
from typing import NamedTuple

from ikcli.errors import IkcliError, unknown
from ikcli.solve.steps import METHODS

# Rounding in forward kinematics is about 1e-15 a joint; a tighter claim could not be checked.
TIGHTEST_TOLERANCE = 1e-12
WHOLE_NUMBER_RANGES = {
    "max_iterations": (0, 1_000_000),
    "max_restarts": (0, 100_000),
    "seed": (0, 2**64 - 1),
    "threads": (1, 1024),
}


class Settings(NamedTuple):
    method: str = "lm"
    position_tolerance: float = 1e-6  # m
    orientation_tolerance: float = 1e-6  # rad
    max_iterations: int = 200  # of each attempt
    max_restarts: int = 1000
    seed: int = 0

    def checked(self) -> Settings:
        for name, value in self._asdict().items():
            check_setting(name, value)
        return self


def check_setting(name: str, value: object) -> None:
    if name == "method":
        if value not in METHODS:
            raise unknown("method", str(value), METHODS)
    elif name in WHOLE_NUMBER_RANGES:
        least, most = WHOLE_NUMBER_RANGES[name]
        if not (isinstance(value, Integral) and least <= int(value) <= most):
            raise IkcliError(f"{name} is {value}", f"Give a whole number from {least} to {most:,}.")
    elif not (isinstance(value, Real) and TIGHTEST_TOLERANCE <= float(value) < float("inf")):
        raise IkcliError(
            f"{name} is {value}", f"Give at least {TIGHTEST_TOLERANCE:g} (metres or radians)."
        )
