"""What the viewer shows, and what its controls do. Nothing here knows of the browser."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ikcli.arrays import Floats
from ikcli.kernel.tree import Kinematics
from ikcli.kinematics.forward import forward
from ikcli.model.parameters import Model
from ikcli.solve.distinct import distinct_solutions
from ikcli.solve.limits import at_rest
from ikcli.solve.reasons import explain
from ikcli.spatial.quaternions import to_quat_xyzw
from ikcli.tasks.jobs import Job
from ikcli.tasks.solving import Results

MOST_SOLUTIONS = 16


class Stop(NamedTuple):
    """One solution of a target, one point of a path, or a configuration."""

    values: Mapping[str, float]
    status: str
    reached: bool = True
    job: Job | None = None
    goals: Floats | None = None  # (e, 4, 4)


class Entry(NamedTuple):
    name: str
    stops: Sequence[Stop]
    is_path: bool = False


def entry_of(results: Results) -> Entry:
    """For one target, with its other solutions, or for a whole path."""
    job, outcome, reasons, *_ = results
    targets, names = job.targets, job.mounted.model.joints.names
    q, poses, noun = outcome.q, targets.poses, "point" if targets.is_path else "solution"
    if not targets.is_path and outcome.solved.all():
        q = distinct_solutions(job.solver, poses[0], q[0], MOST_SOLUTIONS).outcome.q
        poses, reasons = poses[[0] * len(q)], [None] * len(q)
    stops = [
        Stop(
            dict(zip(names, values, strict=True)),
            f"Not reached: {reason.message}"
            if reason
            else f"Reached: {noun} {row + 1} of {len(q)}",
            reason is None,
            job,
            poses[row],
        )
        for row, (values, reason) in enumerate(zip(q.tolist(), reasons, strict=True))
    ]
    name = targets.names[0]
    return Entry(
        name.rpartition("/")[0] or "path" if targets.is_path else name, stops, targets.is_path
    )


class Session:
    """`handles` has the problem of dragging the tool, without and with its orientation."""

    def __init__(self, whole: Model, handles: tuple[Job, Job]) -> None:
        self.whole = whole
        self.handles = handles
        self.q = at_rest(whole.joints)
        self.status, self.reached = "Drag the handle, or move a joint.", True
        self._kinematics = Kinematics(whole)
        self._saved: list[str] = []
        self.set(dict(zip(self._chain.joints.names, handles[0].start[0], strict=True)))

    @property
    def _chain(self) -> Model:
        return self.handles[0].mounted.model

    @property
    def _columns(self) -> list[int]:
        return self.whole.joints.columns(self._chain.joints.names)

    def set(self, values: Mapping[str, float]) -> None:
        self.q = np.array(
            [values.get(*each) for each in zip(self.whole.joints.names, self.q, strict=True)]
        )

    def go(self, stop: Stop) -> Floats:
        """Gives the handle's pose: the stop's target, as far as that sets one for this tool."""
        self.set(stop.values)
        self.status, self.reached, pose = stop.status, stop.reached, self.tool_pose()
        if stop.job and stop.goals is not None and stop.job.mounted is self.handles[0].mounted:
            goal, target = stop.job.solver.problem.goals[0], stop.goals[0]
            pose[:3, 3] = np.where(goal.position, target[:3, 3], pose[:3, 3])
            pose[:3, :3] = (target if goal.orientation and not goal.axis else pose)[:3, :3]
        return pose

    def link_poses(self) -> Floats:
        return self._kinematics.poses(self.q)

    def tool_pose(self) -> Floats:
        return np.asarray(forward(self._chain, self.q[self._columns])[0])

    def drag(self, pose: Floats, oriented: bool) -> None:
        """To the solution nearest the present joints or, failing that, the closest pose."""
        solver, targets = self.handles[oriented].solver, pose[None, None]
        outcome = solver.solve(targets, self.q[None, self._columns])
        self.q[self._columns] = outcome.q[0]
        (reason,) = explain(solver, targets, outcome)
        self.reached = reason is None
        self.status = f"Not reached: {reason.message}" if reason else "Reached"

    def save(self) -> str:
        """Add the present pose to those saved, and give them all as a target file."""
        (model, (tool,)), pose = self.handles[0].mounted, self.tool_pose()
        target = {
            "name": f"pose-{len(self._saved) + 1}",
            "link": model.effectors.links[0],
            "base": model.base,
            **({} if tool is None else {"tool": {"transform": tool.tolist()}}),
            "xyz": pose[:3, 3].tolist(),
            "quat_xyzw": to_quat_xyzw(pose[:3, :3]).tolist(),
            "start": dict(zip(model.joints.names, self.q[self._columns].tolist(), strict=True)),
        }
        self._saved.append(f"  - {json.dumps(target, ensure_ascii=False)}\n")
        self.status = f"Saved {target['name']}"
        return "".join(["version: 1\ntargets:\n", *self._saved])
