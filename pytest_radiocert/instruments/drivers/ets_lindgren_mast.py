"""An antenna mast on an ETS-Lindgren EMControl card."""

from ...config.model import Model
from ..positioners import VERTICAL, WITHIN_M, Mast, Polarization
from ._ets import EmControl, Prefix


class MastOptions(Model):
    device: Prefix = "1A"


class EmControlMast(EmControl, Mast):
    Options = MastOptions

    def lift(self, height_m: float) -> None:
        self.travel(
            lambda: self.order(f"SK {height_m * 100:.1f}"),
            lambda: abs(self.settled("CP?") / 100 - height_m) <= WITHIN_M,
            f"{height_m:g} m",
        )

    def height_m(self) -> float:
        return self.ask("CP?") / 100

    def polarize(self, polarization: Polarization) -> None:
        command, reply = ("PV", 0) if polarization == VERTICAL else ("PH", 1)
        self.travel(lambda: self.order(command), lambda: self.settled("P?") == reply, f"{polarization} polarisation")


DRIVER = EmControlMast
