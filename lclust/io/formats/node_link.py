"""JSON: node-link data as NetworkX and D3 write it, and Cytoscape's elements."""

from __future__ import annotations

from typing import Any

import numpy as np

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import listed
from lclust.io.text.assembly import Assembly
from lclust.io.text.attributes import MOST_DEPTH, Network, too_deep
from lclust.io.text.json_values import JsonStream
from lclust.io.text.text import Text

_LISTS = {"nodes": "node", "vertices": "node", "links": "edge", "edges": "edge", "elements": None}
_WRAPPERS = ("elements", "graph", "graphs", "data", "options")
"""Keys under which the lists, or the word `directed`, may stand."""
_END_KEYS = (("source", "target"), ("from", "to"))


def _spelled(value: Any) -> str:
    """NetworkX writes a tuple as a list, and D3 replaces an end by its node."""
    if type(value) is str:
        return value
    if isinstance(value, list):
        return f"({', '.join(map(_spelled, value))})"
    if isinstance(value, dict):
        return _spelled(value.get("id", value.get("name")))
    return "" if value is None else str(value)


class _NodeLink:
    def __init__(self, text: Text, options: Options) -> None:
        self.network = Network(options)
        self.stream = JsonStream(text, self.network.flush)
        self.nodes = self.edges = self.without_id = self.graphs = 0
        self.is_cytoscape = False

    def read(self, depth: int = 0) -> None:
        """An object that holds lists of nodes and edges, or one list of both."""
        stream = self.stream
        if depth > MOST_DEPTH:
            raise too_deep()
        if stream.peek() == "[":
            return self._read_list(None)
        fields, has_list = {}, False
        for key in stream.keys():  # noqa: SIM118
            opening = stream.peek()
            if key in _LISTS and opening == "[":
                self._read_list(_LISTS[key])
                has_list = True
            elif key == "nodes" and opening == "{":
                for name in stream.keys():  # noqa: SIM118
                    record = stream.value()
                    self._add({**(record if isinstance(record, dict) else {}), "id": name}, "node")
            elif key in _WRAPPERS and opening == "{":
                self.read(depth + 1)
            elif key == "graphs" and opening == "[":
                for _ in stream.items():
                    self.read(depth + 1)
            else:
                fields[key] = stream.value()
        self.graphs += has_list
        self.network.directed |= fields.get("directed") is True or fields.get("type") == "directed"
        if depth == 0 and not has_list and any(set(keys) <= set(fields) for keys in _END_KEYS):
            self._add(fields, "edge")  # JSON Lines

    def _read_list(self, kind: str | None) -> None:
        for _ in self.stream.items():
            self._add(self.stream.value(), kind)

    def _add(self, record: Any, kind: str | None) -> None:
        if isinstance(record, list) and kind != "node" and len(record) in (2, 3):
            record = dict(zip(("source", "target", "weight"), record, strict=False))
        elif not isinstance(record, dict):
            record = {"id": record}
        for key in ("data", "attributes", "metadata"):
            if isinstance(inner := record.get(key), dict):
                self.is_cytoscape |= key == "data" and "id" in inner
                record = inner | record
                del record[key]
        for source, target in _END_KEYS if kind != "node" else ():
            if source in record and target in record:
                self.network.ends += _spelled(record.pop(source)), _spelled(record.pop(target))
                return self._add_edge_attributes(record)
        if kind == "edge":
            raise InputError(
                f"Edge {self.edges + 1} has no source and target, only {listed(record)}."
            )
        self._add_node(record)

    def _add_node(self, record: dict[str, Any]) -> None:
        name = _spelled(record.pop("id") if "id" in record else record.get("key"))
        self.without_id += not name
        self.network.ids.append(name or str(self.nodes))
        for key, value in record.items():
            if attribute := self.network.node_attributes[key]:
                attribute.add(self.nodes, _spelled(value))
        self.nodes += 1

    def _add_edge_attributes(self, record: dict[str, Any]) -> None:
        network = self.network
        network.directed |= record.get("directed") is True
        for key, value in record.items():
            if attribute := network.edge_attributes[key]:
                if value is not None:
                    attribute.add(self.edges, _spelled(value))
            else:
                network.skip_value(key, value)
        self.edges += 1


def read_json(text: Text, options: Options) -> Reading:
    reader = _NodeLink(text, options)
    try:
        while reader.stream.peek():
            reader.read()
    except RecursionError:
        raise too_deep() from None
    if not reader.edges:
        raise InputError(
            "It is JSON with no edges. They belong in a list `links` or `edges`, each with a "
            "`source` and a `target`."
        )
    if 0 < reader.without_id < reader.nodes:
        raise InputError(f"{reader.without_id:,} of the JSON's {reader.nodes:,} nodes have no id.")
    assembly = Assembly(reader.network)
    assembly.join_graphs(reader.graphs if reader.nodes else 1)
    _match_ends(assembly)
    if reader.without_id and len(undeclared := assembly.undeclared(assembly.ids)):
        end = shown(next(assembly.spelled(undeclared)))
        raise InputError(f"An edge ends at {end}, which is no node's name, or place from 0.")
    # Cytoscape's ids are serial numbers of its own.
    is_numbered = reader.is_cytoscape and assembly.all_match(assembly.ids, r"\d+")
    return assembly.reading(("name", "label") if is_numbered or reader.without_id else ())


def _match_ends(assembly: Assembly) -> None:
    """Ends that are not all ids may be names, or places in the list of nodes as in older D3."""
    ids = assembly.ids
    if not len(ids) or not len(assembly.undeclared(ids)):
        return
    by_end = np.empty(len(assembly.strings), dtype=np.int32)
    for key in ("name", "label"):
        names = assembly.network.column(key, len(ids))
        if names is not None and names.min() >= 0 and not len(assembly.undeclared(names)):
            if (twice := assembly.repeated(names)) is not None:
                raise InputError(
                    f"The edges go by {key}, and several nodes are called {shown(twice)}."
                )
            by_end[names] = ids
            assembly.ends = by_end[assembly.ends]
            return
    ends = assembly.undeclared(ids[:0])
    if assembly.all_match(ends, r"0|[1-9][0-9]{0,9}"):
        places = np.fromiter(map(int, assembly.spelled(ends)), np.int64)
        if places.max() < len(ids):
            by_end[ends] = ids[places]
            assembly.ends = by_end[assembly.ends]
            assembly.notes.append("Read each edge's ends as places in the list of nodes, from 0.")
