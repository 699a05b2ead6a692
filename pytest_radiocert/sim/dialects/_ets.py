"""One device of an ETS-Lindgren EMControl card."""

import re

from ..positioner import SimulatedPositioner


class EmControl(SimulatedPositioner):
    device: str
    #: The error register. Motion is refused while a bit is set.
    faults = 0

    def answer(self, line: str) -> str:
        prefix, text = line[:2], line[2:]
        if prefix != self.option("device", self.device):
            return "ERROR 1"
        if text.endswith("?"):
            return self._report(text)
        match = re.fullmatch(r"SK (-?\d+(?:\.\d)?)", text)
        if text == "ST":
            self.stop()
        elif match and not self.faults and self.reaches(float(match[1])):
            self.seek(float(match[1]))
        elif text in ("PV", "PH") and not self.faults and self.role == "mast":
            self.tilt("vertical" if text == "PV" else "horizontal")
        else:
            return "ERROR 2"
        return "OK"

    def _report(self, query: str) -> str:
        if query == "ERR?":
            faults, self.faults = self.faults, 0
            return str(faults)
        replies = {
            "*IDN?": "ETS-Lindgren, EMControl 7006-001, 1.5.0",
            "*OPC?": f"{not self.moving:d}",
            "CP?": f"{self.position:.1f} {'CM' if self.role == 'mast' else 'DEGREES'}",
            "P?": f"{self.world.site.polarization == 'horizontal':d}",
        }
        return replies.get(query, "ERROR 1")
