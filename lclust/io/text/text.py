"""Bytes in any encoding, with any line ending, to chunks of whole UTF-8 lines."""

from __future__ import annotations

import codecs
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.wording import option, shown
from lclust.io.text.streams import Input

MAX_LINE_BYTES = 32 << 20
CHUNK_BYTES = 1 << 18

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTENT_LINE = re.compile(rb"^[ \t]*[^#%\s]", re.M)
_FOREIGN_COMMENT = re.compile(rb"^([#%]++ )[^\n\x80-\xff]*+[\x80-\xff].*", re.M)
_HEAD_BYTES = 1 << 17
_NOT_ASCII = bytes(range(128, 256))
_CODE_PAGES = ("cp1252", "cp1250", "cp1251")
"""Western, Central European and Cyrillic. The first wins a tie."""
_ODDITIES = (
    r"[^\W\d][¡-©«-¬®-³¶-¹»-¿×÷][^\W\d]|[£¥³¹¼¾][a-z]|[a-z][£¥¹¼¾]",  # a sign within a word
    r"[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]",  # two scripts in one word
    r"[À-ſ]{3}",  # three accented letters in a row
)


class Chunk(NamedTuple):
    text: bytes
    """Whole lines, each ending in a line feed, unless the Text was told otherwise."""
    line: int
    """The number of the first."""


def check_encoding(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        "".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise ParameterError(
            f"The encoding {shown(encoding)} is unknown. Try utf-8, utf-16, cp1252 or cp1251."
        ) from None


class Text:
    """Text that is read once, though its start can be looked at first."""

    def __init__(
        self, source: Input, encoding: str | None, *, eager: bool = False, whole_lines: bool = True
    ) -> None:
        """Without `whole_lines`, a chunk may end after any character, and a line has no limit."""
        self.notes: list[str] = []
        marked = next((name for mark, name in _MARKS if source.start.startswith(mark)), None)
        declared = marked or check_encoding(encoding) or _wide_encoding(source.start)
        self.encoding = {"utf-16": "utf-16-le", "utf-32": "utf-32-le", "utf-8-sig": "utf-8"}.get(
            declared or "", declared or "utf-8"
        )
        self._open_to_guess = declared is None
        self._guessed = False
        self._read = source.bytes.read1 if eager else source.bytes.read
        self._eager, self._whole_lines = eager, whole_lines
        self._head = b""
        self._line = 1
        self._ahead: deque[Chunk] = deque()
        self._chunks = self._read_chunks()
        self.head_is_all = False

    def head(self) -> bytes:
        """The first lines: enough, beyond any comments, to detect their form from."""
        if not self._head:
            size = content = 0
            while size < (_HEAD_BYTES if content >= 4 else MAX_LINE_BYTES):
                chunk = next(self._chunks, None)
                if chunk is None:
                    self.head_is_all = True
                    break
                self._ahead.append(chunk)
                size += len(chunk.text)
                content += len(list(islice(_CONTENT_LINE.finditer(chunk.text), 4)))
            self._head = b"".join(chunk.text for chunk in self._ahead)
        return self._head

    def peek(self, first_line: int) -> Iterator[Chunk]:
        """Chunks that `chunks` will give again. They are held until then."""

        def held() -> Iterator[Chunk]:
            yield from list(self._ahead)
            for chunk in self._chunks:
                self._ahead.append(chunk)
                yield chunk

        return _from_line(held(), first_line)

    def chunks(self, first_line: int = 1) -> Iterator[Chunk]:
        def taken() -> Chunk | None:
            return self._ahead.popleft() if self._ahead else next(self._chunks, None)

        return _from_line(iter(taken, None), first_line)

    def _read_chunks(self) -> Iterator[Chunk]:
        pending: list[bytes] = []
        size = 0
        for piece in self._pieces():
            end = piece.rfind(b"\n") + 1 if self._whole_lines else len(piece.rstrip(_NOT_ASCII))
            if size + (piece.find(b"\n") if end else len(piece)) > MAX_LINE_BYTES:
                raise InputError(
                    f"line {self._line}: it is longer than the limit of {MAX_LINE_BYTES >> 20} MiB."
                )
            if end:
                yield self._chunk(b"".join([*pending, memoryview(piece)[:end]]))
                pending, size = [], 0
            pending.append(piece[end:])
            size += len(piece) - end
        if last := b"".join(pending).removesuffix(b"\x1a"):  # DOS ended files with Ctrl-Z.
            yield self._chunk(last + b"\n")

    def _pieces(self) -> Iterator[bytes]:
        """UTF-8 in which every line ends in a line feed alone."""
        decoder = codecs.getincrementaldecoder(self.encoding)()
        recode = self.encoding != "utf-8"
        held, answered = b"", False
        while True:
            raw = piece = self._read(CHUNK_BYTES)
            if b"\0" in raw and not self.encoding.startswith(("utf-16", "utf-32")):
                line = self._line + raw.count(b"\n", 0, raw.index(0))
                hint = f" If it is UTF-16, give {option('encoding', 'utf-16')}."
                hint = hint if self._open_to_guess and raw.count(0) > 1 else ""
                raise InputError(f"line {line}: it has a zero byte, so it is not text.{hint}")
            if recode:
                try:
                    piece = decoder.decode(raw, final=not raw).encode()
                except UnicodeError as error:
                    raise self._undecodable(error) from None
            if answered and piece:
                piece, answered = piece.lstrip(b"\r").removeprefix(b"\n"), False
            piece = held + piece
            # Whether a carriage return ends a line by itself depends on what follows it.
            kept = len(piece.rstrip(b"\r")) if raw and not self._eager else len(piece)
            kept = max(kept, len(piece) - 2)
            piece, held = piece[:kept], piece[kept:]
            if b"\r" in piece:
                answered = self._eager and piece.endswith(b"\r")
                for ending in (b"\r\r\n", b"\r\n", b"\r"):
                    piece = piece.replace(ending, b"\n") if b"\r" in piece else piece
            yield piece
            if not raw:
                return

    def _chunk(self, text: bytes) -> Chunk:
        if self._line == 1:
            text = text.removeprefix(codecs.BOM_UTF8)
        if not text.isascii() and (self.encoding == "utf-8" or self._guessed):
            text = self._as_utf8(text)
        chunk = Chunk(text, self._line)
        self._line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
        return chunk

    def _as_utf8(self, text: bytes) -> bytes:
        """Text that is not UTF-8 has a Windows code page, unless some of it is UTF-8 after all."""
        try:
            decoded = text.decode(self.encoding)
        except UnicodeDecodeError as error:
            # What a comment says does not matter, so neither does its encoding.
            if (mended := _FOREIGN_COMMENT.sub(rb"\1", text)) != text:
                return mended if mended.isascii() else self._as_utf8(mended)
            is_open = self._open_to_guess and text.decode(errors="ignore").isascii()
            if not (is_open and (guess := _guess_code_page(text))):
                raise self._undecodable(error) from None
            self.encoding, self._guessed, self._open_to_guess = guess, True, False
            around = text[max(error.start - 20, 0) : error.start + 20].decode(guess)
            example = shown(re.findall(r"\w*[^\0-\x7f]\w*", around)[0])
            self.notes.append(
                f"The text is not UTF-8, so it was read as Windows code page {guess} ({example}); "
                f"{option('encoding')} names another."
            )
            return self._as_utf8(text)
        self._open_to_guess = False
        return decoded.encode() if self._guessed else text

    def _undecodable(self, error: UnicodeError) -> InputError:
        line = self._line
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(self.encoding, "ignore").count("\n")
        tried = f"utf-8 or {self.encoding}" if self._guessed else self.encoding
        return InputError(
            f"line {line}: the text is not {tried}. "
            f"Name its true encoding with {option('encoding')}, or save it as UTF-8."
        )


def _from_line(chunks: Iterable[Chunk], first_line: int) -> Iterator[Chunk]:
    for chunk in chunks:
        if chunk.line >= first_line:
            yield chunk
        elif rest := after_lines(chunk.text, first_line - chunk.line):
            yield Chunk(rest, first_line)


def after_lines(text: bytes, count: int) -> bytes:
    """What follows the first `count` lines."""
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    return text if count <= 0 else text[ends[count - 1] + 1 :] if count <= len(ends) else b""


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a byte-order mark shows by its zero bytes, which keep to one side."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(1, len(start) // 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(text: bytes) -> str | None:
    """The code page in which the text has the fewest oddities, of those that can read it."""
    counts = {}
    for name in _CODE_PAGES:
        try:
            sample = text.decode(name)[:1_000_000]
        except UnicodeDecodeError:
            continue
        counts[name] = sum(len(re.findall(oddity, sample)) for oddity in _ODDITIES)
    return min(counts, key=counts.__getitem__, default=None)
