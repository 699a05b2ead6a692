"""A Rohde & Schwarz SMW. Its ARB does not start without a file."""

from collections.abc import Mapping
from typing import ClassVar

from ..generator import SimulatedGenerator
from ..instrument import ScpiError, Setting, flag, lasting, numeric, quoted
from ..scene.world import Signal, ratio


class RsSmw(SimulatedGenerator):
    identity = ("Rohde&Schwarz", "SMW200A", "5.00.166")
    error_format = '{:d},"{}"'
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SOURce[1]:]FREQuency[:CW]": numeric("frequency", 1e9, 100e3, 20e9),
        "[SOURce[1]:]POWer:POWer": numeric("level", -30, -145, 30),
        "OUTPut[1][:STATe]": flag("output", False),
        "[SOURce[1]:]MODulation[:ALL][:STATe]": flag("modulation", True),
        "[SOURce[1]:]BB:ARBitrary:STATe": flag("arb", False),
        "[SOURce[1]:]BB:ARBitrary:WAVeform:SELect": quoted("file"),
        "[SOURce[1]:]CORRection[:STATe]": lasting(flag("corrections", False)),
        "[SOURce[1]:]POWer:LIMit[:AMPLitude]": lasting(numeric("limit", 30, -145, 30)),
    }

    def signals(self) -> list[Signal]:
        """The limit caps the output, and the level query does not show it."""
        capped_db = min(0.0, self.state["limit"] - self.state["level"])
        return [signal.scaled(ratio(capped_db)) for signal in super().signals()]

    def changed(self, name: str) -> None:
        super().changed(name)
        if self.state["arb"] and not self.state["file"]:
            self.state["arb"] = False
            raise ScpiError(-221, "Settings conflict")


DIALECT = RsSmw
