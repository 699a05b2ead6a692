"""What all simulated supplies do alike."""

from collections.abc import Mapping
from typing import ClassVar

from .instrument import ScpiSimulation, Setting, command, flag, numeric


class SimulatedSupply(ScpiSimulation):
    #: What the device draws. A lower current limit pulls the voltage down.
    load_a: ClassVar[float] = 0.2
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SOURce:]VOLTage[:LEVel][:IMMediate][:AMPLitude]": numeric("voltage", 0, 0, 500),
        "[SOURce:]CURRent[:LEVel][:IMMediate][:AMPLitude]": numeric("current", 5, 0, 40),
        "OUTPut[:STATe]": flag("output", False),
    }

    def changed(self, name: str) -> None:
        self.world.set_supply(self.volts(""))

    @command("MEASure[:SCALar]:VOLTage[:DC]?")
    def volts(self, argument: str) -> float:
        return float(self.state["output"] * self.state["voltage"] * min(1.0, self.state["current"] / self.load_a))
