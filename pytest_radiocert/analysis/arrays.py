"""The types of arrays of figures, and the unbroken stretches of a mask."""

import numpy as np
from numpy.typing import NDArray

#: An array of figures, such as frequencies or levels.
Array = NDArray[np.float64]
Complex = NDArray[np.complex128]


def run_ends(mask: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first point of each stretch that is true, and the point after its last."""
    padded = np.concatenate(([False], mask, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def runs(mask: NDArray[np.bool_]) -> list[slice]:
    """Each unbroken stretch of a mask that is true."""
    firsts, afters = run_ends(mask)
    return list(map(slice, firsts.tolist(), afters.tolist()))
