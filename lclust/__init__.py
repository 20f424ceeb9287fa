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

__all__ = [
    "Graph",
    "InputError",
    "LclustError",
    "OutputError",
    "ParameterError",
    "QueryError",
    "SeedError",
    "__version__",
]
