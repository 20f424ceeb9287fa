"""`names` and `exclude`: other labels for the nodes, and nodes to leave out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.labels import Label, Labels, ObjectLabels, TextLabels, known_rows
from lclust.core.rules import Relabelling
from lclust.core.seeds import as_list, has_own_index, member_labels
from lclust.core.wording import counted, option, shown
from lclust.io.formats.seed_files import nodes_in
from lclust.io.objects import Numbered, number_objects
from lclust.io.tables.cell_kinds import column, is_missing, is_null
from lclust.io.tables.columns import find_column, heading_words
from lclust.io.tables.frames import Frame
from lclust.io.tables.node_tables import Lines, NodeTable, is_file
from lclust.io.text.members import cells_at
from lclust.io.text.numbering import label_names

_NAME_WORDS = ("symbol", "name", "label", "title")
"""In order of preference."""


class Relabel:
    """A `Rules.relabel`. It reads its files at once, so a wrong path fails early."""

    def __init__(
        self,
        names: Any,
        exclude: Any,
        name_column: str | None,
        encoding: str | None,
        bipartite: Any,
    ) -> None:
        self._names, self._exclude = (
            Lines.read(own, encoding) if is_file(own) else own for own in (names, exclude)
        )
        if hasattr(names, "columns"):
            self._names = Lines.of_frame(option("names"), Frame(names, of_nodes=True))
        elif not isinstance(self._names, Lines | Iterable | None):
            raise ParameterError(f"{option('names')} is a file, a mapping or a sequence.")
        self._column, self._bipartite = name_column, bipartite

    def __call__(self, labels: Labels) -> Relabelling:
        rows, notes = np.arange(len(labels), dtype=np.int32), list[str]()
        if self._names is not None:
            labels, rows = self._renamed(labels, notes)
        if self._exclude is not None:
            kept = np.ones(len(labels), dtype=bool)
            kept[self._excluded_rows(labels, notes)] = False
            labels = labels.subset(np.flatnonzero(kept))
            rows = np.where(kept, kept.cumsum(dtype=np.int32) - 1, np.int32(-1))[rows]
        return Relabelling(labels, rows, notes)

    def _excluded_rows(self, labels: Labels, notes: list[str]) -> list[int]:
        if isinstance(self._exclude, Lines):
            members = nodes_in(self._exclude, labels, notes.append, may_be_empty=True)
        else:
            members = member_labels(labels, self._exclude)
        unknown: dict[Label, None] = {}
        rows = known_rows(members, labels, unknown)
        if len(rows) == len(labels):
            raise InputError(f"{option('exclude')} lists every node.")
        notes.append(f"Left out {counted(len(rows), 'node')} that {option('exclude')} lists.")
        if unknown:
            first = next(iter(unknown))
            near = "".join(f" Did you mean {shown(x)}?" for x in labels.near(first)[:1])
            notes.append(
                f"{option('exclude')} lists {counted(len(unknown), 'label')} that the graph "
                f"lacks, such as {shown(first)}.{near}"
            )
        return rows

    def _renamed(self, labels: Labels, notes: list[str]) -> Numbered:
        source = self._names
        if isinstance(source, Lines):
            with source.blamed():
                return _numbered(labels, self._read(source, labels, notes), True, notes)
        if isinstance(source, Mapping) or has_own_index(source):
            names = _by_label(labels, list(source.keys()), [x for _, x in source.items()], notes)
        else:
            names = self._by_position(labels, as_list(source))
        if not all(isinstance(name, Hashable) for name in names.values()):
            raise ParameterError(f"Each of the {option('names')} must be one hashable label.")
        return _numbered(labels, names, False, notes)

    def _read(self, source: Lines, labels: Labels, notes: list[str]) -> dict[int, Any]:
        table = NodeTable(source, labels, values=1)
        keys = set(table.column(table.node))
        known = np.count_nonzero(labels.find_all(keys) >= 0)
        # In a list of names, some may hold a space, or stand beside a number that is also a label.
        may_be_list = len(table.rows) == len(labels) or (table.mark == " " and not table.names)
        if (
            max(table.width, len(table.names)) < 2
            or known <= may_be_list * min(len(table.sample), len(labels)) / 2
        ):
            return self._by_position(labels, self._listed(source, table, notes))
        notes += table.notes
        if table.mark == " " and not (table.names or table.node or self._column):
            names = [" ".join(row.cells[1:]) for row in table.rows]
        else:
            names = column(table.rows, self._name_column(table, table.others, notes))
        return _by_label(labels, column(table.rows, table.node), names, notes)

    def _listed(self, source: Lines, table: NodeTable, notes: list[str]) -> list[str]:
        """The names in node order. Every line counts: an empty one is a node with no name."""
        lines = [line for _, line in source.numbered]
        while not lines[-1].strip():
            lines.pop()
        is_headed = table.header_line and (source.header or len(lines) != len(table.labels))
        notes.append(
            f"Took the names in {source.name} in the order of the nodes' numbers"
            f"{f', from below line {table.header_line}' if is_headed else ''}."
        )
        mark, at = "\t", 0
        if table.width > 1 and (
            table.mark == "\t" or self._column or (is_headed and table.mark != " ")
        ):
            mark, at = table.mark, self._name_column(table, [*range(table.width)], notes)
        lines = lines[table.header_line if is_headed else 0 :]
        return ["".join(cells_at(line, mark)[at : at + 1]) for line in lines]

    def _name_column(self, table: NodeTable, free: list[int], notes: list[str]) -> int:
        if self._column is not None:
            width = max(table.width, len(table.names))
            return find_column("node_attribute", self._column, table.names or None, width)

        def likelihood(at: int) -> tuple[float, ...]:
            cells, heading = table.column(at), heading_words(table.name(at))
            is_varied = 2 * len(set(cells)) > len(cells)
            letters = sum(map(str.isalpha, text := "".join(cells))) / max(len(text), 1)
            return is_varied, *(word in heading for word in _NAME_WORDS), round(letters, 1)

        at = max(free, key=likelihood)
        if len(free) > 1:
            advice = f"{option('node_attribute')} picks another"
            notes.append(f"Took the names from {table.called(at)}; {advice}.")
        return at

    def _by_position(self, labels: Labels, names: list[Any]) -> dict[int, Any]:
        """Line i names the i-th node: of the graph, of the numbers from 0 or 1, or of one side."""
        count, nodes = len(names), labels.take(np.arange(len(labels)))
        orders: list[Sequence[int]] = [range(len(labels))]
        if self._bipartite and all(re.fullmatch(r"[LR]\d+", str(node)) for node in nodes):
            order = sorted(
                orders[0], key=lambda row: (str(nodes[row])[0], int(str(nodes[row])[1:]))
            )
            left = sum(str(node)[0] == "L" for node in nodes)
            orders = [order, order[:left], order[left:]]
        elif isinstance(labels, TextLabels):
            if sorted(nodes, key=_in_reading_order) != nodes:
                raise InputError(
                    "The nodes have no single order, as their labels are text. Give each name "
                    "beside its node's label."
                )
        elif not isinstance(labels, ObjectLabels) and count > len(labels):
            # An edge list does not mention the nodes that have no edges.
            numbers = (labels.find_all(np.arange(first, first + count)) for first in (0, 1))
            orders = [rows.tolist() for rows in numbers if (rows >= 0).sum() == len(labels)]
            orders = orders if nodes[-1] in (count - 1, count) else []
        fitting = [order for order in orders if len(order) == count]
        if len(fitting) != 1:
            raise InputError(
                f"There are {counted(count, 'name')} for {counted(len(labels), 'node')}, and no "
                "labels of the graph beside them. Give one name for each node, or a table of "
                "labels and names."
            )
        return {row: name for row, name in zip(fitting[0], names, strict=True) if row >= 0}


def _in_reading_order(label: Label) -> list[str]:
    return [part.zfill(30) if part.isdigit() else part for part in re.split(r"(\d+)", str(label))]


def _by_label(
    labels: Labels, keys: list[Any], names: list[Any], notes: list[str]
) -> dict[int, Any]:
    found: dict[int, Any] = {}
    several = {}
    for row, name in zip(labels.find_all(keys).tolist(), names, strict=True):
        if row >= 0 and not _is_blank(name) and found.setdefault(row, name) != name:
            several[row] = name
    if not found:
        raise InputError(
            f"{option('names')} has no name for any node, such as {shown(labels.at(0))}."
        )
    if several:
        notes.append(
            f"Kept the first name of {counted(len(several), 'node')} with several, such as "
            f"{shown(labels.at(next(iter(several))))}."
        )
    return found


def _is_blank(name: Any) -> bool:
    return is_null(name) or name == ""


def _numbered(labels: Labels, names: dict[int, Any], are_text: bool, notes: list[str]) -> Numbered:
    """A node with no name keeps its label. Nodes that would share one get `name:label`."""
    old = labels.take(np.arange(len(labels)))
    # NA is a name, unless it stands for many nodes.
    gaps = {
        name for name, uses in Counter(names.values()).items() if uses > 1 and is_missing(str(name))
    }
    names = {row: name for row, name in names.items() if not (_is_blank(name) or name in gaps)}
    new = [names.get(row, label) for row, label in enumerate(old)]
    if unnamed := len(old) - len(names):
        example = next(label for row, label in enumerate(old) if row not in names)
        notes.append(
            f"Kept the label of {counted(unnamed, 'node')} with no name, such as {shown(example)}."
        )
    uses = Counter(map(str, new))
    shared = [row for row in sorted(names) if uses[str(new[row])] > 1]
    for row in shared:
        name = f"{new[row]}:{old[row]}"
        while name in uses:
            name += "'"
        new[row], uses[name] = name, 1
    if shared:
        notes.append(
            f"Added the label to the name of {counted(len(shared), 'node')} that would share one, "
            f"as in {shown(new[shared[0]])}."
        )
    # Words and numbers together become text, as in a file.
    if are_text or {type(name) for name in new} == {int, str}:
        named, rows = label_names(list(map(str, new)))
        return (named, rows) if len(named) == len(new) else number_objects(list(map(str, new)))
    return number_objects(new)
