"""The analyser's level against generator and power meter (each method's 補足説明)."""

from dataclasses import dataclass

from ..analysis.spectrum import mean_level_db
from ..analysis.trace import SAMPLE, Sweep
from ..bench.bench import Bench
from ..bench.ports import PortAnalyzer, PortMeter
from ..plan import Case, Feed, Route, Tone
from ..units import dbm

#: In a power sensor's best range, and safe for an analyser.
_LEVEL_DBM = -10.0
#: The generator takes the place of the device's port on the paths `generator_to_analyzer` and `..._power_meter`.
_START = "generator"


@dataclass(frozen=True)
class Reading:
    """All three are at the generator's connector."""

    hz: float
    generator_dbm: float
    meter_dbm: float
    analyzer_dbm: float

    @property
    def error_db(self) -> float:
        return self.analyzer_dbm - self.meter_dbm


def level_case(frequencies_hz: list[float]) -> Case:
    ends = min(frequencies_hz), max(frequencies_hz)
    routes = tuple(Route(f"{_START}_to_{name}", *ends, _LEVEL_DBM) for name in ("power_meter", "analyzer"))
    return Case(routes=routes, instruments=(_START,))


def check_level(bench: Bench, frequencies_hz: list[float]) -> list[Reading]:
    """All frequencies on the meter, then all on the analyser, so that the cable is moved once."""
    meter, analyzer = PortMeter(bench, _START), PortAnalyzer(bench, _START, _LEVEL_DBM + 10)
    readings: dict[str, list[float]] = {"power_meter": [], "analyzer": []}
    for name, levels in readings.items():
        path = bench.file.paths[f"{_START}_to_{name}"]
        for hz in frequencies_hz:
            # A feed's level is that at the path's far end.
            bench.feed(Feed(name, (Tone(hz, _LEVEL_DBM - path.loss.at(hz) + path.gain.at(hz)),)))
            if name == "power_meter":
                levels.append(dbm(meter.read_w(hz)))
            else:
                sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=10e3 if hz < 30e6 else 100e3, detector=SAMPLE)
                levels.append(mean_level_db(analyzer.sweep(sweep)))
    bench.feed_nothing()
    return [Reading(hz, _LEVEL_DBM, *levels) for hz, *levels in zip(frequencies_hz, *readings.values(), strict=True)]
