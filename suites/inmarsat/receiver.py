"""The analyser's three ways to the device: straight, through a carrier notch, and through a preamplifier."""

from collections.abc import Iterator

import numpy as np

from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.bench.paths import least_loss_db, loss_at_db, loss_db
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.config.bench import BenchFile, PathEntry

from .modes import TRANSMIT_HZ

#: The starts of the optional paths. `pickup` is the antenna in the climate chamber.
NOTCH, PREAMP, PICKUP = "notch", "preamp", "pickup"
#: The total power that a receiving device is expected to stay under.
QUIET_DBM = -50.0
_AROUND_CARRIER_HZ = np.arange(1200e6, 2100e6, 0.5e6)
#: A notch is not used where it loses this much more than in its pass band.
_STOP_BAND_DB = 6.0


def path_of(start: str) -> str:
    return f"{start}_to_analyzer"


def stop_band_hz(notch: PathEntry) -> tuple[float, float]:
    loss = loss_db(notch, _AROUND_CARRIER_HZ)
    stopped = [*_AROUND_CARRIER_HZ[loss > loss.min() + _STOP_BAND_DB].tolist(), *TRANSMIT_HZ]
    return min(stopped), max(stopped)


class Receiver:
    """Sweeps by the most sensitive path that is safe. All give the level at the same connector."""

    def __init__(self, straight: PortAnalyzer, carrier_hz: float | None) -> None:
        """`carrier_hz` is None while the device only receives."""
        self._straight = self._quiet = straight
        #: The range in which only the straight path will do.
        self.edges_hz: tuple[float, ...] = ()
        paths = straight.bench.file.paths
        if carrier_hz is None:
            self._quiet = straight.at(PREAMP if path_of(PREAMP) in paths else straight.port, QUIET_DBM)
        elif notch := paths.get(path_of(NOTCH)):
            depth_db = loss_at_db(notch, carrier_hz) - least_loss_db(notch)
            self._quiet, self.edges_hz = straight.at(NOTCH, straight.expected_dbm - depth_db), stop_band_hz(notch)

    @property
    def max_points(self) -> int:
        return self._straight.max_points

    @property
    def name(self) -> str:
        return self._quiet.port

    def sweep(self, sweep: Sweep) -> Trace:
        return self._for(sweep).sweep(sweep)

    def floor_dbm(self, sweep: Sweep) -> float:
        return self._for(sweep).floor_dbm(sweep)

    def _for(self, sweep: Sweep) -> PortAnalyzer:
        stopped = self.edges_hz and sweep.stop_hz > self.edges_hz[0] + 1 and sweep.start_hz < self.edges_hz[1] - 1
        return self._straight if stopped else self._quiet


def path_problems(bench: BenchFile, straight: str, carriers: dict[float, float]) -> Iterator[str]:
    """`carriers` gives the most power at the straight path's start, in dBm, for each test frequency."""
    ways = [name for name in map(path_of, (straight, NOTCH, PREAMP, PICKUP)) if name in bench.paths]
    for name in ways if len(ways) > 1 else ():
        if not bench.paths[name].close and not bench.paths[name].manual:
            yield f"paths.{name} shares the analyser with other paths, so it needs `close` or `manual = true`"
    notch, analyzer = bench.paths.get(path_of(NOTCH)), bench.instruments.get("analyzer")
    if notch and analyzer and all(table.hz[0] <= 1200e6 and table.hz[-1] >= 2100e6 for table in notch.loss.tables):
        most_dbm = 30.0 if analyzer.max_input is None else analyzer.max_input
        level_dbm = max(dbm - loss_at_db(notch, hz) for hz, dbm in carriers.items())
        if level_dbm > most_dbm:
            yield f"paths.{path_of(NOTCH)} puts {level_dbm:.1f} dBm into the analyzer, which takes {most_dbm:g} dBm"
