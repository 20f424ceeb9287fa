"""The dips of a curve."""

# Figures this close count as equal, so that rounding, and with it the weights' unit, decides nothing.
cdef double TIE = 1e-9


def follow_dip(const double[::1] curve, Py_ssize_t start, double rise):
    """The lowest point from `start` until the curve has risen to `rise` times that point, and
    whether it does rise so far."""
    cdef Py_ssize_t i, bottom = start
    for i in range(start + 1, curve.shape[0]):
        if curve[i] < curve[bottom] * (1 - TIE):
            bottom = i
        elif curve[i] > rise * curve[bottom] * (1 + TIE):
            return bottom, True
    return bottom, False


def find_dips(const double[::1] curve, double rise):
    """The bottom of each dip that has `rise` times its height on both sides, with the lower of
    the two peaks beside it. A last point of 0 counts too."""
    cdef Py_ssize_t i, bottom = -1
    cdef double peak = 0
    bottoms, peaks = [], []
    for i in range(curve.shape[0]):
        if bottom < 0:
            peak = max(peak, curve[i])
            if curve[i] * rise < peak * (1 - TIE):
                peaks.append(peak)
                bottom = i
        elif curve[i] < curve[bottom] * (1 - TIE):
            bottom = i
        elif curve[i] > rise * curve[bottom] * (1 + TIE):
            bottoms.append(bottom)
            bottom, peak = -1, curve[i]
    if bottom >= 0 and curve[bottom] == 0:
        bottoms.append(bottom)
    peaks.append(peak)
    return [(bottoms[i], min(peaks[i], peaks[i + 1])) for i in range(len(bottoms))]
