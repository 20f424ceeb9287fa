"""Which prefix of a sweep is the community, when no target says so.

The least conductance drifts toward half the graph. So take the tightest prefix, and leave it only
for a point of the same dip that is much deeper, or much larger and deeper. Depth is measured by
the normalized cut, cut/vol(S) + cut/vol(V ∖ S), which is about 1 for a random set of any volume.

The constants were chosen on the graphs that docs/clusters.md names.
"""

from libc.math cimport INFINITY, fabs, rint
from libc.stdlib cimport free

from lclust.diffusion._entries cimport address
from lclust.diffusion._region cimport resize

from lclust import clustering

cdef double RTOL = clustering.RTOL
# Any sweep beats chance once it holds much of the graph. Past this share of the volume, a prefix
# counts only if the curve rises after it.
cdef double LOCAL_SHARE = 0.125, SLIGHT_RISE = 1.05
# A dip ends where the curve has risen to this many times its bottom.
cdef double END_OF_DIP = 2
cdef double MUCH_DEEPER = 3
# The tightest prefix may be the dense core of a sparse community, which is much larger and deeper.
cdef double MUCH_LARGER = 5, DEEPER = 4.0 / 3
# An alternative has this much of a rise on both sides, and differs as much in size from the rest.
cdef double DISTINCT = 1.2
cdef Py_ssize_t MOST_ALTERNATIVES = 5
# A set that cuts under this share of one member's edges stands out, whatever lies beyond it.
cdef double BOTTLENECK = 0.1
# A guess of the volume is taken to be right within this factor.
cdef double GUESS_SLACK = 2
# A search ends once the pick's dip has ended, in a support of this many times its volume,
cdef double SUPPORT_BEYOND = 8
# or else at a scale of this many times its volume.
cdef double SCALE_BEYOND = 1024


cdef Py_ssize_t first_least(const double* values, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t i
    cdef double least = INFINITY
    for i in range(start, end):
        least = min(least, values[i])
    for i in range(start, end):
        if values[i] <= least + fabs(least) * RTOL:
            return i
    return start


cdef inline double cube(double value) noexcept:
    """Scores hold a cube root, so their cubes are compared."""
    return value * value * value


cdef class Dips:
    """The dips of a sweep that has a prefix. Its methods return indices of the curve."""

    # One entry for each prefix that splits no tie.
    cdef double* size
    cdef double* volume
    cdef double* cut
    cdef double* conductance
    cdef double* normalized_cut
    cdef double* cost
    cdef Py_ssize_t count, first_size
    cdef double total

    # What `pick` found.
    cdef Py_ssize_t chosen
    cdef Py_ssize_t tightest
    cdef bint dip_ends  # The sweep reaches the far side of the dip of `tightest`.
    cdef readonly bint featureless  # The curve falls far and never comes back up, as on a mesh.

    def __cinit__(self, curve, double total):
        cdef Py_ssize_t i, at = 0, length = len(curve.volume)
        if not length:
            raise ValueError("a sweep with no prefix")
        cdef const double* volume = <double*>address(curve.volume)
        cdef const double* cut = <double*>address(curve.cut)
        cdef const double* conductance = <double*>address(curve.conductance)
        ties = curve._splits_tie
        cdef const char* splits_tie = NULL if ties is None else <char*>address(ties)
        self.total, self.first_size = total, curve.first_size
        resize(<void**>&self.size, 6 * length, sizeof(double))
        self.volume, self.cut = self.size + length, self.size + 2 * length
        self.conductance, self.normalized_cut = self.size + 3 * length, self.size + 4 * length
        self.cost = self.size + 5 * length
        for i in range(length):
            # The last prefix may split a tie, since a bound ends it.
            if not (splits_tie and splits_tie[i] and i < length - 1):
                self.size[at], self.volume[at], self.cut[at] = self.first_size + i, volume[i], cut[i]
                self.conductance[at] = conductance[i]
                self.normalized_cut[at] = cut[i] / volume[i] / (1 - volume[i] / total)
                at += 1
        self.count = at

    def __dealloc__(self):
        free(self.size)

    cdef Py_ssize_t index(self, Py_ssize_t at) noexcept:
        return <Py_ssize_t>self.size[at] - self.first_size

    def pick(self, guess):
        """The community: the nearest, or one near a `guess` of its volume."""
        cdef Py_ssize_t i, deep, bottom
        cdef Py_ssize_t first = self.find_tightest() if guess is None else self.near_guess(guess)
        cdef double shallow = self.normalized_cut[first] * (1 - RTOL)
        self.chosen = self.tightest = first
        self.dip_ends = self.follow(first, END_OF_DIP, &bottom) or not self.normalized_cut[bottom]
        self.featureless = False
        # Where the dip's floor is level, as across several like communities, its near end wins.
        for i in range(first, bottom + 1):
            self.cost[i] = cube(self.depth(i)) * self.size[i]
        deep = first_least(self.cost, first, bottom + 1)
        if MUCH_DEEPER * self.depth(deep) < shallow and (self.dip_ends or guess is None):
            self.chosen = deep
            is_bottleneck = self.normalized_cut[deep] * self.size[deep] < BOTTLENECK
            self.featureless = not (self.dip_ends or is_bottleneck)
        elif (
            guess is None
            and self.size[bottom] >= MUCH_LARGER * self.size[first]
            and DEEPER * self.depth(bottom) < shallow
            and self.volume[bottom] <= LOCAL_SHARE * self.total * (1 + RTOL)
            and self.follow(bottom, SLIGHT_RISE, &i)
        ):
            self.chosen = bottom
        return self.index(self.chosen)

    def support_is_large_enough(self, scale, guess):
        """After `pick`: whether the sweep of this `Scale` has looked well past its choice."""
        cdef double volume = max(self.volume[self.chosen], <double>(guess or 0)) * (1 - RTOL)
        cdef double support = scale.support_volume, eps = scale.eps
        if guess is None:
            seen = self.dip_ends and support >= SUPPORT_BEYOND * volume
        else:
            seen = support >= 2 * GUESS_SLACK * volume
        far = 1 / eps >= SCALE_BEYOND * volume
        return (seen or far) and self.conductance[self.chosen] < 1 - RTOL

    def alternatives(self):
        """After `pick`: the tightest prefix, if it lost, and the most pronounced other good dips."""
        cdef Py_ssize_t at, other
        cdef double good = max(0.5, self.conductance[self.chosen]) * (1 + RTOL)
        dips = [(-1.0, self.tightest)]
        for at, peak in self.bottoms(DISTINCT):
            if self.conductance[at] <= good:
                dips.append((rint(self.normalized_cut[at] / peak / RTOL), at))
        dips.sort()
        kept = [self.chosen]
        for _, at in dips:
            for other in kept:
                if self.size[max(at, other)] < DISTINCT * self.size[min(at, other)]:
                    break
            else:
                kept.append(at)
                if len(kept) > MOST_ALTERNATIVES:
                    break
        return sorted([self.index(at) for at in kept[1:]])

    def deepest(self, double volume):
        """The bottom of least conductance among the dips of at most this volume, or -1."""
        cdef Py_ssize_t at, best = -1
        for at, _ in self.bottoms(SLIGHT_RISE):
            if self.volume[at] <= volume * (1 + RTOL):
                if best < 0 or self.conductance[at] < self.conductance[best] * (1 - RTOL):
                    best = at
        return best if best < 0 else self.index(best)

    cdef double depth(self, Py_ssize_t at) noexcept:
        """Any small component cuts nothing, so a set counts as cutting one node's share at least."""
        return max(self.normalized_cut[at], 1.0 / self.size[at])

    cdef Py_ssize_t find_tightest(self) noexcept:
        """The most (1 − normalized cut) · ∛density; or if none beats chance, the least conductance."""
        cdef Py_ssize_t i, best, smaller, local = 0
        cdef double size, density
        for i in range(self.count):
            size = self.size[i]
            density = max(self.volume[i] - self.cut[i], 0) / (size * (size - 1)) if size > 1 else 0
            self.cost[i] = cube(self.normalized_cut[i] - 1) * density
            local += self.volume[i] < LOCAL_SHARE * self.total * (1 + RTOL)
        best = first_least(self.cost, 0, self.count)
        if self.normalized_cut[best] >= 1 - RTOL:
            return first_least(self.conductance, 0, self.count)
        if best >= local > 0 and self.normalized_cut[best]:
            if not self.follow(best, SLIGHT_RISE, &i):
                smaller = first_least(self.cost, 0, local)
                return smaller if self.normalized_cut[smaller] < 1 - RTOL else best
        return best

    cdef Py_ssize_t near_guess(self, double guess) except -1:
        """The least normalized cut near a volume, or near that end of a sweep which is nearest."""
        cdef Py_ssize_t i, low = 0, high = 0
        guess = min(guess, self.volume[self.count - 1])
        for i in range(self.count):
            low += self.volume[i] < guess / GUESS_SLACK * (1 - RTOL)
            high += self.volume[i] < guess * GUESS_SLACK * (1 + RTOL)
        return first_least(self.normalized_cut, low, max(high, low + 1))

    cdef bint follow(self, Py_ssize_t start, double rise, Py_ssize_t* bottom) noexcept:
        """Whether the curve rises to `rise` times its lowest point since `start`, the `bottom`."""
        cdef Py_ssize_t i, lowest = start
        cdef const double* curve = self.normalized_cut
        cdef bint risen = False
        for i in range(start + 1, self.count):
            if curve[i] < curve[lowest] * (1 - RTOL):
                lowest = i
            elif curve[i] > rise * curve[lowest] * (1 + RTOL):
                risen = True
                break
        bottom[0] = lowest
        return risen

    cdef list bottoms(self, double rise):
        """The bottom of each dip that has `rise` times its height on both sides, with the lower of
        the two peaks beside it. A last point of 0 counts too."""
        cdef Py_ssize_t i, bottom = -1
        cdef const double* curve = self.normalized_cut
        cdef double peak = 0
        bottoms, peaks = [], []
        for i in range(self.count):
            if bottom < 0:
                peak = max(peak, curve[i])
                if curve[i] * rise < peak * (1 - RTOL):
                    peaks.append(peak)
                    bottom = i
            elif curve[i] < curve[bottom] * (1 - RTOL):
                bottom = i
            elif curve[i] > rise * curve[bottom] * (1 + RTOL):
                bottoms.append(bottom)
                bottom, peak = -1, curve[i]
        if bottom >= 0 and curve[bottom] == 0:
            bottoms.append(bottom)
        peaks.append(peak)
        return [(bottoms[i], min(peaks[i], peaks[i + 1])) for i in range(len(bottoms))]
