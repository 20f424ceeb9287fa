"""Counts, values and the names of options as they stand in messages.

The library names an option through `option`, so a Python caller reads a keyword and the command
line, inside `spelling(flags=True)`, a flag. No text is rewritten, so users' labels stay theirs.
"""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_FLAGS = ContextVar("flags", default=False)


@contextmanager
def spelling(*, flags: bool) -> Iterator[None]:
    token = _FLAGS.set(flags)
    try:
        yield
    finally:
        _FLAGS.reset(token)


def spells_flags() -> bool:
    return _FLAGS.get()


def option(keyword: str, value: object = None) -> str:
    """An option, with a value if one is given, as its reader would type it.

    >>> option("max_volume"), option("eps", 1e-5), option("header", False)
    ('`max_volume`', '`eps=1e-05`', '`header=False`')
    >>> with spelling(flags=True):
    ...     option("max_volume"), option("eps", 1e-5), option("header", False)
    ('--max-volume', '--eps 1e-05', '--no-header')
    """
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if not spells_flags():
        text = repr(value) if isinstance(value, str) else text
        return f"`{keyword}`" if value is None else f"`{keyword}={text}`"
    flag = ("--no-" if value is False else "--") + keyword.replace("_", "-")
    return flag if value is None or isinstance(value, bool) else f"{flag} {shlex.quote(text)}"


def command(name: str) -> str:
    """A command, or the function of the same name."""
    return f"`lclust {name}`" if spells_flags() else f"`lclust.{name}`"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shown(value: object) -> str:
    """A value from the input, short and with its control characters escaped."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
