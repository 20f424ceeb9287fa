"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from lclust.core.errors import OutputError


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` once the block ends well.

    A link is followed and kept. A device or pipe cannot be replaced, so it is written directly;
    if its reader leaves, BrokenPipeError is raised as usual.
    """
    name = os.fspath(path)
    try:
        descriptor = _own_descriptor(name)
        if descriptor is not None:
            with os.fdopen(os.dup(descriptor), "wb") as file:
                yield file
        elif name.endswith(os.sep) or (os.path.exists(name) and not os.path.isfile(name)):
            with open(name, "wb") as file:
                yield file
        else:
            with _replacing(os.path.realpath(name)) as file:
                yield file
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise OutputError(f"Cannot write {name}: its folder does not exist.") from None
    except OSError as error:
        raise OutputError(f"Cannot write {name}: {error.strerror or error}.") from None


def _own_descriptor(name: str) -> int | None:
    """The open file that a name such as /dev/stdout stands for. Opening it anew would empty it."""
    folder, base = os.path.split(os.path.abspath(name))
    if folder in ("/dev/fd", "/proc/self/fd") and base.isdecimal():
        return int(base)
    return {"stdout": 1, "stderr": 2}.get(base) if folder == "/dev" else None


@contextmanager
def _replacing(target: str) -> Iterator[BinaryIO]:
    folder, base = os.path.split(target)
    temporary = os.path.join(folder, f".{base[:40]}.{os.urandom(6).hex()}.tmp")
    mode = None
    with suppress(FileNotFoundError):
        # Opening it refuses a write-protected file, which a rename would replace.
        os.close(os.open(target, os.O_WRONLY))
        mode = stat.S_IMODE(os.stat(target).st_mode)
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, mode)
            yield file
            if not file.closed:
                file.flush()
                os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
