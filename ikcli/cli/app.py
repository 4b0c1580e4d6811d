"""The command group, and the one place where errors become messages and exit statuses."""

from __future__ import annotations

import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from ikcli import __version__
from ikcli.cli.messages import BAD_INPUT, say
from ikcli.errors import IkcliError, IkcliWarning
from ikcli.kernel import backend

COMMANDS = (
    "ik",
    "fk",
    "jacobian",
    "info",
    "check",
    "dynamics",
    "simulate",
    "reach",
    "view",
    "completion",
)
MOST_WARNINGS = 20
SIGNALLED = 128  # plus the signal's number, as a shell reports it
SIGPIPE = 13


class Commands(click.Group):
    """Imports only the command that runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"ikcli.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        with _exit_statuses(), _warnings_as_messages():
            return super().invoke(ctx)


@contextmanager
def _exit_statuses() -> Iterator[None]:
    try:
        yield
    except IkcliError as error:
        say(str(error), "error")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(SIGNALLED + signal.SIGINT)
    except BrokenPipeError:
        # Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(SIGNALLED + SIGPIPE)


@contextmanager
def _warnings_as_messages() -> Iterator[None]:
    seen: set[str] = set()

    def show(message: Warning | str, *_: object) -> None:
        if str(message) not in seen and len(seen) <= MOST_WARNINGS:
            seen.add(str(message))
            say(str(message) if len(seen) <= MOST_WARNINGS else "more are not shown.", "warning")

    with warnings.catch_warnings():
        warnings.simplefilter("always", IkcliWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        with _exit_statuses():
            click.echo(f"ikcli {__version__} ({backend().description})")
        ctx.exit()


@click.group(
    cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version, and whether the compiled kernel or NumPy does the work.",
)
def app() -> None:
    """Kinematics of URDF robots.

    \b
    Example:
      ikcli ik ur5 --xyz 0.4,0,0.4 --rpy 0,90,0 --degrees

    Exit status: 0 done; 1 a target was not solved, or check found an error; 2 bad usage or input.
    """
