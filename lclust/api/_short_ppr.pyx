"""`ppr` of one seed at a given ε, where relaxation is enough.

The vector takes a few microseconds then, and building its result in Python ten times that.
"""

from cpython.object cimport PyObject_GenericSetAttr as fill
from libc.stdint cimport int32_t, int64_t

from lclust.diffusion._certificate cimport Measurement
from lclust.diffusion._entries cimport ErrorBounds, address, entries
from lclust.diffusion._region cimport Region, borrow_region, return_region
from lclust.diffusion._short cimport Plan, is_certified

from time import perf_counter

from lclust.clustering._sweep import least_prefix
from lclust.core.graph import Graph
from lclust.core.identity import graph_key
from lclust.core.labels import EXACT_INTEGERS, IntegerLabels, RangeLabels
from lclust.core.results import Certificate, PprResult, Stats
from lclust.core.seeds import lone_row
from lclust.core.wording import spells_flags
from lclust.diffusion.goal import zero_vector_advice
from lclust.diffusion.ranking import RANK_TIE_RATIO, doubt_note

cdef object new = object.__new__


cdef class GraphFacts:
    """The figures and integer labels of a graph, kept where compiled code reads them directly."""

    cdef object labels, key, volume, node_count
    cdef double max_degree
    cdef const double[::1] degrees
    cdef const int64_t[::1] numbers
    cdef int64_t first
    cdef bint consecutive, numbered

    def __init__(self, graph):
        self.labels, self.key, self.volume = graph.labels, graph_key(graph), graph.volume
        self.node_count, self.degrees = graph.node_count, graph.degrees
        self.max_degree = graph._max_degree
        self.consecutive = isinstance(self.labels, RangeLabels)
        self.numbered = self.consecutive or isinstance(self.labels, IntegerLabels)
        if self.consecutive:
            self.first = self.labels.first
        elif self.numbered:
            self.numbers = self.labels.values

    cdef int64_t row_of(self, int64_t label) noexcept:
        """The row of an integer label, or -1 if it is no node or has no edges."""
        cdef int64_t row = 0, half, count = self.degrees.shape[0]
        if self.consecutive:
            row = label - self.first
        else:
            count = min(count, self.numbers.shape[0])
            while count > 1:
                half = count // 2
                row += half * (self.numbers[row + half] <= label)
                count -= half
            if not count or self.numbers[row] != label:
                return -1
        return row if 0 <= row < self.degrees.shape[0] and self.degrees[row] else -1

    cdef object label(self, int32_t row):
        if self.consecutive:
            return self.first + row
        return self.numbers[row] if self.numbered else self.labels.at(row)

    cdef list take(self, rows):
        cdef const int32_t* at = <int32_t*>address(rows)
        cdef Py_ssize_t i
        if self.numbered:
            return [self.label(at[i]) for i in range(len(rows))]
        return self.labels.take(rows)


cdef class ShortPpr:
    cdef Plan plan
    cdef object goal
    cdef int32_t leading
    cdef dict notes

    def __init__(self, Plan plan not None, goal, leading):
        """The result gets a note unless its first `leading` entries are sure of their ranks."""
        self.plan, self.goal, self.leading, self.notes = plan, goal, min(leading, plan.top), {}

    def run(self, graph, seeds):
        """The result, or None if the query needs the general path."""
        if not isinstance(graph, Graph):
            return None
        cdef GraphFacts facts = graph._cache.kernel_facts
        if facts is None:
            facts = graph._cache.kernel_facts = GraphFacts(graph)
        cdef int64_t seed = -1
        lone = seeds[0] if type(seeds) is list and len(seeds) == 1 else seeds
        if facts.numbered and type(lone) is int and abs(lone) < EXACT_INTEGERS:
            seed = facts.row_of(lone)
        elif (row := lone_row(graph, seeds)) is not None:
            seed = row
        if seed < 0:
            return None
        cdef Region region = borrow_region(graph)
        try:
            return self.answer(facts, region, seed)
        finally:
            return_region(graph, region)

    cdef object answer(self, GraphFacts facts, Region region, int32_t seed):
        cdef double started = perf_counter()
        cdef Measurement found = Measurement.__new__(Measurement)
        cdef int64_t passes
        cdef bint certified
        with nogil:
            certified = is_certified(region, seed, self.plan, found, &passes)
        if not certified:
            return None
        rows, p, degrees = entries(region, self.plan.top, 0)
        cdef int32_t listed = min(self.leading, found.size)
        cdef ErrorBounds bounds = ErrorBounds(region, found, 0, facts.max_degree, 1)
        cdef int32_t sure = bounds.sure_ranks(rows, listed, RANK_TIE_RATIO)
        sweep = least_prefix(region, facts.volume) if found.size and not region.directed else None
        # Frozen data classes spend most of their `__init__` on getting round being frozen.
        result = new(PprResult)
        fill(result, "seeds", [facts.label(seed)])
        fill(result, "seed_weights", None)
        fill(result, "alpha", self.plan.alpha)
        fill(result, "eps", 2 * self.plan.level)
        fill(result, "directed", region.directed)
        fill(result, "method", "push" if region.directed else "active-set")
        fill(result, "nodes", facts.take(rows))
        fill(result, "rows", rows)
        fill(result, "p", p)
        fill(result, "degrees", degrees)
        fill(result, "mass", found.mass)
        fill(result, "support_volume", found.volume)
        fill(result, "sweep", sweep)
        fill(result, "node_count", facts.node_count)
        fill(result, "certificate", as_certificate(found))
        fill(result, "notes", self.notes_on(0 if listed else 1 / region.degree[0], sure, listed))
        fill(result, "_graph_key", facts.key)
        cdef double seconds = <double>perf_counter() - started
        fill(result, "stats", as_stats(seconds, passes > 0, region))
        return result

    cdef list notes_on(self, double zero_level, int32_t sure, int32_t listed):
        """The result's notes. They are cached, since wording one takes longer than the query."""
        key = zero_level, sure, listed, spells_flags()
        notes = self.notes.get(key)
        if notes is None:
            if len(self.notes) > 1000:
                self.notes.clear()
            notes = doubt_note(self.goal, sure, listed, "eps")
            if not listed:
                notes = [zero_vector_advice(zero_level, self.goal)]
            self.notes[key] = notes
        return list(notes)


cdef object as_certificate(Measurement found):
    certificate = new(Certificate)
    fill(certificate, "holds", True)
    fill(certificate, "min_residue", found.min_residue)
    fill(certificate, "max_residue", found.max_residue)
    fill(certificate, "rounding", found.rounding)
    fill(certificate, "mass_error", found.mass_error)
    fill(certificate, "gap_bound", None)
    fill(certificate, "unresolved_mass", 0.0)
    return certificate


cdef object as_stats(double seconds, int rounds, Region region):
    stats = new(Stats)
    fill(stats, "seconds", seconds)
    fill(stats, "rounds", rounds)
    fill(stats, "edges_visited", region.edges_visited)
    fill(stats, "solvers", ["push" if region.directed else "sor"] if rounds else [])
    fill(stats, "handovers", [])
    return stats
