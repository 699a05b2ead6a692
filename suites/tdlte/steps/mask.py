"""One range of the out-of-band domain (5.4, 6.4): its clearance, and the power sum that may follow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.emissions import Clearance, Emission, SearchBand, noise_doubt
from pytest_radiocert.api.measuring import PortAnalyzer, Sweep, Timing, Trace, mean_in_burst_db, power_sum_dbm
from pytest_radiocert.api.recording import Cleared, tr

from ..limits import Range
from ..plan.channels import Channel
from ..plan.uplink import FRAME_S
from .power_sums import Spectrum
from .sweeps import over_whole_periods, sweep_all
from .terminal import Terminal

_SUM_RBW_HZ = 30e3
#: Each reading in zero span has so many frames.
_FRAMES = 8
#: A mean in 1 MHz and the sum differ by less than this at the top of an emission that comes with every burst.
_ALIKE_DB = 1.0


def search_band(channel: Channel, part: Range, side: int) -> SearchBand:
    """5.2.1, 5.2.2. `side` is -1 below the carrier, and +1 above it."""
    start_hz, stop_hz = sorted(channel.hz + side * offset_hz for offset_hz in (part.start_hz, part.stop_hz))
    return SearchBand(start_hz, stop_hz, part.rbw_hz)


def with_power_sums(
    found: Clearance, terminal: Terminal, analyzers: Sequence[PortAnalyzer], channel: Channel, limit_dbm: float
) -> Clearance:
    """5.2.4, 5.4.7 to 5.4.11: where the mean in 1 MHz is over the limit, the sum of readings in 30 kHz decides.

    One sweep gives the sum at every frequency of the range. Elsewhere the lower of the two readings stands.
    """
    [means], band = found.traces, found.emissions[0].band
    assert band is not None
    width_hz, factor = band.rbw_hz, analyzers[0].driver.noise_bandwidth_factor
    sweep = Sweep.between(
        band.start_hz - width_hz / 2, band.stop_hz + width_hz / 2, rbw_hz=_SUM_RBW_HZ, vbw_hz=_SUM_RBW_HZ, points=401
    )
    # Samples scatter more than the RMS detector's points, so more of them are taken.
    sweep = sweep if analyzers[0].has_rms else replace(sweep, points=analyzers[0].abilities.points(5001))
    [trace] = sweep_all(analyzers, [over_whole_periods(analyzers[0], sweep, FRAME_S)])
    hz = np.linspace(band.start_hz, band.stop_hz, 401, dtype=np.float64)
    offsets_hz = np.abs(hz - channel.hz)
    if terminal.dut.method.shifted_power_sum and channel.layout.widths_mhz != (20,):
        # 5.6.5, 6.6.5: the sum keeps clear of the first megahertz. For a single 20 MHz carrier the text has no shift.
        offsets_hz = np.maximum(offsets_hz, offsets_hz.min() + width_hz / 2)
    centers_hz = channel.hz + np.copysign(offsets_hz, hz - channel.hz)
    duty_db = float(10 * np.log10(terminal.duty))
    sums_dbm = Spectrum.of([trace], factor).dbm(centers_hz, width_hz) - duty_db
    if (over := sums_dbm > limit_dbm).any():
        # Dividing by the duty ratio counts what leaks between the bursts too, so a failure is read within them.
        ends_hz = float(centers_hz[over].min()) - width_hz / 2, float(centers_hz[over].max()) + width_hz / 2
        within = Spectrum.of(
            [
                _within_bursts(
                    analyzers, trace.within(ends_hz[0] - _SUM_RBW_HZ, ends_hz[1] + _SUM_RBW_HZ), terminal.timing
                )
            ],
            factor,
        )
        in_bursts_dbm = within.dbm(centers_hz[over], width_hz)
        sums_dbm[over] = np.minimum(sums_dbm[over], in_bursts_dbm)
    means_dbm = np.interp(hz, means.hz, means.levels)
    levels = np.where(means_dbm > limit_dbm, sums_dbm, np.minimum(sums_dbm, means_dbm))
    top_dbm, doubt = float(levels.max()), None
    # The sum is flat around a line, so the line is in the middle of that stretch.
    flat = (np.abs(hz - hz[levels.argmax()]) < width_hz) & (levels > top_dbm - 0.1)
    top_hz = float(np.median(centers_hz[flat]))
    if top_dbm > limit_dbm:
        widening_db = float(10 * np.log10(len(analyzers) * width_hz / (_SUM_RBW_HZ * factor))) - duty_db
        doubt = noise_doubt(analyzers[0], replace(sweep, center_hz=top_hz, span_hz=0), top_dbm, limit_dbm, widening_db)
    summed = Emission(top_hz, top_dbm, trace, band, tr("power sum over 1 MHz"), doubt)
    # The sum's sweep gives each point one frame, and so misses an emission that comes less often. A line that is
    # clear of the skirt keeps its mean in 1 MHz.
    missed = [
        one
        for one in found.emissions
        if abs(one.hz - channel.hz) > np.abs(hz - channel.hz).min() + width_hz / 2
        and one.dbm > np.interp(one.hz, hz, sums_dbm) + _ALIKE_DB
        and one.is_mean
    ]
    return replace(
        found,
        emissions=(*missed, summed, *(emission for emission in found.emissions if emission.blind)),
        traces=(replace(means, hz=hz, levels=levels),),
        ranges=(Cleared(((band.start_hz, band.stop_hz),), "mean", _SUM_RBW_HZ, top_dbm, limit_dbm - top_dbm),),
    )


def _within_bursts(analyzers: Sequence[PortAnalyzer], swept: Trace, timing: Timing) -> Trace:
    """The mean within the burst over the range of a trace, from zero span at tunings 0.8 RBWs apart."""
    hz = np.linspace(swept.hz[0], swept.hz[-1], int((swept.hz[-1] - swept.hz[0]) / _SUM_RBW_HZ / 0.8) + 2)
    points, detector = analyzers[0].abilities.points(2001), analyzers[0].mean_detector
    sweep = replace(swept.sweep, span_hz=0, detector=detector, points=points, time_s=_FRAMES * FRAME_S, averages=1)
    sweeps = [replace(sweep, center_hz=one) for one in hz.tolist()]
    ports_dbm = [[mean_in_burst_db(analyzer.sweep(one), timing) for one in sweeps] for analyzer in analyzers]
    return replace(swept, hz=hz, levels=np.array([power_sum_dbm(each) for each in zip(*ports_dbm, strict=True)]))
