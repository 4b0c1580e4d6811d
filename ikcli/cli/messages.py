"""All that is not a result goes to standard error."""

from __future__ import annotations

import os

import click

from ikcli.report.base import printable

FAILED = 1
BAD_INPUT = 2
COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


def say(message: str, kind: str = "note") -> None:
    label = click.style(f"{kind}:", fg=COLOURS[kind])
    colour = False if os.environ.get("NO_COLOR") else None  # None: only on a terminal
    click.echo(f"{label} {printable(message)}", err=True, color=colour)
