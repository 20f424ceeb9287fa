"""Write the graphs of this folder: `python datasets/make.py [FOLDER]`. Every run gives the same."""

import gzip
import random
import sys
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path

import networkx as nx

Edge = tuple[int, int]


def lines(comments: Sequence[str], rows: Iterable[Sequence[int]]) -> bytes:
    text = [f"# {comment}" for comment in comments] + [" ".join(map(str, row)) for row in rows]
    return ("\n".join(text) + "\n").encode()


def karate() -> list[Edge]:
    return sorted((u + 1, v + 1) for u, v in nx.karate_club_graph().edges)


def planted(groups: int, size: int, inside: float, between: float) -> list[Edge]:
    """Join two nodes with one chance if they share a group, and with another if they do not."""
    chance = random.Random(1).random
    return [
        (u + 1, v + 1)
        for u, v in combinations(range(groups * size), 2)
        if chance() < (inside if u // size == v // size else between)
    ]


def roads(side: int, closed: float, diagonal: float) -> list[Edge]:
    """A street grid with some streets closed and some blocks crossed by a diagonal.

    No block has two diagonals, so the graph is planar. Rows are numbered from the centre on,
    wrapping round, which makes the central crossing node 1.
    """
    chance = random.Random(2).random
    count = side * side
    centre = side // 2 * (side + 1)
    graph = nx.Graph()
    for node in range(count):
        east, south = node % side < side - 1, node + side < count
        if east and chance() > closed:
            graph.add_edge(node, node + 1)
        if south and chance() > closed:
            graph.add_edge(node, node + side)
        if east and south and chance() < diagonal:
            falling = chance() < 0.5
            graph.add_edge(*((node, node + side + 1) if falling else (node + 1, node + side)))
    reached = sorted(nx.node_connected_component(graph, centre), key=lambda n: (n - centre) % count)
    label = {node: at for at, node in enumerate(reached, 1)}
    ends = ((label[u], label[v]) for u, v in graph.edges if u in label)
    return sorted((min(pair), max(pair)) for pair in ends)


def write(folder: Path) -> None:
    credit = [
        "Zachary's karate club. W. W. Zachary, An information flow model for conflict and fission",
        "in small groups, Journal of Anthropological Research 33 (1977), 452-473.",
    ]
    (folder / "karate.txt").write_bytes(lines(credit, karate()))
    groups, size = 20, 50
    title = f"A planted partition: {groups} groups of {size} nodes."
    (folder / "planted.txt").write_bytes(lines([title], planted(groups, size, 0.25, 0.002)))
    members = (range(group * size + 1, (group + 1) * size + 1) for group in range(groups))
    (folder / "planted-communities.txt").write_bytes(lines(["One community a line."], members))
    mesh = lines(["A generated, road-like mesh. Node 1 is its centre."], roads(387, 0.2, 0.05))
    (folder / "roads.txt.gz").write_bytes(gzip.compress(mesh, mtime=0))


if __name__ == "__main__":
    write(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
