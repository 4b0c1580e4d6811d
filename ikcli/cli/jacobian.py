"""`ikcli jacobian`."""

from __future__ import annotations

from typing import Any

import click

from ikcli.cli import options
from ikcli.cli.invocation import Invocation
from ikcli.kinematics.jacobian import FRAMES
from ikcli.kinematics.rates import RATE_ROWS, require_aligned
from ikcli.report.jacobian import JacobianReport
from ikcli.report.output import STREAM_FORMATS
from ikcli.tasks.posing import pose_chains


@click.command(cls=options.Command)
@options.robot_argument
@options.configuration_options
@click.option(
    "--frame",
    type=click.Choice(FRAMES),
    default="aligned",
    show_default=True,
    help="aligned: the link's velocity in the base's axes. body: in its own axes. "
    "space: the twist at the base's origin.",
)
@click.option(
    "--rates",
    type=click.Choice(list(RATE_ROWS)),
    help="The analytic Jacobian: rates of these coordinates in place of angular velocity.",
)
@options.mount_options
@options.output_options(STREAM_FORMATS)
@options.robot_options
def jacobian(**given: Any) -> None:
    """Compute a link's Jacobian, and how near singular it is.

    Rows are linear, then angular velocity, always for each radian or metre of a joint. ROBOT and
    FILE are as for fk.

    \b
    Example:
      ikcli jacobian ur5 --q 0,-1.2,1.2,0,1,0 --link tool0 --frame body
    """
    call = Invocation(given)
    require_aligned(given["frame"], given["rates"])

    def report() -> JacobianReport:
        posed = pose_chains(call.mounts, call.configurations(), call.mount)
        return JacobianReport(posed, given["frame"], given["rates"])

    call.answer(report)
