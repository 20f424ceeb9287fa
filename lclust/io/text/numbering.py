"""Labels in text to rows: integers in numeric order, anything else in code point order."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.core._sorting import sort_labels
from lclust.core.bands import Block, SpilledBlocks
from lclust.core.errors import InputError
from lclust.core.labels import EXACT_INTEGERS, Labels, RangeLabels, TextLabels, integer_labels
from lclust.core.parallel import ordered_map
from lclust.core.rules import MAX_LABEL_BYTES, MAX_NODES
from lclust.core.wording import counted, shown
from lclust.core.workspace import current_workspace
from lclust.io.text import _interner, _numbers
from lclust.io.text.fields import Row, Table

_PLAIN = rb"(?:0|-?[1-9]\d*+)"
_FLOAT = rb"-?(?:0|[1-9]\d*+)(?:[.,]0++(?![eE])|(?:[.,]\d++|(?!E\d))[eE][-+]?\d++)"
"""1E5, with no point or sign, is more often the name of a well or a clone."""
_ROUND = rb"[1-9](?:\.\d++)?e\+\d\d"
"""R writes 100000 as 1e+05, among plain integers."""
_STEP = 1 << 16
_FEW = 3
_COMBINING_ACCENT = 0xCC
"""In UTF-8, this byte opens the accents that follow their letter."""


class Numbering:
    """Gives labels provisional codes as they stream by, and rows when all have been seen."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._interner = _interner.Interner()
        self._greatest = 0
        """Of the small integers, which are their own codes."""

    def encode(
        self, text: bytes, spans: NDArray[np.int32], line_of: Callable[[int], int]
    ) -> NDArray[np.int32]:
        """The code of each span's label. `line_of` gives a span's line, for errors."""
        return self._completed(text, spans, line_of, *self._known(text, spans))

    def encode_ends(self, table: Table, first: int, second: int) -> NDArray[np.int32]:
        """The codes of two columns, a pair for each row. Every row must have both."""
        spans, *found = table.computed(self._known_ends, first, second)
        codes = self._completed(table.text, spans, lambda at: int(table.lines[at // 2]), *found)
        return codes.reshape(-1, 2)

    def _known_ends(self, table: Table, first: int, second: int) -> tuple[Any, ...]:
        """The spans of two columns, row by row, and what is `_known` of them."""
        spans = table.spans
        if (first, second) != (0, 1) or len(spans) != 2 * len(table):
            fields = np.column_stack([table.firsts[:-1] + first, table.firsts[:-1] + second])
            spans = table.pick(fields.reshape(-1))
        return spans, *self._known(table.text, spans)

    def _known(
        self, text: bytes, spans: NDArray[np.int32]
    ) -> tuple[NDArray[np.int32], NDArray[np.intp], int]:
        """The codes that labels have already, the places of the others, and the greatest code.

        Any thread may call it.
        """
        codes, are_small, greatest = _interner.small_integers(text, spans)
        if are_small:
            return codes, np.empty(0, np.intp), greatest
        if snapshot := self._interner.snapshot:
            snapshot.encode(text, spans, codes)
        return codes, np.flatnonzero(codes == _interner.UNKNOWN), greatest

    def _completed(
        self,
        text: bytes,
        spans: NDArray[np.int32],
        line_of: Callable[[int], int],
        codes: NDArray[np.int32],
        new: NDArray[np.intp],
        greatest: int,
    ) -> NDArray[np.int32]:
        """Intern the labels at the places `new`."""
        self._greatest = max(self._greatest, greatest)
        if not len(new):
            return codes
        spans = spans.take(new, axis=0)
        sizes = spans[:, 1] - spans[:, 0]
        if not (sizes.min() > 0 and sizes.max() <= MAX_LABEL_BYTES):
            at = int(np.argmax((sizes == 0) | (sizes > MAX_LABEL_BYTES)))
            line = line_of(int(new[at]))
            if sizes[at]:
                raise InputError(
                    f"line {line}: a label is longer than the limit of {MAX_LABEL_BYTES:,} bytes."
                )
            raise InputError(
                f"line {line}: a label is empty. Fill it in, or start the line with # to skip it."
            )
        try:
            codes[new] = self._interner.encode(text, spans)
        except OverflowError:
            raise InputError(f"There are more nodes than the limit of {MAX_NODES:,}.") from None
        return codes

    def finish(self, blocks: Sequence[Block], lone: Sequence[NDArray[np.int32]] = ()) -> Labels:
        """Turn the codes in `blocks` and `lone` into rows. `lone` has nodes that may lack edges."""

        def code_arrays(phase: str) -> Iterator[NDArray[np.int32]]:
            done, total = 0, sum(len(block.ends) for block in blocks[:])
            for block in blocks:
                yield block.ends.reshape(-1)
                done += len(block.ends)
                current_workspace().report(phase, done, total, "edges")
            yield from lone

        def update_codes(change: Callable[[NDArray[np.int32]], Any]) -> None:
            # A block on disk is saved as soon as the next is asked for, so threads cannot lag.
            apply = map if isinstance(blocks, SpilledBlocks) else ordered_map
            for _ in apply(change, code_arrays("Numbering nodes")):
                pass

        small = _interner.SmallIntegers(self._greatest)
        for codes in code_arrays("Listing nodes"):
            small.add(codes)
        members = small.members()
        by_rank, by_id = None, np.empty(0, dtype=np.int32)
        if not self._interner.count:
            labels = integer_labels(members)
            if isinstance(labels, RangeLabels):
                if first := labels.first:
                    update_codes(lambda codes: np.subtract(codes, first, out=codes))
                return labels
        elif (values := self._integers(members, blocks)) is not None:
            distinct, rows = np.unique(np.concatenate([members, values]), return_inverse=True)
            labels = integer_labels(distinct)
            by_rank, by_id = np.split(rows.astype(np.int32), [len(members)])
        else:
            labels, by_rank, by_id = self._text(members)
        update_codes(lambda codes: small.renumber(codes, by_rank, by_id))
        return labels

    def _integers(
        self, members: NDArray[np.int64], blocks: Sequence[Block]
    ) -> NDArray[np.int64] | None:
        """The values of the interned labels, if the graph's labels are all whole numbers."""
        offsets, text = self._interner.labels()
        values = np.empty(len(offsets) - 1)
        spellings = {
            "plain": _PLAIN,
            "float": _FLOAT,
            "round": b"(?:%s|%s)" % (_ROUND, _PLAIN),
            "mixed": b"(?:%s|%s)" % (_FLOAT, _PLAIN),
        }
        for start in range(0, len(values), _STEP):
            bounds = offsets[start : start + _STEP + 1]
            part, bounds = text[bounds[0] : bounds[-1]], bounds - bounds[0]
            if (not chr(part[0]).isdigit() and part[0] != ord("-")) or np.diff(bounds).max() > 40:
                return None
            lines = np.insert(part, bounds[1:], 0).tobytes()
            spellings = {
                name: form
                for name, form in spellings.items()
                if re.fullmatch(b"(?:%s\0)*+" % form, lines)
            }
            spans = np.column_stack([bounds[:-1], bounds[1:]]).astype(np.int32)
            found = _numbers.floats(part.tobytes().replace(b",", b"."), spans, ord("."))
            whole = np.all((found == np.floor(found)) & (np.abs(found) < EXACT_INTEGERS))
            if not (spellings and whole):
                return None
            values[start : start + _STEP] = found
        if "plain" in spellings or ("float" in spellings and not len(members)):
            return values.astype(np.int64)
        if "round" in spellings or ("float" in spellings and _one_column_is_text(blocks)):
            self.notes.append("Read labels such as 5.0 or 1e+05 as the integers that they equal.")
            return values.astype(np.int64)
        if len(np.unique(np.concatenate([members, values]))) < len(members) + len(values):
            self.notes.append("Labels such as 5 and 5.0 are different nodes, as they are text.")
        return None

    def _text(
        self, members: NDArray[np.int64]
    ) -> tuple[TextLabels, NDArray[np.int32], NDArray[np.int32]]:
        interner, self._interner = self._interner, _interner.Interner()
        if len(members) > 2 * interner.count and interner.count <= _FEW:
            self._note_words_among_integers(TextLabels(*interner.labels()))
        ids = np.empty(len(members), dtype=np.int32)
        for start in range(0, len(members), _STEP):
            part = members[start : start + _STEP].astype("S9")
            starts = 9 * np.arange(len(part))
            spans = np.column_stack([starts, starts + np.strings.str_len(part)]).astype(np.int32)
            ids[start : start + _STEP] = ~interner.encode(part.tobytes(), spans)
        offsets, text = interner.labels()
        del interner
        offsets, text, rows = sort_labels(offsets, text)
        labels = TextLabels(offsets, text)
        self._note_suspect_labels(labels)
        return labels, rows[ids], rows

    def _note_suspect_labels(self, labels: TextLabels) -> None:
        def holding(byte: int) -> list[str]:
            places = np.flatnonzero(labels.text == byte)[:1000]
            return list(map(str, labels.take(labels.offsets.searchsorted(places, "right") - 1)))

        if broken := holding(ord("\n")):
            self.notes.append(f"A label spans lines, perhaps by a stray quote: {shown(broken[0])}.")
        for name in holding(ord("#")):
            if " # " in name and labels.find(name.partition(" # ")[0].strip()) is not None:
                self.notes.append(f"Read {shown(name)} as one label, with no comment in it.")
                break
        for name in holding(_COMBINING_ACCENT):
            if labels.find(unicodedata.normalize("NFC", name)) != labels.find(name):
                self.notes.append(f"{shown(name)} is two nodes: Unicode has two ways to spell it.")
                break

    def _note_words_among_integers(self, labels: TextLabels) -> None:
        """A few words among integers are often a footer, a second header or a missing value."""
        names = [str(name) for name in labels.take(np.arange(len(labels)))]
        if words := [name for name in names if not name.lstrip("-").isdigit()]:
            self.notes.append(
                f"All labels are integers but {counted(len(words), 'label')}, kept as text: "
                f"{', '.join(map(shown, words))}. Start a line with # to skip it."
            )


def _one_column_is_text(blocks: Sequence[Block]) -> bool:
    """pandas turns a column that once had a gap into floats, and leaves the other one alone."""
    sides = {
        (int(block.ends[:, side].max()) < 0, int(block.ends[:, side].min()) >= 0, side)
        for block in blocks
        for side in (0, 1)
    }
    return any(sides == {(True, False, side), (False, True, 1 - side)} for side in (0, 1))


def label_names(names: Sequence[str]) -> tuple[Labels, NDArray[np.int32]]:
    """The labels that these names would give in an edge list, and the row of each name."""
    table = Table.of([Row(0, list(names))])
    if not all(0 < end - start <= MAX_LABEL_BYTES for start, end in table.spans.tolist()):
        raise InputError(
            f"A label is empty, or longer than the limit of {MAX_LABEL_BYTES:,} bytes."
        )
    numbering = Numbering()
    rows = numbering.encode(table.text, table.spans, table.line_of)
    return numbering.finish([], [rows]), rows
