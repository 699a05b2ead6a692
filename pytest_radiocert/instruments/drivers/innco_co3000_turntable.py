"""A turntable on an Innco CO3000."""

from ...config.model import Model
from ..positioners import WITHIN_DEG, Turntable
from ._innco import Co3000, DeviceName


class TurntableOptions(Model):
    device: DeviceName = "DT1"


class Co3000Turntable(Co3000, Turntable):
    Options = TurntableOptions

    def turn(self, azimuth_deg: float) -> None:
        self.travel(
            lambda: self.say(f"LD {azimuth_deg:.1f} DG NP", "GO"),
            lambda: abs(self.azimuth_deg() - azimuth_deg) <= WITHIN_DEG,
            f"{azimuth_deg:g}°",
        )

    def azimuth_deg(self) -> float:
        return self.position()


DRIVER = Co3000Turntable
