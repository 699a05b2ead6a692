"""An antenna mast on an Innco CO3000."""

from ...config.model import Model
from ..positioners import VERTICAL, MotorizedMast, Polarization, polarization_in_words
from ._innco import Co3000, DeviceName


class MastOptions(Model):
    device: DeviceName = "MA1"


class Co3000Mast(Co3000, MotorizedMast):
    Options = MastOptions
    unit = "CM"

    def polarize(self, polarization: Polarization) -> None:
        command, reply = ("PV", "1") if polarization == VERTICAL else ("PH", "0")
        self.travel(lambda: self.say(command), lambda: self.say("P?") == reply, polarization_in_words(polarization))


DRIVER = Co3000Mast
