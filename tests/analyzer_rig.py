"""One analyser driver, talking to its simulated instrument, with signals that the test chooses."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pytest_radiocert.analysis.trace import Array
from pytest_radiocert.bench.ports import PortAnalyzer
from pytest_radiocert.config.bench import BenchFile
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.instruments.base import Services, module_name
from pytest_radiocert.sim.analyzer import encoded
from pytest_radiocert.sim.bench import SimulatedOperator
from pytest_radiocert.sim.scene.world import DeviceModel, Signal, World
from pytest_radiocert.sim.visa import attach

ANALYZERS = ("keysight-x", "rs-fsw", "anritsu-ms2830a", "keysight-psa", "siglent-ssa", "rigol-dsa800")


def signal(hz: float, dbm: float, **more: Any) -> Signal:
    return Signal(hz, 10 ** (dbm / 10), **more)


class _Source(DeviceModel):
    def __init__(self) -> None:
        super().__init__()
        self.signals: list[Signal] = []

    def emit(self, port: str) -> list[Signal]:
        return self.signals


class Rig:
    """`port` is the analyser as a suite sees it, `driver` the driver, and `unit` the simulated instrument."""

    def __init__(
        self,
        driver: str = "keysight-x",
        *signals: Signal,
        loss_db: float = 0,
        expected_dbm: float = -20,
        model: str | None = None,
        **options: Any,
    ) -> None:
        paths = {"output_to_analyzer": {"loss": f"{loss_db} dB"}}
        table = {"name": "rig", "instruments": {"analyzer": {"driver": driver}}, "paths": paths}
        file = validate(BenchFile, table, Source(Path("bench.toml")))
        self._source = _Source()
        self.emit(*signals)
        self.world = World(file, self._source, 1, False)
        self.clock = self.world.clock
        module = module_name(driver, "analyzer")
        self.unit = importlib.import_module(f"pytest_radiocert.sim.dialects.{module}").DIALECT("analyzer", self.world)
        if model:
            self.unit.identity = (self.unit.identity[0], model, self.unit.identity[2])
        opener, addresses = attach({"analyzer": self.unit})
        #: The messages that the driver has sent.
        self.sent: list[str] = []
        services = Services(opener, self._log, self.clock, SimulatedOperator(self._ignore, self.world))
        entry = file.instruments["analyzer"].model_copy(update={"resource": addresses["analyzer"]})
        kind = importlib.import_module(f"pytest_radiocert.instruments.drivers.{module}").DRIVER
        self.driver = kind("analyzer", entry, kind.Options(**options), services)
        self.identity = self.driver.identify()
        self.driver.prepare()
        bench: Any = SimpleNamespace(
            file=file,
            sweeps={},
            paths=_Paths(file.paths),
            instrument=lambda name, role: self.driver,
            report=self._ignore,
            rf_paused=self._paused,
        )
        self.port = PortAnalyzer(bench, expected_dbm=expected_dbm)

    def emit(self, *signals: Signal) -> None:
        self._source.signals = list(signals)

    def answer(self, header: str, reply: str | bytes | None) -> None:
        """From now on the instrument gives this reply to a query, or with None ignores a command."""
        self.unit._handlers[header.lstrip(":")] = lambda argument: reply

    def spoil_trace(self, change: Callable[[Array], Array]) -> None:
        """From now on the instrument sends its traces with this change."""
        self.unit.encoded_trace = lambda numpy_type: encoded(change(self.unit.levels_dbm), numpy_type)

    def _log(self, name: str, direction: str, text: str) -> None:
        if direction == ">":
            self.sent.append(text)

    def _ignore(self, *event: Any, **details: Any) -> None:
        """The record is not under test."""

    @contextlib.contextmanager
    def _paused(self) -> Iterator[None]:
        signals, self._source.signals = self._source.signals, []
        yield
        self._source.signals = signals


class _Paths(dict[str, Any]):
    def connect(self, name: str) -> Any:
        return self[name]
