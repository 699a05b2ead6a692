"""A Keysight E36312A, with the device on the bench file's channel. A command for another channel does not reach it."""

import re

from ..sources import SimulatedSupply


class KeysightE36xx(SimulatedSupply):
    identity = ("Keysight Technologies", "E36312A", "2.1.3")

    def answer(self, line: str) -> bytes | None:
        wired = (self.world.bench.instruments[self.name].model_extra or {}).get("channel", 1)
        if not line.startswith(("*", ":SYST")) and set(re.findall(r"\(@(\d)\)", line) or ["1"]) != {str(wired)}:
            return b"0" if "?" in line else None
        return super().answer(re.sub(r",? ?\(@\d\)", "", line))


DIALECT = KeysightE36xx
