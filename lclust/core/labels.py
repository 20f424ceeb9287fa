"""The names of a graph's nodes, and the way from a name to its row."""

from __future__ import annotations

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core import _labels

Label: TypeAlias = Hashable

EXACT_INTEGERS = 2**53
"""Integers below this size survive a reader that holds JSON numbers as doubles."""
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,15}")
_WHOLE_FLOAT = re.compile(r"-?(0|[1-9][0-9]*)(\.0+|(\.[0-9]+)?[eE][+-]?[0-9]+)")
_NAMESPACE = re.compile(r".*?[:/#._|]|[LR](?=\d)")
"""A prefix, as in `db:fir`, `9606.ENSP01` or a bipartite graph's `L5`."""
_FEW = 32
_SUGGESTIONS = 3
_LETTERS_AN_EDIT = 4
_COMPARED = 2000
"""A search for near matches compares about this many labels at most, whatever the graph's size."""
_FILLING_METHODS = (
    "__add__ __contains__ __delitem__ __eq__ __ge__ __gt__ __iadd__ __imul__ __iter__ __le__ "
    "__lt__ __mul__ __ne__ __repr__ __reversed__ __rmul__ __setitem__ append clear copy count "
    "extend index insert pop remove reverse sort"
)


class Labels(ABC):
    """Labels come out as ints when all are plain integers below 2^53, and otherwise as given."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        """The labels of these rows."""

    def at(self, row: int) -> Label:
        return self.take(np.array([row]))[0]

    @abstractmethod
    def find(self, label: Label) -> int | None:
        """The row of a label, or None. `5` and `"5"` name the same node."""

    @abstractmethod
    def subset(self, rows: NDArray[np.integer[Any]]) -> Labels:
        """The labels of a graph that keeps only these rows, which must be in rising order."""

    def find_all(self, labels: Iterable[Label]) -> NDArray[np.int32]:
        """The row of each label, or -1."""
        return np.array([-1 if (row := self.find(x)) is None else row for x in labels], np.int32)

    @abstractmethod
    def near(self, label: Label) -> list[Label]:
        """Suggestions for a label that `find` does not know."""

    @abstractmethod
    def arrays(self) -> list[NDArray[Any]]:
        """Arrays that together determine the labels, for hashing and saving."""


class _Integers(Labels):
    @abstractmethod
    def _nearest_rows(self, numbers: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The row at which each number would stand, and the label that stands there."""

    def find_all(self, labels: Iterable[Label]) -> NDArray[np.int32]:
        """Integers are looked up all at once, since one by one costs as much as a short query."""
        items = labels if isinstance(labels, np.ndarray) else list(labels)
        if isinstance(items, np.ndarray) or (len(items) > _FEW and set(map(type, items)) == {int}):
            numbers = np.asarray(items)
            if numbers.ndim == 1 and numbers.dtype.kind == "i":
                rows, found = self._nearest_rows(numbers.astype(np.int64))
                return np.where(found == numbers, rows, -1).astype(np.int32)
        return super().find_all(items)

    def subset(self, rows: NDArray[np.integer[Any]]) -> Labels:
        return integer_labels(np.array(self.take(rows), dtype=np.int64))

    def near(self, label: Label) -> list[Label]:
        """The node that "007" or "node 7" means. The next number is no nearer than any other."""
        numbers = re.findall(r"-?[0-9]+(?:\.[0-9]+)?", str(label)[:100])
        number = _integer(float(numbers[0])) if len(numbers) == 1 else None
        return [] if number is None or self.find(number) is None else [number]


class RangeLabels(_Integers):
    """Consecutive integers."""

    def __init__(self, count: int, first: int = 0) -> None:
        self.count = count
        self.first = first

    def __len__(self) -> int:
        return self.count

    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        labels: list[Label] = np.add(rows, self.first, dtype=np.int64).tolist()
        return labels

    def at(self, row: int) -> Label:
        return row + self.first

    def find(self, label: Label) -> int | None:
        number = _integer(label)
        if number is None or not 0 <= number - self.first < self.count:
            return None
        return number - self.first

    def _nearest_rows(self, numbers: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
        rows = (numbers - self.first).clip(0, self.count - 1)
        return rows, rows + self.first

    def arrays(self) -> list[NDArray[Any]]:
        return [np.array([self.first], dtype=np.int64)]


class IntegerLabels(_Integers):
    """Rising integers with gaps."""

    def __init__(self, values: NDArray[np.int64]) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        labels: list[Label] = self.values.take(rows).tolist()
        return labels

    def at(self, row: int) -> Label:
        return self.values.item(row)

    def find(self, label: Label) -> int | None:
        number = _integer(label)
        if number is None or abs(number) >= EXACT_INTEGERS:
            return None
        row = int(self.values.searchsorted(number))
        return row if row < len(self.values) and self.values.item(row) == number else None

    def _nearest_rows(self, numbers: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
        rows = self.values.searchsorted(numbers).clip(max=len(self) - 1)
        return rows, self.values[rows]

    def arrays(self) -> list[NDArray[Any]]:
        return [self.values]


class TextLabels(Labels):
    """Strings in code point order, so that the list is its own index."""

    def __init__(self, offsets: NDArray[np.int64], text: NDArray[np.uint8]) -> None:
        self.offsets = offsets
        self.text = text
        self._table = _labels.TextTable(offsets, text)

    def __reduce__(self) -> tuple[Any, ...]:
        return TextLabels, (self.offsets, self.text)

    @classmethod
    def from_sorted(cls, names: Sequence[str]) -> TextLabels:
        encoded = [name.encode(errors="surrogatepass") for name in names]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        return cls(offsets, np.frombuffer(b"".join(encoded), dtype=np.uint8))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        return self._table.take(np.ascontiguousarray(rows, dtype=np.int64))

    def subset(self, rows: NDArray[np.integer[Any]]) -> Labels:
        sizes, kept = np.diff(self.offsets), np.zeros(len(self), dtype=bool)
        kept[rows] = True
        return TextLabels(np.append(0, sizes[rows].cumsum()), self.text[kept.repeat(sizes)])

    def find(self, label: Label) -> int | None:
        name = str(label)
        row = self._table.find(name)
        if row is None and not name.isascii():
            # A keyboard and a file may compose the same accent differently.
            row = self._table.find(unicodedata.normalize("NFC", name))
            if row is None:
                row = self._table.find(unicodedata.normalize("NFD", name))
        return row

    def near(self, label: Label) -> list[Label]:
        name = str(label).strip()
        if qualified := self._qualified(name):
            return qualified[:_SUGGESTIONS]
        if len(self) <= _COMPARED:
            return _closest(name, self.take(np.arange(len(self))))
        spellings = {name, name.lower(), name.upper(), name.title(), name[1:]}
        spellings.update(name[:at] + name[at + 1 :] for at in range(min(len(name), 8)))
        places = np.array([self._table.position(spelling) for spelling in spellings])
        rows = np.unique(np.clip(places[:, None] + np.arange(-20, 20), 0, len(self) - 1))
        return _closest(name, self.take(rows))

    def _qualified(self, name: str) -> list[Label]:
        """The labels that differ from the name by a namespace before it, or by `:id` after it."""
        spread = self.take(np.linspace(0, len(self) - 1, min(len(self), 200), dtype=np.int64))
        prefixes = {m.string[: m.end()] for x in spread for m in _NAMESPACE.finditer(str(x)[:200])}
        spellings = [prefix + name for prefix in sorted(prefixes)]
        spellings += [name[found.end() :] for found in _NAMESPACE.finditer(name[:200])]
        first, end = (self._table.position(name + mark) for mark in ":;")
        rows = self.find_all(spellings)
        return self.take(np.append(rows[rows >= 0], np.arange(first, end)[:_SUGGESTIONS]))

    def arrays(self) -> list[NDArray[Any]]:
        return [self.offsets, self.text]


class ObjectLabels(Labels):
    """Any hashable objects, as a NetworkX graph may have."""

    def __init__(self, objects: Sequence[Label]) -> None:
        self.objects = objects
        self._rows = {label: row for row, label in enumerate(objects)}

    @cached_property
    def _rows_by_text(self) -> dict[str, int]:
        return {str(label): row for row, label in enumerate(self.objects)}

    def __len__(self) -> int:
        return len(self.objects)

    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        return [self.objects[row] for row in rows.tolist()]

    def subset(self, rows: NDArray[np.integer[Any]]) -> Labels:
        return ObjectLabels(self.take(rows))

    def find(self, label: Label) -> int | None:
        try:
            row = self._rows.get(label)
        except TypeError:
            return None
        if row is None and isinstance(label, str | int):
            return self._rows_by_text.get(str(label))
        return row

    def near(self, label: Label) -> list[Label]:
        return _closest(str(label), islice(self.objects, _COMPARED))

    def arrays(self) -> list[NDArray[Any]]:
        return TextLabels.from_sorted([repr(label) for label in self.objects]).arrays()


class NodeList(list[Label]):
    """`graph.nodes`: a real list, for `json` and `isinstance`, that is filled only when needed."""

    __slots__ = ("_labels",)

    def __init__(self, labels: Labels | Iterable[Label] = ()) -> None:
        self._labels = labels if isinstance(labels, Labels) else None
        super().__init__(() if isinstance(labels, Labels) else labels)

    def _fill(self) -> NodeList:
        if (labels := self._labels) is not None:
            list.__init__(self, labels.take(np.arange(len(labels))))
            self._labels = None
        return self

    def __len__(self) -> int:
        return super().__len__() if self._labels is None else len(self._labels)

    def __getitem__(self, place: Any) -> Any:
        if (labels := self._labels) is None:
            return super().__getitem__(place)
        try:
            rows = range(len(labels))[place]
        except IndexError:
            raise IndexError(f"The graph has no row {place}.") from None
        if isinstance(rows, range):
            return labels.take(np.arange(rows.start, rows.stop, rows.step))
        return labels.at(rows)

    def __radd__(self, other: Any) -> Any:
        self._fill()
        return NotImplemented  # The other operand can now do as it would with any list.

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)

    def __arrow_array__(self, type: Any = None) -> Any:
        """The labels for Arrow, which would otherwise read the unfilled list's storage."""
        import pyarrow

        return pyarrow.array(self[:], type)


def _after_filling(method: Callable[..., Any]) -> Callable[..., Any]:
    def filled(*lists: Any, **keywords: Any) -> Any:
        return method(*(a._fill() if isinstance(a, NodeList) else a for a in lists), **keywords)

    return filled


for _name in _FILLING_METHODS.split():
    setattr(NodeList, _name, _after_filling(getattr(list, _name)))


def known_rows(members: Iterable[Label], labels: Labels, unknown: dict[Label, None]) -> list[int]:
    """The distinct rows of the members that the graph has. The others join `unknown`."""
    members = list(members)
    rows = labels.find_all(members).tolist()
    unknown.update((member, None) for member, row in zip(members, rows, strict=True) if row < 0)
    return [row for row in dict.fromkeys(rows) if row >= 0]


def integer_labels(values: NDArray[np.int64]) -> Labels:
    """The labels of distinct, rising integers."""
    if len(values) and values[-1] - values[0] == len(values) - 1:
        return RangeLabels(len(values), int(values[0]))
    return IntegerLabels(values)


def _integer(label: Label) -> int | None:
    """The integer that a label spells: 5, "5" and "5.0" do, "05" does not."""
    if type(label) is int:
        return label
    if isinstance(label, str):
        if _PLAIN_INTEGER.fullmatch(label):
            return int(label)
        if not _WHOLE_FLOAT.fullmatch(label):
            return None
        label = float(label)
    if isinstance(label, int | np.integer):
        return None if isinstance(label, bool) else int(label)
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return int(label)
    return None


def _closest(name: str, candidates: Iterable[Label]) -> list[Label]:
    """The candidates that differ only in case, accents or punctuation, or by one or two edits.

    Among many such labels, as with serial numbers, none is the likely one.
    """
    wanted = _normalized(name)
    forms = [(label, _normalized(str(label))) for label in candidates] if wanted else []
    for edits in range(3):
        near = [
            label
            for label, form in forms
            if max(len(form), len(wanted)) >= _LETTERS_AN_EDIT * edits
            and _within_edits(wanted, form, edits)
        ]
        if near:
            return near if len(near) <= _SUGGESTIONS else []
    return []


def _normalized(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:100]).casefold()))


def _within_edits(a: str, b: str, edits: int) -> bool:
    """Damerau-Levenshtein: an edit drops, adds or changes a character, or swaps two."""
    if a == b or not edits or abs(len(a) - len(b)) > edits:
        return a == b
    while a and a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    rests = [(a[1:], b), (a, b[1:])]
    # Another digit makes another name, as in the genes TP53 and TP63.
    if not (a[:1].isdigit() and b[:1].isdigit()):
        rests.append((a[1:], b[1:]))
    if a[:2] == b[:2][::-1]:
        rests.append((a[2:], b[2:]))
    return any(_within_edits(*rest, edits - 1) for rest in rests)
