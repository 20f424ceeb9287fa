"""Bytes to graphs, seeds and known communities; and graphs to binary files."""

from lclust.io.reading import INPUT_FORMATS, read_graph

__all__ = ["INPUT_FORMATS", "read_graph"]
