"""`ikcli view`."""

from __future__ import annotations

import contextlib
import io
import socket
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from ikcli.cli import options, solver_options
from ikcli.cli.invocation import Invocation
from ikcli.cli.messages import say
from ikcli.cli.paths import require_distinct
from ikcli.errors import IkcliError, Place, require_extra
from ikcli.files.nodes import Node
from ikcli.files.records import Configurations, Mount, TargetFile, example_target
from ikcli.model.tips import tip_candidates
from ikcli.tasks.posing import WholeRobot
from ikcli.tasks.solving import solve_jobs
from ikcli.viewer.session import Entry, Session, Stop, entry_of

if TYPE_CHECKING:
    from ikcli.viewer.controls import Controls

HOST, PORT = "127.0.0.1", 8080
MOST_ENTRIES = 200


@click.command(cls=options.Command)
@options.robot_argument
@click.argument("file", required=False, type=click.Path(allow_dash=True))
@options.mount_options
@solver_options.start_option
@solver_options.collision_options
@click.option("--path", is_flag=True, help="Take the targets as one path, each from the last.")
@click.option("--host", default=HOST, show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    default=PORT,
    show_default=True,
    type=click.IntRange(0, 65535),
    metavar="PORT",
    help="Or the next that is free.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    metavar="FILE",
    help="Save poses here. [default: as a download]",
)
@options.robot_options
def view(**given: Any) -> None:
    """Show the robot in a browser, and pose it there.

    FILE holds targets or configurations to step through. Ctrl-C ends it.

    \b
    Example:
      ikcli view ur5 targets/ur5.yaml
    """
    with serving(given) as (server, controls):
        from ikcli.viewer.controls import FRAME_SECONDS

        host = f"[{given['host']}]" if ":" in given["host"] else given["host"]
        say(f"open http://{host}:{server.get_port()} in a browser; Ctrl-C ends this")
        while True:
            time.sleep(FRAME_SECONDS)
            controls.play_on()


@contextlib.contextmanager
def serving(given: dict[str, Any]) -> Iterator[tuple[Any, Controls]]:
    require_extra("view", "viser", "trimesh")
    import viser

    from ikcli.viewer.controls import Controls
    from ikcli.viewer.stage import Stage

    call = Invocation(given)
    require_distinct(given["output"], call.paths)
    _require_own_address(given["host"])
    file, configurations = call.input.expectations() if given["file"] else (TargetFile([], {}), [])
    session, entries = _prepare(call, file, configurations)
    size = session.handles[0].solver.problem.arm_length

    with contextlib.redirect_stdout(io.StringIO()):  # viser's banner
        server = viser.ViserServer(given["host"], given["port"], label="ikcli", verbose=False)
    try:
        # The share button would put the page on a public relay.
        server.gui.configure_theme(
            control_width="large",
            show_logo=False,
            show_share_button=False,
        )
        server.gui.main_panel.dock_right()
        tree, links = call.mounts.tree, session.whole.effectors.links
        stage = Stage(server.scene, tree, links, call.obstacles(file), size)
        controls = Controls(server, stage, session, entries, call.units, given["output"])
        middle = 0.5 * session.tool_pose()[:3, 3]
        server.initial_camera.look_at = middle
        server.initial_camera.position = middle + size * np.array([0.75, -0.9, 0.55])
        yield server, controls
    finally:
        with contextlib.redirect_stdout(io.StringIO()):
            server.stop()


def _prepare(
    call: Invocation, file: TargetFile, configurations: list[Configurations]
) -> tuple[Session, list[Entry]]:
    mounts = call.mounts
    jobs = [each for job in call.plan(file, mounts).jobs() for each in job.one_by_one()]
    said = [job.targets.aims[0].context.mount for job in jobs[:1]] + [
        each.mount for each in configurations[:1]
    ]
    mount = call.mount.over(said[0] if said else Mount())
    base = mounts.base(mount)
    if mount.link is None and len(tips := tip_candidates(mounts.tree, base)) > 1:
        mount = mount._replace(link=Node(tips[0], Place("--link")))
        say(f"the handle is on link {tips[0]!r}; --link chooses another")
    if len(jobs) + len(configurations) > MOST_ENTRIES:
        say(f"only the first {MOST_ENTRIES} targets and configurations are shown")
    for job in (job for job in jobs if job.mounted.model.base != base):
        raise IkcliError(
            "this target has another base than the first", "View it by itself.", job.targets.place()
        )

    dragging = file.posing(*(example_target(mount, oriented) for oriented in (False, True)))
    loose, oriented = call.plan(dragging, mounts, as_path=False).jobs()
    robot = WholeRobot(mounts, mount)
    entries = list(map(entry_of, solve_jobs(jobs[:MOST_ENTRIES], None)))
    for batch in configurations[: MOST_ENTRIES - len(entries)]:
        values = dict(zip(robot.model.joints.names, robot.values(batch.q)[0].tolist(), strict=True))
        entries.append(Entry(batch.names[0], [Stop(values, "A configuration of the file")]))
    return Session(robot.model, (loose, oriented)), entries


def _require_own_address(host: str) -> None:
    """viser would try port after port, without a word."""
    try:
        socket.create_server(
            (host, 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except (OSError, UnicodeError) as error:
        cause = f"cannot listen on {host!r}: {getattr(error, 'strerror', None) or error}"
        raise IkcliError(cause, "Give an address of this machine.", Place("--host")) from None
