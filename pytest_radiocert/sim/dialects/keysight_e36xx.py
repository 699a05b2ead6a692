"""A Keysight E36312A, with the device on the bench file's channel. A command for another channel does not reach it."""

import re
from collections.abc import Mapping
from typing import ClassVar

from ..instrument import ScpiError, Setting, choice, numeric
from ..supply import SimulatedSupply

#: The top of the E3640A's low range.
_LOW_RANGE_V = 8.24


class KeysightE36xx(SimulatedSupply):
    identity = ("Keysight Technologies", "E36312A", "2.1.3")
    settings: ClassVar[Mapping[str, Setting]] = {
        **SimulatedSupply.settings,
        "INSTrument:NSELect": numeric("selected", 1, 1, 3),
        "[SOURce:]VOLTage:RANGe": choice("range", "P8V", "P20V", "LOW", "HIGH"),
    }

    def changed(self, name: str) -> None:
        state = self.state
        if self.identity[1] == "E3640A" and state["range"] in ("P8V", "LOW") and state["voltage"] > _LOW_RANGE_V:
            state["voltage"] = _LOW_RANGE_V
            if name == "voltage":
                raise ScpiError(-222, "Data out of range")
        super().changed(name)

    def answer(self, line: str) -> bytes | None:
        wired = (self.world.bench.instruments[self.name].model_extra or {}).get("channel", 1)
        addressed = set(re.findall(r"\(@(\d)\)", line)) or {f"{self.state['selected']:g}"}
        if not line.startswith(("*", ":SYST", ":INST")) and addressed != {str(wired)}:
            return b"0" if "?" in line else None
        return super().answer(re.sub(r",? ?\(@\d\)", "", line))


DIALECT = KeysightE36xx
