"""The errors that lclust raises. Each message names the cause and the way out."""


class LclustError(Exception):
    """The base of every error of lclust.

    Examples
    --------
    >>> from lclust import Graph, ppr
    >>> try:
    ...     ppr(Graph.from_edges([("ash", "box")]), "Ash")
    ... except LclustError as error:
    ...     print(error)
    Seed 'Ash' is not a node of the graph. Did you mean 'ash'?
    """


class InputError(LclustError):
    """A file, matrix or edge list cannot be read, or a binary graph is damaged."""


class OutputError(LclustError):
    """A result cannot be written."""


class ParameterError(LclustError, ValueError):
    """An option is out of range or conflicts with another."""


class SeedError(LclustError):
    """A seed is unknown, has no edges or a bad weight, or is too large for the volume bound."""


class QueryError(LclustError):
    """A query has no certified answer at its parameters."""
