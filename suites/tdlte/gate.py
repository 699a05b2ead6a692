"""The analyser gated to the pauses between the bursts, for chapters 12 and 13."""

from dataclasses import dataclass, replace

from pytest_radiocert.analysis.trace import EXTERNAL, Gate, Sweep, Trace, Trigger
from pytest_radiocert.bench.ports import PortAnalyzer

from .uplink import Frame

#: How much more than usual the mixer is given: the bursts' compression is gated out with them (12.2.1, 13.2.1).
_HOT_DB = 9.0


@dataclass(frozen=True)
class BetweenBursts:
    """An analyser that looks only while the carrier is off. A wideband detector triggers it at each burst (12.4.1)."""

    analyzer: PortAnalyzer
    frame: Frame

    @classmethod
    def on(cls, analyzer: PortAnalyzer, frame: Frame) -> "BetweenBursts":
        return cls(analyzer.at(analyzer.port, analyzer.expected_dbm - _HOT_DB), frame)

    @property
    def max_points(self) -> int:
        return self.analyzer.max_points

    def sweep(self, sweep: Sweep) -> Trace:
        """A sweep time is taken as clock time, of which the gate is open for only a part."""
        (start_s, end_s), period_s = self.frame.pause_s, self.frame.period_s
        if not sweep.span_hz:
            return self.analyzer.sweep(
                replace(sweep, trigger=Trigger(EXTERNAL, delay_s=start_s), time_s=end_s - start_s)
            )
        gate = Gate(EXTERNAL, delay_s=start_s, length_s=end_s - start_s, period_s=period_s)
        return self.analyzer.sweep(
            replace(sweep, gate=gate, time_s=sweep.time_s and sweep.time_s * gate.length_s / period_s)
        )

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer.floor_dbm(sweep)
