"""GraphML. Nested graphs are flattened, and their parent nodes stay."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.formats._graphml import Records, Value
from lclust.io.options import Options, Reading
from lclust.io.text.assembly import Assembly
from lclust.io.text.attributes import Attribute, Direction, Network
from lclust.io.text.elements import Elements
from lclust.io.text.text import Text

_DIRECTIONS = {"directed": Direction.DIRECTED, "undirected": Direction.UNDIRECTED}
_NUMBER_TYPES = {"int": int, "integer": int, "long": int, "float": float, "double": float}


class _Key(NamedTuple):
    of_node: Attribute | None
    of_edge: Attribute | None
    spell: Callable[[str], str] | None


def _as_number(kind: type, text: str) -> str:
    """A number names the same node however it is spelled."""
    with suppress(ValueError):
        return str(kind(text))
    return text


class _GraphML(Elements):
    kind = "GraphML"

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.keys: dict[str, tuple[object, ...]] = {}
        self.graphs = 0
        self.records = Records(self)
        self._key = _Key(None, None, None)
        """The last that was declared."""
        self._labelled = 0
        self.parser.StartElementHandler = self._start_root
        self.parser.EndElementHandler = self.records.end

    def _start_root(self, tag: str, attributes: dict[str, str]) -> None:
        prefix, start = tag.removesuffix("graphml"), self.records.start
        if prefix == tag:
            raise InputError(f"It is XML of {shown(tag)}, and not GraphML.")
        self.open.append(None)
        self.parser.StartElementHandler = (
            (lambda tag, attributes: start(tag.removeprefix(prefix), attributes))
            if prefix
            else start
        )

    def start_other(self, tag: str, attributes: dict[str, str]) -> object:
        """Returns what the element stands as in `open`."""
        self.check_depth()
        records, parser = self.records, self.parser
        parser.CharacterDataHandler = None  # A value is the text before any child.
        if tag == "key":
            self.declare(attributes)
        elif tag == "default" and len(self.open) == 2:
            parser.CharacterDataHandler = self.collect
            return self._end_default
        elif tag == "graph":
            self.graphs += len(self.open) == 1
            restore = partial(setattr, records, "direction", records.direction)
            records.direction = _DIRECTIONS.get(attributes.get("edgedefault", ""), Direction.UNSAID)
            return restore
        elif tag == "hyperedge":
            raise InputError("It has hyperedges, which join more than two nodes. Export pairs.")
        elif tag.endswith(":NodeLabel") and self._labelled < records.nodes:
            self._labelled = records.nodes  # yEd keeps a node's label within its drawing.
            if label := self.network.node_attributes["label"]:
                parser.CharacterDataHandler = self.collect
                return Value(label, records.nodes - 1, None)
        return None

    def declare(self, attributes: dict[str, str]) -> tuple[object, ...]:
        """Also for a key that is used without a declaration, as in files written by hand."""
        network, number = self.network, _NUMBER_TYPES.get(attributes.get("attr.type", ""))
        name, scope = attributes.get("attr.name", attributes["id"]), attributes.get("for", "all")
        scope = "drawing" if "yfiles.type" in attributes else scope
        self._key = _Key(
            network.node_attributes[name] if scope in ("node", "all") else None,
            network.edge_attributes[name] if scope in ("edge", "all") else None,
            partial(_as_number, number) if number else None,
        )
        if scope == "edge" and number and self._key.of_edge is None:
            network.unused_numbers[name] = None
        # Cytoscape gives one id to a key of nodes and to a key of edges.
        new = self._key if scope != "edge" else self._key._replace(spell=None)
        old = self.keys.get(attributes["id"], new)
        self.keys[attributes["id"]] = tuple(a or b for a, b in zip(old, new, strict=True))
        return self.keys[attributes["id"]]

    def _end_default(self) -> None:
        default = self.take_text().strip() or None
        for attribute in filter(None, self._key[:2]):
            attribute.default = default


def read_graphml(text: Text, options: Options) -> Reading:
    reader = _GraphML(Network(options))
    reader.parse(text)
    assembly = Assembly(reader.network)
    assembly.join_graphs(reader.graphs)
    # igraph and yEd number their nodes n0, n1, n1::n0, ... and keep the names in an attribute.
    is_numbered = assembly.all_match(assembly.ids, r"n\d+(::n\d+)*")
    return assembly.reading(("name", "label") if is_numbered else ())
