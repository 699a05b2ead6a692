"""A Kikusui PCR-MA. It takes at most 128 characters a line, and changes its range only with the output off."""

from collections.abc import Mapping
from typing import ClassVar

from ..instrument import ScpiError, Setting, choice, command, numeric
from ..supply import SimulatedSupply


class KikusuiPcr(SimulatedSupply):
    identity = ("KIKUSUI", "PCR500MA", "1.20")
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedSupply.settings,
        "[SOURce:]FREQuency": numeric("frequency", 60, 40, 500),
        "[SOURce:]VOLTage:RANGe": numeric("range", 155, 135, 310),
        "OUTPut:COUPling": choice("coupling", "AC", "DC"),
    }

    def answer(self, line: str) -> bytes | None:
        if len(line) > 128:
            self.errors.append((-363, "Input buffer overrun"))
            return None
        return super().answer(line)

    def changed(self, name: str) -> None:
        if (name in ("range", "coupling") and self.state["output"]) or self.state["voltage"] > self.state["range"]:
            self.state["voltage"] = 0.0
            raise ScpiError(-221, "Settings conflict")
        super().changed(name)

    @command("MEASure[:SCALar]:VOLTage:AC?")
    def alternating_volts(self, argument: str) -> float:
        return self.volts(argument)


DIALECT = KikusuiPcr
