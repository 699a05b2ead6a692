"""An antenna mast on an Innco CO3000."""

from ...config.model import Model
from ..positioners import VERTICAL, WITHIN_M, Mast, Polarization
from ._innco import Co3000, DeviceName


class MastOptions(Model):
    device: DeviceName = "MA1"


class Co3000Mast(Co3000, Mast):
    Options = MastOptions

    def lift(self, height_m: float) -> None:
        self.travel(
            lambda: self.say(f"LD {height_m * 100:.1f} CM NP", "GO"),
            lambda: abs(self.height_m() - height_m) <= WITHIN_M,
            f"{height_m:g} m",
        )

    def height_m(self) -> float:
        return self.position() / 100

    def polarize(self, polarization: Polarization) -> None:
        command, reply = ("PV", "1") if polarization == VERTICAL else ("PH", "0")
        self.travel(lambda: self.say(command), lambda: self.say("P?") == reply, f"{polarization} polarisation")


DRIVER = Co3000Mast
