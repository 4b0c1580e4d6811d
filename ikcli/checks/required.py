"""Parts that kinematics can do without, but ROS cannot."""

from __future__ import annotations

from collections.abc import Iterator

from ikcli.findings import Finding, Rule
from ikcli.urdf.description import Description

ROBOT_NAME = Rule(
    "robot-name",
    "error",
    "ROS rejects a <robot> that has no name.",
    'Add name="…" to <robot>.',
)
INCOMPLETE_LIMIT = Rule(
    "incomplete-limit",
    "error",
    "Before URDF 1.2, ROS rejects a <limit> that lacks effort or velocity.",
    'Add effort="…" and velocity="…".',
)


def check(description: Description) -> Iterator[Finding]:
    if description.document.get("name") is None:
        yield ROBOT_NAME.at(description.document.place, "the robot has no name")
    for joint in description.joints.values():
        limit = joint.element.first("limit")
        if limit is not None and description.version < (1, 2):
            missing = [name for name in ("effort", "velocity") if limit.get(name) is None]
            if missing:
                message = f"the <limit> of joint {joint.name!r} has no {' or '.join(missing)}"
                yield INCOMPLETE_LIMIT.at(limit.place, message)
