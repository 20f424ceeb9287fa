"""Bipartite graphs whose two sides number their nodes apart, as users and films do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.core._sorting import sort_labels
from lclust.core.csr import Block
from lclust.core.errors import InputError
from lclust.core.labels import Labels, TextLabels
from lclust.core.rules import MAX_NODES

_STEP = 1 << 16


def split_sides(
    blocks: Sequence[Block],
    labels: Labels,
    headings: Sequence[str] = (),
    members: Sequence[NDArray[np.integer[Any]]] | None = None,
) -> TextLabels:
    """Rename the first ends and the second ends apart, and renumber `blocks` to match.

    `members` has the rows on each side, if some may lack edges.
    """
    members = members or [np.flatnonzero(used) for used in used_rows(blocks, len(labels))]
    if len(members[0]) + len(members[1]) > MAX_NODES:
        raise InputError(f"There are more nodes than the limit of {MAX_NODES:,}.")
    sizes, texts = [np.zeros(1, dtype=np.int64)], []
    for prefix, side in zip(_prefixes(headings), members, strict=True):
        for start in range(0, len(side), _STEP):
            part = labels.take(side[start : start + _STEP])
            names = [f"{prefix}{label}".encode(errors="surrogatepass") for label in part]
            sizes.append(np.fromiter(map(len, names), np.int64))
            texts.append(b"".join(names))
    text = np.frombuffer(b"".join(texts), np.uint8)
    offsets, text, rows = sort_labels(np.concatenate(sizes).cumsum(), text)
    renumbered = np.empty(len(labels), dtype=np.int32)
    for at, new_rows in enumerate(np.split(rows, [len(members[0])])):
        renumbered[members[at]] = new_rows
        for block in blocks:
            block.ends[:, at] = renumbered[block.ends[:, at]]
    return TextLabels(offsets, text)


def used_rows(blocks: Sequence[Block], count: int) -> NDArray[np.bool_]:
    """Which rows are first ends, and which are second ends."""
    used = np.zeros((2, count), dtype=bool)
    for block in blocks:
        used[0, block.ends[:, 0]] = used[1, block.ends[:, 1]] = True
    return used


def _prefixes(headings: Sequence[str]) -> Sequence[str]:
    """`heading:`, unless the headings are missing or would not keep the sides apart."""
    prefixes = [f"{heading}:" for heading in headings if heading]
    return prefixes if len(prefixes) == 2 and not max(prefixes).startswith(min(prefixes)) else "LR"
