"""The Innco CO3000 controller. It is not SCPI: every command gets a reply, and acts on the device last selected."""

from typing import Annotated, ClassVar

from pydantic import StringConstraints

from ...errors import BenchError
from ...messages import tr
from ..base import Identity
from ..positioners import Motorized

#: As `*OPT?` lists it: MA1, DT1 ...
DeviceName = Annotated[str, StringConstraints(pattern=r"^[A-Z]{1,6}[0-9]{1,2}$")]


class Co3000(Motorized):
    models = "CO3000"
    unconfirmed = ("LAN port 5025",)
    #: The controller's word for the unit of this axis.
    unit: ClassVar[str]

    def identify(self) -> Identity:
        reply = self.link.query("*IDN?")
        self.link.probe = ("*IDN?", reply)
        model, _, rest = reply.partition("/")
        serial, _, firmware = rest.partition("/")
        return Identity("Innco", model.removeprefix("innco").strip(), serial, firmware)

    def say(self, *commands: str) -> str:
        """Select this device, which the other axis may have undone, and give the reply to the last command."""
        for command in (f"LD {self.options.device} DV", *commands):
            reply = self.link.query(command)
            if reply.startswith("E"):
                raise BenchError(
                    tr('{name} answered "{reply}" to {command}', name=self.name, reply=reply[:60], command=command)
                )
        return reply

    def seek(self, position: float) -> None:
        self.say(f"LD {position:.1f} {self.unit} NP", "GO")

    def moving(self) -> bool:
        return self.number(self.say("BU")) != 0

    def position(self) -> float:
        return self.number(self.say("CP"))

    def halt(self) -> None:
        if self.link.broken:
            # Resynchronising needs replies. The command must not wait for them.
            self.link.write("ST")
        self.link.query("ST")
