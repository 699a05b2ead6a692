"""Wide emissions beside the carrier, told apart from the noise that every synthesiser puts there.

That noise, like the modulation's own skirt, falls away from the carrier. What rises out of it is an emission.
"""

import math

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.measuring import PEAK, RMS, Trace, runs
from pytest_radiocert.api.recording import Figure, Recorder, tr

from ..plan.search_rules import BESIDE_HZ
from .station import Station

_RBW_HZ, _POINTS, _SMOOTHED = 10e3, 2401, 5
#: The trace goes this far beyond the range, so that an emission across its end is whole.
_BEYOND_HZ = 1e6
#: An emission has at least this many times the power of the noise under it.
_STANDS_OUT = 2.0
#: A steady signal is swept for this long, which gives each point a hundred independent samples.
_SWEEP_S = 24.0


def strongest_hump(trace: Trace, carrier_hz: float, width_hz: float) -> tuple[float, float] | None:
    """Its frequency, and its whole power in dB against the signal's, which lies within `width_hz`."""
    power, offsets_hz, found = trace.linear, trace.hz - carrier_hz, []
    # The filter spreads the signal's edge.
    edge_hz = width_hz / 2 + trace.sweep.rbw_hz
    for side in (-1, 1):
        outward = np.flatnonzero(side * offsets_hz > edge_hz)[::side]
        padded = np.pad(power[outward], _SMOOTHED // 2, mode="edge")
        smooth = np.convolve(padded, np.ones(_SMOOTHED) / _SMOOTHED, "valid")
        noise = np.minimum.accumulate(smooth)
        for run in runs(smooth > _STANDS_OUT * noise):
            excess = (smooth - noise)[run]
            found.append((float(excess.sum()), float(np.average(trace.hz[outward][run], weights=excess))))
    if not found:
        return None
    total, hz = max(found)
    return hz, 10 * math.log10(total / power[np.abs(offsets_hz) <= edge_hz].sum())


def judge_humps(station: Station, width_hz: float, limit: LimitLine, signal_dbc: float, record: Recorder) -> None:
    """`signal_dbc` is the modulated signal against the plain carrier. On a site, the antenna must be in the beam."""
    hz, analyzer, reach_hz = station.frequency, station.analyzer, BESIDE_HZ + _BEYOND_HZ
    # Signal and emission are read alike, so what the detector and the pauses do to them cancels.
    detector, vbw_hz = (RMS, 3 * _RBW_HZ) if analyzer.has_rms else (PEAK, _RBW_HZ / 10)
    settings = {
        "rbw_hz": _RBW_HZ,
        "vbw_hz": vbw_hz,
        "detector": detector,
        "time_s": None if station.timing else _SWEEP_S,
    }
    station.connect_straight()
    trace = analyzer.sweep_over(hz - reach_hz, hz + reach_hz, station.timing, _POINTS, **settings)
    if hump := strongest_hump(trace, hz, width_hz):
        note = tr("the whole power of what stands out of the noise beside the carrier")
        record.judge(
            "spurious_dbc", hump[1] + signal_dbc, limit, at_hz=hump[0], figure=Figure(traces=(trace,)), note=note
        )
