"""Pictures of a cluster and of a profile, as PNG, SVG or PDF. They need the `plot` extra."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from lclust.core.errors import OutputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.results import ClusterResult
from lclust.io.atomic import atomic_write
from lclust.report.subgraph import check_belongs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from lclust.analysis.ncp import Profile

# Each format's date is left out, so that the same result gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_STYLE = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "lclust",
    "pdf.fonttype": 42,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def check_target(path: str | os.PathLike[str] | None) -> None:
    if path is not None and Path(path).suffix.lower() not in _METADATA:
        raise ParameterError(
            f"The name of a plot's file gives its format: end {Path(path).name!r} in "
            ".png, .svg or .pdf."
        )
    if find_spec("matplotlib") is None:
        raise OutputError(
            'A plot needs matplotlib. In a clone of lclust, run: pip install ".[plot]"'
        )


def plot_cluster(
    graph: Graph, result: ClusterResult, path: str | os.PathLike[str] | None = None
) -> Figure:
    """Draw a cluster and its boundary, beside the sweep that it was cut from.

    Parameters
    ----------
    graph : Graph
        The graph that `result` was found in.
    result : ClusterResult
        One from evolving sets has no sweep to draw.
    path : path, optional
        Also write the picture to this PNG, SVG or PDF file.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it. It is not among pyplot's open figures.

    Raises
    ------
    OutputError
        If matplotlib is not installed, or the file cannot be written.
    ParameterError
        If `result` is no cluster of this graph, or `path` has another extension.

    Examples
    --------
    >>> from lclust import cluster
    >>> graph = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> sweep, network = plot_cluster(graph, cluster(graph, 1)).axes
    >>> sweep.get_xlabel()
    'size (nodes)'
    """
    check_belongs(graph, result, (ClusterResult,))
    with _picture(path, width=6.5 if result.curve is None else 12, height=5.6) as picture:
        from lclust.report.plot_curves import draw_sweep
        from lclust.report.plot_network import draw_network

        if result.curve is None:
            network = picture.subplots()
        else:
            left, network = picture.subplots(1, 2, width_ratios=(5, 6))
            draw_sweep(left, result, result.curve)
        is_svg = Path(path or "").suffix.lower() == ".svg"
        draw_network(network, graph, result, viewer_has_fonts=is_svg)
    return picture


def plot_profile(profile: Profile, path: str | os.PathLike[str] | None = None) -> Figure:
    """Draw a network community profile, on log scales.

    Parameters
    ----------
    profile : Profile
    path : path, optional
        Also write the picture to this PNG, SVG or PDF file.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it. It is not among pyplot's open figures.

    Raises
    ------
    OutputError
        If matplotlib is not installed, or the file cannot be written.
    ParameterError
        If `path` has another extension.

    Examples
    --------
    >>> from lclust import profile
    >>> picture = plot_profile(profile(Graph.from_edges([(1, 2), (2, 3), (3, 4)])))
    >>> len(picture.axes[0].lines)
    2
    """
    with _picture(path, width=7.5, height=5) as picture:
        from lclust.report.plot_curves import draw_profile

        draw_profile(picture.subplots(), profile)
    return picture


@contextmanager
def _picture(path: str | os.PathLike[str] | None, width: float, height: float) -> Iterator[Figure]:
    check_target(path)
    from matplotlib import style

    from lclust.report.plot_curves import Picture

    with style.context(["default", _STYLE]), warnings.catch_warnings(), _quiet_fonts():
        # Only an SVG keeps characters that no font here has; its viewer supplies them.
        warnings.filterwarnings("ignore", "Glyph .* missing|.* does not support .* natively")
        picture = Picture(figsize=(width, height), layout="constrained")
        yield picture
        if path is not None:
            suffix = Path(path).suffix.lower()
            with atomic_write(path) as file:
                picture.savefig(file, format=suffix[1:], dpi=130, metadata=_METADATA[suffix])


@contextmanager
def _quiet_fonts() -> Iterator[None]:
    """matplotlib logs each font that it tries in another weight than the one asked for."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
