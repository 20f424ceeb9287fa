import io
from pathlib import Path

from click.testing import CliRunner

import lclust
from lclust.cli.group import cli
from lclust.core.wording import spelling

FILES = Path(__file__).parent / "files"
PAIRS = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)]
WEIGHTS = [0.5, 2.0, 1.25, 3.0, 1500.5, 4.0, 7.0]
NAMES = dict(enumerate(["ann", "bob", "cy", "dee", "eve", "fay"], 1))


class Named(io.BytesIO):
    def __init__(self, content, name):
        super().__init__(content.encode() if isinstance(content, str) else content)
        self.name = name


def read(content, name="graph", **options):
    """Notes and errors spell their options as the command does."""
    with spelling(flags=True):
        return lclust.read_graph(Named(content, name), **options)


def edges_of(graph):
    """{(u, v): weight}, with u in the lower row, straight from the arrays."""
    nodes, found = graph.nodes, {}
    for row in range(graph.node_count):
        for at in range(graph.indptr[row], graph.indptr[row + 1]):
            if row < graph.indices[at]:
                weight = 1 if graph.weights is None else graph.weights[at]
                found[nodes[row], nodes[graph.indices[at]]] = weight
    return found


def expected(names=None, weights=None):
    """The two joined triangles, in the form of `edges_of`."""
    ends = [tuple(sorted(names[n] if names else n for n in pair)) for pair in PAIRS]
    return dict(zip(ends, weights or [1] * len(ends), strict=True))


def rows(template, names=None):
    """The two joined triangles as text. `c` is the weight with a decimal comma, `i` the row."""
    lines = []
    for i, (pair, w) in enumerate(zip(PAIRS, WEIGHTS, strict=True)):
        u, v = (names[node] if names else node for node in pair)
        lines.append(template.format(u=u, v=v, w=w, c=f"{w:g}".replace(".", ","), i=i, n=i + 1))
    return "\n".join(lines) + "\n"


def noted(graph, words):
    return any(words in note for note in graph.notes)


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
