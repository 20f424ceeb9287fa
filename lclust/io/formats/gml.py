"""GML: keys and values, where a value may be a list in brackets."""

from __future__ import annotations

import re
from contextlib import suppress
from html.entities import name2codepoint
from itertools import islice

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.text.assembly import Assembly
from lclust.io.text.attributes import MOST_DEPTH, Direction, Network, too_deep
from lclust.io.text.text import MAX_LINE_BYTES, Text

_ITEM = re.compile(
    r"""\s*+(?:
        ([A-Za-z_][\w.-]*+) (?:\s++|\#.*+)*+ ("[^"]*+"|\[|[^\s\[\]"\#]++)  # a key and its value
        | (\]) | \#.*+ | \Z
        | ((?s:.+))  # All that follows, if the item is faulty or goes on in the next chunk.
    )""",
    re.VERBOSE,
)
_UNFINISHED = re.compile(r'[A-Za-z_][\w.-]*+(?:\s++|#.*+)*+("[^"]*+)?')
_ENTITY = re.compile(r"&(?:([0-9A-Za-z]+)|#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6}));")


def _character(found: re.Match[str]) -> str:
    with suppress(KeyError, ValueError):
        name, decimal, hexadecimal = found.groups()
        return chr(
            name2codepoint[name] if name else int(decimal or hexadecimal, 10 if decimal else 16)
        )
    return found[0]


def _text(value: str) -> str:
    """A string without its quotes, or a number in its usual spelling."""
    if value[0] == '"':
        return _ENTITY.sub(_character, re.sub(r"\s*\n\s*", " ", value[1:-1]))
    for kind in (int, float) if value[-1] in "0123456789." and "_" not in value else ():
        with suppress(ValueError):
            return str(kind(value))
    return value


class _Gml:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.nodes = self.edges = self.graphs = 0
        self.open: list[str] = []
        """The keys of the open lists."""
        self._within = ""
        """`node` or `edge` while directly in one."""
        self._fields: dict[str, str] = {}

    def feed(self, text: str, line: int) -> str:
        """Returns the end of the text, if an item is unfinished there."""
        within, fields = self._within, self._fields
        for at, (key, value, closing, rest) in enumerate(_ITEM.findall(text)):
            if within and key and value != "[":
                fields[key] = value
                continue
            try:
                if key:
                    self._item(key, value)
                elif closing:
                    self._close()
                elif rest:
                    if not _UNFINISHED.fullmatch(rest):
                        raise InputError(f"{shown(rest.splitlines()[0])} is no GML key and value.")
                    return str(rest)
            except InputError as error:
                found = next(islice(_ITEM.finditer(text), at, None))
                line += text.count("\n", 0, found.start(found.lastindex or 0))
                raise InputError(f"line {line}: {error}") from None
            within = self._within
        return ""

    def _item(self, key: str, value: str) -> None:
        if value == "[":
            self.open.append(key)
            if len(self.open) > MOST_DEPTH:
                raise too_deep()
            self.graphs += self.open == ["graph"]
            self._look_around()
        elif (
            key == "directed"
            and self.open == ["graph"]
            and value.strip('"').lower() not in ("0", "false")
        ):
            self.network.direction = Direction.DIRECTED

    def _look_around(self) -> None:
        path = self.open
        is_record = len(path) == 2 and path[0] == "graph" and path[1] in ("edge", "node")
        self._within = path[1] if is_record else ""

    def _close(self) -> None:
        if not self.open:
            raise InputError("a bracket closes that the GML never opened.")
        try:
            if self._within == "edge":
                self._add_edge(self._fields)
            elif self._within == "node":
                self._add_node(self._fields)
        except KeyError as error:
            raise InputError(f"the GML {self._within} has no {error.args[0]}.") from None
        if self._within:
            self._fields.clear()
        self.open.pop()
        self._look_around()

    def _add_node(self, fields: dict[str, str]) -> None:
        self.network.ids.append(_text(fields.pop("id")))
        for key, value in fields.items():
            if attribute := self.network.node_attributes[key]:
                attribute.add(self.nodes, _text(value))
        self.nodes += 1

    def _add_edge(self, fields: dict[str, str]) -> None:
        network = self.network
        for end in (fields.pop("source"), fields.pop("target")):
            network.ends.append(end if end.isdigit() and end[0] != "0" else _text(end))
        for key, value in fields.items():
            if attribute := network.edge_attributes[key]:
                attribute.add(self.edges, value.strip('"'))
            else:
                network.skip_value(key, value)
        network.directions.append(Direction.UNSAID)
        self.edges += 1


def read_gml(text: Text, options: Options) -> Reading:
    network = Network(options)
    network.direction = Direction.UNDIRECTED
    reader, rest, line = _Gml(network), "", 1
    for chunk in text.chunks():
        line = chunk.line - rest.count("\n")
        rest = reader.feed(rest + chunk.text.decode(), line)
        if len(rest) > MAX_LINE_BYTES:
            raise InputError(f"line {line}: a quote opens and never closes.")
        network.flush()
    if rest or reader.open:
        raise InputError("The GML is cut short, or a quote or a bracket never closes.")
    assembly = Assembly(network)
    assembly.join_graphs(reader.graphs)
    if (twice := assembly.repeated(assembly.ids)) is not None:
        raise InputError(f"Two nodes of the GML have the id {shown(twice)}.")
    if len(undeclared := assembly.undeclared(assembly.ids)):
        end = next(assembly.spelled(undeclared))
        raise InputError(f"An edge ends at {shown(end)}, which is no node's id in the GML.")
    return assembly.reading(("label", "name"))
