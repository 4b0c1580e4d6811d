"""A robot's links as a tree that can be walked from any of them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple

from ikcli.errors import unknown
from ikcli.model.variables import Variables
from ikcli.urdf import rules
from ikcli.urdf.description import Description, Joint
from ikcli.urdf.document import XacroOptions, locate, open_document
from ikcli.urdf.reader import Reading


class Step(NamedTuple):
    """Crossing `joint` from the link `start` to the link `end`, with or against its direction."""

    joint: Joint
    start: str
    end: str

    @property
    def upward(self) -> bool:
        return self.end == self.joint.parent


class Tree:
    def __init__(self, description: Description) -> None:
        self.description = description
        self.variables = Variables(description.joints)
        self._warned: set[str] = set()
        self._exits: dict[str, list[Step]] = {link: [] for link in description.links}
        for joint in description.joints.values():
            self._exits[joint.parent].append(Step(joint, joint.parent, joint.child))
        for joint in description.joints.values():
            self._exits[joint.child].append(Step(joint, joint.child, joint.parent))

    def require_link(self, link: str) -> str:
        if link not in self._exits:
            raise unknown("link", link, self._exits)
        return link

    def base_or_root(self, base: str | None) -> str:
        return self.description.root if base is None else self.require_link(base)

    def walk(self, base: str) -> list[Step]:
        """The step that reaches each other link from `base`: depth first, in the file's order."""
        steps = []
        waiting = self._exits[base][::-1]
        while waiting:
            step = waiting.pop()
            steps.append(step)
            waiting += [
                onward for onward in self._exits[step.end][::-1] if onward.end != step.start
            ]
        return steps

    def paths(self, base: str, links: Iterable[str]) -> list[Step]:
        """The steps from `base` to each of `links` in turn, each step only once."""
        arrival = {step.end: step for step in self.walk(base)}
        steps: list[Step] = []
        for link in map(self.require_link, links):
            path = []
            while link in arrival:
                path.append(arrival.pop(link))
                link = path[-1].start
            steps += reversed(path)
        return steps

    def warn_of_doubts(self, joint_names: Iterable[str]) -> None:
        """Warn of the findings about these joints, each once in the life of the tree."""
        for name in sorted(set(joint_names) & (self.variables.findings.keys() - self._warned)):
            self._warned.add(name)
            for finding in self.variables.findings[name]:
                finding.warn()

    def require_ranges(self, joint_names: Iterable[str]) -> None:
        """Refuse joints that have no allowed value, with which nothing can be solved."""
        for name in joint_names:
            for finding in self.variables.findings.get(name, ()):
                if finding.rule is rules.REVERSED_LIMITS:
                    raise finding.error()


def load_tree(robot: str | os.PathLike[str], xacro: XacroOptions | None) -> Tree:
    """The tree of a robot file, or of a bundled robot."""
    return Tree(Reading(open_document(locate(robot), xacro)).usable_description())
