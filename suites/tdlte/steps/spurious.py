"""The spurious domain's search bands, and the path on which each is read."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pytest_radiocert.api.emissions import Bands, Clearance, Notched, Ports, SearchBand, clear
from pytest_radiocert.api.limits import Limit, LimitLine
from pytest_radiocert.api.measuring import Look, PortAnalyzer, Sweep, Sweeper, Timing

from .. import limits
from ..plan.channels import Channel
from .emissions import NEAR_HZ, clear_of
from .sweeps import HOT_DB

#: A filter settles in a burst that lasts this many times the inverse of its RBW.
_SETTLED = 3.0
#: In one subframe, a filter of 1 kHz loses no more than this of a line's mean.
_UNSETTLED_DB = 2.5
#: Further down, a filter is too slow for quick sweeps.
_LOWEST_WATCHED_HZ = 30e6


def search_timing(analyzers: Sequence[Sweeper], channel: Channel, line: LimitLine, timing: Timing) -> Timing:
    """The carrier's timing, with a longer period if an emission does not come with every burst."""
    look = Look(timing, timing, "radio.tdd_configurations", math.inf)
    # Next to the carrier there is regrowth in every burst. On either side, the notch filter can serve.
    ranges_hz = (_LOWEST_WATCHED_HZ, channel.hz - NEAR_HZ), (channel.hz + NEAR_HZ, limits.SPURIOUS[-1].stop_hz)
    found = (look.search_timing(one, ranges_hz, line, channel.hz) for one in analyzers)
    return max((one or timing for one in found), key=lambda one: one.dwell_s)


def clear_range(
    source: Ports, part: limits.Range, channel: Channel, limit: Limit, timing: Timing, watch: bool
) -> Clearance:
    """7.4.1 to 7.4.3. A result that a filter too slow for the burst may have passed is taken again in a wider one."""
    bands = _search_bands(part, channel)
    found = clear(source, bands, limit, timing, watch=watch)
    top_dbm = found.emissions[0].dbm
    if part.rbw_hz * timing.burst_s < _SETTLED and limit.admits(top_dbm) and not limit.admits(top_dbm + _UNSETTLED_DB):
        return clear(
            source, [replace(band, rbw_hz=_SETTLED * band.rbw_hz) for band in bands], limit, timing, watch=watch
        )
    return found


def _search_bands(part: limits.Range, channel: Channel) -> list[SearchBand]:
    """A range without the protected bands (7.2.2 注3, 注4) and the carrier's surroundings (7.4.1, 7.4.5)."""
    bands = [SearchBand(part.start_hz, part.stop_hz, part.rbw_hz)]
    for protected in limits.PROTECTED if part in limits.SPURIOUS else ():
        bands = Bands(bands).without(protected.start_hz, protected.stop_hz)
    return clear_of(bands, channel.hz, channel.layout.spurious_offset_hz)


class Quietest(Notched):
    """Through the notch filter where that helps (7.2.1, 7.6.5), and else with as little attenuation as is safe."""

    def analyzer_for(self, sweep: Sweep) -> PortAnalyzer:
        chosen = super().analyzer_for(sweep)
        # The protected bands' limit is near the noise, and no harmonic that the mixer makes can fall in them.
        protected = any(part.start_hz <= sweep.center_hz <= part.stop_hz for part in limits.PROTECTED)
        return chosen.at(chosen.port, chosen.expected_dbm - HOT_DB) if protected and chosen is self.direct else chosen
