"""Labels and numbers as text: for people, for seed lines, and for TSV and CSV cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from lclust.core.labels import Label

# Control characters, line separators, overrides of the writing direction, and lone surrogates.
_UNSAFE = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_UNSAFE_IN_LINE = re.compile(f"[\t\n{_UNSAFE}]")
_UNSAFE_IN_TEXT = re.compile(f"[{_UNSAFE}]")
_SPLITS_WORD = re.compile(r"""[\s,;|"]|^['#%]|^$""")
_SPLITS_CELL = {"\t": re.compile(r'[\t\r\n]|^"'), ",": re.compile(r'[,;"\t\r\n]')}
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")

DELIMITERS = {"tsv": "\t", "csv": ","}


def visible(label: object) -> str:
    """One line on which nothing acts on a terminal: ESC becomes the four characters `\\x1b`."""
    return _UNSAFE_IN_LINE.sub(_escape, str(label))


def visible_lines(text: str) -> str:
    """As `visible`, but tabs and line ends stay."""
    return _UNSAFE_IN_TEXT.sub(_escape, text)


def _escape(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def word(label: Label) -> str:
    """A label among others on a line, quoted as in a seeds file if it must be."""
    text = str(label)
    return _quote(text) if type(label) is not int and _SPLITS_WORD.search(text) else text


def words(labels: Iterable[Label]) -> str:
    return " ".join(map(word, labels))


def node_lines(labels: Iterable[Label]) -> str:
    """A label a line, quoted only if it has a line end of its own."""
    return "".join((word(x) if "\n" in x or "\r" in x else x) + "\n" for x in map(str, labels))


def seed_line(seeds: Sequence[Label]) -> str:
    """A query's seeds as a line of a seeds file."""
    return str(seeds[0]) if len(seeds) == 1 else words(seeds)


def cell(value: object, delimiter: str) -> str:
    """A TSV or CSV cell. In CSV, an apostrophe keeps text from running as a formula."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    text = str(value)
    if isinstance(value, int | float):
        return text
    if delimiter == "," and _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return _quote(text) if _SPLITS_CELL[delimiter].search(text) else text


def delimited(rows: Iterable[Iterable[object]], delimiter: str) -> str:
    """Rows as TSV or CSV, with numbers that round-trip."""
    return "".join(delimiter.join(cell(value, delimiter) for value in row) + "\n" for row in rows)


def figure(value: object) -> str:
    """A table's cell: whole numbers in full, others to four digits or to the unit, text as text."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return visible(value)
