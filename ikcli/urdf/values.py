"""Numbers, vectors and poses in URDF attributes."""

from __future__ import annotations

import math
import re

import numpy as np

from ikcli.arrays import LARGEST_VALUE, Floats
from ikcli.errors import counted
from ikcli.findings import FindingError
from ikcli.spatial.euler import from_rpy
from ikcli.spatial.quaternions import from_quat_xyzw
from ikcli.spatial.transforms import transform
from ikcli.urdf import rules
from ikcli.urdf.description import Version
from ikcli.urdf.markup import Element

# Stricter than float(), which also takes nan, inf, 1_0 and the digits of other scripts.
DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def required(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if not value:
        message = f"<{element.tag}> has no {attribute}"
        raise rules.MISSING_ATTRIBUTE.at(element.place, message, f'Add {attribute}="…".').error()
    return value


def numbers(element: Element, attribute: str, count: int) -> list[float] | None:
    """The `count` numbers in an attribute, or None where the attribute is absent."""
    text = element.get(attribute)
    if text is None:
        return None
    if "${" in text or "$(" in text:
        remedy = "Expand the file with xacro, or give ikcli the .xacro file itself."
        raise _bad_number(element, attribute, "holds an unexpanded xacro expression", remedy)
    words = text.split()
    for word in words:
        if "," in word:
            raise _bad_number(element, attribute, "has a comma")
        if not DECIMAL.fullmatch(word) or math.isinf(float(word)):
            raise _bad_number(element, attribute, f"has {word!r}, which is not a finite number")
    if len(words) != count:
        raise _bad_number(element, attribute, f"has {counted(len(words), 'number')}, not {count}")
    return [float(word) for word in words]


def number(element: Element, attribute: str, default: float) -> float:
    found = numbers(element, attribute, 1)
    return default if found is None else found[0]


def vector(element: Element | None, attribute: str, default: tuple[float, ...]) -> Floats:
    found = None if element is None else numbers(element, attribute, len(default))
    if element is not None and found and max(map(abs, found)) > LARGEST_VALUE:
        raise _bad_number(element, attribute, f"exceeds {LARGEST_VALUE:g}", "Check its units.")
    return np.array(found or default, dtype=float)


def origin_of(owner: Element, version: Version) -> Floats:
    """The 4×4 transform of the first `<origin>` in `owner`."""
    origin = owner.first("origin")
    position = vector(origin, "xyz", (0, 0, 0))
    if origin is None or origin.get("quat_xyzw") is None or version < (1, 1):
        rpy = vector(origin, "rpy", (0, 0, 0))
        return transform(from_rpy(rpy) if rpy.any() else None, position)
    if origin.get("rpy") is not None:
        raise rules.ORIGIN_ROTATION.at(origin.place, "<origin> has both rpy and quat_xyzw").error()
    quaternion = vector(origin, "quat_xyzw", (0, 0, 0, 1))
    if quaternion @ quaternion == 0.0:
        raise rules.ORIGIN_ROTATION.at(origin.place, "quat_xyzw has zero length").error()
    return transform(from_quat_xyzw(quaternion), position)


def _bad_number(element: Element, attribute: str, cause: str, remedy: str = "") -> FindingError:
    message = f"{attribute}={element.get(attribute)!r} of <{element.tag}> {cause}"
    return rules.BAD_NUMBER.at(element.place, message, remedy).error()
