"""What all simulated generators do alike."""

import math
import re
from collections import deque
from collections.abc import Mapping

from .instrument import ScpiError, ScpiSimulation
from .scene.world import Bursts, Signal, World, ratio

_WAVE = re.compile(r"(-?[\d.]+)(?:\((-[\d.]+)\))?")


def waveform_signals(widths_hz: Mapping[str, float], name: str, hz: float, mw: float) -> list[Signal]:
    """The signals of a waveform, by the name that a suite knows it under. See `bench.feeds.comb`."""
    kind, *waves = name.split()
    matches = [_WAVE.fullmatch(wave) for wave in waves or ["0"]]
    if kind not in widths_hz or not all(matches):
        raise ScpiError(-256, "File name not found")
    parts = [(float(match[1]) * 1e6, ratio(float(match[2] or 0))) for match in matches if match]
    total = sum(share for _, share in parts)
    return [Signal(hz + offset_hz, mw * share / total, widths_hz[kind]) for offset_hz, share in parts]


class SimulatedGenerator(ScpiSimulation):
    """A dialect has settings named `frequency`, `level`, `output`, `modulation`, `arb` and `file`."""

    def __init__(self, name: str, world: World) -> None:
        self.files = {
            file: key for key, file in (world.bench.instruments[name].model_extra or {}).get("waveforms", {}).items()
        }
        #: The latest times for which the output was on, and what it gave. The last may not have ended.
        self._pulses: deque[tuple[float, float, list[Signal]]] = deque(maxlen=16)
        super().__init__(name, world)
        world.emitters[name] = self._in_time

    def changed(self, name: str) -> None:
        if name == "file":
            self.load(self.state["file"])
        now_s, was_on = self.world.clock.now(), bool(self._pulses) and self._pulses[-1][1] == math.inf
        if self.state["output"] and not was_on:
            self._pulses.append((now_s, math.inf, self.signals()))
        elif was_on and not self.state["output"]:
            on_s, _, signals = self._pulses.pop()
            self._pulses.append((on_s, now_s, signals))

    def _in_time(self) -> list[Signal]:
        """An analyser that was armed before the output came on sees the edges."""
        armed_s = min((one.armed_s for one in self.neighbours if one.armed_s is not None), default=math.inf)
        if not (pulses := [pulse for pulse in self._pulses if pulse[0] > armed_s]):
            return self.signals()
        bursts = Bursts(tuple((on_s - armed_s, off_s - armed_s) for on_s, off_s, _ in pulses), math.inf, armed_s)
        return [signal._replace(bursts=bursts) for signal in pulses[-1][2]]

    def playing(self) -> str | None:
        """The file that modulates the output, if any."""
        return self.state["file"] if self.state["modulation"] and self.state["arb"] else None

    def load(self, file: str) -> None:
        """Raise unless the instrument holds the file."""
        waveform_signals(self.world.waveforms, self.files.get(file, "unknown"), 0, 0)

    def signals(self) -> list[Signal]:
        if not self.state["output"]:
            return []
        hz, mw, file = self.state["frequency"], ratio(self.state["level"]), self.playing()
        return (
            waveform_signals(self.world.waveforms, self.files[file], hz, mw) if file in self.files else [Signal(hz, mw)]
        )
