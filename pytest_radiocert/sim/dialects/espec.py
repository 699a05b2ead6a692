"""An ESPEC chamber. It refuses a command that comes without a pause after the last reply."""

import re

from ..instrument import SimulatedInstrument
from ..scene.air import Air
from ..scene.world import ROOM_C, World


class Espec(SimulatedInstrument):
    reply_end = b"\r\n"

    def __init__(self, name: str, world: World) -> None:
        super().__init__(name, world)
        self.air, self.mode = Air(world), "STANDBY"
        self.celsius: float = ROOM_C
        self.percent: float | None = None
        self._ready_at = 0.0

    def answer(self, line: str) -> str:
        early = self.world.clock.now() < self._ready_at
        self._ready_at = self.world.clock.now() + (0.19 if "?" in line else 0.49)
        text = line.replace(" ", "").upper()
        if early and text != "ROM?":
            return "NA:CHB NOT READY"
        if text.endswith("?"):
            celsius, percent = self.air.read()
            replies = {"ROM?": "SIMULATED 1.00", "MON?": f"{celsius:.1f},{percent:.0f},{self.mode},0", "ALARM?": "0"}
            return {**replies, "MODE?": self.mode}.get(text, "NA:CMD ERR")
        if match := re.fullmatch(r"TEMP,S(-?\d+\.\d)", text):
            if not -40 <= float(match[1]) <= 100:
                return "NA:DATA OUT OF RANGE"
            self.celsius = float(match[1])
        elif match := re.fullmatch(r"HUMI,S(\d+|OFF)", text):
            self.percent = None if match[1] == "OFF" else float(match[1])
        elif match := re.fullmatch(r"MODE,(CONSTANT|STANDBY|OFF)", text):
            self.mode = match[1]
        else:
            return "NA:CMD ERR"
        self.air.head_for(*((self.celsius, self.percent) if self.mode == "CONSTANT" else (None, None)))
        return f"OK:{line}"


DIALECT = Espec
