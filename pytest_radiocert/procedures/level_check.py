"""The analyser's level against generator and power meter (each method's 補足説明)."""

from dataclasses import dataclass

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
    #: None on a bench with no power meter.
    meter_dbm: float | None
    analyzer_dbm: float

    @property
    def reference_dbm(self) -> float:
        return self.generator_dbm if self.meter_dbm is None else self.meter_dbm

    @property
    def error_db(self) -> float:
        return self.analyzer_dbm - self.reference_dbm


def level_case(frequencies_hz: list[float], with_meter: bool) -> Case:
    ends = min(frequencies_hz), max(frequencies_hz)
    names = ("power_meter", "analyzer") if with_meter else ("analyzer",)
    routes = tuple(Route(f"{_START}_to_{name}", *ends, _LEVEL_DBM) for name in names)
    return Case(routes=routes, instruments=(_START,))


def check_level(bench: Bench, frequencies_hz: list[float]) -> list[Reading]:
    """All frequencies on the meter, then all on the analyser, so that the cable is moved once."""
    analyzer = PortAnalyzer(bench, _START, _LEVEL_DBM + 10)
    readings: dict[str, list[float]] = {name: [] for name in ("power_meter", "analyzer") if name in bench.instruments}
    for name, levels in readings.items():
        path = bench.file.paths[f"{_START}_to_{name}"]
        for hz in frequencies_hz:
            # A feed's level is that at the path's far end.
            bench.feed(Feed(name, (Tone(hz, _LEVEL_DBM - path.loss.at(hz) + path.gain.at(hz)),)))
            if name == "power_meter":
                levels.append(dbm(PortMeter(bench, _START).read_w(hz)))
            else:
                sweep = Sweep(center_hz=hz, span_hz=0, rbw_hz=10e3 if hz < 30e6 else 100e3, detector=SAMPLE)
                levels.append(analyzer.sweep(sweep).mean_db())
    bench.feed_nothing()
    meter_dbm: list[float | None] = [*readings.get("power_meter", ())] or [None] * len(frequencies_hz)
    rows = zip(frequencies_hz, meter_dbm, readings["analyzer"], strict=True)
    return [Reading(hz, _LEVEL_DBM, meter, read) for hz, meter, read in rows]
