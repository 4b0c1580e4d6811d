"""`ikcli check`."""

from __future__ import annotations

import sys
from typing import Any

import click

from ikcli.checks.run import check_file
from ikcli.cli import options
from ikcli.cli.invocation import Invocation
from ikcli.cli.messages import FAILED
from ikcli.report.check import CheckReport


@click.command(cls=options.Command)
@click.argument("robots", nargs=-1, required=True, shell_complete=options.complete_robot)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@options.output_options()
@options.xacro_options
def check(**given: Any) -> None:
    """Find the faults in robot models.

    \b
    Example:
      ikcli check ur5 panda --strict
    """
    call = Invocation(given, given["robots"])
    checked = [check_file(robot, call.xacro) for robot in given["robots"]]
    robot = checked[0].robot if len(checked) == 1 else None
    call.output.write(robot, CheckReport(checked, given["strict"]))
    if not all(each.passes(given["strict"]) for each in checked):
        sys.exit(FAILED)
