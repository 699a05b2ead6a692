"""One range of the out-of-band domain, in the three stages of 5.4 and 6.4."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.analysis.spectrum import band_power_db
from pytest_radiocert.analysis.timing import mean_in_burst_db
from pytest_radiocert.analysis.trace import SAMPLE, Sweep, Trace
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.procedures.search import timed
from pytest_radiocert.procedures.substitution import power_sum_dbm

from .limits import Range
from .sweeps import over_whole_periods, sweep_all
from .uplink import Frame, Uplink

#: Zero span covers so many periods. A 30 kHz filter gives only 30 independent values in a burst of 1 ms.
_PERIODS = 10
#: An emission that reads this much lower on a second look comes and goes.
_VANISHED_DB = 10.0
#: A line that is a quarter of the RBW off the tuning reads this much low.
_OFF_TUNE_DB = 0.75
_SEARCHED = "peak in the search"


@dataclass(frozen=True)
class Reading:
    hz: float
    dbm: float
    trace: Trace
    note: str
    #: The highest level that zero span showed.
    peak_dbm: float = math.inf
    #: Why the level can prove neither a pass nor a failure.
    doubt: str | None = None


def search_sweep(uplink: Uplink, part: Range, side: int) -> Sweep:
    """5.2.1, 5.2.2. `side` is -1 below the carrier, and +1 above it."""
    ends_hz = sorted(uplink.channel.hz + side * offset_hz for offset_hz in (part.start_hz, part.stop_hz))
    return timed(Sweep.between(*ends_hz, rbw_hz=part.rbw_hz, points=401), uplink.frame.timing)


def worst(search: Trace, limit_dbm: float, measure: Callable[[float], Reading]) -> Reading:
    """The search's peak if it is within the limit (5.4.2), else the highest of closer measurements.

    The highest peak need not hide the highest mean: a line can stand lower than the peaks of noise-like regrowth. So
    every place that reads over the limit is measured, a quarter of the RBW apart, and closer where it barely passes.
    """
    levels = search.levels.copy()
    readings: list[Reading] = []
    while levels.max() > max([limit_dbm, *(reading.dbm for reading in readings)]):
        hz = float(search.hz[levels.argmax()])
        reading = measure(hz)
        if reading.peak_dbm < levels.max() - _VANISHED_DB:
            doubt = "it was gone on a second look, so its mean power could not be measured"
            reading = Reading(hz, float(levels.max()), search, _SEARCHED, doubt=doubt)
        readings.append(reading)
        barely = limit_dbm - _OFF_TUNE_DB < reading.dbm <= limit_dbm
        levels[np.abs(search.hz - hz) < search.sweep.rbw_hz / (16 if barely else 4)] = -np.inf
    return max(readings, key=lambda r: r.dbm, default=Reading(*search.peak(), search, _SEARCHED))


def burst_mean(analyzers: Sequence[PortAnalyzer], frame: Frame, hz: float, rbw_hz: float) -> Reading:
    """5.2.3, 5.4.3, 5.4.6."""
    points, time_s = min(10001, analyzers[0].max_points), _PERIODS * frame.period_s
    sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=rbw_hz, detector=SAMPLE, points=points, time_s=time_s)
    # Free-running sweeps do not line up in time, so it is the ports' means that are added.
    traces = [analyzer.sweep(sweep) for analyzer in analyzers]
    means_dbm = [mean_in_burst_db(trace, frame.timing) for trace in traces]
    peak_dbm = power_sum_dbm([trace.peak()[1] for trace in traces])
    strongest = traces[int(np.argmax(means_dbm))]
    return Reading(hz, power_sum_dbm(means_dbm), strongest, "mean power within the burst", peak_dbm)


def power_sum(analyzers: Sequence[PortAnalyzer], frame: Frame, duty: float, hz: float) -> Reading:
    """5.2.4, 5.4.8 to 5.4.11."""
    sweep = Sweep(center_hz=hz, span_hz=1e6, rbw_hz=30e3, vbw_hz=30e3, points=min(1001, analyzers[0].max_points))
    [trace] = sweep_all(analyzers, [over_whole_periods(analyzers[0], sweep, frame.period_s)])
    return Reading(
        hz, summed_dbm(trace, analyzers[0].driver.noise_bandwidth_factor, duty), trace, "power sum over 1 MHz"
    )


def summed_dbm(trace: Trace, noise_bandwidth_factor: float, duty: float) -> float:
    """Ps = ΣE × Sw / (RBW × k × n), over the duty ratio."""
    sweep = trace.sweep
    return band_power_db(trace, sweep.center_hz, sweep.span_hz, noise_bandwidth_factor) - 10 * math.log10(duty)


def shifted_hz(uplink: Uplink, part: Range, hz: float) -> float:
    """5.6.5, 6.6.5: the sum keeps clear of the first megahertz. For a single 20 MHz carrier the text gives no shift."""
    channel = uplink.channel
    least_hz = part.start_hz + (0 if channel.layout.widths_mhz == (20,) else 0.5e6)
    return channel.hz + math.copysign(max(abs(hz - channel.hz), least_hz), hz - channel.hz)
