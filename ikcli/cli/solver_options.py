"""The options that say what to solve for, and how."""

from __future__ import annotations

from typing import Any

import click

from ikcli.cli.options import Decorator, joints_option, together
from ikcli.kinematics.residual import ORIENTATION_ERRORS
from ikcli.solve.methods import METHODS
from ikcli.solve.settings import Settings

DEFAULTS = Settings()


def _option(
    *flags: str, shows: str, says: str, default: object = None, **more: Any
) -> Decorator[Any]:
    """Defaults are only shown: an option that is left out must not override the file."""
    text = says if default is None else f"{says} [default: {default}]".lstrip()
    return click.option(*flags, metavar=shows, help=text, **more)


target_options: Decorator[Any] = together(
    _option("--xyz", shows="X,Y,Z", says="The target's position, in metres."),
    _option("--rpy", shows="R,P,Y", says="Its orientation, as URDF's roll, pitch and yaw."),
    _option("--zyz", shows="A,B,C", says="... as ZYZ Euler angles."),
    _option("--rotvec", shows="X,Y,Z", says="... as an axis times an angle."),
    _option("--quat-xyzw", "--quat_xyzw", shows="X,Y,Z,W", says="... as a quaternion."),
    _option("--quat-wxyz", "--quat_wxyz", shows="W,X,Y,Z", says="... with w first."),
    _option("--quat", shows="X,Y,Z,W", says="", hidden=True),
    _option("--matrix", shows="R11,R12,...", says="... as a 3x3 matrix, row by row."),
    _option("--transform", shows="T11,T12,...", says="The whole pose as 4x4, row by row."),
    _option("--direction", shows="X,Y,Z", says="Only where the tool's axis points, such as -z."),
    _option("--axis", shows="X,Y,Z", says="The tool's axis, such as z. It may turn about it."),
    _option(
        "--free",
        shows="AXES",
        says="Leave the position free along x, y or z of the base.",
        multiple=True,
    ),
)

lock_option = joints_option("--lock", "Hold joints at a value, or at their start.", "JOINT[=VALUE]")

start_option = joints_option(
    "--start", "Where the search starts: a list, or name=value. [default: mid-range]"
)

joint_options: Decorator[Any] = together(
    start_option,
    lock_option,
    joints_option("--posture", "Move spare joints toward these values."),
)

answer_options: Decorator[Any] = together(
    _option("--solutions", shows="N|all", says="Distinct solutions, nearest to the start first."),
    click.option("--path", is_flag=True, help="Take the targets as one path, each from the last."),
    _option(
        "--max-step",
        shows="ANGLE[,M]",
        says="The most that a joint moves between a path's points.",
        default=f"{DEFAULTS.max_step[0]} rad, {DEFAULTS.max_step[1]} m",
    ),
    click.option("--fit", is_flag=True, help="Accept the least-squares fit as the answer."),
    click.option("--trace", is_flag=True, help="Report the error of each iteration."),
)

collision_options: Decorator[Any] = together(
    click.option(
        "--avoid-collisions", is_flag=True, help="Of the robot with itself and with obstacles."
    ),
    _option("--clearance", shows="M", says="The distance to keep.", default=0),
    _option("--srdf", shows="FILE", says="The pairs of links to ignore.", type=click.Path()),
    _option(
        "--obstacles", shows="FILE", says="Obstacles beside the target file's.", type=click.Path()
    ),
)

tolerance_options: Decorator[Any] = together(
    _option(
        "--position-tolerance", shows="M", says="", default=f"{DEFAULTS.position_tolerance:g} m"
    ),
    _option(
        "--orientation-tolerance",
        shows="ANGLE",
        says="",
        default=f"{DEFAULTS.orientation_tolerance:g} rad",
    ),
)

seed_and_threads_options: Decorator[Any] = together(
    _option("--seed", shows="N", says="Of the restart points.", default=DEFAULTS.seed),
    _option("--threads", shows="N", says="They never change the answer.", default="all cores"),
)

search_options: Decorator[Any] = together(
    tolerance_options,
    _option(
        "--max-iterations",
        shows="N",
        says="Of each attempt.",
        default=f"{DEFAULTS.max_iterations} for lm",
    ),
    _option("--max-restarts", shows="N", says="", default=f"{DEFAULTS.max_restarts} for lm"),
    seed_and_threads_options,
)

method_options: Decorator[Any] = together(
    _option(
        "--method",
        shows="METHOD",
        says=f"One of {', '.join(METHODS)}.",
        default=DEFAULTS.method,
        type=click.Choice(list(METHODS)),
    ),
    _option(
        "--orientation-error",
        shows="|".join(ORIENTATION_ERRORS),
        says="How the method measures it.",
        default=DEFAULTS.orientation_error,
        type=click.Choice(list(ORIENTATION_ERRORS)),
    ),
    _option("--step", shows="KAPPA", says="The share of each step to take.", default=DEFAULTS.step),
    _option("--damping", shows="LAMBDA", says="For dls.", default=DEFAULTS.damping),
    _option(
        "--cutoff",
        shows="RATIO",
        says="For pinv: of the largest singular value.",
        default=DEFAULTS.cutoff,
    ),
    _option("--kf", shows="K[,K...]", says="For Ipopt: the weights of the pose.", default=1),
    _option("--ks", shows="K[,K...]", says="For Ipopt: the weights of the posture."),
)
