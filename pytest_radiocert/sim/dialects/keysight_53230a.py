"""A Keysight 53230A. CONFigure overwrites the gate time, and input 1 ends at 350 MHz."""

from collections.abc import Mapping
from typing import ClassVar

from ..instrument import ScpiSimulation, Setting, choice, command, numeric
from ..scene.counting import counted_hz


class Keysight53230a(ScpiSimulation):
    identity = ("Agilent Technologies", "53230A", "02.05")
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SENSe:]FREQuency:GATE:TIME": numeric("gate", 0.1, 1e-6, 1000),
        "SYSTem:TIMeout": numeric("timeout", 1, 0.01, 2000),
        "INPut[1]:IMPedance": numeric("impedance", 1e6, 50, 1e6),
        "INPut2:IMPedance": numeric("impedance_2", 1e6, 50, 1e6),
        "[SENSe:]ROSCillator:SOURce": choice("reference", "INTernal", "EXTernal"),
        "[SENSe:]ROSCillator:EXTernal:CHECk": choice("check", "ONCE"),
    }
    top_hz = 350e6

    @command("CONFigure:FREQuency")
    def configure(self, argument: str) -> None:
        self.top_hz, self.state["gate"] = 6e9 if "(@3)" in argument else 350e6, 0.1

    @command("READ?")
    def read(self, argument: str) -> str:
        hz = counted_hz(self.world, self.name, self.state["gate"])
        return f"{hz if hz and hz <= self.top_hz else 9.91e37:+.14E}"

    @command("STATus:QUEStionable[:EVENt]?")
    def questionable(self, argument: str) -> int:
        return 0


DIALECT = Keysight53230a
