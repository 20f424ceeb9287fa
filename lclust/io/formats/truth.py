"""Files of known communities: one community a line, or a node and its group a line."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label, Labels, TextLabels, known_rows
from lclust.core.seeds import as_list, has_own_index
from lclust.core.wording import counted, option, shown
from lclust.io.tables.cell_kinds import column, is_integer, is_missing, is_null, spelled
from lclust.io.tables.columns import heading_words, heads_groups
from lclust.io.tables.frames import Frame
from lclust.io.tables.node_tables import Lines, NodeTable
from lclust.io.text.members import cells_at, content_lines, known_share, marks_in, split_labels
from lclust.io.text.streams import Readable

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
_CLASS_WORDS = frozenset(["label", "labels", "target", "y", "type", "subject", "topic"])
"""In a table of nodes, these head the class that is to be learned, or else a name."""
_SAMPLE = 1000

Membership: TypeAlias = tuple[Any, Label]
"""A group, or a missing value, and one of its nodes."""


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


TruthSource: TypeAlias = str | os.PathLike[str] | Truth | Mapping[Any, Any] | Iterable[Any]


def as_truth(source: TruthSource, graph: Graph) -> Truth:
    """Known communities in any of their forms, without the members that the graph lacks."""
    labels, notes = graph.labels, list[str]()
    if isinstance(source, str | os.PathLike):
        return read_truth(source, graph)
    if isinstance(source, Truth):
        named = zip(source.names, source.communities, strict=True)
        return _in_graph(named, labels, list(source.notes))
    if hasattr(source, "columns"):
        return _from_lines(Lines.of_frame("The frame", Frame(source, of_nodes=True)), labels, None)
    try:
        return _in_graph(_grouped(_memberships(source, labels, notes), notes), labels, notes)
    except TypeError:
        raise InputError(
            "Known communities must be a file, a list of communities (each a list of nodes), "
            "pairs of a node and its group, or a mapping between nodes and groups."
        ) from None


def _memberships(source: Any, labels: Labels, notes: list[str]) -> Iterable[Membership]:
    """Each group with one of its nodes, from a Python object."""
    if isinstance(source, Mapping) or has_own_index(source):
        return _from_items(list(source.items()), labels)
    items = [list(item) if isinstance(item, Iterator) else item for item in as_list(source)]
    if not any(map(_is_collection, items)):
        if hasattr(source, "iloc") and (labels.find_all(range(len(items))) >= 0).all():
            return _from_items(list(enumerate(items)), labels)
        if len(items) == len(labels) > len(set(items)):
            return _by_position(items, labels, notes)
    if not all(map(_is_collection, items)):
        raise TypeError
    if items and all(len(item) == 2 and not isinstance(item, Set | Mapping) for item in items):
        firsts, seconds = zip(*items, strict=True)
        if any(map(_is_collection, seconds)) and known_share(seconds, labels) == 0:
            return _from_items(items, labels)
        if known_share(seconds, labels) < 0.5 < known_share(firsts, labels):
            return zip(seconds, firsts, strict=True)
        if known_share(firsts, labels) == 0:
            return zip(firsts, seconds, strict=True)
        if len(set(seconds)) < len(set(firsts)):
            notes.append("Read each pair as a node and its group. Give communities of two as sets.")
            return zip(seconds, firsts, strict=True)
    return ((place, node) for place, nodes in enumerate(items, 1) for node in nodes)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _from_items(items: list[Any], labels: Labels) -> Iterable[Membership]:
    """From each node to its group or groups, or from each group to its members."""
    keys, values = [key for key, _ in items], [value for _, value in items]
    are_nodes = known_share(keys, labels) > 0.5
    is_name = are_nodes and all(isinstance(value, Hashable) for value in values)
    if not any(map(_is_collection, values)) or (is_name and len(set(values)) < len(values)):
        return zip(values, keys, strict=True)
    lists = [list(value) if _is_collection(value) else [value] for value in values]
    inner = {item for own in lists for item in own}
    pairs = [(key, item) for key, own in zip(keys, lists, strict=True) for item in own]
    if are_nodes and (len(inner) < len(keys) or known_share(list(inner), labels) < 0.5):
        return ((group, node) for node, group in pairs)
    if inner == set(keys):  # NetworkX's generators give each node its whole community.
        distinct = dict.fromkeys(map(frozenset, lists))
        return ((place, node) for place, own in enumerate(distinct, 1) for node in own)
    return pairs


def read_truth(
    source: Readable, graph: Graph, *, truth_format: str | None = None, encoding: str | None = None
) -> Truth:
    """Read known communities, for `evaluate` or for `cluster`'s `like`.

    Parameters
    ----------
    source : path or binary file
        One community a line, or a table with a node and its group in each row: text, which may be
        compressed, JSON, a workbook or Parquet.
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
    return _from_lines(Lines.read(source, encoding), graph.labels, truth_format)


def _from_lines(lines: Lines, labels: Labels, truth_format: str | None) -> Truth:
    with lines.blamed():
        if not any(content_lines(lines.numbered, labels)):
            raise InputError("There are no communities.")
        table = NodeTable(lines, labels, values=1)
        if not table.rows:
            raise InputError("There are no communities.")
        pairs, notes = _Pairs(table), table.notes
        if truth_format == "pairs" or (truth_format is None and pairs.is_likely()):
            return _in_graph(_grouped(pairs.memberships(), notes), labels, notes)
        return _in_graph(_grouped(_listed(table.lines, labels, notes), notes), labels, notes)


class _Pairs:
    """The lines read as a table, with a column of nodes and one of groups."""

    def __init__(self, table: NodeTable) -> None:
        self.table, self.labels, self.notes = table, table.labels, table.notes
        self.widths = [len(row.cells) for row in table.sample]
        others = table.others
        spread = {at: len(set(table.column(at))) for at in others}
        # Names and features seldom repeat, and words that are present or absent are no groups.
        repeating = [at for at in others if 1 < spread[at] < len(table.sample)] or others
        bits = [at for at in others if set(table.column(at)) <= {"0", "1"}]
        self.has_features = len(bits) >= 3 and len(set(self.widths)) == 1
        plain = [at for at in repeating if not (self.has_features and at in bits)] or others[-1:]
        self.headed = [at for at in others if heads_groups(table.name(at))] or [
            at for at in repeating if not _CLASS_WORDS.isdisjoint(heading_words(table.name(at)))
        ]
        self.group = (self.headed or [min(reversed(plain), key=spread.__getitem__)])[0]

    def is_likely(self) -> bool:
        table, labels, widths = self.table, self.labels, self.widths
        if max(widths) == 1:
            return len(table.lines) == len(labels) > len(set(table.lines))
        nodes, groups = table.column(table.node), table.column(self.group)
        if known_share(nodes, labels) <= 0.5 and widths.count(2) < len(widths) and not self.headed:
            return False
        lists = [len(split_labels(node, labels)) > 1 for node in nodes[:50]]
        # Under a header that names the groups, one odd label does not make a column of lists.
        if sum(lists) > (len(lists) // 4 if self.headed else 0):
            return False
        if max(widths) <= len(table.names) and (self.headed or sum(map(bool, table.names)) == 2):
            return True
        beside = table.other_cells()
        if table.node > 0:
            return max(widths) == 2 or (bool(table.names) and known_share(beside, labels) < 0.5)
        if self.has_features or known_share(beside, labels) < 0.5:
            return True
        if max(widths) > 2:
            # Overlapping groups: nearly every node opens one line, and few groups follow.
            complete = len(table.lines) >= 0.9 * len(labels) and len(set(nodes)) == len(nodes)
            is_table = complete and len(set(widths)) == 1 and 2 * len(set(groups)) <= len(nodes)
            return is_table or (complete and 2 * len(set(beside)) <= len(nodes))
        if len(set(groups)) < len(groups):
            return True
        pairs = option("truth_format", "pairs")
        self.notes.append(f"Read each line as a community of two; {pairs} reads groups.")
        return False

    def _tail_holds_groups(self) -> tuple[bool, bool]:
        """Whether all that follows a node is several group numbers; and whether it is any group.

        Without a header, it may also be one name in several words.
        """
        table = self.table
        if table.names or table.node or self.has_features:
            return False, False
        tails = [" ".join(row.cells[1:]) for row in table.sample]
        parts, is_ragged = " ".join(tails).split(), len(set(self.widths)) > 1
        are_few = table.width == 2 or is_ragged or 2 * len(set(parts)) <= len(tails)
        several = are_few and all(map(is_integer, parts))
        return several, several or (
            table.mark == " " and (is_ragged or len(set(tails)) < len(tails))
        )

    def memberships(self) -> Iterator[Membership]:
        """Each group with one of its nodes."""
        table = self.table
        if max(self.widths) == 1:
            yield from _by_position([line.strip() for line in table.lines], self.labels, self.notes)
            return
        several, is_tail = self._tail_holds_groups()
        is_plain = is_tail or (len(table.others) == 1 and (table.node == 0 or self.headed))
        if not is_plain and not heads_groups(table.name(self.group)):
            self.notes.append(
                f"Took {table.called(table.node)} as the nodes and {table.called(self.group)} as "
                "their groups. For another column, head it 'group'."
            )
        for row, node in zip(table.rows, column(table.rows, table.node), strict=True):
            cells = row.cells[1:] if is_tail else row.cells[self.group : self.group + 1]
            group = " ".join(" ".join(cells).split())
            for name in (group.split() if several else [group]) or [""]:
                yield None if is_missing(name) or not node else name, node


def _by_position(groups: list[Any], labels: Labels, notes: list[str]) -> Iterable[Membership]:
    """A partition as METIS and scikit-learn give it: item i is the group of the i-th node."""
    if len(groups) != len(labels) or isinstance(labels, TextLabels):
        raise InputError("Each group needs its node beside it, and these stand alone.")
    notes.append("Read each entry as the group of one node, in the order of their numbers.")
    return zip(groups, labels.take(np.arange(len(labels))), strict=True)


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


def _grouped(memberships: Iterable[Membership], notes: list[str]) -> list[tuple[str, list[Label]]]:
    groups: dict[Hashable, list[Label]] = {}
    for group, node in memberships:
        groups.setdefault(None if is_null(group) else group, []).append(node)
    if ungrouped := groups.pop(None, None):
        notes.append(f"Skipped {counted(len(ungrouped), 'node')} with no group.")
    return [(str(spelled(group)), members) for group, members in groups.items()]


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
