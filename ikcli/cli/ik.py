"""`ikcli ik`."""

from __future__ import annotations

import sys
from typing import Any

import click

from ikcli.cli import options
from ikcli.cli.invocation import Invocation
from ikcli.cli.messages import FAILED, say
from ikcli.errors import IkcliError, Place
from ikcli.files.documents import read_start_and_lock, read_target
from ikcli.files.fields import SOLVER_KEYS, read_solver
from ikcli.files.nodes import Node
from ikcli.files.poses import POSE_KEYS
from ikcli.files.reading import read_targets
from ikcli.files.records import Mount, TargetFile
from ikcli.report.ik import IkReport
from ikcli.solve.settings import Settings
from ikcli.solve.steps import METHODS
from ikcli.tasks.solving import Overrides, Solving

DEFAULTS = Settings()


@click.command(cls=options.Command)
@options.robot_argument
@click.argument("file", required=False, type=click.Path(allow_dash=True))
@click.option("--xyz", metavar="X,Y,Z", help="The target's position, in metres.")
@click.option("--rpy", metavar="R,P,Y", help="Its orientation, as URDF's roll, pitch and yaw.")
@click.option("--zyz", metavar="A,B,C", help="... as ZYZ Euler angles.")
@click.option("--rotvec", metavar="X,Y,Z", help="... as an axis times an angle.")
@click.option("--quat-xyzw", "--quat_xyzw", metavar="X,Y,Z,W", help="... as a quaternion.")
@click.option("--quat-wxyz", "--quat_wxyz", metavar="W,X,Y,Z", help="... with w first.")
@click.option("--quat", metavar="X,Y,Z,W", hidden=True)
@click.option("--matrix", metavar="R11,R12,...", help="... as a 3x3 matrix, row by row.")
@click.option("--transform", metavar="T11,T12,...", help="The whole pose as 4x4, row by row.")
@options.mount_options
@click.option(
    "--start",
    multiple=True,
    metavar="Q1,Q2,...",
    shell_complete=options.complete_joint,
    help="Where the search starts: a list, or name=value pairs. [default: mid-range]",
)
@click.option(
    "--lock",
    multiple=True,
    metavar="JOINT[=VALUE]",
    shell_complete=options.complete_joint,
    help="Hold a joint at a value, or at its start. Repeat it, or separate with commas.",
)
@click.option("--method", type=click.Choice(list(METHODS)), help=f"[default: {DEFAULTS.method}]")
@click.option(
    "--position-tolerance", metavar="M", help=f"[default: {DEFAULTS.position_tolerance:g} m]"
)
@click.option(
    "--orientation-tolerance",
    metavar="ANGLE",
    help=f"[default: {DEFAULTS.orientation_tolerance:g} rad]",
)
@click.option(
    "--max-iterations", metavar="N", help=f"Of each attempt. [default: {DEFAULTS.max_iterations}]"
)
@click.option("--max-restarts", metavar="N", help=f"[default: {DEFAULTS.max_restarts}]")
@click.option("--seed", metavar="N", help=f"Of the restart points. [default: {DEFAULTS.seed}]")
@click.option("--threads", metavar="N", help="They never change the answer. [default: all cores]")
@options.output_options()
@options.xacro_options
def ik(**given: Any) -> None:
    """Find joint values that reach a target.

    ROBOT is a .urdf or .xacro file or a bundled robot's name. FILE holds targets as YAML, JSON or
    CSV. Either may be - for standard input. An option overrides the file.

    \b
    Examples:
      ikcli ik ur5 --xyz 0.4,0,0.4 --rpy 0,90,0 --degrees
      ikcli ik panda --xyz 0.5,0,0.3 --lock panda_joint3=0 --json
      ikcli ik robot.urdf poses.csv --link tool0 -o joints.csv
    """
    call = Invocation(given)
    solver = read_solver(call.nodes(SOLVER_KEYS), call.units)
    start, lock = read_start_and_lock(call.nodes(["start", "lock"]), call.units)
    mounts = call.mounts
    file = _targets(call, given["file"])
    solver = file.solver | solver
    threads = solver.pop("threads", None)
    solving = Solving(mounts, Overrides(call.mount, start, lock), Settings(**solver), threads)
    report = IkReport(solving.results(file.targets), call.units)
    call.write(report)
    if report.unsolved:
        if call.output.format != "table" or call.output.path:
            say(f"{report.unsolved:,} of {report.count:,} targets not solved", "warning")
        sys.exit(FAILED)


def _targets(call: Invocation, path: str | None) -> TargetFile:
    inline = call.nodes([*POSE_KEYS, "quat"])
    if path and inline:
        raise next(iter(inline.values())).error(
            "targets come from both options and a file", "Give one of them."
        )
    if path:
        return read_targets(path, call.units)
    if not inline:
        raise IkcliError("no target", "Give a file, or options such as --xyz and --rpy.")
    target = read_target(Node(inline, Place("command line")), "1", call.units, Mount())
    return TargetFile([target], {})
