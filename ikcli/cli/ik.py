"""`ikcli ik`."""

from __future__ import annotations

import sys
from typing import Any

import click

from ikcli.cli import options, solver_options
from ikcli.cli.invocation import Invocation
from ikcli.cli.messages import FAILED, say
from ikcli.errors import IkcliError
from ikcli.report.ik import IkReport
from ikcli.tasks.solving import Results, solve_jobs


@click.command(cls=options.Command)
@options.robot_argument
@click.argument("file", required=False, type=click.Path(allow_dash=True))
@solver_options.target_options
@options.mount_options
@solver_options.joint_options
@solver_options.answer_options
@solver_options.search_options
@solver_options.method_options
@options.output_options()
@options.robot_options
def ik(**given: Any) -> None:
    """Find joint values that reach a target.

    ROBOT is a .urdf or .xacro file or a bundled robot's name. FILE holds targets as YAML, JSON or
    CSV. Either may be - for standard input. An option overrides the file.

    \b
    Examples:
      ikcli ik ur5 --xyz 0.4,0,0.4 --rpy 0,90,0 --degrees --solutions all
      ikcli ik panda --xyz 0.5,0,0.3 --direction -z --lock panda_joint3=0 --json
      ikcli ik robot.urdf poses.csv --link tool0 -o joints.csv
    """
    call = Invocation(given)
    mounts = call.mounts
    plan = call.plan(call.targets(given["file"]), mounts)
    if plan.settings.trace and call.output.format == "csv":
        raise IkcliError("a trace does not fit in CSV", "Use --json or the table.")
    results = list(solve_jobs(plan.jobs, plan.threads))
    report = IkReport(results, call.units)
    call.write(report)
    if plan.settings.solutions and plan.settings.method != "closed-form":
        _say_how_complete(results)
    if report.unsolved:
        if call.output.format != "table" or call.output.path:
            say(f"{report.unsolved:,} of {report.count:,} targets not solved", "warning")
        sys.exit(FAILED)


def _say_how_complete(results: list[Results]) -> None:
    say("the search is numerical: it can miss a solution, less often with more --max-restarts")
    if any(each.infinite for each in results):
        say("the robot is redundant here: it has infinitely many solutions, and these are samples")
