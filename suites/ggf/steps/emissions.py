"""The two searches of chapters 五 and 六: the spurious domain, and the out-of-band domain."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pytest_radiocert.api.emissions import Clearance, Ports, SearchBand, clear
from pytest_radiocert.api.measuring import InvalidMeasurement, PortAnalyzer, Sweep, Trace, first_look
from pytest_radiocert.api.recording import Recorder, tr

from .. import limits
from ..plan.search_ranges import IN_BAND_HZ, OUT_OF_BAND_HZ
from ..plan.signals import Channel
from .repeater import Repeater

_SEARCH_RBW_HZ, _NARROW_RBW_HZ = 100e3, 1e3
#: 注3 leaves out ±3 MHz around the carrier. Around the assigned frequency, that is less by the carrier's tolerance.
_LEFT_OUT_HZ = IN_BAND_HZ - limits.FREQUENCY_TOLERANCE_HZ
#: The out-of-band domain is watched with so many held sweeps of this length, for what comes and goes.
_HELD, _HELD_S = 80, 0.05
#: Noise peaks less than this higher in those than in the method's one sweep.
_COMES_DB = 12.0


def judge_spurious_domain(
    channel: Channel, bands: list[SearchBand], repeater: Repeater, analyzer: PortAnalyzer, record: Recorder
) -> None:
    """五 4(1) to (4): a peak search, then the mean in zero span of whatever reads over the limit."""
    ports = [repeater.watch(analyzer, port) for port in repeater.outputs]
    with repeater.transmitting(ports[0], channel):
        # The broadcast has no pause, so the search waits for none.
        if first_look(ports[0], channel.hz, None, "", least_dbm=-math.inf, least_s=1.0).timing:
            raise InvalidMeasurement(tr("the output comes and goes, although its input is steady"))
    source = Ports(ports, lambda port: repeater.transmitting(port, channel))  # 五 5(3)
    found = clear(source, bands, record.limit(limits.UNWANTED_EMISSION))
    found.judge(record, "unwanted_emission", limits.UNWANTED_EMISSION, highest_first=True)


def judge_out_of_band_domain(channel: Channel, repeater: Repeater, analyzer: PortAnalyzer, record: Recorder) -> None:
    """五 4(5): the peak of the search is the result."""
    ports, limit = [repeater.watch(analyzer, port) for port in repeater.outputs], record.limit(limits.SPURIOUS_EMISSION)

    held: dict[str, list[Trace]] = {}

    def search(rbw_hz: float, how: str) -> Clearance:
        sides = []
        for port in ports:
            with repeater.transmitting(port, channel):
                swept = _sides(port, channel, rbw_hz)
                if port.port not in held:
                    held[port.port] = _sides(port, channel, rbw_hz, time_s=_HELD_S, averages=_HELD, max_hold=True)
                sides.append([_with_what_comes(*pair) for pair in zip(swept, held[port.port], strict=True)])
        return Clearance.of_peaks(sides, limit, how, ports[-1])  # 五 5(3)

    found = search(_SEARCH_RBW_HZ, tr("peak in the search"))
    if not limit.admits(found.emissions[0].watts):
        found = search(_NARROW_RBW_HZ, tr("peak with an RBW of 1 kHz"))  # 五 6(4)
    found.judge(
        record,
        "spurious_emission",
        limits.SPURIOUS_EMISSION,
        part_of=lambda one: one.hz > channel.hz,
        highest_first=True,
    )


def _with_what_comes(swept: Trace, held: Trace) -> Trace:
    """The method's sweep, raised to the held one wherever an emission was off as the filter passed.

    A steady line shows in both, and noise in a wider RBW is higher by their ratio, so neither is raised.
    """
    wider = held.sweep.rbw_hz / swept.sweep.rbw_hz
    reach = math.ceil(2 * held.sweep.rbw_hz / swept.sweep.step_hz)
    # Beyond a narrow sweep's ends nothing is known, and the wider filter may take in the signal itself there.
    padded = np.pad(swept.levels, reach, constant_values=np.inf if wider > 1 else -np.inf)
    near_dbm = sliding_window_view(padded, 2 * reach + 1).max(axis=1)
    held_dbm = np.interp(swept.hz, held.hz, held.levels)
    comes = held_dbm > near_dbm + 10 * math.log10(wider) + _COMES_DB
    return replace(swept, levels=np.where(comes, held_dbm, swept.levels))


def _sides(analyzer: PortAnalyzer, channel: Channel, rbw_hz: float, **settings: Any) -> list[Trace]:
    """The out-of-band domain below the carrier, and above it."""
    below = channel.hz - OUT_OF_BAND_HZ, channel.hz - _LEFT_OUT_HZ
    above = channel.hz + _LEFT_OUT_HZ, channel.hz + OUT_OF_BAND_HZ
    if rbw_hz == _NARROW_RBW_HZ:
        points = min(5001, analyzer.max_points)
        return [analyzer.sweep(Sweep.between(*side, rbw_hz=rbw_hz, points=points)) for side in (below, above)]
    sweep = Sweep(center_hz=channel.hz, span_hz=2 * OUT_OF_BAND_HZ, rbw_hz=rbw_hz, **settings)  # 五 2(6)
    whole = analyzer.sweep(sweep)
    # A point holds the peak of its whole interval, so every point whose interval reaches into a side counts.
    half_hz = whole.sweep.step_hz / 2
    return [whole.within(start_hz - half_hz, stop_hz + half_hz) for start_hz, stop_hz in (below, above)]
