"""The ETS-Lindgren EMControl card of an EMCenter. Each command begins with the slot and the device."""

import re
from typing import Annotated

from pydantic import StringConstraints

from ...errors import BenchError
from ...messages import joined, tr
from ..base import Identity
from ..positioners import Motorized
from ..serial_line import SerialLine

Prefix = Annotated[str, StringConstraints(pattern=r"^[1-8][AB]$")]
_POSITION = re.compile(r"([-+]?\d+(?:\.\d*)?) *([A-Z]+)", re.IGNORECASE)
#: Positions are taken as degrees or centimetres, so a card that is set to one of these cannot be used.
_OTHER_UNITS = re.compile(r"MM?|(MILLI)?MET(ER|RE)S?|IN(CH(ES)?)?|FT|FEET", re.IGNORECASE)
_FAULTS = {
    1: tr("settings lost"),
    2: tr("motor not moving"),
    3: tr("motor not stopping"),
    4: tr("moving in the wrong direction"),
    5: tr("hard limit hit"),
    6: tr("polarisation limit"),
}


class EmControl(Motorized):
    models = "EMControl.*"
    unconfirmed = (
        "the unit word after a mast's position",
        "PV, PH, and P? with 1 for horizontal",
    )
    serial_line = SerialLine(baud_rate=115200)

    def identify(self) -> Identity:
        query = f"{self.options.device}*IDN?"
        reply = self.link.query(query)
        self.link.probe = (query, reply)
        maker, model, firmware = (part.strip() for part in [*reply.split(",", 2), "", ""][:3])
        return Identity(maker, model, "", firmware)

    def prepare(self) -> None:
        # Reading clears the register. Motion is refused while a bit is set, and lost settings void the position.
        self.check_faults()

    def ask(self, query: str) -> float:
        return self.number(self.link.query(self.options.device + query))

    def order(self, command: str) -> None:
        if (reply := self.link.query(self.options.device + command)) != "OK":
            raise BenchError(
                tr('{name} answered "{reply}" to {command}', name=self.name, reply=reply[:60], command=command)
            )

    def check_faults(self) -> None:
        if bits := int(self.ask("ERR?")):
            faults = [text for bit, text in _FAULTS.items() if bits >> bit & 1]
            raise BenchError(
                tr("{name} reports a fault: {faults}", name=self.name, faults=joined(faults, ", ") or bits)
            )

    def seek(self, position: float) -> None:
        self.order(f"SK {position:.1f}")

    def position(self) -> float:
        reply = self.link.query(f"{self.options.device}CP?")
        # A serial line can split a reply. Only the unit shows that the number before it is whole.
        if not (match := _POSITION.fullmatch(reply)) or _OTHER_UNITS.fullmatch(match[2]):
            self.link.distrust()
            raise BenchError(
                tr(
                    '{name} answered "{reply}" to CP?, not a number with degrees or centimetres',
                    name=self.name,
                    reply=reply[:60],
                )
            )
        return float(match[1])

    def moving(self) -> bool:
        return self.ask("*OPC?") == 0

    def halt(self) -> None:
        if self.link.broken:
            # Resynchronising needs replies. The command must not wait for them.
            self.link.write(f"{self.options.device}ST")
        self.order("ST")
