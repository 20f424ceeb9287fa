"""Files of known communities: one community a line, or a node and its group a line."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label, Labels, TextLabels, known_rows
from lclust.core.wording import counted, option, shown
from lclust.io.detection import refuse_foreign_bytes
from lclust.io.tables.cell_kinds import is_integer, is_missing
from lclust.io.tables.columns import words
from lclust.io.text.members import (
    cells_at,
    known_share,
    marks_in,
    node_columns,
    numbered_lines,
    split_labels,
)
from lclust.io.text.streams import Readable, open_input
from lclust.io.text.text import Text, check_encoding

__all__ = [
    "TRUTH_FORMATS",
    "Truth",
    "TruthSource",
    "as_truth",
    "known_rows",
    "read_truth",
    "unknown_notes",
]

TRUTH_FORMATS = ("communities", "pairs")
_GROUP_WORDS = re.compile(
    r"\b(groups?|communit(y|ies)|comm|clusters?|class|category|department|dept|family|module|"
    r"partition|membership|block|club|team|faction|complex|circle|truth)\b"
)
_SAMPLE = 1000
_MOST_TITLES = 5


@dataclass(frozen=True, slots=True)
class Truth:
    """Known communities, as `read_truth` returns them.

    Attributes
    ----------
    communities : list of lists of labels
        Each with those of its members that the graph has.
    names : list of str
        Each community's name in the file, or else its place there, from 1.
    notes : list of str
        What was guessed or left out in reading.

    Examples
    --------
    >>> Truth([[1, 2, 3], [4, 5]], ["north", "south"], [])
    <Truth of 2 communities>
    """

    communities: list[list[Label]]
    names: list[str]
    notes: list[str]

    def __repr__(self) -> str:
        return f"<Truth of {counted(len(self.communities), 'community', 'communities')}>"


TruthSource: TypeAlias = (
    str | os.PathLike[str] | Truth | Mapping[Any, Hashable] | Iterable[Iterable[Label]]
)


def as_truth(source: TruthSource, graph: Graph) -> Truth:
    """Known communities in any of their forms, without the members that the graph lacks."""
    if isinstance(source, str | os.PathLike):
        return read_truth(source, graph)
    if isinstance(source, Truth):
        named = zip(source.names, source.communities, strict=True)
        return _in_graph(named, graph.labels, list(source.notes))
    try:
        if isinstance(source, Mapping):
            groups = _grouped((group, node) for node, group in source.items())
        else:
            groups = [(str(place), _members(members)) for place, members in enumerate(source, 1)]
    except TypeError:
        raise InputError(
            "Known communities must be a file, a list of communities (each a list of nodes), "
            "or a mapping from node to group."
        ) from None
    return _in_graph(groups, graph.labels, [])


def read_truth(
    source: Readable, graph: Graph, *, truth_format: str | None = None, encoding: str | None = None
) -> Truth:
    """Read known communities, for `evaluate` or for `cluster`'s `like`.

    Parameters
    ----------
    source : path or binary file
        One community a line, or a node and its group a line. It may be compressed.
    graph : Graph
        Members that it lacks are left out, with a note.
    truth_format : {"communities", "pairs"}, optional
        Overrides the guess between those two forms.
    encoding : str, optional
        The text's encoding, if it is not detected.

    Returns
    -------
    Truth

    Raises
    ------
    InputError
        If the file cannot be read, or names no node of the graph.
    ParameterError
        If `truth_format` or `encoding` is unknown.

    Examples
    --------
    >>> import io
    >>> graph = Graph.from_edges([("a", "b"), ("b", "c")])
    >>> truth = read_truth(io.BytesIO(b"node,group\\na,red\\nb,red\\nc,blue\\n"), graph)
    >>> truth.names, truth.communities
    (['red', 'blue'], [['a', 'b'], ['c']])
    """
    check_graph(graph)
    if truth_format is not None and truth_format not in TRUTH_FORMATS:
        raise ParameterError(
            f"{option('truth_format')} is communities or pairs, not {shown(truth_format)}."
        )
    labels, encoding = graph.labels, check_encoding(encoding)
    with open_input(source) as opened:
        refuse_foreign_bytes(opened)
        text = Text(opened, encoding)
        lines = [line for chunk in text.chunks() for _, line in numbered_lines(chunk, labels)]
        notes = text.notes
        above = _count_headings(lines, labels)
        names, lines = lines[above - 1] if above else "", lines[above:]
        if above > 1 or (above and not _GROUP_WORDS.search(" ".join(words(names)))):
            notes.append(f"Skipped {counted(above, 'line')} above the communities.")
        if not lines:
            raise InputError("There are no communities.")
        table = _Pairs(lines, names, labels)
        if truth_format == "pairs" or (truth_format is None and table.is_likely(notes)):
            return _in_graph(_grouped(table.memberships(notes)), labels, notes)
        return _in_graph(_grouped(_listed(lines, labels, notes)), labels, notes)


def _count_headings(lines: list[str], labels: Labels) -> int:
    """How many lines are titles or a header: made of words, where later lines have nodes."""
    top = [split_labels(line, labels) for line in lines[: _MOST_TITLES + 5]]
    named = all(labels.find(cells[0]) is None for cells in top[-3:])
    for at, cells in enumerate(top[:_MOST_TITLES]):
        if re.fullmatch(r'("")?[,;\t]0([,;\t]1)?\s*', lines[at]):
            return at + 1  # pandas, with columns that have no names
        share = known_share(cells, labels)
        is_data = share >= 0.5 if named else labels.find(cells[0]) is not None or share > 0.5
        has_word = known_share([cell for cell in cells if not is_integer(cell)], labels) > 0
        if is_data or (named and has_word) or not re.search(r"[^\W\d]", lines[at]):
            return at
    return 0


class _Pairs:
    """The lines read as a table, with a column of nodes and one of groups."""

    def __init__(self, lines: list[str], header: str, labels: Labels) -> None:
        self.lines, self.labels = lines, labels
        sample = lines[:: len(lines) // _SAMPLE + 1]
        splits = {mark: [cells_at(line, mark) for line in sample] for mark in marks_in(sample)}
        self.mark = max(splits, key=lambda mark: self._quality(splits[mark]))
        self.rows = splits[self.mark]
        self.names = cells_at(header, self.mark) if header else []
        if len(self.names) == min(map(len, self.rows)) - 1 > 1 and sample[0].startswith('"'):
            self.names.insert(0, "")  # R's row names
        if self.mark == " " and len(self.names) != len(self.rows[0]):
            self.names = []
        self.headed = [
            at for at, name in enumerate(self.names) if _GROUP_WORDS.search(" ".join(words(name)))
        ]
        self.node, self.group = self._columns()

    def _column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows if at < len(row)]

    def _quality(self, rows: list[list[str]]) -> int:
        return sum(len(row) > 1 and known_share(row[:2], self.labels) > 0 for row in rows)

    def _columns(self) -> tuple[int, int]:
        numbered = len(self.names) > 2 and not self.names[0]
        free = range(numbered, max(len(self.names), 2))
        known = {at: known_share(self._column(at), self.labels) for at in free}
        spread = {at: len(set(self._column(at))) for at in free}
        headed = node_columns(self.names)
        node = max(
            free,
            key=lambda at: (
                known[at] > 0.5,
                at not in self.headed,
                at in headed and known[at] > 0.5,
                at > free[0] and spread[at] > 2 * spread[free[0]],
            ),
        )
        others = [at for at in free if at != node]
        return node, next(
            (at for at in self.headed if at != node), min(others, key=spread.__getitem__)
        )

    def is_likely(self, notes: list[str]) -> bool:
        widths = [len(row) for row in self.rows]
        if max(widths) == 1:
            return len(self.lines) == len(self.labels) > len(set(self.lines))
        nodes, groups = self._column(self.node), self._column(self.group)
        if known_share(nodes, self.labels) <= 0.5 and widths.count(2) < len(widths):
            return False
        lists = [len(split_labels(node, self.labels)) > 1 for node in nodes[:50]]
        # Under a header that names the groups, one odd label does not make a column of lists.
        if sum(lists) > (len(lists) // 4 if self.headed else 0):
            return False
        if max(widths) <= len(self.names) and (self.headed or sum(map(bool, self.names)) == 2):
            return True
        if self.node > 0:
            return max(widths) == 2
        if known_share([cell for row in self.rows for cell in row[1:]], self.labels) < 0.5:
            return True
        if max(widths) > 2:
            # Overlapping groups: nearly every node opens one line, and few groups follow.
            listed = {cell for row in self.rows for cell in row[1:]}
            complete = len(self.lines) >= 0.9 * len(self.labels) and len(set(nodes)) == len(nodes)
            return complete and 2 * len(listed) <= len(nodes)
        if len(set(groups)) < len(groups):
            return True
        pairs = option("truth_format", "pairs")
        notes.append(f"Read each line as a community of two; {pairs} reads groups.")
        return False

    def memberships(self, notes: list[str]) -> Iterator[tuple[str, str]]:
        """Each group with one of its nodes."""
        if all(len(row) == 1 for row in self.rows):
            yield from self._by_position(notes)
            return
        if (self.node, self.group) != (0, 1) and not self.headed:
            notes.append(f"Took column {self.node + 1} as nodes and {self.group + 1} as groups.")
        is_last = not self.names and self.group > self.node
        tails = [part for row in self.rows for cell in row[self.group :] for part in cell.split()]
        several = is_last and all(map(is_integer, tails))
        ungrouped = 0
        for line in self.lines:
            cells = cells_at(line, self.mark)
            end = None if is_last and (several or self.mark == " ") else self.group + 1
            group = " ".join(" ".join(cells[self.group : end]).split())
            if is_missing(group) or self.node >= len(cells):
                ungrouped += 1
                continue
            for name in group.split() if several else [group]:
                yield name, cells[self.node]
        if ungrouped:
            notes.append(f"Skipped {counted(ungrouped, 'node')} with no group.")

    def _by_position(self, notes: list[str]) -> Iterator[tuple[str, str]]:
        """A partition as METIS writes it: line i has the group of the i-th node."""
        if len(self.lines) != len(self.labels) or isinstance(self.labels, TextLabels):
            raise InputError("Each line needs a node and its group, and these have one field.")
        notes.append("Read each line as the group of one node, in the order of their numbers.")
        nodes = self.labels.take(np.arange(len(self.labels)))
        for line, node in zip(self.lines, nodes, strict=True):
            yield line.strip(), str(node)


def _listed(lines: list[str], labels: Labels, notes: list[str]) -> Iterator[tuple[str, str]]:
    """Each community with one of its nodes, from lines that may start with a name."""
    sample = [_named(line) for line in lines[:_SAMPLE]]
    named = all(labels.find(name) is None and not is_integer(name) for name, _ in sample)
    named = named and all(labels.find(split_labels(line, labels)[0]) is None for line in lines[:50])
    if named:
        notes.append(f"Took each line's first field, such as {shown(sample[0][0])}, as its name.")
    for place, line in enumerate(lines, 1):
        name, members = _named(line) if named else (str(place), line)
        if len(cells := cells_at(members, marks_in([members])[0])) == 1:
            members = cells[0]  # a list in one quoted cell
        for member in split_labels(members, labels) if members.strip() else ():
            yield name.removesuffix(":"), member


def _named(line: str) -> tuple[str, str]:
    """The name that opens a line, with its colon if it has one, and the rest."""
    line = line.strip()
    found = re.match(r'"([^"]*)"[\s,;|]|([^\t,;|]*?:)\s|([^\t]*)\t|([^,;|]*)[,;|]|(\S*)\s', line)
    return ("".join(found.groups("")).strip(), line[found.end() :]) if found else (line, "")


def _members(community: Iterable[Label]) -> list[Label]:
    if isinstance(community, str | bytes):
        raise TypeError
    return list(dict.fromkeys(community))


def _grouped(memberships: Iterable[tuple[Hashable, Label]]) -> list[tuple[str, list[Label]]]:
    groups: dict[Hashable, list[Label]] = {}
    for group, node in memberships:
        groups.setdefault(group, []).append(node)
    return [(str(group), members) for group, members in groups.items()]


def _in_graph(groups: Iterable[tuple[str, list[Label]]], labels: Labels, notes: list[str]) -> Truth:
    names, communities, emptied = [], [], 0
    unknown: dict[Label, None] = {}
    for name, members in groups:
        if rows := known_rows(members, labels, unknown):
            names.append(name)
            communities.append(labels.take(np.array(rows)))
        else:
            emptied += 1
    notes += unknown_notes(unknown, bool(communities))
    if emptied:
        counts = counted(emptied, "community", "communities")
        their = "its" if emptied == 1 else "their"
        notes.append(f"Left out {counts}, since none of {their} members is in the graph.")
    return Truth(communities, names, notes)


def unknown_notes(unknown: dict[Label, None], any_known: bool) -> list[str]:
    """Say which members were left out, or refuse if that was all of them."""
    example = f", such as {shown(next(iter(unknown)))}" if unknown else ""
    if not any_known:
        raise InputError(
            f"The input names only members that the graph lacks{example}."
            if unknown
            else "The input names no members."
        )
    note = f"Left out {counted(len(unknown), 'member')} that the graph lacks{example}."
    return [note] if unknown else []
