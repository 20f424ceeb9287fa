from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from lclust.diffusion._region cimport Region, count_work, resize, scatter, seed_share
from lclust.diffusion.baselines._momentum cimport momentum, noise, step_length


cdef struct Past:
    double y
    double r


cdef class Fista:
    """Accelerated proximal gradient steps on the objective whose penalty is `aim`.

    r is linear in y, so the extrapolated point's comes from the last two, and a step makes one
    pass over the support's edges.
    """

    cdef Region region
    cdef double rho, aim
    cdef Past* past
    cdef int32_t known
    cdef int64_t since_restart, longest_row
    cdef double miss  # The farthest that r/d lies from `aim` on the support, or above it outside.
    cdef double gap_bound, greatest

    def __cinit__(self, Region region, double rho, double aim):
        self.region, self.rho, self.aim = region, rho, aim
        self.survey()

    def __dealloc__(self):
        free(self.past)

    cdef int step(self) except -1 nogil:
        cdef int32_t u, size = self.region.size
        cdef double alpha = self.region.alpha, length = step_length(alpha)
        cdef double beta = momentum(alpha, self.since_restart), y, r, ahead, uphill = 0
        cdef double* values = self.region.y
        cdef double* residues = self.region.r
        cdef const double* degree = self.region.degree
        for u in range(size):
            y, r = values[u], residues[u]
            ahead = y + beta * (y - self.past[u].y)
            values[u] = max(
                0.0, ahead + length * ((r + beta * (r - self.past[u].r)) / degree[u] - self.aim)
            )
            uphill += degree[u] * (ahead - values[u]) * (values[u] - y)
            self.past[u] = Past(y, r)
            residues[u] = seed_share(self.region, u) - degree[u] * values[u]
        # O'Donoghue and Candès: drop the momentum once it points against the gradient.
        self.since_restart = 0 if uphill > 0 else self.since_restart + 1

        cdef int64_t work = 0
        for u in range(size):
            if self.region.y[u] > 0:
                if self.region.row[u].start < 0:
                    self.region.load(u)
                scatter(self.region, u, (1 - alpha) * self.region.y[u], self.region.r)
                work += self.region.row[u].length
                self.longest_row = max(self.longest_row, self.region.row[u].length)
        self.region.next_poll -= size
        count_work(self.region, work)
        return self.survey()

    cdef int survey(self) except -1 nogil:
        """Measure how far the iterate is from its goal, and set up the state of new nodes."""
        cdef int32_t u, size = self.region.size
        cdef double y, ratio, top = self.rho, miss = 0, slack = 0, greatest = 0
        if size > self.known:
            resize(<void**>&self.past, self.region.node_capacity, sizeof(Past))
            for u in range(self.known, size):
                self.past[u] = Past(0, 0)
            self.known = size
        for u in range(size):
            y, ratio = self.region.y[u], self.region.r[u] / self.region.degree[u]
            top, greatest = max(top, ratio), max(greatest, y)
            miss = max(miss, (y > 0) * (self.aim - ratio))
            slack += (self.region.r[u] - self.rho * self.region.degree[u]) * y
        self.miss, self.greatest = max(miss, top - self.aim), greatest
        self.gap_bound = self.region.alpha * (top - self.rho - self.region.alpha * slack)
        return 0

    def run(self, double width, double xi):
        """Step until `miss` ≤ `width` or the objective is surely within `xi`. Returns the steps."""
        cdef int64_t steps = 0
        with nogil:
            while (
                self.miss > max(width, noise(self.greatest, self.longest_row))
                and self.gap_bound > xi
            ):
                self.step()
                steps += 1
        return steps
