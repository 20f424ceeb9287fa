"""JSON: node-link data as NetworkX and D3 write it, and Cytoscape's elements."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.wording import option, shown
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import listed, named_ends
from lclust.io.tables.frames import Frame, read_typed
from lclust.io.text.assembly import Assembly
from lclust.io.text.attributes import MOST_DEPTH, Direction, Network, too_deep
from lclust.io.text.json_values import JsonStream
from lclust.io.text.text import Text

_LISTS = {"nodes": "node", "vertices": "node", "links": "edge", "edges": "edge", "elements": None}
_WRAPPERS = ("elements", "graph", "graphs", "data", "options")
"""Keys under which the lists, or the word `directed`, may stand."""
_SAMPLE = 20
_NEXT_RECORD = re.compile(r"\s*[\[,]?\s*(?=\{)")
_END_KEYS = (("source", "target"), ("from", "to"))


def _spelled(value: Any) -> str:
    """A JSON value as a label. NetworkX writes a tuple as a list, and D3 an end as its node."""
    if type(value) is str:
        return value
    if isinstance(value, list):
        return f"({', '.join(map(_spelled, value))})"
    if isinstance(value, dict):
        return _spelled(value.get("id", value.get("name")))
    return "" if value is None else str(value)


def _direction(fields: dict[str, Any]) -> Direction:
    kind = str(fields.get("type")).lower()
    if fields.get("directed") is False or fields.get("undirected") is True or kind == "undirected":
        return Direction.UNDIRECTED
    is_directed = fields.get("directed") is True or kind == "directed"
    return Direction.DIRECTED if is_directed else Direction.UNSAID


def _has_ends(record: dict[str, Any]) -> bool:
    inner = record.get("data")
    keys = {*record, *(inner if isinstance(inner, dict) else ())}
    return any(keys.issuperset(ends) for ends in _END_KEYS)


class _NodeLink:
    def __init__(self, text: Text, options: Options) -> None:
        self.network = Network(options)
        self.stream = JsonStream(text, self.network.flush)
        self.nodes = self.edges = self.without_id = self.graphs = 0
        self.is_cytoscape = False
        self._edge_keys: set[str] = set()
        """The keys of the first edge's record."""

    def read(self, depth: int = 0) -> None:
        """Read an object that holds lists of nodes and edges, or one list of both."""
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
                    self.add({**(record if isinstance(record, dict) else {}), "id": name}, "node")
            elif key in _WRAPPERS and opening == "{":
                self.read(depth + 1)
            elif key == "graphs" and opening == "[":
                for _ in stream.items():
                    self.read(depth + 1)
            else:
                fields[key] = stream.value()
        self.graphs += has_list
        if (direction := _direction(fields)) is not Direction.UNSAID:
            self.network.direction = direction
        if depth == 0 and not has_list and _has_ends(fields):
            self.add(fields, "edge")  # one of several objects that each span lines

    def _read_list(self, kind: str | None) -> None:
        for _ in self.stream.items():
            self.add(self.stream.value(), kind)

    def add(self, record: Any, kind: str | None) -> None:
        """`kind` is "node" or "edge", if the record's place tells."""
        if isinstance(record, list) and kind != "node" and len(record) in (2, 3):
            third = "data" if isinstance(record[-1], dict) else "weight"
            record = dict(zip(("source", "target", third), record, strict=False))
        elif not isinstance(record, dict):
            record = {"id": record}
        if "data" in record and record.get("group") in ("nodes", "edges"):
            kind = record["group"][:-1]
        if "attributes" in record and "key" in record:  # graphology
            record.setdefault("id", record["key"])
        for key in ("data", "attributes", "metadata"):
            if isinstance(inner := record.get(key), dict):
                self.is_cytoscape |= key == "data" and "id" in inner
                record = inner | record
                del record[key]
        for source, target in _END_KEYS if kind != "node" else ():
            if record.get(source) not in (None, "") and record.get(target) not in (None, ""):
                self._edge_keys = self._edge_keys or set(record)
                self.network.ends += _spelled(record.pop(source)), _spelled(record.pop(target))
                return self._add_edge_attributes(record)
        if kind == "node" or (kind is None and not self._lacks_an_end(record)):
            self._add_node(record)
        elif self.network.options.rules.skip_incomplete:
            self.network.incomplete += 1
        else:
            filled = listed(key for key in record if record[key] not in (None, ""))
            raise InputError(
                f"Edge {self.edges + 1} lacks its source or its target, and has only "
                f"{filled}. {option('skip_incomplete', True)} leaves such edges out."
            )

    def _lacks_an_end(self, record: dict[str, Any]) -> bool:
        """Whether a record among nodes and edges is an incomplete edge, and no node."""
        has_end = any(key in record for keys in _END_KEYS for key in keys)
        signs = has_end, "id" not in record and "key" not in record, set(record) <= self._edge_keys
        return sum(signs) >= 2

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
        network.directions.append(_direction(record))
        for key, value in record.items():
            if attribute := network.edge_attributes[key]:
                if value is not None:
                    attribute.add(self.edges, _spelled(value))
            else:
                network.skip_value(key, value)
        self.edges += 1


def read_json(text: Text, options: Options) -> Reading:
    try:
        head = "".join(chunk.text.decode() for chunk in islice(text.peek(1), 1))
        first = _first_records(head)
        if _is_table(first, options):
            return _read_table(text, options)
        if options.columns is not None or options.rules.bipartite:
            given = option("bipartite" if options.columns is None else "columns")
            raise ParameterError(f"{given} applies to JSON only if it is a list of records.")
        reader = _NodeLink(text, options)
        is_document = len(first) == 1 and not _LISTS.keys().isdisjoint(first[0])
        are_lines = head.lstrip()[:1] == "{" and any(map(_has_ends, first)) and not is_document
        while reader.stream.peek():
            if are_lines:
                reader.add(reader.stream.value(), None)
            else:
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


def _first_records(head: str) -> list[dict[str, Any]]:
    """The objects that open a list, or that stand one after another."""
    records, at = list[dict[str, Any]](), 0
    with suppress(ValueError):
        while len(records) < _SAMPLE and (start := _NEXT_RECORD.match(head, at)):
            record, at = json.JSONDecoder().raw_decode(head, start.end())
            records.append(record)
    return records


def _is_table(records: list[dict[str, Any]], options: Options) -> bool:
    """Whether these are rows whose ends have other names than source and target."""
    if not records or len(records[0]) < 2 or not _LISTS.keys().isdisjoint(records[0]):
        return False
    if options.columns is not None or options.rules.bipartite:
        return True
    is_flat = not any(isinstance(x, dict | list) for own in records for x in own.values())
    are_rows = named_ends(list(records[0])) or (
        len(records) > 1 and {"id", "key"}.isdisjoint(records[0])
    )
    return is_flat and bool(are_rows) and not any(map(_has_ends, records))


def _read_table(text: Text, options: Options) -> Reading:
    stream, records = JsonStream(text, lambda: None, typed=True), list[Any]()
    while opening := stream.peek():
        records += [stream.value() for _ in stream.items()] if opening == "[" else [stream.value()]
    if not all(isinstance(record, dict) for record in records):
        raise InputError("The JSON mixes records with other values.")
    return read_typed(Frame.of_records(records), options, [])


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
