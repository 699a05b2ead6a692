"""What all simulated analysers do alike: coupled settings, the front end, the sweep and the marker."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ..analysis.trace import EXTERNAL, RF_POWER, VIDEO, Array, Detector, Gate, Samples, Sweep, Trigger
from .instrument import ScpiError, ScpiSimulation, Setting, command, flag, numeric
from .scene.baseband import baseband
from .scene.burst_timing import share_between
from .scene.detection import detect
from .scene.signals import Signal, ratio
from .scene.sweep_schedule import Schedule
from .scene.swept_filter import mean_powers
from .scene.triggers import schedule

TOP_HZ = 26.5e9
#: The displayed noise with no attenuation.
NOISE_DBM_PER_HZ = -154.0
#: The mixer level from which the overload flag is raised. The gain is 1 dB down there.
OVERLOAD_DBM = 0.0
#: Under this share of that level, the gain is down by less than 0.0002 dB.
_LINEAR_DRIVE = 0.01
PREAMPLIFIER_GAIN_DB, PREAMPLIFIER_QUIETER_DB = 20.0, 12.0
#: The most bench time that one poll lets pass, so that a client on a real clock need not wait the sweep out.
_POLL_S = 1.0
_COUNT_S = 0.1


class SimulatedAnalyzer(ScpiSimulation):
    """A dialect adds settings named `attenuation`, and whatever its `mode` reads."""

    settings: ClassVar[Mapping[str, Setting]] = {
        "[SENSe:]FREQuency:STARt": numeric("start", 10e6, 0, TOP_HZ),
        "[SENSe:]FREQuency:STOP": numeric("stop", TOP_HZ, 0, TOP_HZ),
        "[SENSe:]FREQuency:CENTer": numeric("center", (10e6 + TOP_HZ) / 2, 0, TOP_HZ),
        "[SENSe:]FREQuency:SPAN": numeric("span", TOP_HZ - 10e6, 0, TOP_HZ),
        "[SENSe:]BANDwidth[:RESolution]": numeric("rbw", 3e6, 1, 8e6),
        "[SENSe:]BANDwidth:VIDeo": numeric("vbw", 3e6, 1, 50e6),
        "[SENSe:]SWEep:POINts": numeric("points", 1001, 2, 100001),
        "[SENSe:]SWEep:TIME": numeric("time", 0.066, 1e-6, 6000),
        "[SENSe:]SWEep:TIME:AUTO": flag("time_auto", True),
        "DISPlay[:WINDow[1]]:TRACe:Y[:SCALe]:RLEVel": numeric("reference", 0, -170, 50),
        "INITiate:CONTinuous": flag("continuous", True),
    }
    #: The first two digits of the RBWs that there are. The nearest is taken, without a word.
    rbw_steps: ClassVar[tuple[int, ...]] = (10, 20, 30, 50)
    #: The shortest and the longest sweep over a span. Zero span has the range of the setting itself.
    swept_time_s: ClassVar[tuple[float, float]] = (1e-3, 4000.0)
    #: Whether there is a signal at the reference input.
    has_reference = True

    def preset(self) -> None:
        super().preset()
        self.levels_dbm = np.full(1001, -999.0)
        self.samples: Samples = np.zeros(0, dtype=np.complex128)
        self.overloaded = False
        self.marker_hz: float | None = None
        #: When the measurement under way was started.
        self.armed_s: float | None = None
        self._course: tuple[Sweep, list[Signal], Schedule] | None = None

    @abstractmethod
    def mode(self) -> tuple[Detector, int, bool, bool]:
        """The detector, the number of sweeps, whether they are held at their maximum, and whether logs are averaged."""

    def require(self, application: str) -> None:
        """An application does not know the commands of another."""
        if self.state["application"] != application:
            raise ScpiError(-113, "Undefined header")

    def trigger(self) -> Trigger | None:
        return None

    def trigger_on(self, level_dbm: float | None, delay_s: float) -> Trigger:
        """A video trigger, or with no level an external one. A negative delay has no effect in a span."""
        delay_s = max(delay_s, 0) if self.state["span"] else delay_s
        return Trigger(EXTERNAL if level_dbm is None else VIDEO, level_dbm=level_dbm, delay_s=delay_s)

    def gate(self) -> Gate | None:
        """From the settings named `gate`, `gate_source`, `gate_level`, `gate_delay` and `gate_length`."""
        state = self.state
        if not state.get("gate"):
            return None
        # The period is the signal's to decide.
        times = {"delay_s": state["gate_delay"], "length_s": state["gate_length"], "period_s": math.inf}
        if state["gate_source"].startswith("EXT"):
            return Gate(EXTERNAL, **times)
        return Gate(RF_POWER, level_dbm=state["gate_level"], **times)

    def changed(self, name: str) -> None:
        state = self.state
        if name in ("center", "span"):
            state["start"], state["stop"] = state["center"] - state["span"] / 2, state["center"] + state["span"] / 2
        elif name in ("start", "stop"):
            other = "stop" if name == "start" else "start"
            state[other] = state[name] if state["start"] > state["stop"] else state[other]
            state["center"], state["span"] = (state["start"] + state["stop"]) / 2, state["stop"] - state["start"]
        elif name == "time":
            state["time_auto"] = False
        elif name == "rbw":
            decade = 10 ** math.floor(math.log10(state["rbw"]))
            steps_hz = [step * decade / 10 for step in (*self.rbw_steps, 100)]
            state["rbw"] = min(steps_hz, key=lambda hz: abs(math.log(hz / state["rbw"])))
        elif name == "attenuation":
            state["attenuation_auto"] = False
        if state.get("attenuation_auto"):
            state["attenuation"] = min(max(10, 2 * math.ceil(state["reference"] / 2) + 10), 60)
        if state["time_auto"]:
            state["time"] = max(1e-3, 2.5 * state["span"] / (state["rbw"] * min(state["rbw"], state["vbw"])))
        least_s, most_s = self.swept_time_s
        if state["span"] and not least_s <= state["time"] <= most_s:
            state["time"] = min(max(state["time"], least_s), most_s)
            if name == "time":
                raise ScpiError(-222, "Data out of range")

    def current_sweep(self) -> Sweep:
        state, (detector, count, max_hold, _) = self.state, self.mode()
        return Sweep(
            center_hz=state["center"],
            span_hz=state["span"],
            rbw_hz=state["rbw"],
            vbw_hz=state["vbw"],
            points=int(state["points"]),
            time_s=state["time"],
            detector=detector,
            averages=count,
            max_hold=max_hold,
            trigger=None if (gate := self.gate()) else self.trigger(),
            gate=gate,
        )

    def start(self) -> None:
        """Arm a measurement. What it sees is settled when somebody next asks whether it is done."""
        if self.armed_s is not None:
            raise ScpiError(-213, "Init ignored")
        self.armed_s, self._course = self.world.clock.now(), None

    def done(self, within_s: float = _POLL_S) -> bool:
        """Let up to so much time pass towards the end of the measurement. None passes if no trigger is in sight."""
        if self.armed_s is None:
            return True
        self._course = self._course or self._plan(self.armed_s)
        if self._course is None:
            return False
        left_s = self._course[2].end_s - self.world.clock.now()
        if within_s and not (self._course[0].trigger or self._course[0].gate):
            # Nothing can keep a free-running sweep from its end.
            within_s = math.inf
        self.world.clock.sleep(min(left_s, within_s))
        if left_s <= within_s:
            self._measure(*self._course)
            self.armed_s = None
        return self.armed_s is None

    def take_sweep(self) -> None:
        self.start()
        self.done(math.inf)

    def _plan(self, armed_s: float) -> tuple[Sweep, list[Signal], Schedule] | None:
        sweep, signals = self.current_sweep(), self.world.arriving(self.name)
        plan = schedule(sweep, signals, self.noise_mw_per_hz, armed_s, self.world.rng)
        return plan and (sweep, signals, plan)

    def _measure(self, sweep: Sweep, signals: list[Signal], plan: Schedule) -> None:
        signals = self.through_front_end(signals, plan.start_s, plan.end_s)
        powers = mean_powers(sweep, signals, self.noise_mw_per_hz, plan)
        self.levels_dbm = 10 * np.log10(detect(sweep, powers, self.mode()[3], self.world.rng))

    @property
    def noise_mw_per_hz(self) -> float:
        return ratio(NOISE_DBM_PER_HZ + self.state["attenuation"] - PREAMPLIFIER_QUIETER_DB * self._preamplified)

    @property
    def _preamplified(self) -> bool:
        return bool(self.state.get("preamplifier"))

    def through_front_end(self, signals: list[Signal], start_s: float, end_s: float) -> list[Signal]:
        """Compress the signals, and set the overload flag, by their power while they are on."""
        full_mw = ratio(OVERLOAD_DBM + self.state["attenuation"] - PREAMPLIFIER_GAIN_DB * self._preamplified)
        drive = sum(signal.mw for signal in signals) / full_mw
        if drive > _LINEAR_DRIVE:
            comes = {bursts: share_between(bursts, start_s, end_s) > 0 for bursts in {one.bursts for one in signals}}
            drive = sum(signal.mw for signal in signals if comes[signal.bursts]) / full_mw
        self.overloaded = drive > 1
        # However hard it is driven, its output only levels off.
        gain = 1 / math.sqrt(1 + 0.585 * drive**2)
        return signals if drive <= _LINEAR_DRIVE else [signal.scaled(gain) for signal in signals]

    def capture(self, rate_hz: float, count: int) -> None:
        """Fill `samples` with I/Q around the centre frequency, in √mW."""
        start_s, rng = self.world.clock.now(), self.world.rng
        signals = self.through_front_end(self.world.arriving(self.name), start_s, start_s + count / rate_hz)
        self.world.clock.sleep(count / rate_hz)
        self.samples = baseband(signals, self.state["center"], rate_hz, count, start_s, self.noise_mw_per_hz, rng)

    @command("*OPC?")
    def complete(self, argument: str) -> int | None:  # type: ignore[override]
        """With a trigger that never comes, there is never a reply."""
        return 1 if self.done(math.inf) else None

    @command("*WAI")
    def wait(self, argument: str) -> None:
        self.done(math.inf)

    @command("ABORt")
    def abort(self, argument: str) -> None:
        self.armed_s = None

    @command("CALCulate:MARKer[1]:MAXimum[:PEAK]")
    def marker_to_peak(self, argument: str) -> None:
        self.marker_hz = self.state["start"] + self.state["span"] * self.levels_dbm.argmax() / (
            len(self.levels_dbm) - 1
        )

    def count_hz(self) -> float | None:
        """The strongest line within one RBW of the marker. Without one that stays on, the counter counts noise."""
        if self.marker_hz is None:
            return None
        rbw_hz, marker_hz = self.state["rbw"], self.marker_hz
        now_s = self.world.clock.now()
        lines = [signal.at(now_s) for signal in self.world.arriving(self.name) if not signal.width_hz]
        near = [signal for signal in lines if abs(signal.hz - marker_hz) <= rbw_hz]
        near = [signal for signal in near if share_between(signal.bursts, now_s - _COUNT_S, now_s) > 0.999]
        if not near:
            return marker_hz + float(self.world.rng.normal(0, rbw_hz / 10))
        return max(near, key=lambda signal: signal.mw).hz + self.world.rng.normal(0, 0.01)

    def encoded_trace(self, numpy_type: str | None) -> bytes:
        """The trace as a binary block, or with no type as text."""
        self.done(0)
        return encoded(self.levels_dbm, numpy_type)


def encoded(values: Array, numpy_type: str | None) -> bytes:
    if numpy_type is None:
        return ",".join(f"{value:.7g}" for value in values).encode()
    payload = values.astype(numpy_type).tobytes()
    return f"#{len(str(len(payload)))}{len(payload)}".encode() + payload
