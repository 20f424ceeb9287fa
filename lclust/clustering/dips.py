"""Which prefix of a sweep is the community, when no target says so.

The least conductance drifts toward half the graph. So take the tightest prefix, and leave it only
for a point of the same dip that is much deeper, or much larger and deeper.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering._dips import find_dips, follow_dip
from lclust.results import SweepCurve

# Any sweep beats chance once it holds much of the graph. Past this share of the volume, a prefix
# counts only if the curve rises after it.
_LOCAL_SHARE, _SLIGHT_RISE = 1 / 8, 1.05
# A dip ends where the curve has risen to this many times its bottom.
_END_OF_DIP = 2
_MUCH_DEEPER = 3
# The tightest prefix may be a mere knot in a sparse community: one that is much larger, and deeper.
_MUCH_LARGER, _DEEPER = 5, 4 / 3
GUESS_SLACK = 2
"""A guess of the volume is taken to be right within this factor."""
# An alternative has this much of a rise on both sides, and differs as much in size from the rest.
_DISTINCT = 1.2
_MOST_ALTERNATIVES = 5
_TIE = 1e-9


class Pick(NamedTuple):
    """Indices into a sweep's curve."""

    chosen: int
    tightest: int
    dip_ends: bool
    """The sweep reaches the far side of the dip that `tightest` lies in."""
    featureless: bool = False
    """The curve falls far and never comes back up, as on a mesh."""


def pick(curve: SweepCurve, total: float, guess: float | None) -> Pick:
    leaks = _leakage(curve, total)
    sizes = np.arange(curve.first_size, curve.first_size + len(leaks), dtype=np.float64)
    first = (
        _tightest(curve, leaks, sizes, total) if guess is None else _near_guess(curve, leaks, guess)
    )
    bottom, ends = follow_dip(leaks, first, _END_OF_DIP)
    ends = ends or not leaks[bottom]
    slope = slice(first, bottom + 1)
    # Any small component leaks nothing, so a set counts as leaking one node's share at least.
    depths = np.maximum(leaks[slope], 1 / sizes[slope])
    # Where the dip's floor is level, as across several like communities, its near end wins.
    deep = _first_least(depths * np.cbrt(sizes[slope]))
    if _MUCH_DEEPER * depths[deep] < leaks[first] * (1 - _TIE) and (ends or guess is None):
        return Pick(first + deep, first, ends, featureless=not ends)
    is_knot = (
        guess is None
        and sizes[bottom] >= _MUCH_LARGER * sizes[first]
        and _DEEPER * depths[-1] < leaks[first] * (1 - _TIE)
        and curve.volume[bottom] <= _LOCAL_SHARE * total * (1 + _TIE)
        and follow_dip(leaks, bottom, _SLIGHT_RISE)[1]
    )
    return Pick(bottom if is_knot else first, first, ends)


def alternatives(curve: SweepCurve, total: float, picked: Pick) -> list[int]:
    """The tightest prefix, if it lost, and the most pronounced of the other good dips."""
    leaks = _leakage(curve, total)
    good = max(0.5, curve.conductance[picked.chosen]) * (1 + _TIE)
    dips = sorted(
        (round(leaks[bottom] / peak, 9), bottom)
        for bottom, peak in find_dips(leaks, _DISTINCT)
        if curve.conductance[bottom] <= good
    )
    sizes = [curve.first_size + picked.chosen]
    for at in [picked.tightest, *(bottom for _, bottom in dips)]:
        size = curve.first_size + at
        distinct = all(max(size, other) >= _DISTINCT * min(size, other) for other in sizes)
        if distinct and len(sizes) <= _MOST_ALTERNATIVES:
            sizes.append(size)
    return sorted(size - curve.first_size for size in sizes[1:])


def _leakage(curve: SweepCurve, total: float) -> NDArray[np.float64]:
    """Each prefix's cut, as a share of what a random set of its volume would cut."""
    return curve.cut / curve.volume / (1 - curve.volume / total)


def _tightest(
    curve: SweepCurve, leaks: NDArray[np.float64], sizes: NDArray[np.float64], total: float
) -> int:
    """The most (1 − leakage) · ∛density; or if none beats chance, the least conductance."""
    inner = np.maximum(curve.volume - curve.cut, 0) * (sizes > 1)
    scores = (1 - leaks) * np.cbrt(inner / np.maximum(sizes * (sizes - 1), 1))
    best = _first_least(-scores)
    if leaks[best] >= 1 - _TIE:
        return _first_least(curve.conductance)
    local = int(curve.volume.searchsorted(_LOCAL_SHARE * total * (1 + _TIE)))
    if best >= local > 0 and leaks[best] and not follow_dip(leaks, best, _SLIGHT_RISE)[1]:
        smaller = _first_least(-scores[:local])
        return smaller if leaks[smaller] < 1 - _TIE else best
    return best


def _near_guess(curve: SweepCurve, leaks: NDArray[np.float64], guess: float) -> int:
    """The least leakage near a volume, or near the end of a sweep that stops short of it."""
    guess = min(guess, curve.volume[-1])
    window = (guess / GUESS_SLACK * (1 - _TIE), guess * GUESS_SLACK * (1 + _TIE))
    low, high = curve.volume.searchsorted(window)
    return int(low) + _first_least(leaks[low : max(high, low + 1)])


def _first_least(values: NDArray[np.float64]) -> int:
    least = values.min()
    return int(np.argmax(values <= least + abs(least) * _TIE))
