"""Any graph file to a Graph: open it, find its format, and hand it to that format's reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lclust.core.errors import ParameterError
from lclust.core.graph import Graph, Source
from lclust.core.wording import option, shown
from lclust.io.detection import (
    declared_encoding,
    format_by_start,
    refuse_foreign_bytes,
    text_format,
)
from lclust.io.formats import FORMATS, adjacency, check_options, dense
from lclust.io.options import Options, Reading
from lclust.io.tables.layout import TableOfBits
from lclust.io.text.dialects import Sample, detect_dialect
from lclust.io.text.streams import Input, Progress, Readable, open_input
from lclust.io.text.text import Text

INPUT_FORMATS = tuple(FORMATS)


def read_graph(
    source: Readable,
    *,
    input_format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[int | str] | None = None,
    weight: str | int | None = None,
    distance: str | int | None = None,
    names: Any = None,
    exclude: Any = None,
    node_attribute: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    bipartite: bool = False,
    directed: bool = False,
    skip_incomplete: bool = False,
    min_weight: float | None = None,
    unweighted: bool = False,
    duplicates: str = "max",
    progress: Progress | None = None,
) -> Graph:
    r"""Read a graph from a file.

    The format, compression, encoding, delimiter, header and columns are detected, and each
    keyword overrides one guess. docs/input.md has the rules.

    Parameters
    ----------
    source : path, "-" or binary file
        "-" is standard input. A folder is read as the parts of one Parquet table.
    input_format : str, optional
        One of edgelist, adjlist, sif, matrix, metis, mtx, smat, dimacs, pajek, gml, graphml, gexf,
        json, npz, npy, mat, parquet, xlsx and lcg.
    delimiter : str, optional
        What parts the columns: the characters, or space, tab, comma, semicolon or pipe.
    header : bool, optional
        Whether a first row names the columns.
    columns : str or sequence, optional
        The two ends and perhaps the weight, by heading or by number from 1, as in "from,to,3".
    weight : str or int, optional
        The column or edge attribute that holds the weight.
    distance : str or int, optional
        In place of `weight`: it holds distances, and the smaller one is, the stronger the edge.
        Where each edge has just one value, as in a matrix, any name will do.
    names : path, mapping or sequence, optional
        New labels for the nodes: a table of labels and names, or the names in node order.
    exclude : path or iterable, optional
        Nodes to leave out with their edges, as they are called after `names`.
    node_attribute : str, optional
        The attribute that names the nodes, in GraphML, GML, GEXF, JSON and Pajek; or with `names`,
        the column of that table.
    sheet : str, optional
        The name of a workbook's sheet.
    encoding : str, optional
        The text encoding. A byte-order mark outranks it.
    bipartite : bool, default False
        The two ends are different kinds of node, to be named `heading:id`, or with no header
        `L…` and `R…`. So are a matrix's rows and columns.
    directed : bool, default False
        An edge leads from its first end to its second. Only `ppr` takes such a graph.
    skip_incomplete : bool, default False
        Leave out the rows that lack an end or their weight, and count them in a note.
    min_weight : float, optional
        Drop the edges that are lighter once repeats are merged, and negative ones. Nodes stay.
    unweighted : bool, default False
        Give every edge weight 1, after `min_weight` has been applied.
    duplicates : {"max", "sum"}, default "max"
        The weight of an edge that is listed more than once, in either direction.
    progress : callable, optional
        Called with the bytes read so far and their total, or None if that is unknown.

    Returns
    -------
    Graph
        Its `notes` say what was dropped, merged or guessed.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged or has no edges.
    ParameterError
        If a keyword is out of range or does not apply to the file's format.

    Examples
    --------
    >>> import io
    >>> ratings = b"user,film,rating\n1,1,4\n1,2,5\n2,1,2\n"
    >>> graph = read_graph(io.BytesIO(ratings), bipartite=True, weight="rating", min_weight=3)
    >>> graph.nodes
    ['film:1', 'film:2', 'user:1', 'user:2']
    >>> graph.notes
    ('Dropped 1 edge lighter than 3; the nodes stay.',)
    """
    options = Options.of(
        input_format=input_format,
        encoding=encoding,
        delimiter=delimiter,
        header=header,
        columns=columns,
        weight=weight,
        distance=distance,
        node_attribute=node_attribute,
        sheet=sheet,
        names=names,
        exclude=exclude,
        bipartite=bipartite,
        directed=directed,
        min_weight=min_weight,
        unweighted=unweighted,
        duplicates=duplicates,
        skip_incomplete=skip_incomplete,
    )
    return read_with(source, options, progress)


def read_with(source: Readable, options: Options, progress: Progress | None = None) -> Graph:
    """`read_graph`, for a caller that has made the `Options` itself."""
    input_format, encoding = options.input_format, options.encoding
    if input_format is not None and input_format not in INPUT_FORMATS:
        raise ParameterError(
            f"{option('input_format')} is one of {', '.join(INPUT_FORMATS)}; "
            f"not {shown(input_format)}."
        )
    with open_input(source, progress, folders=input_format in (None, "parquet")) as opened:
        kind = input_format or format_by_start(opened)
        if opened.zipped_format == "xlsx" and kind and FORMATS[kind].takes == "table":
            options, kind = replace(options, sheet_format=kind), "xlsx"
        if kind is not None and FORMATS[kind].takes == "bytes":
            check_options(kind, options)
            reading = FORMATS[kind].read(opened, options)
        else:
            kind, reading = _read_text(opened, kind, encoding, options)
    if kind == "lcg":
        return reading.graph  # It has its source, and what came with the file.
    packing = {"compression": ", ".join(opened.compression)} if opened.compression else {}
    decisions = tuple((packing | reading.decisions).items())
    return replace(reading.graph, source=Source(opened.path, kind, decisions))


def _read_text(
    source: Input, kind: str | None, encoding: str | None, options: Options
) -> tuple[str, Reading]:
    refuse_foreign_bytes(source)
    if kind is not None and FORMATS[kind].takes == "text":
        text = Text(source, encoding or declared_encoding(source), whole_lines=False)
    else:
        text = Text(source, encoding)
    kind = kind or text_format(text, source.suffix, options.is_for_table)
    if kind is None or FORMATS[kind].takes == "table":
        sample = detect_dialect(text.head(), options.delimiter)
        kind, reading = read_table(text, sample, kind, options)
    else:
        check_options(kind, options)
        reading = FORMATS[kind].read(text, options)
    graph = replace(reading.graph, notes=(*text.notes, *reading.graph.notes))
    return kind, Reading(graph, {"encoding": text.encoding, **reading.decisions})


def read_table(
    text: Text, sample: Sample, kind: str | None, options: Options
) -> tuple[str, Reading]:
    """Without a `kind`, the shape of the rows and cells tells their format."""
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
