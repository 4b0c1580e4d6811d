"""Whether the drives can hold the robot at its targets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ikcli.arrays import Floats
from ikcli.dynamics.equation import Equation
from ikcli.errors import IkcliError
from ikcli.files.records import Load
from ikcli.findings import Finding, Rule
from ikcli.model.build import whole_model
from ikcli.model.masses import body_masses, effort_limits
from ikcli.model.tree import Tree
from ikcli.solve.distinct import distinct_solutions
from ikcli.solve.limits import clamp
from ikcli.tasks.loads import payloads
from ikcli.tasks.solving import Results

EFFORT_EXCEEDED = Rule(
    "effort-exceeded",
    "warning",
    "In every solution of a target, a joint needs more than its effort limit to hold the robot "
    "and the payload still.",
    "Lighten the payload, bring the target nearer, or check the masses and the limit.",
)


def of_results(tree: Tree, results: Results, load: Load) -> Iterator[Finding]:
    job, targets = results.job, results.job.targets
    if targets.expected.unreachable:
        return
    whole = whole_model(tree, tree.description.root)
    joints = whole.joints
    try:
        masses = body_masses(tree, whole, payloads(job.mounted, load.payload))
        efforts = effort_limits(tree, joints.names)
    except IkcliError:
        return  # other rules report a mass or limit that cannot be read
    equation = Equation(whole, masses, load.gravity)
    columns = [joints.names.index(name) for name in job.mounted.model.joints.names]

    def holding(q: Floats) -> Floats:
        every = clamp(joints, np.zeros((len(q), len(joints.names))))
        every[:, columns] = q
        return np.abs(equation.holding(every))

    torques = holding(results.outcome.q)
    rows = np.flatnonzero(results.outcome.solved & (torques > efforts).any(axis=1)).tolist()
    if targets.is_path and rows:
        rows = [max(rows, key=lambda row: (torques[row] / efforts).max())]
    for row in rows:
        least = torques[row]
        if not targets.is_path:
            others = holding(
                distinct_solutions(job.solver, targets.poses[row], job.start[0]).outcome.q
            )
            least = others[(others / efforts).max(axis=1).argmin()]
        for joint in np.flatnonzero(least > efforts):
            unit = "N·m" if joints.angular[joint] else "N"
            carrying = f" with {load.payload:g} kg" if load.payload else ""
            message = (
                f"at target {targets.names[row]!r}{carrying}, joint {joints.names[joint]!r} needs "
                f"{least[joint]:.4g} {unit}, and its effort limit is {efforts[joint]:g}"
            )
            yield EFFORT_EXCEEDED.at(targets.place(row), message)
