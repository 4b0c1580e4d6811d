"""Opening a file of targets or configurations, in whichever format it is."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ikcli.errors import IkcliError, Place
from ikcli.files import documents
from ikcli.files.nodes import Node
from ikcli.files.records import Configurations, TargetFile, Units
from ikcli.files.syntax import parse_json, parse_yaml
from ikcli.source import Source, read_source

ENDINGS = {"yaml": "yaml", "yml": "yaml", "json": "json", "csv": "csv", "tsv": "csv"}
JSON_OPENING = re.compile(r'\s*(\{\s*"|\[)')
YAML_OPENING = re.compile(
    r"^(---|[{-] *\w+:| *(targets?|configurations?|version|link) *:)", re.MULTILINE
)


def read_targets(path: str, units: Units) -> TargetFile:
    """`units` are those of the command line, which hold for CSV; other files state their own."""
    source = read_source(path)
    if (document := _document(source)) is not None:
        return documents.targets_in(document, units.degrees)
    return _csv_targets(source, units)


def read_expectations(path: str, units: Units) -> tuple[TargetFile, list[Configurations]]:
    source = read_source(path)
    if (document := _document(source)) is not None:
        return documents.expectations_in(document, units.degrees)
    file = _csv_targets(source, units)
    return file._replace(targets=list(file.targets)), []


def _csv_targets(source: Source, units: Units) -> TargetFile:
    from ikcli.files import columns

    return TargetFile(columns.targets_in(source, units), {})


def read_configurations(
    path: str, units: Units, angular: dict[str, bool]
) -> Iterable[Configurations]:
    """`angular` has the robot's joints, and whether each is in radians."""
    source = read_source(path)
    if (document := _document(source)) is not None:
        return documents.configurations_in(document, units.degrees)
    from ikcli.files import columns

    return columns.configurations_in(source, units, angular)


def _document(source: Source) -> Node | None:
    """The parsed YAML or JSON, or None for CSV. Without a known ending, the content decides."""
    if not source.text.strip():
        raise IkcliError("the file is empty", "Check the step that wrote it.", Place(source.name))
    kind = ENDINGS.get(source.name.rpartition(".")[2].lower())
    if kind == "json" or (kind is None and JSON_OPENING.match(source.text)):
        return parse_json(source)
    if kind == "yaml" or (kind is None and YAML_OPENING.search(source.text, 0, 1 << 16)):
        return parse_yaml(source)
    return None
