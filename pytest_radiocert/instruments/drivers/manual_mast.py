"""An antenna mast that the operator works."""

from ...messages import tr
from ..base import Identity
from ..positioners import Mast, Polarization, polarization_in_words


class ManualMast(Mast):
    manual = True
    _under_way = False

    def identify(self) -> Identity:
        return Identity(model="manual")

    def lift(self, height_m: float) -> None:
        self._ask(
            "mast", tr("Set the measuring antenna {height_m:.2f} m above the floor.", height_m=height_m), height_m
        )

    def height_m(self) -> float:
        return self.operator.read("mast_at", tr("How high is the measuring antenna?"), "m")

    def polarize(self, polarization: Polarization) -> None:
        self._ask(
            "polarization",
            tr("Set the measuring antenna to {polarization}.", polarization=polarization_in_words(polarization)),
            polarization,
        )

    def stop(self) -> None:
        if self._under_way:
            self.operator.tell(tr("Stop the mast."))

    def _ask(self, topic: str, text: str, to: float | str) -> None:
        self._under_way = True
        self.operator.instruct(topic, text, to=to)
        self._under_way = False


DRIVER = ManualMast
