"""Statistics of a signal in time."""

from typing import Optional

import numpy as np

from .common import Array


def oscillation(t: Array, values: Array) -> tuple[float, float, Optional[float]]:
    """The mean, half the range, and the frequency. With two periods or more, they are taken over whole ones."""
    middle, amplitude = (values.max() + values.min()) / 2, float(np.ptp(values)) / 2
    # A rise counts once the signal has come from well below, so that ripples do not.
    outside = np.flatnonzero(np.abs(values - middle) > 0.3 * amplitude)
    rises = outside[1:][(values[outside[:-1]] < middle) & (values[outside[1:]] > middle)]
    level, frequency, start, end = middle + 0.3 * amplitude, None, t[0], t[-1]
    if len(rises) > 2 and amplitude > 1e-9 * abs(middle):
        start, end = (np.interp(level, values[i - 1 : i + 1], t[i - 1 : i + 1]) for i in rises[[0, -1]])
        frequency = (len(rises) - 1) / (end - start)
    return float(np.mean(np.interp(np.linspace(start, end, 20001), t, values))), amplitude, frequency
