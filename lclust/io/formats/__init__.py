"""One module a format, each imported when a file needs it."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Literal, NamedTuple

from lclust.core.errors import ParameterError
from lclust.core.wording import option
from lclust.io.options import Options, Reading


class Format(NamedTuple):
    reader: str
    """A module here and its function, which takes the input and the Options."""
    takes: Literal["table", "lines", "text", "bytes"]
    """A Text and its Sample, a Text in whole lines, a Text cut anywhere, or the Input."""
    options: str
    """The keywords that apply, of those in `Options.given`."""

    def read(self, *arguments: Any) -> Reading:
        module, function = self.reader.split(".")
        reading: Reading = getattr(import_module(f"{__name__}.{module}"), function)(*arguments)
        return reading


_EDGES = "duplicates min_weight"
_VALUES = f"{_EDGES} distance"
_TEXT = "bipartite delimiter header"
_COLUMNS = f"{_VALUES} bipartite columns weight skip_incomplete"
_ATTRIBUTES = f"{_VALUES} weight node_attribute skip_incomplete"
FORMATS = {
    "edgelist": Format("edgelist.read_edgelist", "table", f"{_COLUMNS} {_TEXT}"),
    "adjlist": Format("adjacency.read_adjlist", "table", f"{_EDGES} {_TEXT}"),
    "sif": Format("adjacency.read_sif", "table", f"{_EDGES} {_TEXT}"),
    "matrix": Format("dense.read_matrix", "table", f"{_VALUES} {_TEXT}"),
    "metis": Format("metis.read_metis", "lines", "min_weight distance"),
    "mtx": Format("coordinates.read_matrix_market", "lines", f"{_VALUES} bipartite"),
    "smat": Format("coordinates.read_smat", "lines", f"{_VALUES} bipartite"),
    "dimacs": Format("dimacs.read_dimacs", "lines", f"{_VALUES} weight"),
    "pajek": Format("pajek.read_pajek", "lines", f"{_VALUES} node_attribute"),
    "gml": Format("gml.read_gml", "lines", _ATTRIBUTES),
    "graphml": Format("graphml.read_graphml", "text", _ATTRIBUTES),
    "gexf": Format("gexf.read_gexf", "text", _ATTRIBUTES),
    "json": Format("node_link.read_json", "text", f"{_COLUMNS} node_attribute"),
    "npz": Format("arrays.read_npz", "bytes", f"{_VALUES} bipartite"),
    "npy": Format("arrays.read_npy", "bytes", f"{_VALUES} bipartite skip_incomplete"),
    "mat": Format("arrays.read_mat", "bytes", f"{_VALUES} bipartite weight"),
    "parquet": Format("parquet.read_parquet", "bytes", _COLUMNS),
    "xlsx": Format("xlsx.read_xlsx", "bytes", f"{_COLUMNS} {_TEXT} sheet"),
    "lcg": Format("lcg.read_lcg", "bytes", ""),
}


def check_options(kind: str, options: Options) -> None:
    """An option that would have no effect is a sign that the file is not what its user thinks."""
    for name, value in options.given.items():
        if name not in FORMATS[kind].options.split():
            spelled = option(name, value if name in ("header", "duplicates") else None)
            advice = "Give it when converting the original." if kind == "lcg" else "Leave it out."
            raise ParameterError(f"{spelled} does not apply to a file of format {kind}. {advice}")
