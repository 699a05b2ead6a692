"""A Keysight MXG."""

from collections.abc import Mapping
from typing import ClassVar

from ..generator import SimulatedGenerator
from ..instrument import Setting, choice, flag, lasting, numeric, quoted


class KeysightMxg(SimulatedGenerator):
    identity = ("Agilent Technologies", " N5182B", " B.01.90")
    installed_options = "506,656"
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SOURce:]FREQuency[:CW]": numeric("frequency", 6e9, 9e3, 6e9),
        "[SOURce:]POWer[:LEVel][:IMMediate][:AMPLitude]": numeric("level", -110, -144, 30),
        "UNIT:POWer": choice("unit", "DBM"),
        "OUTPut[:STATe]": flag("output", False),
        "OUTPut:MODulation[:STATe]": flag("modulation", True),
        "[SOURce:]RADio:ARB[:STATe]": flag("arb", False),
        "[SOURce:]RADio:ARB:WAVeform": quoted("file"),
        "[SOURce:]CORRection[:STATe]": lasting(flag("corrections", False)),
    }

    def knows(self, header: str) -> bool:
        """Only a vector model, whose number ends in 2, has the ARB."""
        return "ARB" not in header or self.identity[1].strip()[4] == "2"


DIALECT = KeysightMxg
