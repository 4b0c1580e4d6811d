"""Goals as simulated runs, for `simulate`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.dynamics.control import Gains
from ikcli.dynamics.equation import equation_of
from ikcli.dynamics.response import Response, response
from ikcli.dynamics.simulation import Controller, Loop, Motion, Plant
from ikcli.errors import IkcliError, listing, warn
from ikcli.files.records import Configurations, Context, JointValues, Load
from ikcli.model.masses import effort_limits, joint_damping
from ikcli.model.parameters import Joints
from ikcli.solve.limits import at_rest, clamp, mid_range
from ikcli.tasks.joints import ROUNDING, resolve, warn_outside_limits
from ikcli.tasks.loads import payloads
from ikcli.tasks.mounts import Mounted, Mounts
from ikcli.tasks.posing import WholeRobot
from ikcli.tasks.solving import Results


class Step(NamedTuple):
    """From rest at `start` to `goal`. The robot's other joints are held."""

    name: str
    base: str
    joints: Joints
    start: Floats
    goal: Floats
    tool: Mounted | None  # where a payload goes


class Setup(NamedTuple):
    load: Load
    knows_payload: bool
    compensation: float
    gains: Mapping[str, JointValues | float]  # kp, kd and ki where given; NaN asks for the default
    bandwidth: float
    samples: Floats  # the times of the series


class Run(NamedTuple):
    step: Step
    gains: Gains
    efforts: Floats
    series: Motion
    response: Response
    predicted_error: Floats | None


def step_to_target(results: Results) -> Step:
    job = results.job
    if len(results.reasons) > 1 and (job.targets.is_path or results.infinite is not None):
        cause = "simulate goes to one solution of one target, and this has several points"
        raise IkcliError(cause, "Give single targets.", job.targets.place())
    model = job.mounted.model
    start = clamp(job.solver.problem.model.joints, job.start[0])
    return Step(
        job.targets.names[0], model.base, model.joints, start, results.outcome.q[0], job.mounted
    )


def step_to_configuration(
    mounts: Mounts, batch: Configurations, options: Context, has_payload: bool
) -> Step:
    """The chain's joints move, and any others that are given. Without a chain, all do."""
    mount = options.mount.over(batch.mount)
    robot = WholeRobot(mounts, mount)
    joints = robot.model.joints
    stated = np.full((1, len(joints.names)), np.nan)
    for given in options.start:
        stated = robot.values(given, stated)
    goal = robot.values(batch.q, np.full_like(stated, np.nan))[0]
    moves = (np.arange(len(goal)) < robot.listed) | ~np.isnan(goal) | ~np.isnan(stated[0])
    start = np.where(np.isnan(stated[0]), mid_range(joints), stated[0])
    goal = np.where(np.isnan(goal), start, goal)
    warn_outside_limits(joints, goal[None], batch.q)
    tool = mounts.resolve([mount]) if has_payload else None
    moving = joints.rows(np.flatnonzero(moves))
    return Step(batch.names[0], robot.model.base, moving, start[moves], goal[moves], tool)


def run_step(mounts: Mounts, step: Step, setup: Setup) -> Run:
    tree, load, joints = mounts.tree, setup.load, step.joints
    whole = mounts.whole(step.base)
    carried = payloads(step.tool, load.payload) if step.tool and load.payload else []
    real = equation_of(tree, whole, carried, load.gravity)
    belief = real if setup.knows_payload else equation_of(tree, whole, [], load.gravity)
    moving = np.array(whole.joints.columns(joints.names), dtype=np.int64)
    rest = at_rest(whole.joints)
    efforts, damping = effort_limits(tree, joints.names), joint_damping(tree, whole)[moving]
    plant = Plant(real, moving, rest, damping, efforts)

    inertia = plant.apparent_inertia(np.linspace(step.start, step.goal, 5), setup.bandwidth)
    given = Gains(*(_gain(mounts, joints, setup.gains, name) for name in Gains._fields))
    gains = given.completed(inertia, damping, setup.bandwidth)
    loop = Loop(plant, Controller(belief, setup.compensation, gains, step.goal))
    motion = loop.simulate(step.start, setup.samples)

    beyond = (
        np.maximum(joints.lower - motion.q, motion.q - joints.upper).max(axis=0) > 1e3 * ROUNDING
    )
    if beyond.any():
        names = listing(joints.rows(np.flatnonzero(beyond)).names)
        warn(f"in run {step.name!r}, {names} went beyond the limits", "End stops are not modelled.")
    series = motion.rows(np.flatnonzero(np.isin(motion.time, setup.samples)))
    measures = response(motion, step.goal, joints.angular)
    return Run(step, gains, efforts, series, measures, loop.predicted_error())


def _gain(
    mounts: Mounts, joints: Joints, gains: Mapping[str, JointValues | float], name: str
) -> Floats:
    default = np.full(len(joints.names), 0.0 if name == "ki" else np.nan)
    given = gains.get(name)
    if not isinstance(given, JointValues):
        return default if given is None else np.full_like(default, given)
    if given.names is None and given.values.size == 1:
        given = given._replace(values=np.full((1, len(default)), given.values.item()))
    if (given.values < 0.0).any():
        raise IkcliError(f"{name} is negative", "Give gains of 0 or more.", given.place)
    return np.asarray(resolve(mounts.tree, joints, given, default, rates=True)[0])
