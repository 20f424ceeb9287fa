"""A JSON text that is walked into, so that only one small value is decoded at a time."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.text.attributes import too_deep
from lclust.io.text.text import MAX_LINE_BYTES, Text

_BLANKS = re.compile(r"\s*")
_NUMBER_MAY_GO_ON = re.compile(r"[.eE+-]*\Z")


class JsonStream:
    """Reads a JSON text value by value. Numbers stay as text, unless it is `typed`."""

    def __init__(self, text: Text, between_chunks: Callable[[], None], typed: bool = False) -> None:
        self._chunks, self._between_chunks = text.chunks(), between_chunks
        self._text, self._at, self._line = "", 0, 1
        decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
        self._decode = (json.JSONDecoder(strict=False) if typed else decoder).raw_decode

    def _read_more(self) -> bool:
        """At least double what is pending, so that a long value is not decoded many times."""
        self._between_chunks()
        pending, pieces = self._text[self._at :], list[str]()
        if len(pending) > MAX_LINE_BYTES:
            raise self._fault(
                f"a value is faulty, or longer than the limit of {MAX_LINE_BYTES >> 20} MiB"
            )
        for chunk in self._chunks:
            pieces.append(chunk.text.decode())
            if sum(map(len, pieces)) >= len(pending):
                break
        if pieces:
            self._line += self._text.count("\n", 0, self._at)
            self._text, self._at = "".join([pending, *pieces]), 0
        return bool(pieces)

    def _fault(self, reason: str) -> InputError:
        line = self._line + self._text.count("\n", 0, self._at)
        return InputError(f"line {line}: the JSON is cut short or damaged: {reason}.")

    def peek(self) -> str:
        """The next character that is not blank. Empty at the end."""
        while True:
            mark = self._text[self._at : self._at + 1]
            if mark > " ":
                return mark
            self._at = _BLANKS.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def _take(self, marks: str) -> str:
        mark = self.peek()
        if not mark or mark not in marks:
            found = shown(self._text[self._at : self._at + 20]) if mark else "the end"
            raise self._fault(f"{' or '.join(map(repr, marks))} should stand before {found}")
        self._at += 1
        return mark

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = self._decode(self._text, self._at)
            except RecursionError:
                raise too_deep() from None
            except json.JSONDecodeError as error:
                if self._read_more():
                    continue
                self._at = error.pos
                raise self._fault(error.msg.lower().removesuffix(" at")) from None
            if (
                type(value) is dict
                or not _NUMBER_MAY_GO_ON.match(self._text, end)
                or not self._read_more()
            ):
                self._at = end
                return value

    def items(self) -> Iterator[None]:
        """Stop before each item of an array, which the caller must read."""
        return self._parts("[", "]")

    def keys(self) -> Iterator[str]:
        """Stop before each value of an object, which the caller must read."""
        for _ in self._parts("{", "}"):
            key = self.value()
            self._take(":")
            yield str(key)

    def _parts(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self.peek() == closing:
            self._at += 1
            return
        yield
        while self._take("," + closing) == ",":
            yield
