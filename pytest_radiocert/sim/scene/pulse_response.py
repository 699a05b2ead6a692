"""What a Gaussian filter makes of a carrier that is switched on and off."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .burst_timing import duty, outline, share_on
from .gaussian import tail
from .signals import Bursts

#: A Gaussian filter's impulse bandwidth, over its 3 dB width.
IMPULSE_BANDWIDTH = 1.5054
#: The first so many edges of a long pattern stand for all of it.
_MOST_EDGES = 128


class Response(NamedTuple):
    """With the filter tuned to the carrier."""

    #: The highest amplitude at the output, as a share of the carrier's.
    height: float
    #: The share of the mean power that passes. The rest lies in the sidebands of the switching.
    kept: float


def response(bursts: Bursts, rbw_hz: float) -> Response:
    return _response(bursts.on_s, bursts.period_s, rbw_hz)


@lru_cache(maxsize=256)
def _response(on_s: tuple[tuple[float, float], ...], period_s: float, rbw_hz: float) -> Response:
    sigma_s = math.sqrt(math.log(2)) / (math.pi * rbw_hz)
    if period_s < sigma_s:
        # Only the central line of the pulse train is in the filter.
        return Response(*[max(duty(Bursts(on_s, period_s)), 1e-12)] * 2)
    edges_s = outline(on_s, period_s)[0][:_MOST_EDGES]
    if not (on := float((edges_s[1::2] - edges_s[::2]).sum())):
        return Response(1.0, 1.0)
    turns = math.ceil(9 * sigma_s / period_s)
    shifts_s = np.arange(-turns, turns + 1) * period_s if math.isfinite(period_s) else np.zeros(1)
    all_s = (shifts_s[:, None] + edges_s).ravel()
    signs = 1.0 - 2 * (np.arange(len(all_s)) % 2)
    # The output is the sum of each edge's step response, and is highest in the middle of a pulse.
    middles_s = (edges_s[::2] + edges_s[1::2]) / 2
    height = float((tail((all_s - middles_s[:, None]) / sigma_s) @ signs).max())
    # The energy that is lost is a sum over pairs of edges, of the twice integrated autocorrelation of the filter.
    spread_s = math.sqrt(2) * sigma_s
    z = np.minimum(np.abs(all_s - edges_s[:, None]) / spread_s, 30)
    lost_s = spread_s * signs[: len(edges_s)] @ (np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * tail(z)) @ signs
    return Response(min(height, 1.0), min(max(1 - float(lost_s) / on, 1e-12), 1.0))


def fullest(bursts: Bursts, window_s: float) -> float:
    """The largest share of any window of this length for which the signal is on."""
    return _fullest(bursts.on_s, bursts.period_s, window_s)


@lru_cache(maxsize=256)
def _fullest(on_s: tuple[tuple[float, float], ...], period_s: float, window_s: float) -> float:
    starts_s = outline(on_s, period_s)[0][::2]
    return float(share_on(Bursts(on_s, period_s), starts_s + window_s / 2, window_s).max())
