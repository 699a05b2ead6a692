"""One device of an Innco CO3000."""

import re

from ...bench.checks import SIMULATED_SERIAL
from ..positioner import SimulatedPositioner


class Co3000(SimulatedPositioner):
    device: str
    unit: str
    _selected = False
    _next: float | None = None

    def answer(self, line: str) -> str:
        if line == "*IDN?":
            return f"inncoCO3000/{SIMULATED_SERIAL}/1.0"
        if line == "ST":
            self.stop()
            return "1"
        if match := re.fullmatch(r"LD (\w+) DV", line):
            self._selected = match[1] == self.option("device", self.device)
            return "1" if self._selected else "E - D"
        return self._act(line) if self._selected else "E - D"

    def _act(self, line: str) -> str:
        if match := re.fullmatch(rf"LD (-?\d+(?:\.\d)?) {self.unit} NP", line):
            if not self.reaches(float(match[1])):
                return "E - V"
            self._next = float(match[1])
        elif line == "GO" and self._next is not None:
            self.seek(self._next)
        elif line in ("PV", "PH") and self.role == "mast":
            self.tilt("vertical" if line == "PV" else "horizontal")
        else:
            vertical = self.world.site.polarization == "vertical"
            return {"BU": f"{self.moving:d}", "CP": f"{self.position:.1f}", "P?": f"{vertical:d}"}.get(line, "E - S")
        return "1"
