"""One entry of `targets`, or the options that stand for one."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ikcli.errors import located, unknown
from ikcli.files.fields import MOUNT_KEYS, read_joint_distance, read_joint_values, read_mount
from ikcli.files.nodes import Node
from ikcli.files.poses import GOAL_POSE_KEYS, read_pose
from ikcli.files.records import Aim, Context, Expected, Pose, Targets, Units
from ikcli.files.shapes import SHAPE_KEYS, read_shape
from ikcli.solve.goals import Goal

JOINT_KEYS = ("start", "lock", "posture")
PARTIAL_KEYS = ("free", "axis")
CONTEXT_KEYS = (*MOUNT_KEYS, *PARTIAL_KEYS, *JOINT_KEYS)
EXPECTATION_KEYS = ("expect", "min_margin", "min_manipulability")
EXPECTATIONS = ("solved", "unreachable")
GOAL_KEYS = ("link", "tool", *GOAL_POSE_KEYS, *PARTIAL_KEYS, "weight")
TARGET_KEYS = ("name", *GOAL_POSE_KEYS, *CONTEXT_KEYS, "goals", *SHAPE_KEYS, *EXPECTATION_KEYS)


def read_context(entries: Mapping[str, Node], units: Units) -> Context:
    joints = (
        (read_joint_values(entries[key], key, units, names_alone=key == "lock"),)
        if key in entries
        else ()
        for key in JOINT_KEYS
    )
    return Context(read_mount(entries, units), entries.get("free"), entries.get("axis"), *joints)


def read_expected(entries: Mapping[str, Node], units: Units, shared: Expected) -> Expected:
    unreachable, margin, manipulability = shared
    if node := entries.get("expect"):
        if node.text("expect") not in EXPECTATIONS:
            raise unknown("expectation", node.text("expect"), EXPECTATIONS, node.place)
        unreachable = node.value == "unreachable"
    if node := entries.get("min_margin"):
        margins = read_joint_distance(node, "min_margin", units)
        if len(margins) not in (1, 2) or min(margins) < 0.0:
            raise node.error(
                "min_margin is not a margin", "Give an angle, or an angle and a length."
            )
        margin = margins[0], margins[-1]
    if node := entries.get("min_manipulability"):
        manipulability = node.number("min_manipulability")
    return Expected(unreachable, margin, manipulability)


def read_target(
    node: Node, default_name: str, units: Units, shared: Context, expected: Expected
) -> Targets:
    entries = node.mapping("a target", TARGET_KEYS)
    context = read_context(entries, units).over(shared)
    name = entries["name"].text("name") if "name" in entries else default_name
    is_path = bool(entries.keys() & SHAPE_KEYS)
    if "goals" in entries:
        for key in sorted(entries.keys() & {"link", *GOAL_POSE_KEYS, *SHAPE_KEYS}):
            raise entries[key].error(f"the target has both goals and {key}", "Keep one of them.")
        goals = [_read_goal(goal, units, context) for goal in entries["goals"].items("goals")]
    else:
        pose = read_shape(entries, units) if is_path else read_pose(entries, units)
        goals = [(_aim(node, pose, context), pose)]

    poses = np.stack([pose.matrix.reshape(-1, 4, 4) for _, pose in goals], axis=1)
    return Targets(
        [f"{name}/{point}" for point in range(1, len(poses) + 1)] if is_path else [name],
        node.place.source,
        [node.place.line] * len(poses),
        tuple(aim for aim, _ in goals),
        poses,
        np.full(len(poses), any(pose.suspect_degrees for _, pose in goals)),
        is_path,
        read_expected(entries, units, expected),
    )


def _read_goal(node: Node, units: Units, context: Context) -> tuple[Aim, Pose]:
    entries = node.mapping("a goal", GOAL_KEYS)
    pose = read_pose(entries, units)
    aim = _aim(node, pose, read_context(entries, units).over(context))
    if weight := entries.get("weight"):
        with located(weight.place):
            aim = aim._replace(goal=aim.goal.weighing(weight.number("weight")))
    return aim, pose


def _aim(node: Node, pose: Pose, context: Context) -> Aim:
    if not (pose.has_position or pose.has_orientation):
        remedy = "Give xyz, an orientation such as rpy, or both."
        raise node.error("the target has no position and no orientation", remedy)
    return Aim(context, Goal.of(pose.has_position, pose.has_orientation), pose.directed)
