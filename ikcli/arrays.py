"""Array types, and the check that callers' values are usable numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ikcli.errors import IkcliError

Floats: TypeAlias = "np.ndarray[tuple[Any, ...], np.dtype[np.float64]]"
Ints: TypeAlias = "np.ndarray[tuple[Any, ...], np.dtype[np.int64]]"
Bools: TypeAlias = "np.ndarray[tuple[Any, ...], np.dtype[np.bool_]]"

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Far beyond any robot, and small enough that squares and whole turns keep their precision.
LARGEST_VALUE = 1e9


def as_floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise IkcliError(f"{what} must be an array of numbers") from None


def require_finite(values: Floats, what: str) -> None:
    if values.size and not (values.min() >= -LARGEST_VALUE and values.max() <= LARGEST_VALUE):
        index = np.argwhere(~(np.abs(values) <= LARGEST_VALUE))[0]
        raise IkcliError(
            f"{what} has {values[tuple(index)]} at index {index.tolist()}",
            f"Give finite numbers, no larger than {LARGEST_VALUE:g}.",
        )
