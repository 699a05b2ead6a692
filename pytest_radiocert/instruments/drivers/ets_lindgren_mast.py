"""An antenna mast on an ETS-Lindgren EMControl card."""

from ...config.model import Model
from ..positioners import VERTICAL, MotorizedMast, Polarization, polarization_in_words
from ._ets import EmControl, Prefix


class MastOptions(Model):
    device: Prefix = "1A"


class EmControlMast(EmControl, MotorizedMast):
    Options = MastOptions

    def polarize(self, polarization: Polarization) -> None:
        command, reply = ("PV", 0) if polarization == VERTICAL else ("PH", 1)
        self.travel(lambda: self.order(command), lambda: self.ask("P?") == reply, polarization_in_words(polarization))


DRIVER = EmControlMast
