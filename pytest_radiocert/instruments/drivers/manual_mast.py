"""An antenna mast that the operator works."""

from ..base import Identity
from ..positioners import Mast, Polarization


class ManualMast(Mast):
    manual = True
    _under_way = False

    def identify(self) -> Identity:
        return Identity(model="manual")

    def lift(self, height_m: float) -> None:
        self._ask("mast", f"Set the measuring antenna {height_m:.2f} m above the floor.", height_m)

    def height_m(self) -> float:
        return self.operator.read("mast_at", "How high is the measuring antenna?", "m")

    def polarize(self, polarization: Polarization) -> None:
        self._ask("polarization", f"Set the measuring antenna to {polarization} polarisation.", polarization)

    def stop(self) -> None:
        if self._under_way:
            self.operator.tell("Stop the mast.")

    def _ask(self, topic: str, text: str, to: float | str) -> None:
        self._under_way = True
        self.operator.instruct(topic, text, to=to)
        self._under_way = False


DRIVER = ManualMast
