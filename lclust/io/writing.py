"""Writing to files and pipes, with failures as sentences."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO

from lclust.core.errors import OutputError

STDOUT = "standard output"


def discard(stream: TextIO | None) -> None:
    """Give up on a stream, so that Python does not fail again when it flushes it at exit."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        if stream is not None:
            os.dup2(nowhere.fileno(), stream.fileno())


def write_failure(error: OSError, name: str) -> Exception:
    """The error to raise for a failed write: an `OutputError`, unless a pipe was closed."""
    if name is STDOUT:
        discard(sys.stdout)
    if isinstance(error, BrokenPipeError):
        return error
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    way_out = "The disk is full: free some space or write" if full else "Write"
    return OutputError(f"Cannot write {name}: {error.strerror or error}. {way_out} elsewhere.")


@contextmanager
def writing(name: str) -> Iterator[None]:
    """Turns a failure to write into an `OutputError`. A closed pipe is not one."""
    try:
        yield
    except OSError as error:
        raise write_failure(error, name) from None


def write_all(file: BinaryIO, data: bytes, name: str) -> None:
    """Write and flush. An unbuffered file may take a part at a time."""
    try:
        while data:
            data = data[file.write(data) or 0 :]
        file.flush()
    except OSError as error:
        # This is how Windows reports a pipe whose reader has gone.
        closed = error.errno == errno.EINVAL and _is_pipe(file)
        raise write_failure(BrokenPipeError() if closed else error, name) from None


def _is_pipe(file: BinaryIO) -> bool:
    with suppress(OSError, ValueError):
        return stat.S_ISFIFO(os.fstat(file.fileno()).st_mode)
    return False
