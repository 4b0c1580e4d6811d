"""`ikcli info`."""

from __future__ import annotations

from typing import Any

import click

from ikcli.cli import options
from ikcli.cli.invocation import Invocation
from ikcli.errors import IkcliError
from ikcli.report.info import InfoReport


@click.command(cls=options.Command)
@options.robot_argument
@click.option("--parameters", is_flag=True, help="Also print Fredriksson's parameter sets B and O.")
@options.mount_options
@options.output_options()
@options.robot_options
def info(**given: Any) -> None:
    """Show a robot's tree, joints and limits.

    ROBOT is a .urdf or .xacro file, - for standard input, or a bundled robot's name.

    \b
    Examples:
      ikcli info panda
      ikcli info torso --base left_hand --link right_hand --parameters
    """
    call = Invocation(given)
    if given["parameters"] and call.output.format == "csv":
        raise IkcliError("--parameters does not fit in CSV", "Use --json or the table.")
    call.write(InfoReport(call.mounts, call.mount, call.units, given["parameters"]))
