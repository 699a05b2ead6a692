"""A Keysight MXG."""

from collections.abc import Mapping
from typing import ClassVar

from ..instrument import Setting, choice, flag, numeric, quoted
from ..sources import SimulatedGenerator


class KeysightMxg(SimulatedGenerator):
    identity = ("Agilent Technologies", " N5182B", " B.01.90")
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SOURce:]FREQuency[:CW]": numeric("frequency", 6e9, 9e3, 6e9),
        "[SOURce:]POWer[:LEVel][:IMMediate][:AMPLitude]": numeric("level", -110, -144, 30),
        "UNIT:POWer": choice("unit", "DBM"),
        "OUTPut[:STATe]": flag("output", False),
        "OUTPut:MODulation[:STATe]": flag("modulation", True),
        "[SOURce:]RADio:ARB[:STATe]": flag("arb", False),
        "[SOURce:]RADio:ARB:WAVeform": quoted("file"),
    }


DIALECT = KeysightMxg
