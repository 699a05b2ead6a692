"""The spurious domain's search bands, and the path on which each is read."""

import contextlib
from dataclasses import dataclass

import numpy as np

from pytest_radiocert.analysis.trace import Sweep, Trace
from pytest_radiocert.bench.paths import least_loss_db, loss_db
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.errors import RadiocertError
from pytest_radiocert.procedures.search import SearchBand, without

from . import limits
from .emissions import clear_of
from .geometry import Channel
from .sweeps import HOT_DB

#: A notch filter is used where it passes this much more than it does of the carrier.
_WORTHWHILE_DB = 10.0


def notch_port(port: str) -> str:
    """Where a port's path through the carrier-suppression filter starts: `notch`, `notch_2` ..."""
    return port.replace("output", "notch")


def search_bands(part: limits.Range, channel: Channel) -> list[SearchBand]:
    """A range without the protected bands (7.2.2 注3, 注4) and the carrier's surroundings (7.4.1, 7.4.5)."""
    bands = [SearchBand(part.start_hz, part.stop_hz, part.rbw_hz)]
    for protected in limits.PROTECTED if part in limits.SPURIOUS else ():
        bands = without(bands, protected.start_hz, protected.stop_hz)
    return clear_of(bands, channel.hz, channel.layout.spurious_offset_hz)


@dataclass(frozen=True)
class Notched:
    """An analyser that takes each sweep through the port's notch filter if that helps (7.2.1), and else directly.

    The notch's path has the filter's response in its loss, so a reading on its skirts is corrected (7.6.5).
    """

    direct: PortAnalyzer
    channel: Channel

    @property
    def max_points(self) -> int:
        return self.direct.max_points

    def sweep(self, sweep: Sweep) -> Trace:
        return self._for(sweep).sweep(sweep)

    def floor_dbm(self, sweep: Sweep) -> float:
        return self._for(sweep).floor_dbm(sweep)

    def _for(self, sweep: Sweep) -> PortAnalyzer:
        direct, port = self.direct, notch_port(self.direct.port)
        if path := direct.bench.file.paths.get(f"{port}_to_analyzer"):
            half_hz = self.channel.layout.width_hz / 2
            carrier_db = float(loss_db(path, self.channel.hz + np.linspace(-half_hz, half_hz, 21)).min())
            # The filter's table may end short of 18 GHz, as its pass band does.
            with contextlib.suppress(RadiocertError):
                if carrier_db - loss_db(path, sweep.axis_hz()).max() >= _WORTHWHILE_DB:
                    return direct.at(port, direct.expected_dbm - carrier_db + least_loss_db(path))
        # The protected bands' limit is near the noise, and no harmonic that the mixer makes can fall in them.
        protected = any(part.start_hz <= sweep.center_hz <= part.stop_hz for part in limits.PROTECTED)
        return direct.at(direct.port, direct.expected_dbm - HOT_DB) if protected else direct
