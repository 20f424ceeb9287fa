"""Other libraries as parsers: importing those of the `formats` extra, and wording their errors."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from lclust.core.errors import InputError, LclustError


def require(module: str, kind: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"Reading {kind} needs the formats extra. In lclust's folder, run: "
            "pip install '.[formats]'"
        ) from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Other libraries raise what they like on a damaged file, and Rust's panic is no Exception."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (LclustError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        reason = repr(str(error)[:200]) if str(error) else type(error).__name__
        raise InputError(f"It cannot be read as {kind}: {reason}.") from None
