"""What all simulated measuring receivers do alike."""

import math
from abc import abstractmethod
from dataclasses import replace

import numpy as np

from ..instruments.receiver import APD_SHARES, DBUV_AT_0_DBM, TIME_DOMAIN_HZ, Scan, Weighting
from .analyzer import OVERLOAD_DBM, SimulatedAnalyzer
from .instrument import ScpiError
from .scene.reception import Reception, Traits
from .scene.weighting import is_impulse
from .scene.world import Signal, ratio

__all__ = ["SimulatedReceiver", "Traits"]

#: The preselector passes this many IF bandwidths of an impulse's spectrum to the mixer.
_PRESELECTOR_WIDTHS = 10.0
#: Tuning to one segment of a time-domain scan, and working it out.
_SEGMENT_S = 0.02
_CISPR_FILTERS_HZ = (200, 9e3, 120e3, 1e6)


class SimulatedReceiver(SimulatedAnalyzer):
    """A dialect names this first among its bases, and its analyser's dialect second."""

    def preset(self) -> None:
        super().preset()
        self.statistics: tuple[float, list[float]] = (-999.0, [-999.0] * len(APD_SHARES))

    @abstractmethod
    def weighting(self) -> Weighting: ...

    @abstractmethod
    def has_cispr_filter(self) -> bool:
        """Whether it is selected. An ordinary filter is named by its 3 dB width, and so is wider."""

    def changed(self, name: str) -> None:
        if not (name == "rbw" and self.has_cispr_filter() and self.state["rbw"] in _CISPR_FILTERS_HZ):
            super().changed(name)

    def start(self) -> None:
        """No trigger is waited for, so the measurement is over when this returns."""
        state, sweep = self.state, self.current_sweep()
        scan = Scan(
            center_hz=sweep.center_hz,
            span_hz=sweep.span_hz,
            rbw_hz=sweep.rbw_hz * (1 if self.has_cispr_filter() else math.sqrt(2)),
            vbw_hz=sweep.vbw_hz,
            points=sweep.points,
            time_s=sweep.time_s,
            averages=sweep.averages,
            weighting=self.weighting(),
        )
        self.levels_dbm = 10 * np.log10(self._reception(scan).indicated_mw(self.world.rng, self.world.clock.now()))
        self.world.clock.sleep(state["time"] * scan.averages)

    def scan_at_once(self, weighting: Weighting) -> None:
        """A time-domain scan, from the settings whose names start with `scan_`."""
        state, clock = self.state, self.world.clock
        start_hz, stop_hz, rbw_hz, dwell_s = (state[f"scan_{name}"] for name in ("start", "stop", "rbw", "dwell"))
        if state["scan_type"] != "TDOM" or stop_hz <= start_hz or not self.has_cispr_filter():
            raise ScpiError(-221, "Settings conflict")
        state["attenuation"], points = state["scan_attenuation"], math.ceil(4 * (stop_hz - start_hz) / rbw_hz) + 1
        scan = Scan.between(start_hz, stop_hz, rbw_hz=rbw_hz, points=points, time_s=dwell_s, weighting=weighting)
        levels_mw = self._reception(scan, at_once=True).indicated_mw(self.world.rng, clock.now())
        self.levels_dbm = 10 * np.log10(levels_mw) + DBUV_AT_0_DBM * (state["unit"] == "DBUV")
        clock.sleep(math.ceil(scan.span_hz / TIME_DOMAIN_HZ) * (dwell_s + _SEGMENT_S))

    def take_statistics(self, bandwidth_hz: float, time_s: float) -> None:
        """Fill `statistics`: the mean in dBm, and how far over it lie the levels exceeded for `APD_SHARES`."""
        scan = Scan(center_hz=self.state["center"], span_hz=0, rbw_hz=bandwidth_hz, time_s=time_s)
        reception, rng = self._reception(scan), self.world.rng
        shares = (np.arange(50) + 0.5) / 50
        mean_mw = float(np.mean([reception.exceeded_mw(share, rng) for share in shares.tolist()]))
        self.world.clock.sleep(time_s)
        over_db = [10 * math.log10(reception.exceeded_mw(share, rng) / mean_mw) for share in APD_SHARES]
        self.statistics = 10 * math.log10(mean_mw), over_db

    def _reception(self, scan: Scan, at_once: bool = False) -> Reception:
        signals, attenuation_db = self.world.arriving(self.name), self.state["attenuation"]
        drive = sum(_at_mixer_mw(signal, scan) for signal in signals) / ratio(attenuation_db + OVERLOAD_DBM)
        self.overloaded = drive > 1
        traits: Traits = getattr(self.world.device, "receiver_traits", Traits())
        compressed_db = 10 * math.log10(1 + 0.26 * drive**4)
        return Reception(
            scan, signals, replace(traits, gain_error_db=traits.gain_error_db - compressed_db), attenuation_db, at_once
        )


def _at_mixer_mw(signal: Signal, scan: Scan) -> float:
    if is_impulse(signal):
        return signal.mw * min(1.0, _PRESELECTOR_WIDTHS * scan.rbw_hz / signal.width_hz) ** 2
    return signal.mw
