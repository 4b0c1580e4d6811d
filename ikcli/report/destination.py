"""Where output goes. A file is written whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ikcli.errors import IkcliError, Place


@contextmanager
def opened(path: str | None) -> Iterator[IO[str]]:
    """A stream to the file at `path`, or to standard output."""
    try:
        if path is None:
            yield sys.stdout
            sys.stdout.flush()
        else:
            with _replacing(Path(path)) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = f"cannot write the output: {(error.strerror or str(error)).lower()}"
        remedy = "Check the folder, its permissions and its free space."
        raise IkcliError(cause, remedy, Place(path or "<stdout>")) from None


@contextmanager
def _replacing(path: Path) -> Iterator[IO[str]]:
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        with path.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        return
    path = path.resolve()  # so that a symbolic link stays one
    draft = path.with_name(f".ikcli-{os.urandom(6).hex()}.part")
    try:
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            if path.exists():
                path.open("ab").close()  # replacing would get round a lack of write permission
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            yield stream
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
