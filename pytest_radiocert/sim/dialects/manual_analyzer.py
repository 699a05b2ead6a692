"""An analyser that the simulated operator sets by hand, and that exports its traces as an R&S model does."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from ...analysis.trace import Detector, Sweep
from ..analyzer import SimulatedAnalyzer
from ..instrument import Setting, flag, numeric
from ..scene.world import World

_DETECTORS = {"peak": "MAXPEAK", "sample": "SAMPLE", "rms": "RMS"}


class ManualAnalyzer(SimulatedAnalyzer):
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedAnalyzer.settings,
        "ATTenuation": numeric("attenuation", 10, 0, 70),
        "GAIN": flag("preamplifier", False),
    }

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.panel = Sweep(center_hz=1e9, span_hz=0, rbw_hz=1e6)
        # A folder of its own, so that no simulated trace is left among a lab's real ones.
        self.folder = Path(tempfile.mkdtemp(prefix="radiocert-simulated-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        world.topics |= {
            f"{name}.start": self.set_and_start,
            f"{name}.export": self.export,
            f"{name}.count": self.count,
            f"{name}.overload": lambda: "y" if self.overloaded else "n",
            f"{name}.confirm": lambda: "y",
            f"{name}.clock": lambda: "y",
        }

    def mode(self) -> tuple[Detector, int, bool, bool]:
        return self.panel.detector, self.panel.averages, self.panel.max_hold, False

    def current_sweep(self) -> Sweep:
        return self.panel

    def set_and_start(self, sweep: Sweep) -> None:
        self.state |= {"center": sweep.center_hz, "span": sweep.span_hz, "rbw": sweep.rbw_hz, "vbw": sweep.video_hz}
        self.state |= {"attenuation": sweep.attenuation_db or 0.0, "preamplifier": bool(sweep.preamplifier)}
        self.state |= {"time": sweep.time_s, "time_auto": not sweep.time_s}
        self.changed("span")
        self.panel, self.armed_s = replace(sweep, vbw_hz=sweep.video_hz, time_s=self.state["time"]), None
        self.start()

    def export(self, sweep: Sweep) -> str:
        if self.armed_s is None:
            self.set_and_start(sweep)
        swept, self.armed_s = self.done(math.inf), None
        if not swept:
            return "n"
        path = self.folder / "TRACE.DAT"
        path.write_text(self.as_text(), encoding="ascii")
        return str(path)

    def count(self, sweep: Sweep) -> float:
        self.set_and_start(sweep)
        swept, self.armed_s = self.done(math.inf), None
        self.marker_to_peak("")
        return (self.count_hz() or 0.0) if swept else 0.0

    def detector_name(self) -> str:
        return _DETECTORS[self.panel.detector]

    def as_text(self) -> str:
        sweep = self.panel
        mode = "CLR/WRITE" if sweep.averages == 1 else "MAXHOLD" if sweep.max_hold else "AVERAGE"
        step_s = self.state["time"] / (sweep.points - 1)
        axis = sweep.axis_hz().tolist() if sweep.span_hz else [index * step_s for index in range(sweep.points)]
        lines = [
            "Type;simulated;",
            f"Start;{sweep.start_hz:f};Hz",
            f"Stop;{sweep.stop_hz:f};Hz",
            f"Rf Att;{self.state['attenuation']:f};dB",
            f"RBW;{sweep.rbw_hz:f};Hz",
            f"VBW;{sweep.video_hz:f};Hz",
            f"SWT;{self.state['time']:.9f};s",
            f"Sweep Count;{sweep.averages};",
            f"x-Unit;{'Hz' if sweep.span_hz else 's'};",
            "y-Unit;dBm;",
            f"Trace Mode;{mode};",
            f"Detector;{self.detector_name()};",
            f"Values;{sweep.points};",
            *(f"{x:.15g};{level:.6f}" for x, level in zip(axis, self.levels_dbm.tolist(), strict=True)),
        ]
        return "\n".join(lines) + "\n"


DIALECT = ManualAnalyzer
