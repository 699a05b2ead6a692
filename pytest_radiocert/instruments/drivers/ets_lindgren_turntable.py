"""A turntable on an ETS-Lindgren EMControl card."""

from ...config.model import Model
from ..positioners import WITHIN_DEG, Turntable
from ._ets import EmControl, Prefix


class TurntableOptions(Model):
    device: Prefix = "1B"


class EmControlTurntable(EmControl, Turntable):
    Options = TurntableOptions

    def turn(self, azimuth_deg: float) -> None:
        self.travel(
            lambda: self.order(f"SK {azimuth_deg:.1f}"),
            lambda: abs(self.settled("CP?") - azimuth_deg) <= WITHIN_DEG,
            f"{azimuth_deg:g}°",
        )

    def azimuth_deg(self) -> float:
        return self.ask("CP?")


DRIVER = EmControlTurntable
