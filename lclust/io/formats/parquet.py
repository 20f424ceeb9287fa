"""A table of edges in Parquet: one file, or a folder of parts as Spark and Dask write them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

import numpy as np

from lclust.core.errors import InputError
from lclust.core.labels import Label
from lclust.core.wording import counted, shown
from lclust.io.extras import parsing, require
from lclust.io.objects import Numbered
from lclust.io.options import Options, Reading
from lclust.io.tables.frames import Frame
from lclust.io.text.numbering import label_names
from lclust.io.text.streams import Input

_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(source: Input, options: Options) -> Reading:
    notes: list[str] = []
    parts = _parts(Path(source.folder), notes) if source.folder else []
    require("pyarrow.parquet", "Parquet")
    file = None if parts else source.seekable()
    with parsing("Parquet"):
        table = _table(file) if file else _joined(Path(source.folder or ""), parts)
        edges = _frame(table).edges(options.columns, options.weight, options.rules.needs_weights)
        edges.notes[:0] = notes
        graph = edges.graph(options.rules, lambda nodes: _as_in_text(nodes, edges.notes))
    decisions = {"parts": str(len(parts))} if parts else {}
    decisions["ends"] = " and ".join(edges.headings) or "numbered columns"
    return Reading(graph, decisions | {"weight": edges.weight_name or "none"})


def _table(file: IO[bytes]) -> Any:
    table = require("pyarrow.parquet", "Parquet").ParquetFile(file).read(use_threads=False)
    table.validate(full=True)
    return table


def _frame(table: Any) -> Frame:
    """pandas saves an index after the columns, or only describes it if it is a range."""
    index = []
    for level in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(level, str):
            index.append(level)
        elif level["name"] is not None and level["name"] not in table.column_names:
            span = [level[key] for key in ("start", "stop", "step")]
            if len(range(*span)) == len(table):
                index.append(str(level["name"]))
                table = table.append_column(index[-1], [np.arange(*span)])
    unnamed = [name for name in table.column_names if name.startswith("__index_level_")]
    if len(table.column_names) - len(unnamed) >= 2:
        table = table.drop_columns(unnamed)
    frame = Frame(table)
    frame.index = [frame.names.index(name) for name in index if name in frame.names]
    return frame


def _as_in_text(nodes: Sequence[Label], notes: list[str]) -> Numbered:
    """The labels that the same edges would have in a text file."""
    try:
        names = [node.decode() if isinstance(node, bytes) else str(node) for node in nodes]
    except UnicodeDecodeError:
        names = [node.hex() if isinstance(node, bytes) else str(node) for node in nodes]
        notes.append("The labels are bytes and not text, so they are spelled in hexadecimal.")
    return label_names(names)


def _parts(folder: Path, notes: list[str]) -> list[Path]:
    if (folder / "_delta_log").exists():
        raise InputError("It is a Delta table, which keeps deleted rows. Export it as Parquet.")
    parts, others = list[Path](), list[Path]()
    for path in _visible_files(folder):
        with path.open("rb") as file:
            is_part = path.suffix == ".parquet" or file.read(4) == b"PAR1"
        (parts if is_part else others).append(path)
    if not parts:
        raise InputError("It is a directory, and holds no Parquet parts. Name a file in it.")
    if others:
        skipped = counted(len(others), "file")
        notes.append(f"Skipped {skipped} of another format, such as {shown(others[0].name)}.")
    return parts


def _visible_files(folder: Path) -> Iterator[Path]:
    """Those in the folder and in its partitions, which are named `column=value`."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or (path.name.startswith("_") and "=" not in path.name):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and ("=" in path.name or any(path.glob("*.parquet"))):
            yield from _visible_files(path)


def _joined(folder: Path, parts: list[Path]) -> Any:
    arrow, tables = require("pyarrow", "Parquet"), list[Any]()
    for path in parts:
        name = os.path.relpath(path, folder)
        with path.open("rb") as file, parsing(f"Parquet, in {shown(name)}"):
            table = _table(file)
        for key, found, value in (step.partition("=") for step in Path(name).parts[:-1]):
            if found and key not in table.column_names:
                cell = arrow.scalar(None if value == _NULL_PARTITION else unquote(value), "string")
                table = table.append_column(key, arrow.repeat(cell, len(table)))
        if tables and set(table.column_names) != set(tables[0].column_names):
            raise InputError(
                f"{shown(parts[0].name)} and {shown(name)} have different columns, so they are "
                "no parts of one table. Name the file of edges."
            )
        tables.append(table)
    return arrow.concat_tables(tables, promote_options="permissive")
