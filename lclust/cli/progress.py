"""A progress line on standard error, for work that lasts, on a terminal only."""

from __future__ import annotations

import os
import sys
import time
from typing import Self

from lclust.cli.console import screen_of, to_stderr

_DELAY_SECONDS = 0.3
_REDRAW_SECONDS = 0.1
_ERASE = "\r\x1b[K"


class Meter:
    """`with Meter("Clustering", "seeds") as meter: meter.update(done, total)`; or unit "bytes".

    It draws in the caller's thread, since workers fork while it is showing.
    """

    def __init__(self, title: str, unit: str) -> None:
        self._title = title
        self._unit = unit
        self._screen = screen_of(sys.stderr)
        self.visible = self._screen.terminal and os.environ.get("TERM") != "dumb"
        self._started = time.monotonic()
        self._due = self._started + _DELAY_SECONDS
        self._first: int | None = None
        self._line = ""
        self._showing = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def update(self, done: int, total: int | None = None) -> None:
        if not self.visible:
            return
        now = time.monotonic()
        if self._first is None:
            # What a resumed batch had done before is no part of its rate.
            self._first, self._started = done, now
        if now >= self._due:
            self._due = now + _REDRAW_SECONDS
            rate = (done - self._first) / max(now - self._started, 1e-9)
            self._line = self._render(done, total if total and total >= done else None, rate)
        elif self._showing or not self._line:
            return
        self._showing = True
        to_stderr(_ERASE + self._line)

    def report(self, phase: str, done: int, total: int | None, unit: str) -> None:
        """`update` for work in phases, each with its own title and rate."""
        if phase != self._title:
            self._title, self._unit, self._first = phase, unit, None
            self._due = min(self._due, time.monotonic()) if self._showing else self._due
        self.update(done, total)

    def clear(self) -> None:
        """Make way for other output. The next update draws the line again."""
        if self._showing:
            self._showing = False
            to_stderr(_ERASE)

    def _render(self, done: int, total: int | None, rate: float) -> str:
        if not (done or total):
            return self._title
        from rich.console import Console
        from rich.filesize import decimal
        from rich.progress_bar import ProgressBar

        if self._unit == "bytes":
            text = decimal(done) + (f" of {decimal(total)}" if total else "")
            text += f"  {decimal(int(rate))}/s"
        else:
            text = f"{done:,}" + (f" of {total:,}" if total else "") + f" {self._unit}"
            text += f"  {rate:,.0f}/s" if rate >= 10 else f"  {rate:.2g}/s"
        if total and rate:
            minutes, seconds = divmod(round((total - done) / rate), 60)
            text += f"  {minutes // 60}:{minutes % 60:02}:{seconds:02} left"
        room = min(30, self._screen.width - len(self._title) - len(text) - 3)
        if not total or room < 5:
            return f"{self._title} {text}"[: self._screen.width - 1]
        console = Console(stderr=True, no_color=not self._screen.colour)
        with console.capture() as bar:
            console.print(ProgressBar(total, done, width=room), end="")
        return f"{self._title} {bar.get()} {text}"
