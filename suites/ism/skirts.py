"""Looking past a carrier in an ISM band, whose image in the receiver's filter reaches out of that band."""

from collections.abc import Iterator

import numpy as np

from pytest_radiocert.analysis.trace import Trace

from .peaks import Yardstick
from .places import Places
from .prescan import Prescan, prescan
from .sensor import Band, Sensor
from .tables import ISM_BANDS

#: The filter shows a carrier this many bandwidths to either side. The next narrower filter looks there instead.
_SKIRT_WIDTHS, _NARROWER_HZ = 3.0, {9e3: 200.0, 120e3: 9e3}
#: A skirt that stays this far under the limit is in nobody's way.
_LOW_DB = -20.0
#: A single line reads the same in both filters, to within this.
_SAME_DB = 3.0
#: The noise bandwidth of a Gaussian filter over its 6 dB width.
_NOISE_WIDTHS = 0.753


def narrow_scans(sensor: Sensor, places: Places, wide: Prescan, yardstick: Yardstick) -> Iterator[Prescan]:
    """Noise and pulses read lower in a narrower filter, so a scan is given only where that hides nothing."""
    trace = wide.trace
    for low_hz, high_hz in ISM_BANDS:
        if not wide.band.start_hz < low_hz < wide.band.stop_hz:
            continue
        hz, level = trace.within(low_hz - trace.sweep.step_hz, high_hz + trace.sweep.step_hz).peak()
        skirt = wide.band.around(hz, _SKIRT_WIDTHS * wide.band.bandwidth_hz)
        if yardstick.excess_db(trace.within(skirt.start_hz, skirt.stop_hz)).max() < _LOW_DB:
            continue
        band = Band(skirt.start_hz, skirt.stop_hz, _NARROWER_HZ[wide.band.bandwidth_hz])
        narrow = prescan(sensor, band, places, yardstick)
        carrier_hz, carrier = narrow.trace.peak()
        is_carrier = low_hz <= carrier_hz <= high_hz and carrier > level - _SAME_DB
        if is_carrier and not _spread_over_the_limit(narrow.trace, yardstick, wide.band.bandwidth_hz):
            yield narrow


def _spread_over_the_limit(trace: Trace, yardstick: Yardstick, wide_hz: float) -> bool:
    """Whether what lies outside the ISM band adds up, in the wide filter, to more than the limit and than any line."""
    sweep, shares = trace.sweep, 10 ** (yardstick.excess_db(trace) / 10)
    window = np.ones(round(_NOISE_WIDTHS * wide_hz / sweep.step_hz))
    summed = np.convolve(shares, window).max() * sweep.step_hz / (_NOISE_WIDTHS * sweep.rbw_hz)
    return bool(summed > max(1, shares.max() * 10 ** (_SAME_DB / 10)))
