"""The resume file that stands beside a batch's output, and lets `--resume` go on with it.

Format 1, which every later release must read:

    lclust resume 1\\n
    one line of JSON: {"graph": fingerprint, "seeds": {...}, "options": {...}}\\n
    for each query, little-endian: the record's length (u64), its CRC-32 (u32), the CRC-32 of
    its seeds (u32), its outcome (u8) and its conductance (f64)

An entry is written before its record, so every whole record has one, in any output format.

Options at their defaults are left out, except the `eps` of ppr. That is null when it was not given,
and absent only where lclust 0.1 began the batch, at its fixed default of 1e-4. The option `rules`
names the version that last changed the query's answers; lclust 0.1 and 0.2 did not write it.
"""

from __future__ import annotations

import errno
import json
import os
import struct
import sys
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass
from typing import Any, BinaryIO, NoReturn

from lclust.batch.tally import Record, Tally, seeds_checksum
from lclust.core.errors import OutputError
from lclust.core.seeds import Seeds
from lclust.io.writing import write_all, writing

_MAGIC = b"lclust resume "
_FIRST_LINE = _MAGIC + b"1\n"
_ENTRY = struct.Struct("<QIIBd")
_ENDED = object()
EPS_WHEN_ABSENT = 1e-4
RULES = "0.3"


@dataclass(frozen=True)
class Identity:
    """What decides a batch's output. Options at their defaults are left out."""

    graph: str
    seeds: dict[str, Any]
    """Empty for seeds from a pipe, which only the entries can vouch for."""
    options: dict[str, Any]


def journal_path(output: str) -> str:
    return output + ".resume"


def begun_options(output: str) -> dict[str, Any]:
    """The options of the batch that `--resume` would go on with. Empty if there is none."""
    with (
        suppress(OSError, ValueError, KeyError, TypeError),
        open(journal_path(output), "rb") as file,
    ):
        if os.path.getsize(output) and file.readline(100) == _FIRST_LINE:
            return dict(json.loads(file.readline())["options"])
    return {}


def _in_full(options: dict[str, Any]) -> dict[str, Any]:
    if options.get("command") == "ppr":
        options = {"eps": EPS_WHEN_ABSENT, **options}
    return {name: value for name, value in options.items() if value is not None}


class JournaledFile:
    """A batch's output file. Opening it changes nothing; `start` or `resume` comes next."""

    def __init__(self, path: str, identity: Identity, files: ExitStack) -> None:
        self._path = path
        self._journal_path = journal_path(path)
        self._identity = identity
        self._files = files

    def start(self, head: bytes) -> None:
        """Begin anew."""
        self._open()
        self._cut(0, 0)
        self._append(_FIRST_LINE + json.dumps(asdict(self._identity)).encode() + b"\n", head)

    def resume(self, head: bytes, seeds: Iterator[Seeds], tally: Tally) -> None:
        """Take the answered seeds from `seeds` into `tally`, and drop a half-written record."""
        if not os.path.exists(self._path) or not os.path.getsize(self._path):
            return self.start(head)
        if not os.path.exists(self._journal_path):
            self._refuse(f"{self._journal_path}, which says what run wrote it, is missing")
        self._open()
        with (
            writing(self._path),
            open(self._path, "rb") as output,
            open(self._journal.fileno(), "rb", closefd=False) as journal,
        ):
            journal.seek(0)
            self._check_identity(journal)
            found = output.read(len(head))
            if not head.startswith(found):
                self._refuse("its header was changed")
            ends = self._check_records(journal, output, seeds, tally)
        self._cut(*ends)
        self._append(b"", head[len(found) :])

    def write(self, records: Sequence[Record]) -> None:
        entries = [
            _ENTRY.pack(len(r.data), zlib.crc32(r.data), r.seeds, r.outcome, r.conductance)
            for r in records
        ]
        self._append(b"".join(entries), b"".join([record.data for record in records]))

    def finish(self, foot: bytes) -> None:
        self._append(b"", foot)
        with writing(self._path):
            # A network file system may report a full disk only now.
            self._output.close()

    def _open(self) -> None:
        with writing(self._path):
            self._output = self._files.enter_context(open(self._path, "ab", 0))  # noqa: SIM115
        with writing(self._journal_path):
            self._journal = self._files.enter_context(open(self._journal_path, "a+b", 0))  # noqa: SIM115
            if not _lock(self._journal):
                raise OutputError(f"Another lclust is writing {self._path}. Wait, or stop it.")
            self._journal.seek(0)
            if not _MAGIC.startswith(self._journal.read(len(_MAGIC))):
                raise OutputError(
                    f"A batch keeps its place in {self._journal_path}, but that is some other "
                    "file. Move it, or choose another --output."
                )

    def _cut(self, journal_end: int, output_end: int) -> None:
        with writing(self._path):
            self._output.truncate(output_end)
            self._journal.truncate(journal_end)

    def _append(self, entries: bytes, records: bytes) -> None:
        write_all(self._journal, entries, self._path)
        write_all(self._output, records, self._path)

    def _check_identity(self, journal: BinaryIO) -> None:
        first_line = journal.readline(100)
        if first_line != _FIRST_LINE and first_line.endswith(b"\n"):
            self._refuse("a newer lclust began it")
        try:
            fields = json.loads(journal.readline())
            then = Identity(fields["graph"], dict(fields["seeds"]), dict(fields["options"]))
        except (ValueError, KeyError, TypeError):
            self._refuse(f"{self._journal_path} is damaged")
        now = self._identity
        if then.graph != now.graph:
            self._refuse("it was begun on another graph, or with other reading options")
        runs = _in_full(then.options), _in_full(now.options)
        # The rules follow from the options, so a difference in those is named first.
        for name in sorted({**runs[0], **runs[1]}, key=lambda name: name == "rules"):
            before, after = (options.get(name, "not given") for options in runs)
            if before != after and name == "rules":
                self._refuse("a newer lclust began it")
            if before != after:
                what = "the command" if name == "command" else "--" + name.replace("_", "-")
                self._refuse(f"{what} was {before} and is now {after}")
        if then.seeds and now.seeds and then.seeds != now.seeds:
            self._refuse("it was begun with other seeds")

    def _check_records(
        self, journal: BinaryIO, output: BinaryIO, seeds: Iterator[Seeds], tally: Tally
    ) -> tuple[int, int]:
        """Where the journal and the output stand after the last whole record."""
        journal_end, output_end = journal.tell(), output.tell()
        size = os.fstat(output.fileno()).st_size
        while len(entry := journal.read(_ENTRY.size)) == _ENTRY.size:
            length, checksum, asked, outcome, conductance = _ENTRY.unpack(entry)
            if output_end + length > size:
                break
            if zlib.crc32(output.read(length)) != checksum:
                self._refuse(f"its record {tally.queries + 1:,} was changed after it was written")
            query = next(seeds, _ENDED)
            if query is _ENDED or seeds_checksum(query) != asked:
                self._refuse(f"it was begun with other seeds (query {tally.queries + 1:,} differs)")
            tally.add(outcome, conductance)
            journal_end += _ENTRY.size
            output_end += length
        return journal_end, output_end

    def _refuse(self, reason: str) -> NoReturn:
        raise OutputError(
            f"Cannot resume {self._path}: {reason}. It is left as it is. "
            "Repeat the command that began it, or leave out --resume to start again."
        )


def _lock(file: BinaryIO) -> bool:
    """False if another process holds the file. Forked workers do not inherit this kind of lock."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks at all.
            return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True
