"""The shared options of one call, read and checked."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import click
import numpy as np

from ikcli.cli.messages import say
from ikcli.errors import IkcliError, Place, listing
from ikcli.files.fields import MOUNT_KEYS, SOLVER_KEYS, read_joint_values, read_mount, read_solver
from ikcli.files.nodes import Node
from ikcli.files.poses import GOAL_POSE_KEYS
from ikcli.files.reading import read_configurations, read_targets
from ikcli.files.records import (
    DEGREE,
    Configurations,
    Context,
    Expected,
    Load,
    Mount,
    TargetFile,
    Units,
)
from ikcli.files.targets import CONTEXT_KEYS, read_context, read_target
from ikcli.model.masses import EARTH
from ikcli.model.tree import load_tree
from ikcli.report.base import Report
from ikcli.report.output import FORMAT_OF_ENDING, Output
from ikcli.solve.options import make_settings
from ikcli.solve.settings import Settings
from ikcli.source import STANDARD_INPUT
from ikcli.tasks.joints import angular_joints
from ikcli.tasks.mounts import Mounts
from ikcli.tasks.plans import Plan, make_plan
from ikcli.urdf.document import XacroOptions
from ikcli.urdf.packages import search_entry


class Invocation:
    def __init__(self, options: dict[str, Any], inputs: Iterable[str | None] = ()) -> None:
        """`inputs` are the files that the command reads, beside `robot` and `file`."""
        self._options = options
        paths = [path for path in (options.get("robot"), options.get("file"), *inputs) if path]
        if paths.count(STANDARD_INPUT) > 1:
            raise IkcliError("only one input can be standard input", "Give the others as files.")
        self.units = Units(angle=DEGREE if options.get("degrees") else 1.0)
        self.output = _output(options, paths)
        self.xacro = _xacro_options(options)
        self.mount: Mount = read_mount(self.nodes(MOUNT_KEYS), self.units)
        self._solver = read_solver(self.nodes(SOLVER_KEYS), self.units)

    def nodes(self, keys: Iterable[str]) -> dict[str, Node]:
        """The options that were given, in the form of a file's keys of the same names."""
        nodes = {}
        for key in keys:
            value = self._options.get(key)
            if value not in (None, (), False):
                text = ",".join(value) if isinstance(value, tuple) else str(value)
                nodes[key] = Node(text, Place(f"--{key.replace('_', '-')}"))
        return nodes

    @cached_property
    def mounts(self) -> Mounts:
        tree = load_tree(self._options["robot"], self.xacro, self._options["floating_base"])
        return Mounts(tree, say)

    def settings(self) -> Settings:
        return make_settings({name: value for name, (value, _) in self._solver.items()})

    def context(self) -> Context:
        return read_context(self.nodes(CONTEXT_KEYS), self.units)

    def amount(self, key: str, default: float, may_be_zero: bool = False) -> float:
        """The positive number of an option."""
        node = self.nodes([key]).get(key)
        value = node.number(key) if node else default
        if node and (value < 0.0 or (value == 0.0 and not may_be_zero)):
            raise node.error(
                f"{key} is {value:g}", f"Give {'0 or more' if may_be_zero else 'more than 0'}."
            )
        return value

    def load(self) -> Load:
        """One number for gravity is its strength, along −z."""
        gravity = EARTH
        if node := self.nodes(["gravity"]).get("gravity"):
            alone = len(node.parts("gravity")) == 1
            gravity = np.array(
                [0.0, 0.0, -abs(node.number("gravity"))] if alone else node.numbers("gravity", 3)
            )
        return Load(gravity, self.amount("payload", 0.0, may_be_zero=True))

    def plan(self, file: TargetFile, mounts: Mounts) -> Plan:
        file = file._replace(is_path=file.is_path or self._options.get("path", False))
        return make_plan(mounts, file, self.context(), self._solver)

    def targets(self, path: str | None) -> TargetFile:
        """From the file at `path`, or from the options."""
        inline = self.nodes([*GOAL_POSE_KEYS, "quat"])
        if path and inline:
            raise next(iter(inline.values())).error(
                "targets come from both options and a file", "Give one of them."
            )
        if path:
            return read_targets(path, self.units)
        if not inline:
            raise IkcliError("no target", "Give a file, or options such as --xyz and --rpy.")
        target = read_target(
            Node(inline, Place("command line")), "1", self.units, Context(), Expected()
        )
        return TargetFile([target], {})

    def configurations(self) -> Iterable[Configurations]:
        """From FILE or --q; with neither, all joints at 0."""
        file, q = self._options["file"], self.nodes(["q"]).get("q")
        if file and q:
            raise q.error("joint values come from both --q and a file", "Give one of them.")
        if file:
            return read_configurations(file, self.units, angular_joints(self.mounts.tree))
        values = read_joint_values(q or Node({}, Place("--q")), "q", self.units)
        return [Configurations(["1"], Mount(), values)]

    def write(self, report: Report) -> None:
        self.output.write(self.mounts.tree.description.name, report)


def _xacro_options(options: dict[str, Any]) -> XacroOptions:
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


def _output(options: dict[str, Any], inputs: list[str]) -> Output:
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
    if path and os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on some bad names)
        for other in filter(os.path.isfile, inputs):
            if Path(path).samefile(other):
                raise IkcliError(
                    "the output would replace an input", "Choose another name.", Place(path)
                )
    return Output(str(context.command.name), next(iter(chosen.values()), "table"), path)
