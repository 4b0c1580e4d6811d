"""Configurations on a robot, for `fk` and `jacobian`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.errors import located
from ikcli.files.nodes import Node
from ikcli.files.records import Configurations, JointValues, Mount
from ikcli.model.assignment import require_count
from ikcli.model.tips import tip_candidates
from ikcli.tasks.joints import resolve, warn_outside_limits
from ikcli.tasks.mounts import Mounted, Mounts


class Posed(NamedTuple):
    names: Sequence[str]
    mounted: Mounted
    q: Floats  # (k, n)


def pose_chains(
    mounts: Mounts, batches: Iterable[Configurations], options: Mount
) -> Iterator[Posed]:
    for batch in batches:
        mounted = mounts.resolve([options.over(batch.mount)])
        joints = mounted.model.joints
        q = resolve(mounts.tree, joints, batch.q, np.zeros(len(joints.names)))
        warn_outside_limits(joints, q, batch.q)
        yield Posed(batch.names, mounted, q)


class WholeRobot:
    """The model of every link, with its joints in the order that `info` lists.

    The chain's joints come first, if a link is named or obvious.
    """

    def __init__(self, mounts: Mounts, mount: Mount) -> None:
        self._tree, base = mounts.tree, mounts.base(mount)
        has_tip = mount.link is not None or len(tip_candidates(mounts.tree, base)) == 1
        self.chain = mounts.resolve([mount]) if has_tip else None
        first = self.chain.model.joints.names if self.chain else ()
        self.model = mounts.whole(base).with_first(first)
        self.listed = len(first if self.chain else self.model.joints.names)

    def values(
        self, given: JointValues, default: Floats | None = None, rates: bool = False
    ) -> Floats:
        """(k, n), by default 0. A bare list gives the chain's joints, or all."""
        joints = self.model.joints
        if given.names is None and self.chain and given.values.shape[1] != len(joints.names):
            with located(given.place):
                require_count(self.chain.model.joints, given.values.shape[1])
            given = given._replace(
                names=[Node(name, given.place) for name in joints.names[: self.listed]]
            )
        default = np.zeros(len(joints.names)) if default is None else default
        return resolve(self._tree, joints, given, default, rates)


def pose_whole_robot(
    mounts: Mounts, batches: Iterable[Configurations], options: Mount
) -> Iterator[Posed]:
    robots: dict[object, WholeRobot] = {}
    for batch in batches:
        mount = options.over(batch.mount)
        robot = robots.get(mount.key()) or robots.setdefault(mount.key(), WholeRobot(mounts, mount))
        model, q = robot.model, robot.values(batch.q)
        warn_outside_limits(model.joints, q, batch.q)
        yield Posed(batch.names, Mounted(model, [None] * len(model.effectors.links)), q)
