"""Looking past a carrier in an ISM band, whose image in the receiver's filter reaches out of that band."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from pytest_radiocert.api.measuring import Array, Trace

from ..plan.limit_tables import ISM_BANDS
from .peaks import Yardstick
from .sensor import Band
from .survey import Survey

#: The filter shows a carrier this many bandwidths to either side. The next narrower filter looks there instead.
_SKIRT_WIDTHS, _NARROWER_HZ = 3.0, {9e3: 200.0, 120e3: 9e3}
#: A skirt that stays this far under the limit is in nobody's way.
_LOW_DB = -20.0
#: A single line reads the same in both filters, to within this.
_SAME_DB = 3.0
#: The noise bandwidth of a Gaussian filter over its 6 dB width.
_NOISE_WIDTHS = 0.753


def narrow_surveys(wide: Survey, yardsticks: Sequence[Yardstick], take: Callable[[Band], Survey]) -> Iterator[Survey]:
    """Noise and pulses read lower in a narrower filter, so a survey is given only where that hides nothing."""
    trace = wide.trace
    for low_hz, high_hz in ISM_BANDS:
        if not wide.band.start_hz < low_hz < wide.band.stop_hz or wide.band.bandwidth_hz not in _NARROWER_HZ:
            continue
        hz, level = trace.within(low_hz - trace.sweep.step_hz, high_hz + trace.sweep.step_hz).peak()
        skirt = wide.band.around(hz, _SKIRT_WIDTHS * wide.band.bandwidth_hz)
        near = trace.within(skirt.start_hz, skirt.stop_hz)
        # With no carrier, the level at the band's edge is that of whatever else is there.
        if _excess_db(near, yardsticks).max() < _LOW_DB or np.ptp(near.levels) < 2 * _SAME_DB:
            continue
        narrow = take(Band(skirt.start_hz, skirt.stop_hz, _NARROWER_HZ[wide.band.bandwidth_hz]))
        carrier_hz, carrier = narrow.trace.peak()
        is_carrier = low_hz <= carrier_hz <= high_hz and carrier > level - _SAME_DB
        if is_carrier and not _spread_over_the_limit(narrow.trace, yardsticks, wide.band.bandwidth_hz):
            yield narrow


def _excess_db(trace: Trace, yardsticks: Sequence[Yardstick]) -> Array:
    return np.asarray(np.max([yardstick.excess_db(trace) for yardstick in yardsticks], axis=0))


def _spread_over_the_limit(trace: Trace, yardsticks: Sequence[Yardstick], wide_hz: float) -> bool:
    """Whether what lies outside the ISM band adds up, in the wide filter, to more than the limit and than any line."""
    sweep, shares = trace.sweep, 10 ** (_excess_db(trace, yardsticks) / 10)
    window = np.ones(round(_NOISE_WIDTHS * wide_hz / sweep.step_hz))
    summed = np.convolve(shares, window).max() * sweep.step_hz / (_NOISE_WIDTHS * sweep.rbw_hz)
    return bool(summed > max(1, shares.max() * 10 ** (_SAME_DB / 10)))
