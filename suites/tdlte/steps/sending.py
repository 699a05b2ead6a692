"""What the terminal really sends, held against what it was told to send."""

from dataclasses import dataclass

import numpy as np

from pytest_radiocert.api.measuring import InvalidMeasurement, PortAnalyzer, Sweep, Trace, band_power_db, dbm, watts
from pytest_radiocert.api.recording import show, tr

from ..plan.channels import BLOCK_HZ
from ..plan.uplink import FRAME_S, UNMODULATED, Uplink
from .sweeps import over_whole_periods

#: A signal this far under what the declaration promises is taken for silence.
SILENT_DB = 15.0
_RBW_HZ = 100e3
#: Regrowth reaches this far from a few resource blocks.
_BESIDE_HZ = 0.5e6


@dataclass(frozen=True)
class Finding:
    holds: bool
    text: str


def channel_peaks(analyzer: PortAnalyzer, uplink: Uplink) -> Trace:
    hz, half_hz = uplink.channel.hz, uplink.channel.layout.width_hz / 2
    return analyzer.sweep_over(hz - half_hz, hz + half_hz, uplink.frame.timing, 401, rbw_hz=_RBW_HZ)


def least_dbm(port_dbm: float, width_hz: float) -> float:
    """The lowest reading in `channel_peaks` of a signal that is on, and spread over this width."""
    return dbm(watts(port_dbm) * _RBW_HZ / width_hz) - SILENT_DB


def blocks_on_air(analyzer: PortAnalyzer, uplink: Uplink, port_dbm: float) -> Finding:
    """Whether a port sends the resource blocks that it was given, and no others. Silence is an error."""
    channel, ranges_hz, trace = uplink.channel, uplink.ranges_hz, channel_peaks(analyzer, uplink)
    if uplink.modulation == UNMODULATED:
        ranges_hz = [(channel.hz - BLOCK_HZ / 2, channel.hz + BLOCK_HZ / 2)]
    top_dbm, any_dbm = trace.peak()[1], least_dbm(port_dbm, channel.layout.occupied_hz)
    if top_dbm < any_dbm:
        raise InvalidMeasurement(
            tr(
                "The device is not transmitting at {frequency}: {path} shows {top_dbm:.1f} dBm in 100 kHz, where at "
                "least {least_dbm:.1f} dBm is expected. Check the cables and the test mode.",
                frequency=show(channel.hz, "Hz", 7),
                path=trace.path,
                top_dbm=top_dbm,
                least_dbm=any_dbm,
            )
        )
    starts_hz = np.concatenate([np.arange(start, stop - 1, BLOCK_HZ) for start, stop in ranges_hz])
    firsts, afters = trace.hz.searchsorted(starts_hz), trace.hz.searchsorted(starts_hz + BLOCK_HZ)
    levels_dbm = [float(trace.levels[first:after].max()) for first, after in zip(firsts, afters, strict=True)]
    weakest = int(np.argmin(levels_dbm))
    wanted_dbm = least_dbm(port_dbm, len(starts_hz) * BLOCK_HZ)
    text = tr(
        "The weakest resource block, at {frequency}, shows {level_dbm:.1f} dBm in 100 kHz on {path}, where "
        "at least {wanted_dbm:.1f} dBm is expected.",
        frequency=show(starts_hz[weakest] + BLOCK_HZ / 2, "Hz", 7),
        level_dbm=levels_dbm[weakest],
        path=trace.path,
        wanted_dbm=wanted_dbm,
    )
    if levels_dbm[weakest] < wanted_dbm:
        return Finding(False, text)
    unused = np.abs(trace.hz - channel.hz) < channel.layout.occupied_hz / 2
    for start_hz, stop_hz in ranges_hz:
        unused &= (trace.hz < start_hz - _BESIDE_HZ) | (trace.hz > stop_hz + _BESIDE_HZ)
    # The median passes over the mirror image of a few blocks, and the oscillator's leak.
    if unused.mean() > 0.25 and (rest_dbm := float(np.median(trace.levels[unused]))) > top_dbm - SILENT_DB:
        return Finding(
            False,
            tr(
                'With the allocation "{allocation}", the rest of the channel shows {rest_dbm:.1f} dBm in 100 kHz '
                "on {path}, beside {top_dbm:.1f} dBm in the allocation.",
                allocation=uplink.allocation,
                rest_dbm=rest_dbm,
                path=trace.path,
                top_dbm=top_dbm,
            ),
        )
    return Finding(True, text)


def measure_bursts(analyzer: PortAnalyzer, uplink: Uplink) -> tuple[float, float]:
    """11.6.2: the duty ratio and the longest burst. Two whole frames hold the same burst time wherever they start."""
    center_hz, detector, points = sum(uplink.ranges_hz[0]) / 2, analyzer.mean_detector, min(5001, analyzer.max_points)
    trace = analyzer.sweep(
        Sweep(center_hz=center_hz, span_hz=0, rbw_hz=1e6, detector=detector, points=points, time_s=2 * FRAME_S)
    )
    lengths_s = [burst.length_s for burst in trace.bursts(trace.mean_db() - 3, bridge_s=0.1e-3)]
    return sum(lengths_s) / (trace.sweep.time_s or 0), max(lengths_s)


def carrier_w(analyzer: PortAnalyzer, uplink: Uplink, duty: float) -> float:
    """The power within the burst of all the resource blocks at one port."""
    total_w, factor = 0.0, analyzer.driver.noise_bandwidth_factor
    for start_hz, stop_hz in uplink.ranges_hz:
        sweep = Sweep.between(start_hz - _RBW_HZ, stop_hz + _RBW_HZ, rbw_hz=_RBW_HZ, points=401)
        trace = analyzer.sweep(over_whole_periods(analyzer, sweep, uplink.frame.period_s))
        total_w += watts(band_power_db(trace, sweep.center_hz, sweep.span_hz, factor))
    return total_w / duty
