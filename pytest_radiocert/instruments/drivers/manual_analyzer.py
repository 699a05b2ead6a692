"""An analyser with no remote link. The operator sets it, and exports each trace to a file."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...analysis.trace import Sweep, Trace
from ...config.bench import InstrumentEntry
from ...messages import tr
from ..base import Services
from ..by_hand import ByHand
from ..front_panel import ExportOptions, FrontPanel
from ..roles import AnalyzerOptions, ArmedAnalyzer


class ManualAnalyzerOptions(AnalyzerOptions, ExportOptions):
    pass


class ManualAnalyzer(ByHand, ArmedAnalyzer):
    Options = ManualAnalyzerOptions

    def __init__(self, name: str, entry: InstrumentEntry, options: Any, services: Services) -> None:
        super().__init__(name, entry, options, services)
        self._panel = FrontPanel(name, options, services)

    def sweep(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        trace = self._panel.take(replace(sweep, points=min(sweep.points, self.max_points)), meanwhile)
        self.last_sweep = trace.sweep
        return trace

    def count_hz(self, sweep: Sweep) -> float:
        self.last_sweep = sweep = replace(sweep, points=min(sweep.points, self.max_points))
        question = tr("Put the marker on the peak, and switch its counter on. What does it count?")
        within = (sweep.start_hz - sweep.rbw_hz, sweep.stop_hz + sweep.rbw_hz)
        return self._panel.read("count", question, "Hz", sweep, within)


DRIVER = ManualAnalyzer
