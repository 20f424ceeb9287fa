"""Checks on the files that a command names, made before any work."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import TextIO

from lclust.core.errors import OutputError, ParameterError

_OPEN_FILES = ("/dev/std", "/dev/fd/", "/proc/self/fd/")


def check_paths(inputs: Mapping[str, str | None], outputs: Mapping[str, str | None]) -> None:
    """Refuse two inputs on one stream, and an output that would destroy a file or cannot be made.

    Keys say what each file is, such as "the graph" or "--output". None stands for no file.
    """
    read = {role: path for role, path in inputs.items() if path is not None}
    piped = [role for role, path in read.items() if is_stdin(path)]
    if len(piped) > 1:
        raise ParameterError(
            f"Standard input cannot hold both {' and '.join(piped)}. Put one in a file."
        )
    taken = {_identity(path, sys.stdin): role for role, path in read.items()}
    if outputs.get("--output") is None:
        outputs = {**outputs, "Standard output": "-"}
    for role, path in outputs.items():
        if path is None or (identity := _identity(path, sys.stdout)) is None:
            continue
        if identity in taken:
            name = role if path == "-" else f"{role} {path}"
            raise ParameterError(f"{name} would overwrite {taken[identity]}. Choose another file.")
        taken[identity] = f"the file of {role}"
    for path in outputs.values():
        if path is not None and path != "-":
            _check_writable(path)


def is_stdin(path: str) -> bool:
    return path == "-" or _is_stream(path, sys.stdin)


def is_stdout(path: str) -> bool:
    return path == "-" or _is_stream(path, sys.stdout)


def is_regular(path: str) -> bool:
    """Whether the path is, or will be, an ordinary file, unlike a pipe or a device."""
    if path == "-" or path.startswith(_OPEN_FILES):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


def _is_stream(path: str, stream: TextIO | None) -> bool:
    """Whether the path is a name such as /dev/stdout for this stream."""
    with suppress(OSError, ValueError):
        if stream is not None and path.startswith(_OPEN_FILES):
            return os.path.samestat(os.stat(path), os.fstat(stream.fileno()))
    return False


def _identity(path: str, dash: TextIO | None) -> object:
    """A key that all names and links of one file share. None for a pipe or a device."""
    try:
        status = os.fstat(dash.fileno()) if path == "-" and dash else os.stat(path)
    except (OSError, ValueError):
        return None if path == "-" else os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _check_writable(path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path or os.curdir) or path.endswith(os.sep):
        fault = "it names a folder. Name a file"
    elif not os.path.exists(path) and not os.path.isdir(folder):
        fault = f"there is no folder {folder}. Make it first"
    elif not os.access(path if os.path.exists(path) else folder, os.W_OK):
        fault = "permission is denied. Write elsewhere"
    else:
        return
    raise OutputError(f"Cannot write {path}: {fault}.")
