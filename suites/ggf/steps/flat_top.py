"""The edges of an ISDB-T signal, whose spectrum has a flat top."""

import numpy as np

from pytest_radiocert.api.measuring import Band, Trace


def flat_top_band(trace: Trace, center_hz: float, inner_hz: float, outer_hz: float) -> Band | None:
    """The half-power edges of a flat-topped signal, sought from `inner_hz` to `outer_hz` off the centre.

    None if an edge is not there. An edge needs three low points in a row, so a dip in the noise is not one.
    """
    top = trace.within(center_hz - inner_hz, center_hz + inner_hz).linear
    half = float(np.partition(top, len(top) // 2)[len(top) // 2]) / 2
    edges = []
    for side in (-1, 1):
        part = trace.within(*sorted((center_hz + side * inner_hz, center_hz + side * outer_hz)))
        hz, power = part.hz[::side], part.linear[::side]
        low = power < half
        falls = np.flatnonzero(~low[:-3] & low[1:-2] & low[2:-1] & low[3:])
        if not len(falls):
            return None
        last = int(falls[0])
        share = (power[last] - half) / (power[last] - power[last + 1])
        edges.append(float(hz[last] + share * (hz[last + 1] - hz[last])))
    return Band(*edges)
