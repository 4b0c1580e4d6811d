"""`ikcli dynamics`."""

from __future__ import annotations

from typing import Any

import click

from ikcli.cli import options
from ikcli.cli.invocation import Invocation
from ikcli.errors import IkcliError
from ikcli.files.fields import RATE_KEYS, read_rates
from ikcli.report.dynamics import DynamicsReport
from ikcli.report.output import FORMATS
from ikcli.tasks.loads import load_robot


@click.command(cls=options.Command)
@options.robot_argument
@options.configuration_options
@options.joints_option("--qd", "Joint velocities. [default: 0]")
@options.joints_option("--qdd", "Joint accelerations, for inverse dynamics. [default: 0]")
@options.joints_option("--tau", "Torques and forces, for forward dynamics.")
@click.option("--christoffel", is_flag=True, help="Also give the Christoffel symbols.")
@options.load_options
@options.mount_options
@options.output_options((*FORMATS, "jsonl"))
@options.robot_options
def dynamics(**given: Any) -> None:
    """Compute the torques of a motion, or the motion under torques.

    It also gives the mass matrix M, the Coriolis matrix C and the gravity torques g. ROBOT and
    FILE are as for fk.

    \b
    Examples:
      ikcli dynamics ur5 --q 0,-1.2,1.2,0,1,0 --payload 5
      ikcli dynamics planar_2r --q 0,1 --qd 1,0 --tau 2,0 --gravity 0,-9.81,0
      ikcli ik ur5 --xyz 0.8,0,0.2 --json | ikcli dynamics ur5 - --payload 5
    """
    call = Invocation(given)
    if given["christoffel"] and call.output.format == "csv":
        raise IkcliError("--christoffel does not fit in CSV", "Use --json or the table.")
    rates = read_rates(call.nodes(RATE_KEYS), call.units)
    load = call.load()

    def report() -> DynamicsReport:
        loaded = load_robot(call.mounts, call.configurations(), call.mount, rates, load)
        return DynamicsReport(loaded, call.units, given["christoffel"])

    call.answer(report)
