"""The compiled hot loop, where it was built. It knows nothing of URDF."""

from __future__ import annotations

import os
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from ikcli.errors import Place, unknown

VARIABLE = "IKCLI_BACKEND"
CHOICES = ("auto", "baseline", "numpy")


class Backend(NamedTuple):
    """What does the work. `module` is None where that is NumPy."""

    module: Any
    avx2: bool
    description: str


def backend() -> Backend:
    return _backend(os.environ.get(VARIABLE) or "auto")


@cache
def _backend(choice: str) -> Backend:
    if choice not in CHOICES:
        raise unknown("backend", choice, CHOICES, Place(VARIABLE))
    if choice == "numpy":
        return Backend(None, False, f"NumPy, set by {VARIABLE}")
    try:
        module = import_module("_ikcli_kernel")
    except ImportError:
        return Backend(None, False, "NumPy, as no C++ compiler was usable at install")
    avx2 = choice == "auto" and module.has_avx2()
    return Backend(module, avx2, f"compiled C++ kernel, {'AVX2' if avx2 else 'baseline'}")
