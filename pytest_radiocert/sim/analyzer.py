"""What all simulated analysers do alike: coupled settings, the front end, the sweep and the marker."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ..analysis.trace import Detector, Sweep
from .instrument import ScpiSimulation, Setting, command, flag, numeric
from .spectrum import detect, mean_powers
from .world import ratio

TOP_HZ = 26.5e9
#: The displayed noise with no attenuation.
NOISE_DBM_PER_HZ = -154.0
#: The mixer level from which the overload flag is raised. The gain is 1 dB down there.
OVERLOAD_DBM = 0.0


class SimulatedAnalyzer(ScpiSimulation):
    """A dialect adds settings named `attenuation`, and whatever its `mode` reads."""

    settings: ClassVar[Mapping[str, Setting]] = {
        "[SENSe:]FREQuency:STARt": numeric("start", 10e6, 0, TOP_HZ),
        "[SENSe:]FREQuency:STOP": numeric("stop", TOP_HZ, 0, TOP_HZ),
        "[SENSe:]FREQuency:CENTer": numeric("center", (10e6 + TOP_HZ) / 2, 0, TOP_HZ),
        "[SENSe:]FREQuency:SPAN": numeric("span", TOP_HZ - 10e6, 0, TOP_HZ),
        "[SENSe:]BANDwidth[:RESolution]": numeric("rbw", 3e6, 1, 10e6),
        "[SENSe:]BANDwidth:VIDeo": numeric("vbw", 3e6, 1, 50e6),
        "[SENSe:]SWEep:POINts": numeric("points", 1001, 2, 100001),
        "[SENSe:]SWEep:TIME": numeric("time", 0.066, 1e-6, 6000),
        "[SENSe:]SWEep:TIME:AUTO": flag("time_auto", True),
        "DISPlay[:WINDow[1]]:TRACe:Y[:SCALe]:RLEVel": numeric("reference", 0, -170, 50),
        "INITiate:CONTinuous": flag("continuous", True),
    }

    def preset(self) -> None:
        super().preset()
        self.levels_dbm = np.full(1001, -999.0)
        self.overloaded = False
        self.marker_hz: float | None = None

    @abstractmethod
    def mode(self) -> tuple[Detector, int, bool, bool]:
        """The detector, the number of sweeps, whether they are held at their maximum, and whether logs are averaged."""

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
        if state["time_auto"]:
            state["time"] = max(1e-3, 2.5 * state["span"] / (state["rbw"] * min(state["rbw"], state["vbw"])))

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
        )

    def take_sweep(self) -> None:
        sweep, attenuation = self.current_sweep(), ratio(self.state["attenuation"])
        signals = self.world.arriving(self.name)
        drive = sum(signal.mw for signal in signals) / attenuation / ratio(OVERLOAD_DBM)
        self.overloaded = drive > 1
        signals = [signal.scaled(1 / (1 + 0.26 * drive**2)) for signal in signals]
        steady, noise = mean_powers(sweep, signals, ratio(NOISE_DBM_PER_HZ) * attenuation)
        self.levels_dbm = 10 * np.log10(detect(sweep, steady, noise, self.mode()[3], self.world.rng))
        self.world.clock.sleep(self.state["time"] * sweep.averages)

    @command("CALCulate:MARKer[1]:MAXimum[:PEAK]")
    def marker_to_peak(self, argument: str) -> None:
        self.marker_hz = self.state["start"] + self.state["span"] * self.levels_dbm.argmax() / (
            len(self.levels_dbm) - 1
        )

    def count_hz(self) -> float | None:
        """The strongest line within one RBW of the marker. Without one the counter counts noise."""
        if self.marker_hz is None:
            return None
        rbw_hz, marker_hz = self.state["rbw"], self.marker_hz
        near = [s for s in self.world.arriving(self.name) if not s.width_hz and abs(s.hz - marker_hz) <= rbw_hz]
        if not near:
            return marker_hz + float(self.world.rng.normal(0, rbw_hz / 10))
        return max(near, key=lambda signal: signal.mw).hz + self.world.rng.normal(0, 0.01)

    def encoded_trace(self, numpy_type: str | None) -> bytes:
        """The trace as a binary block, or with no type as text."""
        if numpy_type is None:
            return ",".join(f"{level:.3f}" for level in self.levels_dbm).encode()
        payload = self.levels_dbm.astype(numpy_type).tobytes()
        return f"#{len(str(len(payload)))}{len(payload)}".encode() + payload
