"""Configurations on a robot, for `fk` and `jacobian`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.files.records import Configurations, Mount
from ikcli.model.assignment import assign
from ikcli.model.build import whole_model
from ikcli.model.parameters import Joints, Model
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
        yield Posed(batch.names, mounted, _values(mounts, mounted.model.joints, batch))


def pose_whole_robot(
    mounts: Mounts, batches: Iterable[Configurations], options: Mount
) -> Iterator[Posed]:
    """Every link. A bare list gives the chain's joints, or all joints, as `info` lists them."""
    models: dict[str, Model] = {}
    for batch in batches:
        mount = options.over(batch.mount)
        base = mounts.base(mount)
        model = models.get(base) or models.setdefault(base, whole_model(mounts.tree, base))
        joints = model.joints
        if batch.q.names is None:
            chain, joints = listed_joints(mounts, mount, model)
            if chain and batch.q.values.shape[1] != len(joints.names):
                joints = chain.model.joints
        values = _values(mounts, joints, batch)
        q = assign(
            mounts.tree, model.joints, joints.names, values, np.zeros(len(model.joints.names))
        )
        yield Posed(batch.names, Mounted(model, [None] * len(model.effectors.links)), q)


def listed_joints(mounts: Mounts, mount: Mount, whole: Model) -> tuple[Mounted | None, Joints]:
    """The chain, if a link is named or obvious, and all the joints with the chain's first."""
    if mount.link is None and len(tip_candidates(mounts.tree, whole.base)) > 1:
        return None, whole.joints
    chain = mounts.resolve([mount])
    names = tuple(dict.fromkeys(chain.model.joints.names + whole.joints.names))
    index = {name: column for column, name in enumerate(whole.joints.names)}
    order = [index[name] for name in names]
    _, lower, upper, angular = whole.joints
    return chain, Joints(names, lower[order], upper[order], angular[order])


def _values(mounts: Mounts, joints: Joints, batch: Configurations) -> Floats:
    q = resolve(mounts.tree, joints, batch.q, np.zeros(len(joints.names)))
    warn_outside_limits(joints, q, batch.q)
    return q
