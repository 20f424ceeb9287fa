"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from lclust.core.errors import OutputError
from lclust.io.writing import write_failure

_OWN_FILES = "/proc/self/fd"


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
    except FileNotFoundError:
        raise OutputError(f"Cannot write {name}: its folder does not exist.") from None
    except OSError as error:
        raise write_failure(error, name) from None


def _own_descriptor(name: str) -> int | None:
    """The open file that a name such as /dev/stdout stands for. Opening it anew would empty it."""
    folder, base = os.path.split(os.path.abspath(name))
    if folder in ("/dev/fd", _OWN_FILES) and base.isdecimal():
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
        unnamed = _open_unnamed(folder)
        with unnamed or open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(file.fileno() if unnamed else temporary, mode)
            # The caller may close its file, and an unnamed one would then be gone.
            with open(os.dup(file.fileno()), "wb") as handed:
                yield handed
            os.fsync(file.fileno())
            if unnamed:
                # Without some `src_dir_fd`, Python would not follow the link in /proc.
                os.link(f"{_OWN_FILES}/{file.fileno()}", temporary, src_dir_fd=file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _open_unnamed(folder: str) -> BinaryIO | None:
    """A file that vanishes even if the process is killed, where the system can name it later."""
    if sys.platform == "linux" and os.path.isdir(_OWN_FILES):
        with suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None
