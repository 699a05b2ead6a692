"""How a receiver's emissions come and go (13.6.6)."""

from collections.abc import Sequence

from pytest_radiocert.api.limits import Limit
from pytest_radiocert.api.measuring import PortAnalyzer, Timing, first_listen

from ..limits import Range
from ..plan.uplink import SUBFRAME_S


def listened_timing(analyzers: Sequence[PortAnalyzer], part: Range, limit: Limit, period_s: float) -> Timing:
    """One subframe in each TDD period, or in the receiver's own cycle if it is heard to sleep for longer."""
    looks = [
        first_listen(analyzer, [(part.start_hz, part.stop_hz)], limit, None, "radio.continuous_receive")
        for analyzer in analyzers
    ]
    return Timing(max([period_s, *(look.timing.dwell_s for look in looks if look.timing)]), SUBFRAME_S)
