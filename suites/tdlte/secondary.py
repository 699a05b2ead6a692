"""How a receiver's emissions come and go (13.4.3, 13.6.5, 13.6.6)."""

from collections.abc import Sequence
from dataclasses import replace

from pytest_radiocert.analysis.bursts import burst_mean_db, find_bursts, resolution_s
from pytest_radiocert.analysis.timing import Timing, mean_in_burst_db
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.limits import Limit
from pytest_radiocert.procedures.clearance.result import Clearance, Emission
from pytest_radiocert.procedures.first_look import first_listen

from .limits import Range
from .uplink import SUBFRAME_S

#: A burst is no shorter than so many independent samples, or noise could have made it.
_LEAST_LOOKS = 5


def listened_timing(analyzers: Sequence[PortAnalyzer], part: Range, limit: Limit, period_s: float) -> Timing:
    """One subframe in each TDD period, or in the receiver's own cycle if it is heard to sleep for longer."""
    looks = [
        first_listen(analyzer, (part.start_hz, part.stop_hz), limit, None, "radio.continuous_receive")
        for analyzer in analyzers
    ]
    return Timing(max([period_s, *(look.timing.dwell_s for look in looks if look.timing)]), SUBFRAME_S)


def in_own_bursts(found: Clearance, timing: Timing) -> Clearance:
    """13.6.5: an emission in bursts counts with its mean while it is on, also if that is for less than a subframe."""

    def own(emission: Emission) -> Emission:
        trace = emission.trace
        if trace.sweep.span_hz or emission.is_bound:
            return emission
        least_s = max(_LEAST_LOOKS / trace.sweep.rbw_hz, 3 * resolution_s(trace))
        bursts = [burst for burst in find_bursts(trace, bridge_s=least_s) if burst.length_s > least_s]
        if not bursts or max(burst.length_s for burst in bursts) >= timing.burst_s:
            return emission
        gain_db = burst_mean_db(trace, bursts, guard_s=resolution_s(trace)) - mean_in_burst_db(trace, timing)
        return replace(emission, dbm=emission.dbm + max(0.0, gain_db))

    return replace(found, emissions=tuple(sorted(map(own, found.emissions), key=lambda emission: -emission.dbm)))
