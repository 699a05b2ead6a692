"""The choice between a port's direct path to the analyser and its path through a carrier notch (搬送波抑圧フィルタ)."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.trace import Sweep, Trace
from ..bench.paths import least_loss_db, loss_db
from ..bench.ports import PortAnalyzer
from ..bench.sweeper import Sweeper
from ..config.bench import BenchFile, PathEntry
from ..errors import RadiocertError
from ..instruments.abilities import Abilities
from ..instruments.roles import Analyzer
from ..messages import tr

#: A notch filter is used where it passes this much more than it does of the carrier.
_WORTHWHILE_DB = 10.0
#: Its pass band ends where it loses this much more than its least.
_PASS_BAND_DB = 6.0
#: The filter's loss is taken to be even over an RBW up to this.
_WIDE_HZ = 1e6


def _carrier_loss_db(path: PathEntry, carrier_hz: float, width_hz: float) -> float:
    return float(loss_db(path, carrier_hz + width_hz * np.linspace(-0.5, 0.5, 21)).min())


@dataclass(frozen=True)
class Notched(Sweeper):
    """An analyser that takes each sweep through the port's notch filter if that helps, and else directly.

    The notch's path has the filter's response in its loss, so a reading on its skirts is corrected.
    """

    direct: PortAnalyzer
    carrier_hz: float
    width_hz: float = 0.0

    @property
    def abilities(self) -> Abilities:
        return self.direct.abilities

    @property
    def edges_hz(self) -> tuple[float, ...]:
        """Where the pass band ends on each side of the carrier. Bands that are cut there get the most from it."""
        if self._path is None:
            return ()
        hz = self.carrier_hz * np.linspace(0.75, 1.25, 2001)
        loss = loss_db(self._path, hz)
        stopped = hz[loss > loss.min() + _PASS_BAND_DB]
        return (float(stopped[0]), float(stopped[-1])) if len(stopped) else ()

    def sweep(self, sweep: Sweep) -> Trace:
        analyzer = self.analyzer_for(sweep)
        trace = analyzer.sweep(sweep)
        if not self._path or analyzer.port == self.direct.port or sweep.rbw_hz <= _WIDE_HZ:
            return trace
        # What a wide RBW takes in may have lost more in the filter than the frequency that it is tuned to.
        beside = [np.clip(trace.hz + side * sweep.rbw_hz, trace.hz[0], trace.hz[-1]) for side in (-1, 0, 1)]
        losses_db = [loss_db(self._path, hz) for hz in beside]
        return replace(trace, levels=trace.levels + np.max(losses_db, axis=0) - losses_db[1])

    def floor_dbm(self, sweep: Sweep) -> float:
        return self.analyzer_for(sweep).floor_dbm(sweep)

    def analyzer_for(self, sweep: Sweep) -> PortAnalyzer:
        """The analyser on the path that serves a sweep better."""
        if path := self._path:
            carrier_db = _carrier_loss_db(path, self.carrier_hz, self.width_hz)
            # The filter's table may end short of the search, as its pass band does.
            with contextlib.suppress(RadiocertError):
                if carrier_db - loss_db(path, sweep.axis_hz()).max() >= _WORTHWHILE_DB:
                    expected_dbm = self.direct.expected_dbm - carrier_db + least_loss_db(path)
                    return self.direct.at(Notched.port_for(self.direct.port), expected_dbm)
        return self.direct

    @property
    def _path(self) -> PathEntry | None:
        return self.direct.bench.file.paths.get(f"{Notched.port_for(self.direct.port)}_to_analyzer")

    @staticmethod
    def problems(
        bench: BenchFile, port: str, carrier_hz: float, level_dbm: float, width_hz: float = 0.0
    ) -> Iterator[str]:
        """For `Suite.check_bench`: whether what the filter leaves of a carrier could harm the analyser."""
        name, analyzer = f"{Notched.port_for(port)}_to_analyzer", bench.instruments.get("analyzer")
        if name in bench.paths and analyzer:
            most_dbm = Analyzer.max_input_dbm if analyzer.max_input is None else analyzer.max_input
            # A table that does not reach the carrier is reported with the path's route.
            with contextlib.suppress(RadiocertError):
                if (left_dbm := level_dbm - _carrier_loss_db(bench.paths[name], carrier_hz, width_hz)) > most_dbm:
                    yield tr(
                        "paths.{name} would put {left_dbm:.1f} dBm into the analyzer, which takes {most_dbm:g} dBm",
                        name=name,
                        left_dbm=left_dbm,
                        most_dbm=most_dbm,
                    )

    @staticmethod
    def port_for(port: str) -> str:
        """Where a port's path through the filter starts: `notch`, and `notch_2` for `output_2`."""
        number = port.rpartition("_")[2]
        return f"notch_{number}" if number.isdigit() else "notch"
