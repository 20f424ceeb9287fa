"""Local graph clustering and personalized PageRank, with a checked guarantee."""

from lclust._version import __version__
from lclust.errors import (
    InputError,
    LclustError,
    OutputError,
    ParameterError,
    QueryError,
    SeedError,
)
from lclust.graph import Graph
from lclust.io.lcg import write_graph
from lclust.io.reading import read_graph
from lclust.io.survey import GraphInfo, info
from lclust.io.truth import Truth, read_truth

__all__ = [
    "Graph",
    "GraphInfo",
    "InputError",
    "LclustError",
    "OutputError",
    "ParameterError",
    "QueryError",
    "SeedError",
    "Truth",
    "__version__",
    "info",
    "read_graph",
    "read_truth",
    "write_graph",
]
