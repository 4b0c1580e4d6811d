"""`ikcli completion`."""

from __future__ import annotations

import click
from click.shell_completion import get_completion_class


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script for Tab completion in a shell.

    It completes commands, options, bundled robots, and a robot's links and joints.

    \b
    Examples:
      eval "$(ikcli completion bash)"      # in ~/.bashrc; likewise for zsh
      ikcli completion fish > ~/.config/fish/completions/ikcli.fish
    """
    script = get_completion_class(shell)
    assert script is not None
    click.echo(script(context.find_root().command, {}, "ikcli", "_IKCLI_COMPLETE").source())
