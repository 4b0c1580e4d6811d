"""The options that commands share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from ikcli.errors import IkcliError, Place
from ikcli.model.tree import Tree, load_tree
from ikcli.report.output import FORMATS
from ikcli.urdf.document import bundled_robots

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]

NUMERIC = re.compile(r"(?:pi|π|[0-9.][eE]|[0-9.,;*/+\-\[\]() ])*(?:pi|π|[0-9.])[,\]) ]*")


class Command(click.Command):
    """Lets `--xyz 0.4 0 -0.4` and `--xyz 0.4, 0, -0.4` mean `--xyz 0.4,0,-0.4`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lists = {
            flag for option in self.params if "," in (option.metavar or "") for flag in option.opts
        }
        joined: list[str] = []
        for word in args:
            if len(joined) > 1 and joined[-2] in lists and NUMERIC.fullmatch(word):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        if not ctx.resilient_parsing:
            self._refuse_repeats(joined)
        return super().parse_args(ctx, joined)

    def _refuse_repeats(self, words: list[str]) -> None:
        """Click would keep the last value, and drop the others without a word."""
        flags = [word.partition("=")[0] for word in words]
        for option in self.params:
            is_single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if is_single and sum(map(flags.count, option.opts)) > 1:
                raise IkcliError("this option is given twice", "Keep one.", Place(option.opts[-1]))


def together(*decorators: Decorator[F]) -> Decorator[F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _completing(names: Callable[[Tree], Iterable[str]]) -> Any:
    def complete(ctx: click.Context, _: click.Parameter, begun: str) -> list[str]:
        # Until parsing ends, Click keeps the arguments that it has met aside.
        robot = ctx.params.get("robot") or next(iter(ctx.args), "")
        # Pressing Tab must not wait for standard input, or run a xacro file's expressions.
        if not (robot in bundled_robots() or robot.lower().endswith(".urdf")):
            return []
        try:
            tree = load_tree(robot, None)
        except IkcliError:
            return []
        return [name for name in names(tree) if name.startswith(begun)]

    return complete


def complete_robot(ctx: click.Context, _: click.Parameter, begun: str) -> list[Any]:
    from click.shell_completion import CompletionItem

    names = [name for name in bundled_robots() if begun and name.startswith(begun)]
    return [*map(CompletionItem, names)] or [CompletionItem(begun, type="file")]


complete_link = _completing(lambda tree: tree.description.links)
complete_joint = _completing(lambda tree: tree.variables.free)

robot_argument = click.argument("robot", shell_complete=complete_robot)

xacro_options: Decorator[Any] = together(
    click.option("--xacro-arg", multiple=True, metavar="NAME=VALUE", help="Set a xacro argument."),
    click.option(
        "--package-path",
        multiple=True,
        type=click.Path(),
        metavar="[NAME=]DIR",
        help="A folder that holds ROS packages, or that is the package NAME.",
    ),
)

robot_options: Decorator[Any] = together(
    click.option("--floating-base", is_flag=True, help="Put the robot on a floating joint."),
    xacro_options,
)

mount_options: Decorator[Any] = together(
    click.option(
        "--link",
        metavar="LINK",
        shell_complete=complete_link,
        help="The link in question. [default: the obvious tip]",
    ),
    click.option(
        "--base",
        metavar="LINK",
        shell_complete=complete_link,
        help="The link that poses are relative to, on any branch. [default: the root]",
    ),
    click.option("--tool", metavar="X,Y,Z[,R,P,Y]", help="An offset in the link's frame."),
    click.option(
        "--degrees", is_flag=True, help="Angles in options, tables and CSV are in degrees."
    ),
)


def joints_option(flag: str, text: str, metavar: str = "Q1,Q2,...") -> Decorator[Any]:
    return click.option(
        flag, multiple=True, metavar=metavar, shell_complete=complete_joint, help=text
    )


configuration_options: Decorator[Any] = together(
    click.argument("file", required=False, type=click.Path(allow_dash=True)),
    joints_option("--q", "Joint values in the order of `ikcli info`, or name=value pairs."),
)

load_options: Decorator[Any] = together(
    click.option("--payload", metavar="KG", help="A point mass at the link, or at its tool."),
    click.option("--gravity", metavar="X,Y,Z", help="In m/s². [default: 0,0,-9.81]"),
)


def output_options(formats: Iterable[str] = FORMATS) -> Decorator[Any]:
    return together(
        click.option("--format", type=click.Choice(list(formats)), help="[default: table]"),
        click.option("--json", is_flag=True, help="The same as --format json."),
        click.option(
            "-o",
            "--output",
            type=click.Path(allow_dash=True),
            metavar="FILE",
            help="Write to FILE, whole or not at all, in the format of its ending.",
        ),
    )
