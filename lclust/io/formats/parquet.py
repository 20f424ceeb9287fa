"""A table of edges in Parquet: one file, or a folder of parts as Spark and Dask write them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote
from uuid import UUID

import numpy as np

from lclust.core.errors import InputError
from lclust.core.wording import counted, shown
from lclust.io.extras import parsing, require
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import is_distance, weight_rank
from lclust.io.tables.frames import Frame, read_typed
from lclust.io.text.streams import Input

_UNNAMED_INDEX = re.compile(r"__(null_dask_index|index_level_\d+)__")
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_PARTITION_NUMBERS = {
    "int64": re.compile(r"0|-?[1-9]\d{0,17}"),
    "float64": re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?"),
}
_LOGGED_TABLES = {
    "a Delta": "_delta_log",
    "an Iceberg": "metadata/*.metadata.json",
    "a Hudi": ".hoodie",
}


def read_parquet(source: Input, options: Options) -> Reading:
    notes: list[str] = []
    decisions: dict[str, str] = {}
    frame = read_frame(source, notes, decisions)
    with parsing("Parquet"):
        reading = read_typed(frame, options, notes)
    return Reading(reading.graph, decisions | reading.decisions)


def read_frame(source: Input, notes: list[str], decisions: dict[str, str]) -> Frame:
    parts = _parts(Path(source.folder), notes) if source.folder else []
    require("pyarrow.parquet", "Parquet")
    file = None if parts else source.seekable()
    decisions |= {"parts": str(len(parts))} if parts else {}
    with parsing("Parquet"):
        return _frame(_table(file) if file else _joined(Path(source.folder or ""), parts))


def _table(file: IO[bytes]) -> Any:
    part = require("pyarrow.parquet", "Parquet").ParquetFile(file)
    table = part.read(use_threads=False)
    table.validate(full=True)
    uuids = {column.path for column in part.schema if column.logical_type.type == "UUID"}
    for at, name in enumerate(table.column_names):
        if name in uuids:
            ids = (UUID(bytes=x) if isinstance(x, bytes) else x for x in table[at].to_pylist())
            table = table.set_column(at, name, [[x and str(x) for x in ids]])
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
    unnamed = [name for name in table.column_names if _UNNAMED_INDEX.fullmatch(name)]
    if len(table.column_names) - len(unnamed) >= 2:
        table = table.drop_columns(unnamed)
    frame = Frame(table)
    frame.index = [frame.names.index(name) for name in index if name in frame.names]
    return frame


def _parts(folder: Path, notes: list[str]) -> list[Path]:
    # The log lies beside the parts, or beside Iceberg's folder `data`.
    for root in (folder, folder.parent) if folder.name == "data" else (folder,):
        for kind, log in _LOGGED_TABLES.items():
            if any(root.glob(log)):
                raise InputError(
                    f"It is {kind} table, whose files keep deleted rows. Export it as Parquet."
                )
    parts, others = list[Path](), list[Path]()
    for path in _visible_paths(folder, False):
        (parts if _is_part(path) else others).append(path)
    if not parts:
        raise InputError("It is a directory, and holds no Parquet parts. Name a file in it.")
    if others:
        skipped = counted(len(others), "file or folder", "files or folders")
        notes.append(f"Skipped {skipped} of another format, such as {shown(others[0].name)}.")
    return parts


def _is_part(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return path.suffix == ".parquet" or file.read(4) == b"PAR1"


def _visible_paths(folder: Path, in_partition: bool) -> Iterator[Path]:
    """Those in the folder, in subfolders of parts, and anywhere in a partition `column=value`."""
    for path in sorted(folder.iterdir()):
        is_partition = in_partition or "=" in path.name
        if path.name.startswith(".") or (path.name.startswith("_") and "=" not in path.name):
            continue
        if path.is_dir() and (is_partition or any(map(_is_part, path.iterdir()))):
            yield from _visible_paths(path, is_partition)
        else:
            yield path


def _joined(folder: Path, parts: list[Path]) -> Any:
    arrow, tables, keys = require("pyarrow", "Parquet"), list[Any](), set[str]()
    for path in parts:
        name = os.path.relpath(path, folder)
        with path.open("rb") as file, parsing(f"Parquet, in {shown(name)}"):
            table = _table(file)
        for key, found, value in (step.partition("=") for step in Path(name).parts[:-1]):
            if found and key not in table.column_names:
                cell = arrow.scalar(None if value == _NULL_PARTITION else unquote(value), "string")
                table = table.append_column(key, arrow.repeat(cell, len(table)))
                keys.add(key)
        if tables and set(table.column_names) != set(tables[0].column_names):
            raise InputError(
                f"{shown(parts[0].name)} and {shown(name)} have different columns, so they are "
                "no parts of one table. Name the file of edges."
            )
        tables.append(table)
    return _with_partitions_restored(
        arrow.concat_tables(tables, promote_options="permissive"), keys
    )


def _with_partitions_restored(table: Any, keys: set[str]) -> Any:
    """A folder's name gives a column as text, and last. pandas records its type and place."""
    described = (table.schema.pandas_metadata or {}).get("columns", [])
    types = {own.get("field_name"): own.get("pandas_type") for own in described}
    for key in keys:
        values = [value for value in table[key].unique().to_pylist() if value is not None]
        is_value = weight_rank(key) is not None or is_distance(key)
        may_be_number = types[key] != "unicode" if key in types else is_value
        for kind, form in _PARTITION_NUMBERS.items():
            if may_be_number and all(map(form.fullmatch, values)):
                table = table.set_column(table.column_names.index(key), key, table[key].cast(kind))
                break
    is_described = keys and set(types) == set(table.column_names)
    return table.select(list(types)) if is_described else table
