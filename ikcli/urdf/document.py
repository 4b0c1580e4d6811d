"""Opening a robot by path or by bundled name, as URDF elements."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ikcli.errors import IkcliError, Place, listing, nearest
from ikcli.source import STANDARD_INPUT, read_source
from ikcli.urdf import rules
from ikcli.urdf.markup import Element, parse_xml


class XacroOptions(NamedTuple):
    arguments: Mapping[str, str] = {}
    package_path: Sequence[str | os.PathLike[str]] = ()


def bundled_robots() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A wheel carries robots/ inside the package; a checkout has it alongside.
    folder = package / "robots" if (package / "robots").is_dir() else package.parent / "robots"
    return {path.stem: path for path in sorted(folder.glob("*.urdf"))}


def locate(robot: str | os.PathLike[str]) -> str:
    """The path of `robot`. A file comes before a bundled robot of the same name."""
    name = os.fspath(robot)
    exists = os.path.exists(name)  # noqa: PTH110 (Path.exists raises on some bad names)
    if name == STANDARD_INPUT or (exists and not Path(name).is_dir()):
        return name
    bundled = bundled_robots()
    if name in bundled:
        return str(bundled[name])
    guess = nearest(name, bundled, cutoff=0.65)
    raise IkcliError(
        "this is a folder, not a robot file" if exists else "no such file or bundled robot",
        f"{f'Did you mean {guess!r}? ' if guess else ''}"
        f"Give a .urdf or .xacro file, or one of: {listing(bundled)}.",
        Place(name),
    )


def open_document(path: str, xacro: XacroOptions | None) -> Element:
    """The root element of the file at `path`, expanded if it is xacro and there are options."""
    document = parse_xml(read_source(path))
    uses_xacro = any(element.tag.startswith("xacro:") for element in document.walk())
    # ROS passes over stray xacro elements in a finished URDF, and real files have them.
    finished = path.lower().endswith(".urdf") and document.first("link") is not None
    if xacro is None or not (path.lower().endswith(".xacro") or (uses_xacro and not finished)):
        return document

    from ikcli.urdf.expansion import expand
    from ikcli.urdf.packages import Packages

    expanded = expand(document, xacro.arguments, Packages(Path(path).parent, xacro.package_path))
    if expanded.first("link") is None:
        message = "this xacro file expands to nothing: it only defines macros or properties"
        remedy = "Give the top-level file that includes it and calls its macros."
        raise rules.NOT_A_ROBOT.at(document.place, message, remedy).error()
    return expanded
