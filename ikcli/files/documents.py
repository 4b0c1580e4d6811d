"""Target files, and ikcli's own results, in YAML or JSON."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ikcli.errors import counted, warn
from ikcli.files.fields import (
    MOUNT_KEYS,
    SOLVER_KEYS,
    read_joint_values,
    read_mount,
    read_solver,
    read_units,
)
from ikcli.files.nodes import Node
from ikcli.files.poses import POSE_KEYS, read_pose
from ikcli.files.records import Aim, Configurations, JointValues, Mount, TargetFile, Targets, Units
from ikcli.solve.problem import Goal

FORMAT_VERSION = 1
SHARED_KEYS = (*MOUNT_KEYS, "start", "lock")
FILE_KEYS = ("version", *SHARED_KEYS, "units", "solver", "targets", "configurations")
GOAL_KEYS = ("link", "tool", *POSE_KEYS)
TARGET_KEYS = ("name", *POSE_KEYS, *SHARED_KEYS, "goals")
CONFIGURATION_KEYS = ("name", "q", *MOUNT_KEYS)


def targets_in(document: Node, degrees: bool) -> TargetFile:
    entries = _file_entries(document, "targets", degrees)
    units = read_units(entries.get("units"))
    mount, shared = read_mount(entries, units), read_start_and_lock(entries, units)
    targets = []
    for number, node in enumerate(entries["targets"].items("targets"), 1):
        target = read_target(node, str(number), units, mount)
        targets.append(
            target._replace(start=shared[0] + target.start, lock=shared[1] + target.lock)
        )
    solver = entries["solver"].mapping("solver", SOLVER_KEYS) if "solver" in entries else {}
    return TargetFile(targets, read_solver(solver, units))


def configurations_in(document: Node, degrees: bool) -> list[Configurations]:
    entries = _file_entries(document, "configurations", degrees)
    units = read_units(entries.get("units"))
    mount = read_mount(entries, units)
    configurations = []
    for number, node in enumerate(entries["configurations"].items("configurations"), 1):
        own = node.mapping("a configuration", CONFIGURATION_KEYS)
        if "q" not in own:
            raise node.error("the configuration has no q", "Add q: {joint: value, …} or q: […].")
        q = read_joint_values(own["q"], "q", units)
        name = _name(own, str(number))
        configurations.append(Configurations([name], read_mount(own, units).over(mount), q))
    return configurations


def read_target(node: Node, default_name: str, units: Units, shared: Mount) -> Targets:
    entries = node.mapping("a target", TARGET_KEYS)
    mount = read_mount(entries, units).over(shared)
    goals = [node]
    if "goals" in entries:
        for key in entries.keys() & {"link", *POSE_KEYS}:
            raise entries[key].error(f"the target has both goals and {key}", "Move it into a goal.")
        goals = entries["goals"].items("goals")
    aims, poses = [], []
    for goal in goals:
        own = entries if goal is node else goal.mapping("a goal", GOAL_KEYS)
        pose = read_pose(own, units)
        if not (pose.has_position or pose.has_orientation):
            remedy = "Give xyz, an orientation such as rpy, or both."
            raise goal.error("the target has no position and no orientation", remedy)
        own_mount = mount if goal is node else read_mount(own, units).over(mount)
        aims.append(Aim(own_mount, Goal(pose.has_position, pose.has_orientation)))
        poses.append(pose)
    return Targets(
        [_name(entries, default_name)],
        node.place.source,
        [node.place.line],
        tuple(aims),
        np.array([[pose.matrix for pose in poses]]),
        np.array([any(pose.suspect_degrees for pose in poses)]),
        *read_start_and_lock(entries, units),
    )


def read_start_and_lock(
    entries: Mapping[str, Node], units: Units
) -> tuple[tuple[JointValues, ...], tuple[JointValues, ...]]:
    start, lock = entries.get("start"), entries.get("lock")
    return (
        (read_joint_values(start, "start", units),) if start else (),
        (read_joint_values(lock, "lock", units, names_alone=True),) if lock else (),
    )


def _name(entries: Mapping[str, Node], default: str) -> str:
    return entries["name"].text("name") if "name" in entries else default


def _file_entries(document: Node, wanted: str, degrees: bool) -> dict[str, Node]:
    """The top level of a file that must have the list `wanted`."""
    if not isinstance(document.value, dict):
        remedy = f"Begin the file with '{wanted}:', and list the entries below it."
        raise document.error(f"the file has no {wanted}", remedy)
    version = document.value.get("version")
    if version and version.number("version") != FORMAT_VERSION:
        remedy = f"This ikcli reads version {FORMAT_VERSION}; a later one may read this file."
        raise version.error(f"the file is of version {version.value}", remedy)
    if "command" in document.value and "results" in document.value:
        return _from_results(document.value, wanted)
    entries = document.mapping("the file", FILE_KEYS)
    if wanted not in entries:
        remedy = "`ik` reads targets; `fk` and `jacobian` read configurations."
        raise document.error(f"the file has no {wanted}", remedy)
    if degrees and "units" not in entries:
        warn(
            "--degrees does not apply to this file, whose angles are read as radians",
            "State its units with 'units: {angle: deg}' or 'units: {angle: rad}'.",
            document.place._replace(line=None),
        )
    return entries


def _from_results(entries: dict[str, Node], wanted: str) -> dict[str, Node]:
    """`fk`'s results as targets, or `ik`'s as configurations. Other fields are passed over."""
    writer, key = ("fk", "transform") if wanted == "targets" else ("ik", "q")
    command = entries["command"]
    if command.text("command") != writer:
        cause = f"these are results of `{command.value}`, which hold no {wanted}"
        raise command.error(cause, f"Give the output of `ikcli {writer} --json`.")
    converted, unsolved = [], 0
    for node in entries["results"].items("results"):
        result = node.mapping("a result")
        unsolved += "status" in result and result["status"].value != "solved"
        for goal in result["goals"].items("goals") if "goals" in result else [node]:
            fields = result | goal.mapping("a goal")
            kept = {name: fields[name] for name in ("name", key, *MOUNT_KEYS) if name in fields}
            converted.append(Node(kept, node.place))
    if unsolved:
        cause = f"{counted(unsolved, 'result')} did not reach the target"
        warn(
            cause,
            "Their joint values are the closest that were found.",
            command.place._replace(line=None),
        )
    return {wanted: Node(converted, entries["results"].place)}
