"""A final reading, and the two things that can stand between it and a failure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_radiocert.api.limits import LimitLine
from pytest_radiocert.api.recording import Details, Figure, Recorder, joined, show, tr

from ..declaration import Ism
from ..plan.exceptions import excuse
from .sensor import Sensor

#: A reading is the equipment's own if it falls this far when the equipment is switched off.
_OWN_DB = 6.0


def radio_clause(dut: Ism) -> str:
    """What lets an emission of the equipment's own radio be left out."""
    return "第二 六3(3), 七2(3)" if dut.in_situ else tr("第二 一 to 五, each 3(4)")


@dataclass(frozen=True, kw_only=True)
class Final:
    """One line of the final list. `line` is the limit in force."""

    line: LimitLine
    detector: str
    hz: float
    bandwidth_hz: float
    level: float
    conditions: Mapping[str, str | float] = field(default_factory=dict)
    note: str = ""
    doubt: str | None = None
    #: It is shown, and not judged.
    excluded: bool = False
    #: An ambient signal, or the bench's own noise, reads as high.
    hidden: bool = False
    #: Nothing of the equipment shows there, so the level is only an upper bound on its emission.
    only_noise: bool = False

    @property
    def excess_db(self) -> float:
        upper = self.line.at(self.hz).upper
        return -np.inf if upper is None else self.level - upper

    def record(self, record: Recorder, quantity: str, figure: Figure | None) -> None:
        conditions = {"detector": self.detector, "bandwidth_hz": self.bandwidth_hz, **self.conditions}
        details: Details = {"at_hz": self.hz, "conditions": conditions, "figure": figure, "note": self.note}
        if self.only_noise and self.excess_db <= 0:
            details |= {"bound": True, "reading": "noise-peak"}
        if self.excluded:
            record.show(quantity, self.level, self.line.unit, self.line, **details)
        else:
            record.judge(quantity, self.level, self.line, doubt=self.doubt, **details)


class Verdicts:
    def __init__(self, sensor: Sensor) -> None:
        self.sensor, self.dut = sensor, sensor.equipment.dut
        self._from_radio: dict[float, bool] = {}

    def weigh(self, final: Final, read: Callable[[], float], less_db: float = 0.0) -> Final:
        """Find out whose a reading over the limit is. `read` repeats it, and `less_db` has been taken off it."""
        if final.excess_db <= 0:
            return final
        if self._is_radio(final.hz):
            note = tr(
                "excluded: from the equipment's radio, in its occupied band ({clause})", clause=radio_clause(self.dut)
            )
            return replace(final, note=note, excluded=True)
        level, hz = final.level + less_db, final.hz + final.bandwidth_hz / 2 * np.arange(-4, 5)
        if self.sensor.outdoors or self.sensor.ambient_at(hz).max() > level - _OWN_DB:
            with self.sensor.equipment.off():
                floor = read()
            if floor > level - _OWN_DB:
                doubt = tr(
                    "it is over the limit, but reads {floor:.1f} {unit} with the equipment off: an ambient signal or "
                    "the bench's own noise hides the equipment here; `radiocert rule` can settle it",
                    floor=floor,
                    unit=final.line.unit,
                )
                return replace(final, doubt=doubt, hidden=True)
        return replace(final, note=joined((final.note, excuse(self.dut, final.line)), " "))

    def _is_radio(self, hz: float) -> bool:
        """Whether it lies in a declared radio band, and the operator traces it to the radio parts."""
        equipment = self.sensor.equipment
        if not any(low <= hz <= high for low, high in self.dut.equipment.radio_bands):
            return False
        if hz not in self._from_radio:
            text = tr(
                "Does the emission at {hz} come from the radio, so that it goes when that is off?", hz=show(hz, "Hz", 7)
            )
            self._from_radio[hz] = equipment.bench.operator.agrees("from_radio", text, hz=hz)
            equipment.allow_move()
        return self._from_radio[hz]
