"""The options that name files and folders, checked."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import click

from ikcli.errors import IkcliError, Place, listing
from ikcli.report.output import BINARY_FORMATS, FORMAT_OF_ENDING, Output
from ikcli.urdf.document import XacroOptions
from ikcli.urdf.packages import search_entry


def xacro_options_of(options: dict[str, Any]) -> XacroOptions:
    arguments = {}
    for pair in options["xacro_arg"]:
        name, equals, value = pair.partition("=")
        if not (name and equals):
            raise IkcliError(f"{pair!r} is not NAME=VALUE", "Add the value.", Place("--xacro-arg"))
        arguments[name.removesuffix(":")] = value  # ROS writes name:=value
    folders = [folder for entry in options["package_path"] for folder in entry.split(os.pathsep)]
    for folder in folders:
        if not search_entry(folder)[1].is_dir():
            raise IkcliError(
                f"{folder!r} is not a folder", "Check the path.", Place("--package-path")
            )
    return XacroOptions(arguments, folders)


def output_of(options: dict[str, Any], inputs: list[str]) -> Output:
    context = click.get_current_context()
    path = None if options["output"] == "-" else options["output"]
    offered: Any = next(each.type for each in context.command.params if each.name == "format")
    endings = {end: kind for end, kind in FORMAT_OF_ENDING.items() if kind in offered.choices}
    by_ending = endings.get(path.rpartition(".")[2].lower()) if path else None
    choices = {
        f"--format {options['format']}": options["format"],
        "--json": "json" if options["json"] else None,
        # Any format is text, so .txt contradicts none.
        f"-o {path}": None if by_ending == "table" else by_ending,
    }
    chosen = {option: choice for option, choice in choices.items() if choice}
    if len(set(chosen.values())) > 1:
        raise IkcliError(f"{' and '.join(chosen)} ask for different formats", "Give one of them.")
    if path is not None and not (chosen or by_ending):
        remedy = f"End it in one of {listing(f'.{end}' for end in endings)}, or give --format."
        raise IkcliError("the output's ending names no format", remedy, Place(path))
    require_distinct(path, inputs)
    kind = next(iter(chosen.values()), "table")
    if kind in BINARY_FORMATS and path is None:
        raise IkcliError(f"{kind} is not text", f"Write it to a file, with -o FILE.{kind}.")
    return Output(str(context.command.name), kind, path)


def require_distinct(path: str | None, inputs: list[str]) -> None:
    if path and os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on some bad names)
        for other in filter(os.path.isfile, inputs):
            if Path(path).samefile(other):
                raise IkcliError(
                    "the output would replace an input", "Choose another name.", Place(path)
                )
