"""A climate chamber that the operator works."""

from ...messages import tr
from ..by_hand import ByHand, Nameplate
from ..roles import Chamber

#: A reading is relied on for this long, so that the operator is not asked before every case.
_FRESH_S = 600.0


class ManualChamberOptions(Nameplate):
    humidity_control: bool = True


class ManualChamber(ByHand, Chamber):
    Options = ManualChamberOptions
    options: ManualChamberOptions
    _last: tuple[float, tuple[float, float | None]] | None = None
    _standing_by = False

    def hold(self, celsius: float, humidity_percent: float | None) -> None:
        self._last, self._standing_by = None, False
        text = tr("Set the chamber to {celsius:g} °C, and wait until it is there.", celsius=celsius)
        if humidity_percent is not None:
            text = tr(
                "Set the chamber to {celsius:g} °C and {percent:g} %, and wait until it is there.",
                celsius=celsius,
                percent=humidity_percent,
            )
        self.operator.instruct(self.name, text, celsius=celsius, percent=humidity_percent)

    def read(self) -> tuple[float, float | None]:
        if self._last is None or self.clock.now() - self._last[0] > _FRESH_S:
            celsius = self.operator.read(f"{self.name}_temperature", tr("What is the chamber's temperature?"), "°C")
            percent = None
            if self.options.humidity_control:
                percent = self.operator.read(f"{self.name}_humidity", tr("What is the chamber's humidity?"), "%")
            self._last = self.clock.now(), (celsius, percent)
        return self._last[1]

    def standby(self) -> None:
        if not self._standing_by:
            self.operator.instruct(self.name, tr("Put the chamber on standby."), celsius=None, percent=None)
            self._standing_by = True


DRIVER = ManualChamber
