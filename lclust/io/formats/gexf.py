"""GEXF, Gephi's format. Nested nodes are flattened, and all times of a dynamic graph are joined."""

from __future__ import annotations

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.text.assembly import Assembly
from lclust.io.text.attributes import Attribute, Network
from lclust.io.text.elements import Elements
from lclust.io.text.text import Text

_NUMBER_TYPES = ("integer", "long", "float", "double")


class _Gexf(Elements):
    """In `open`, edge i stands as i and node i as ~i."""

    kind = "GEXF"

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.nodes = self.edges = self.graphs = 0
        self._titles: dict[tuple[bool, str], str] = {}
        """By whether the attribute is of edges, and by its id."""
        self._of_edges = False
        self._edge_type = "undirected"
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        network, tag = self.network, tag.rpartition(":")[2]
        meaning: object = None
        if not self.open and tag != "gexf":
            raise InputError(f"It is XML of {shown(tag)}, and not GEXF.")
        if tag == "edge":
            network.ends += attributes["source"], attributes["target"]
            network.directions.append(attributes.get("type", self._edge_type) == "directed")
            if "weight" in attributes:
                self._add(self.edges, "weight", attributes["weight"])
            meaning = self.edges
            self.edges += 1
        elif tag == "node":
            network.ids.append(attributes["id"])
            meaning = ~self.nodes
            if "label" in attributes:
                self._add(~self.nodes, "label", attributes["label"])
            self.nodes += 1
        elif tag == "attvalue":
            owner = next((own for own in reversed(self.open) if isinstance(own, int)), None)
            key = attributes.get("for") or attributes["id"]
            if owner is not None:
                self._add(owner, self._titles.get((owner >= 0, key), key), attributes["value"])
        else:
            meaning = self._start_other(tag, attributes)
        self.open.append(meaning)
        self.check_depth()

    def _add(self, owner: int, name: str, value: str) -> None:
        known = self.network.edge_attributes if owner >= 0 else self.network.node_attributes
        if attribute := known[name]:
            attribute.add(max(owner, ~owner), value)

    def _start_other(self, tag: str, attributes: dict[str, str]) -> object:
        network = self.network
        if tag == "graph":
            self.graphs += 1
            self._edge_type = attributes.get("defaultedgetype", "undirected")
            if attributes.get("mode") == "dynamic" and self.graphs == 1:
                network.notes.append("The graph is dynamic, and its edges of all times were read.")
        elif tag == "attributes":
            self._of_edges = attributes.get("class") == "edge"
        elif tag == "attribute":
            name = attributes.get("title", attributes["id"])
            name = "weight" if name.lower() == "weight" else name
            self._titles[self._of_edges, attributes["id"]] = name
            if self._of_edges and attributes.get("type") in _NUMBER_TYPES:
                network.unused_numbers[name] = None
            return (network.edge_attributes if self._of_edges else network.node_attributes)[name]
        elif tag == "default" and isinstance(self.open[-1], Attribute):
            self.parser.CharacterDataHandler = self.collect
            return (self.open[-1],)
        return None

    def end(self, tag: str) -> None:
        if isinstance(meaning := self.open.pop(), tuple):
            meaning[0].default = self.take_text().strip() or None


def read_gexf(text: Text, options: Options) -> Reading:
    reader = _Gexf(Network(options))
    reader.parse(text)
    # The format gives every edge a weight, which writers leave out where it is 1.
    weight = reader.network.edge_attributes.get("weight")
    if weight and (weight.parts or weight.values):
        weight.default = weight.default or "1"
    assembly = Assembly(reader.network)
    assembly.join_graphs(reader.graphs)
    return assembly.reading(("label", "name"))
