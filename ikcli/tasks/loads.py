"""Configurations under load, for `dynamics`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.dynamics.equation import Equation, equation_of
from ikcli.errors import IkcliError, warn
from ikcli.files.records import Configurations, JointValues, Load, Mount
from ikcli.model.masses import Payload, effort_limits
from ikcli.tasks.joints import warn_outside_limits
from ikcli.tasks.mounts import Mounted, Mounts
from ikcli.tasks.posing import WholeRobot


class Loaded(NamedTuple):
    """k configurations. Joints are in the order that `info` lists."""

    names: Sequence[str]
    equation: Equation
    efforts: Floats
    q: Floats  # (k, n)
    qd: Floats
    qdd: Floats
    tau: Floats


def payloads(mounted: Mounted, mass: float) -> list[Payload]:
    """`mass` at the tool, or shared equally among several."""
    links = mounted.model.effectors.links
    return [
        Payload(mass / len(links), link, np.zeros(3) if tool is None else tool[:3, 3])
        for link, tool in zip(links, mounted.tools, strict=True)
    ]


def load_robot(
    mounts: Mounts,
    batches: Iterable[Configurations],
    options: Mount,
    rates: Mapping[str, JointValues],
    load: Load,
) -> Iterator[Loaded]:
    """`rates` are the qd, qdd or tau of the options, which override each configuration's."""
    prepared: dict[object, tuple[WholeRobot, Equation, Floats]] = {}
    for batch in batches:
        mount, given = options.over(batch.mount), {**batch.rates, **rates}
        if mount.key() not in prepared:
            robot = WholeRobot(mounts, mount)
            carried = payloads(mounts.resolve([mount]), load.payload) if load.payload else []
            equation = equation_of(mounts.tree, robot.model, carried, load.gravity)
            prepared[mount.key()] = (
                robot,
                equation,
                effort_limits(mounts.tree, robot.model.joints.names),
            )
        robot, equation, efforts = prepared[mount.key()]
        if given.keys() >= {"qdd", "tau"}:
            cause = "both qdd and tau are given, and each follows from the other"
            raise IkcliError(cause, "Keep one.", given["tau"].place)

        q = robot.values(batch.q)
        warn_outside_limits(robot.model.joints, q, batch.q)
        qd, qdd, tau = (
            np.broadcast_to(robot.values(given[key], rates=True) if key in given else 0.0, q.shape)
            for key in ("qd", "qdd", "tau")
        )
        if "tau" in given:
            qdd = equation.accelerations(q, qd, tau)
        else:
            tau = equation.torques(q, qd, qdd)
            if fault := equation.singularity(equation.mass_matrix(q[:1])):
                warn(fault.cause, fault.remedy)
        yield Loaded(batch.names, equation, efforts, q, qd, qdd, tau)
