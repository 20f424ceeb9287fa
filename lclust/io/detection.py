"""A file's format, from its content first and its name second."""

from __future__ import annotations

import re

from lclust.core.errors import InputError, ParameterError
from lclust.io.formats.coordinates import BANNER
from lclust.io.formats.lcg import MAGIC
from lclust.io.formats.metis import looks_like_metis
from lclust.io.text.streams import Input
from lclust.io.text.text import Text, check_encoding

_EDGES = "Save its edges as CSV."
_FOREIGN_BYTES = (
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "an archive. Unpack it first."),
    (rb"(?s).{257}ustar[\0 ]", "a tar archive. Unpack it first."),
    (rb"\xd0\xcf\x11\xe0", "an old or locked Excel workbook. Save it as .xlsx or CSV."),
    (rb"\x5d\0\0", "in the legacy .lzma format. Unpack it first, with `xz -d`."),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file, which is HDF5. Save it again with `save -v7`."),
    (rb"\x93NUMPY|MATLAB 5|PAR1", "a file of arrays, and not text. Save it as CSV."),
    (rb"\x80[\x02-\x05]", f"a Python pickle, which is not safe to open. {_EDGES}"),
    (rb"%PDF-|\x89HDF|SQLite format 3\0|ARROW1\0", f"not a graph file. {_EDGES}"),
)
_HTML = rb"(?i)<!doctype html|<html"
_JSON = rb'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]'
_FOREIGN_TEXT = (
    (_HTML, "a web page. Was the download redirected?"),
    (rb"<\?xml|<graph\b", "XML, but neither GraphML nor GEXF. Export it as one of those."),
    (_JSON, "JSON under lines of comments. Delete those."),
    (rb"(?i)(strict\s+)?(di)?graph(\s+\S+)?\s*\{\s", f"a Graphviz file. {_EDGES}"),
    (rb"(?i)dl[\s,]+n\s*=|nodedef>", "a UCINET or GDF file. Export it as GraphML."),
    (rb"\(mclheader", "a matrix of MCL. Write its edges with `mcxdump -imx FILE`."),
    (rb"version https://git-lfs", "a Git LFS pointer. Fetch the file with `git lfs pull`."),
)
_BINARY_MARKS = {b"PAR1": "parquet", b"\x93NUMPY": "npy", b"MATLAB 5.0 MAT": "mat"}
_CX = re.compile(rb'\[\s*\{\s*"(numberVerification|CXVersion|metaData)"')
_FIRST_CONTENT = re.compile(rb"^[ \t]*([^#%\s])", re.MULTILINE)
_XML_ROOT = re.compile(rb"[\s\x80-\xff]*+(?:<.*?)??<(?:\w+:)?(graphml|gexf)\b", re.DOTALL)
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|ucs|unicode)([\w.-]+)""", re.I
)
_PAJEK = re.compile(
    rb"(?im)\A\*[ \t]*(vertices|network)\s|^[ \t]*\*[ \t]*vertices[ \t]+\d+[ \t\d]*$"
)
_GML = re.compile(rb"(?i)((creator|version|comment)\b[^\n]*\n\s*)*(creator\b.*)?graph\s*\[")
_DIMACS = re.compile(rb"(c\b[^\n]*\n\s*)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*\n")
_ADJLIST_STAMP = re.compile(rb"#[^\n]*\n# GMT ")
"""The comment that NetworkX puts above an adjacency list."""


def format_by_start(source: Input) -> str | None:
    """The format, if the bytes show it before they are read as text."""
    if source.folder:
        return "parquet"
    start = source.start
    is_marked = bool(start) and MAGIC.startswith(start[:4])
    if is_marked or (source.suffix == ".lcg" and not _is_text(start)):
        return "lcg"
    if source.zipped_format:
        return source.zipped_format
    for mark, kind in _BINARY_MARKS.items():
        if start.startswith(mark) and not _is_text(start):
            return kind
    narrow = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if root := _XML_ROOT.match(narrow):
        return root[1].decode()
    if source.suffix in (".graphml", ".gexf") and not re.match(_HTML, narrow):
        return source.suffix[1:]
    if _CX.match(narrow):
        raise InputError("It is in the CX format of NDEx. Export it from Cytoscape as GraphML.")
    find = re.search if source.suffix == ".json" else re.match
    return "json" if find(_JSON, narrow) else None


def declared_encoding(source: Input) -> str | None:
    """What an XML declaration names. UTF-8 and the wide encodings show by themselves."""
    found = _XML_ENCODING.match(source.start)
    try:
        return check_encoding(found[1].decode()) if found else None
    except ParameterError as error:
        raise InputError(str(error)) from None


def refuse_foreign_bytes(source: Input) -> None:
    if source.zipped_format:
        raise InputError(f"It is an .{source.zipped_format} file, and not text. Save it as CSV.")
    if source.start.isascii() and _is_text(source.start):
        return
    for pattern, what in _FOREIGN_BYTES:
        if re.match(pattern, source.start):
            raise InputError(f"It is {what}")


def _is_text(start: bytes) -> bool:
    return bool(start) and not re.search(rb"[\0-\x08\x0e-\x1f]", start)


def text_format(text: Text, suffix: str, is_table: bool) -> str | None:
    """The format of a text, or None for a table whose shape must decide.

    `is_table` says that the user gave an option which only tables have.
    """
    head = text.head()
    if BANNER.match(head):
        return "mtx"
    first = _FIRST_CONTENT.search(head)
    start = head[first.start(1) : first.start(1) + 20_000] if first else b""
    if _GML.match(start) or (suffix == ".gml" and re.search(rb"\bgraph\s*\[", start)):
        return "gml"
    if _PAJEK.search(start):
        return "pajek"
    if _DIMACS.match(start):
        return "dimacs"
    if not start[:1].isdigit():
        for pattern, what in _FOREIGN_TEXT:
            if re.match(pattern, start):
                raise InputError(f"It is {what}")
    if suffix in (".lgl", ".tgf"):
        raise InputError(f"The {suffix} format is not read. Export GraphML or an edge list.")
    if suffix in (".sif", ".smat", ".adjlist"):
        return suffix[1:]
    if suffix == ".mtx" and re.match(rb"(\d+)[ \t]+\1[ \t]+\d+[ \t]*\n", start):
        return "mtx"
    if _ADJLIST_STAMP.match(head):
        return "adjlist"
    named_metis = suffix in (".graph", ".metis", ".chaco")
    if (named_metis or not is_table) and looks_like_metis(text, named_metis):
        return "metis"
    return None
