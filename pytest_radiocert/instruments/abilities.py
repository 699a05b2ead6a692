"""What an analyser can do. Suites ask this, and never for a vendor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.trace import EXTERNAL, PEAK, RF_POWER, RMS, SAMPLE, VIDEO, Sweep
from ..messages import tr
from ..units import show

#: Two bandwidths that differ by less than this share are the same one.
_SAME = 1e-6


def steps_hz(digits: tuple[float, ...], lowest_hz: float, highest_hz: float) -> tuple[float, ...]:
    """A sequence such as 1, 3, 10, 30 ... from its first decade, with both ends included."""
    every = (round(digit * 10**power, 3) for power in range(9) for digit in digits)
    return tuple(float(hz) for hz in every if lowest_hz <= hz <= highest_hz)


@dataclass(frozen=True, kw_only=True)
class Abilities:
    """A driver declares only what every model of its family has. The bench file can say more of one unit."""

    #: None where the models differ. The unit's identity or the bench file then tells.
    frequency_range_hz: tuple[float, float] | None = None
    fewest_points: int = 2
    most_points: int = 10001
    #: The only counts of points that it takes, in rising order. If there are none, it takes any.
    point_counts: tuple[int, ...] = ()
    #: In rising order.
    rbws_hz: tuple[float, ...] = steps_hz((1, 3), 1, 3e6)
    widest_vbw_hz: float = 10e6
    #: Noise bandwidth over 3 dB bandwidth. This is an ideal Gaussian filter's.
    noise_bandwidth_factor: float = 1.0645
    longest_sweep_s: float = 1000.0
    most_attenuation_db: float = 60.0
    attenuation_step_db: float = 2.0
    detectors: tuple[str, ...] = (PEAK, SAMPLE, RMS)
    triggers: tuple[str, ...] = (VIDEO, EXTERNAL)
    gates: tuple[str, ...] = (EXTERNAL, RF_POWER)
    #: Whether its trigger takes a delay, with which it can show the time before the trigger.
    pretrigger: bool = True
    iq_capture: bool = False
    #: Whether it reports an overload.
    overload_flag: bool = True
    #: Whether its levels are in true dBm, so that they may be judged against a limit.
    calibrated: bool = True

    @property
    def widest_rbw_hz(self) -> float:
        return self.rbws_hz[-1]

    def points(self, at_least: int) -> int:
        """The smallest count of points that it takes and that is not under this one, or else its most."""
        wanted = max(at_least, self.fewest_points)
        return min(next((count for count in self.point_counts if count >= wanted), wanted), self.most_points)

    def rbw_hz(self, at_most_hz: float) -> float:
        """The widest RBW that it has up to this one, or else its narrowest."""
        return max((hz for hz in self.rbws_hz if hz <= at_most_hz * (1 + _SAME)), default=self.rbws_hz[0])

    def attenuation_db(self, at_least_db: float) -> float:
        """The least attenuation that it has and that is not under this one, or else its most."""
        step_db = self.attenuation_step_db
        steps = math.ceil(max(at_least_db, 0) / step_db - _SAME) if step_db else 0
        return min(step_db * steps, self.most_attenuation_db)

    def lacks(self, sweep: Sweep) -> Iterator[str]:
        """A sentence for each thing that this sweep needs and the analyser does not have."""
        if sweep.points > self.most_points:
            yield tr(
                "The sweep needs {points} points, and the analyser has {most_points} at most.",
                points=sweep.points,
                most_points=self.most_points,
            )
        if not self.rbws_hz[0] * (1 - _SAME) <= sweep.rbw_hz <= self.widest_rbw_hz * (1 + _SAME):
            needed, low, high = (show(hz, "Hz") for hz in (sweep.rbw_hz, self.rbws_hz[0], self.widest_rbw_hz))
            yield tr(
                "The sweep needs an RBW of {needed}, and the analyser has {low} to {high}.",
                needed=needed,
                low=low,
                high=high,
            )
        if (sweep.time_s or 0) > self.longest_sweep_s:
            yield tr(
                "The sweep needs {time_s:g} s, and the analyser's longest takes {longest_sweep_s:g} s.",
                time_s=sweep.time_s,
                longest_sweep_s=self.longest_sweep_s,
            )
        if sweep.detector not in self.detectors:
            yield tr(
                "The sweep needs the {detector} detector, which the analyser does not have.", detector=sweep.detector
            )
        yield from self.lacks_timing(sweep)

    def lacks_timing(self, sweep: Sweep) -> Iterator[str]:
        """The same, for the sweep's trigger or gate alone."""
        if sweep.trigger and sweep.trigger.source not in self.triggers:
            yield tr(
                "The sweep needs the {source} trigger, which the analyser does not have.", source=sweep.trigger.source
            )
        elif sweep.trigger and sweep.trigger.delay_s and not self.pretrigger:
            yield tr("The sweep needs a trigger delay, which the analyser does not have.")
        if sweep.gate and sweep.gate.source not in self.gates:
            yield tr("The sweep needs the {source} gate, which the analyser does not have.", source=sweep.gate.source)
