"""A path, standard input or an open file to a stream of bytes, unpacked if it is compressed."""

from __future__ import annotations

import io
import math
import os
import re
import stat
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import IO, Any, TypeAlias

from lclust.core.errors import InputError, ParameterError
from lclust.core.parallel import read_ahead
from lclust.core.wording import option, shown
from lclust.core.workspace import current_workspace
from lclust.io.text.compression import SIGNATURES, decompressed

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes]
Progress: TypeAlias = Callable[[int, int | None], None]

_PACKED_SUFFIX = re.compile(r"(\.(gz|gzip|bgz|bz2|bzip2|xz|zst|zstd|zip))+$")
_SIDE_FILE = re.compile(
    r"(^|/)(__MACOSX/|\.(?!\.?/)|(readme|licen[cs]e)[^/]*$|Thumbs\.db$)|/$", re.I
)
_MOST_LAYERS = 3
_START_BYTES = 4096
_PIECE_BYTES = 1 << 20


class _Stream(io.RawIOBase):
    """Reads what has arrived without waiting for more, and shows its first bytes in advance."""

    def __init__(self, file: Any, report: Callable[[int], None] | None, eager: bool) -> None:
        self._read = getattr(file, "read1", file.read)
        self._report: Callable[[int], Any] | None = report
        self._done = 0
        self.start = b""
        while len(self.start) < _START_BYTES and not (eager and re.search(b"[\r\n]", self.start)):
            piece = self._read(_START_BYTES)
            if isinstance(piece, str):
                raise ParameterError('Open the file in binary mode, "rb".')
            if not piece:
                self._read = lambda size: b""  # A terminal would wait for a second Ctrl-D.
                break
            self.start += piece
        self._ahead = memoryview(self.start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        ahead = self._ahead or memoryview(self._read(len(buffer)))
        piece, self._ahead = ahead[: len(buffer)], ahead[len(buffer) :]
        buffer[: len(piece)] = piece
        self._done += len(piece)
        if self._report:
            self._report(self._done)
        return len(piece)

    def unpack_ahead(self, stack: ExitStack, report: Callable[[int], Any]) -> None:
        """From here on, let another thread do the reading until `stack` closes."""
        pieces = stack.enter_context(closing(read_ahead(partial(self._read, _PIECE_BYTES))))
        self._read, self._report = lambda size: next(pieces, b""), report


class Input:
    """An open input with its compression taken off."""

    def __init__(
        self,
        source: Readable,
        stack: ExitStack,
        progress: Progress | None = None,
        eager: bool = False,
        folders: bool = False,
    ) -> None:
        self.path: str | None = None
        self.compression: list[str] = []
        self.zipped_format: str | None = None
        """The format, if it is one that is itself a zip."""
        self.folder: str | None = None
        self._stack, self._eager = stack, eager
        self._plain: IO[bytes] | None = None
        """The file itself, while it is a regular file with nothing taken off."""
        self._name = name_of(source)
        if (
            folders
            and isinstance(source, str | os.PathLike)
            and source != "-"
            and os.path.isdir(source)
        ):
            self.folder = self.path = os.path.abspath(source)
            source = io.BytesIO()
        file, size = self._open(source)
        self._done, caller = 0, threading.get_ident()

        def report(done: int) -> None:
            self._done = done
            if progress and threading.get_ident() == caller:
                progress(done, size)

        self._progress = report
        self._stream = _Stream(file, self._progress, eager)
        while kind := next((k for k, mark in SIGNATURES.items() if mark.match(self.start)), None):
            if len(self.compression) == _MOST_LAYERS:
                raise InputError("It is compressed many times over. Unpack it first.")
            file = self._unzip() if kind == "zip" else self._decompress(kind)
            if file is None:
                break
            self.compression.append(kind)
            self._plain, self._stream = None, _Stream(file, None, eager)
        # A thread that waited for a pipe could not be stopped.
        if self.compression and self.path and not eager:
            self._stream.unpack_ahead(stack, lambda _: progress and progress(self._done, size))
        self.bytes = io.BufferedReader(self._stream, 1 << 16)

    @property
    def start(self) -> bytes:
        return self._stream.start

    @property
    def suffix(self) -> str:
        """The name's ending, in lower case and without that of a compression."""
        return os.path.splitext(_PACKED_SUFFIX.sub("", self._name.lower()))[1]

    def seekable(self) -> IO[bytes]:
        """The content as a file on disk, for the formats that are not read front to back."""
        if self._plain is None:
            import tempfile

            file = tempfile.TemporaryFile(dir=current_workspace().folder)  # noqa: SIM115
            self._plain = self._stack.enter_context(file)
            while piece := self._stream.read(1 << 20):
                self._plain.write(piece)
            self._plain.flush()
        self._plain.seek(0)
        return self._plain

    def _open(self, source: Readable) -> tuple[Any, int | None]:
        if not isinstance(source, str | os.PathLike):
            if not hasattr(source, "read"):
                raise ParameterError(f"Give a path or an open file, not a {type(source).__name__}.")
            return getattr(source, "buffer", source), None
        if source == "-":
            if sys.stdin is None:
                raise InputError("It is closed.")
            return sys.stdin.buffer, None
        file = self._stack.enter_context(open(source, "rb"))  # noqa: SIM115
        status = os.fstat(file.fileno())
        if not stat.S_ISREG(status.st_mode):
            return file, None
        self._plain, self.path = file, os.path.abspath(source)
        return file, status.st_size

    def _decompress(self, kind: str) -> Any:
        return decompressed(io.BufferedReader(self._stream, 1 << 16), kind)

    def _unzip(self) -> Any:
        """The archive's one file, or None if the archive is an .npz or a workbook."""
        import zipfile

        archive = self._stack.enter_context(zipfile.ZipFile(self.seekable()))
        names = [name for name in archive.namelist() if not _SIDE_FILE.search(name)]
        if "xl/workbook.xml" in names:
            self.zipped_format = "xlsx"
        elif "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError("It is a document, or a spreadsheet but not .xlsx. Save it as CSV.")
        elif names and all(name.endswith(".npy") for name in names):
            self.zipped_format = "npz"
        if self.zipped_format:
            return None
        if len(names) != 1:
            listed = ", ".join(map(shown, names[:5])) or "none"
            raise InputError(f"A zip must hold one file, and this holds {listed}. Unpack it first.")
        self._name = names[0]
        member = archive.getinfo(names[0])
        if member.flag_bits & 1:
            raise InputError("The zip needs a password. Unpack it first.")
        try:
            file = self._stack.enter_context(archive.open(member))
        except NotImplementedError:
            method = "Deflate64" if member.compress_type == 9 else "a method"
            raise InputError(
                f"The zip uses {method}, which Python cannot unpack. Unpack it with unzip or 7-Zip."
            ) from None
        packed = member.compress_size / max(member.file_size, 1)
        return _Stream(file, lambda done: self._progress(round(done * packed)), self._eager)


def name_of(source: Readable) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the input"


@contextmanager
def open_input(
    source: Readable,
    progress: Progress | None = None,
    *,
    eager: bool = False,
    folders: bool = False,
) -> Iterator[Input]:
    """Open an input. Whatever goes wrong while it is read becomes an InputError with its name.

    An eager input never waits for more than its next line, as a co-process needs. With
    `folders`, a folder is an input with no bytes.
    """
    name = name_of(source)
    try:
        with ExitStack() as stack:
            yield Input(source, stack, progress, eager, folders)
    except InputError as error:
        raise named_error(name, error) from None
    except MemoryError:
        raise InputError(f"{name}: There is not enough memory to read it. {_way_out()}") from None
    except Exception as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise InputError(f"Cannot read {name}: {error.strerror}.") from None
        if not _is_from_unpacking(error):
            raise
        raise InputError(
            f"{name}: The compressed file is cut short or damaged ({error}). Fetch it again."
        ) from None


def named_error(name: str, error: InputError) -> InputError:
    """An error in an input's content, with the input's name before it."""
    joint = "," if str(error).startswith("line ") else ":"
    return InputError(f"{name}{joint} {error}")


def _way_out() -> str:
    if current_workspace().memory < math.inf:
        return f"Give a smaller {option('memory')}. What is kept for each node must fit beside it."
    return (
        "If it is a graph, `lclust convert` reads it in bounded memory, and saves an .lcg file "
        "that opens without being read."
    )


def _is_from_unpacking(error: Exception) -> bool:
    kinds = (OSError, EOFError, zlib.error, NotImplementedError, UnicodeDecodeError)
    return isinstance(error, kinds) or type(error).__name__ in (
        "IsalError",
        "LZMAError",
        "ZstdError",
        "BadZipFile",
    )
