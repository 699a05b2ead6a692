"""The normal distribution, which is the shape of every filter here and the law of all noise."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

from ...analysis.trace import Array

#: Further than this from a signal, the filter is 140 dB down.
REACH_SIGMAS = 8.0
#: The mean of the logarithm of noise power lies 2.51 dB (Euler's constant) under the logarithm of its mean.
LOG_MEAN = math.exp(-np.euler_gamma)


@cache
def normal() -> tuple[Array, Array]:
    """The distribution function, as a table. It is quick, where `tail` is exact."""
    z = np.linspace(-REACH_SIGMAS, REACH_SIGMAS, 1601)
    return z, np.array([NormalDist().cdf(x) for x in z.tolist()])


def tail(z: Array) -> Array:
    """The share of the distribution that lies above z."""
    share, near = (z < 0).astype(np.float64), np.abs(z) < 9
    share[near] = [math.erfc(one / math.sqrt(2)) / 2 for one in z[near].tolist()]
    return share


def erf(x: Array) -> Array:
    return 1 - 2 * tail(math.sqrt(2) * x)
