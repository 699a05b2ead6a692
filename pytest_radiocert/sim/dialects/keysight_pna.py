"""A Keysight PNA. It sees what the device model's `scattering(parameter, hz)` gives, or else open ports."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ..analyzer import encoded
from ..instrument import ScpiError, ScpiSimulation, Setting, choice, command, flag, numeric, quoted
from ..scene.world import World

_NOISE_DBM_PER_HZ = -150.0
#: The source takes a higher setting, but does not reach it.
_MOST_LEVELLED_DBM = 15.0


class KeysightPna(ScpiSimulation):
    identity = ("Keysight Technologies", "E5080B", "A.15.20.07")
    settings: ClassVar[Mapping[str, Setting]] = {
        "SENSe[1]:FREQuency:STARt": numeric("start", 100e3, 9e3, 20e9),
        "SENSe[1]:FREQuency:STOP": numeric("stop", 20e9, 9e3, 20e9),
        "SENSe[1]:SWEep:POINts": numeric("points", 201, 1, 100001),
        "SENSe[1]:SWEep:TYPE": choice("type", "LINear", "LOGarithmic"),
        "SENSe[1]:SWEep:MODE": choice("mode", "CONTinuous", "HOLD", "SINGle"),
        "SENSe[1]:BWIDth": numeric("bandwidth", 100e3, 1, 15e6),
        "SENSe[1]:CORRection[:STATe]": flag("corrected", False),
        "SOURce[1]:POWer": numeric("level", 0, -60, 20),
        "OUTPut[:STATe]": flag("output", True),
        "CALCulate[1]:PARameter:MNUMber": numeric("trace", 1, 1, 1),
        "CALCulate[1]:PARameter:MODify:EXTended": quoted("parameter"),
        "FORMat[:DATA]": choice("format", "ASCii,0", "REAL,64"),
        "FORMat:BORDer": choice("order", "NORMal", "SWAPped"),
    }

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self._data = np.zeros(0, complex)
        world.topics["calibrate_network"] = lambda: self.state.update(corrected=True)

    def changed(self, name: str) -> None:
        if name == "mode" and self.state["mode"] == "SING":
            self._sweep()
            self.state["mode"] = "HOLD"

    def _sweep(self) -> None:
        state, world = self.state, self.world
        hz = (np.geomspace if state["type"] == "LOG" else np.linspace)(
            state["start"], state["stop"], int(state["points"])
        )
        parameter = state["parameter"] or "S11"
        world.clock.sleep(self.sweep_time(""))
        scattering = getattr(world.device, "scattering", lambda name, hz: np.full(len(hz), float(name == "S11")))
        noise = 10 ** ((_NOISE_DBM_PER_HZ - state["level"]) / 20) * (state["bandwidth"] / 2) ** 0.5
        # With the source off, each point is noise over noise.
        signal, noise = (scattering(parameter, hz), noise) if state["output"] else (0, 1)
        self._data = signal + noise * (world.rng.normal(size=len(hz)) + 1j * world.rng.normal(size=len(hz)))

    @command("SYSTem:PRESet")
    def system_preset(self, argument: str) -> None:
        self.preset()

    @command("STATus:QUEStionable:INTegrity:HARDware?", "STATus:QUEStionable:INTegrity:HARDware:CONDition?")
    def hardware_status(self, argument: str) -> str:
        return "4" if self.state["output"] and self.state["level"] > _MOST_LEVELLED_DBM else "0"

    @command("SENSe[1]:SWEep:TIME?")
    def sweep_time(self, argument: str) -> float:
        return float(self.state["points"] / self.state["bandwidth"])

    @command("CALCulate[1]:PARameter:CATalog:EXTended?")
    def catalog(self, argument: str) -> str:
        return f'"CH1_S11_1,{self.state["parameter"] or "S11"}"'

    @command("CALCulate[1]:DATA?")
    def data(self, argument: str) -> bytes | str:
        if argument.upper() != "SDATA":
            raise ScpiError(-224, "Illegal parameter value")
        if self.state["format"] != "REAL,64":
            return ",".join(f"{value.real:e},{value.imag:e}" for value in self._data)
        return encoded(self._data.view(np.float64), "<f8" if self.state["order"] == "SWAP" else ">f8")


DIALECT = KeysightPna
