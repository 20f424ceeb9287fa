"""Which format a text of rows and cells has, if only their shape can tell."""

from __future__ import annotations

from lclust.io.formats import FORMATS, adjacency, check_options, dense
from lclust.io.options import Options, Reading
from lclust.io.tables.layout import TableOfBits
from lclust.io.text.dialects import Sample
from lclust.io.text.text import Text


def read_table(
    text: Text, sample: Sample, kind: str | None, options: Options
) -> tuple[str, Reading]:
    names_column = options.weight is not None and not options.rules.distance
    if kind is None and options.columns is None and not names_column:
        if adjacency.looks_like_lists(text.head()):
            kind = "adjlist"
        elif options.header is None and dense.looks_like_matrix(sample, text):
            kind = "matrix"
    kind = kind or "edgelist"
    check_options(kind, options)
    try:
        return kind, FORMATS[kind].read(text, sample, options)
    except TableOfBits:
        if not options.rules.bipartite:
            raise
    return read_table(text, sample, "matrix", options)
