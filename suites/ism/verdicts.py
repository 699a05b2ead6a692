"""Judging a final reading, with the two things that can stand between it and a failure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import cast

from pytest_radiocert.instruments.receiver import Weighting
from pytest_radiocert.limits import LimitLine
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.record.recorder import Details, Recorder
from pytest_radiocert.units import show

from .declaration import Ism
from .sensor import Sensor

#: A reading is the equipment's own if it falls this far when the equipment is switched off.
_OWN_DB = 6.0


def radio_clause(dut: Ism) -> str:
    """What lets an emission of the equipment's own radio be left out."""
    return "第二 六3(3), 七2(3)" if dut.in_situ else "第二 一 to 五, each 3(4)"


@dataclass(frozen=True)
class Tuned:
    """Where an emission is read, and what the record says of that."""

    hz: float
    bandwidth_hz: float
    conditions: Mapping[str, str | float] = field(default_factory=dict)
    doubt: str | None = None

    def details(self, detector: str, figure: Figure | None) -> Details:
        conditions = {"detector": detector, "bandwidth_hz": self.bandwidth_hz, **self.conditions}
        return {"at_hz": self.hz, "conditions": conditions, "figure": figure}


class Verdicts:
    def __init__(self, sensor: Sensor, record: Recorder) -> None:
        self.sensor, self.record = sensor, record
        self._from_radio: dict[float, bool] = {}

    def judge(
        self,
        quantity: str,
        tuned: Tuned,
        line: LimitLine,
        detector: str,
        level: float,
        figure: Figure | None,
        less_db: float = 0.0,
        read: Callable[[], float] | None = None,
    ) -> None:
        """Judge `level` less `less_db`. `read` repeats a reading that is none of the receiver's weightings."""
        limit, details, doubt = self.record.limit(line).at(tuned.hz), tuned.details(detector, figure), tuned.doubt
        if less_db:
            details["note"] = f"read {level:.1f} {line.unit}, less {less_db:.1f} dB (第二 二3(7))"
        if limit.known and not limit.admits(level - less_db):
            if self._is_radio(tuned.hz):
                clause = radio_clause(self.sensor.equipment.dut)
                details["note"] = f"excluded: from the equipment's radio, in its occupied band ({clause})"
                self.record.show(quantity, level - less_db, line.unit, line, **details)
                return
            doubt = self._not_its_own(tuned, detector, level, line.unit, read) or doubt
        self.record.judge(quantity, level - less_db, line, doubt=doubt, **details)

    def _is_radio(self, hz: float) -> bool:
        """Whether it lies in a declared radio band, and the operator traces it to the radio parts."""
        equipment = self.sensor.equipment
        if not any(low <= hz <= high for low, high in equipment.dut.equipment.radio_bands):
            return False
        if hz not in self._from_radio:
            text = f"Does the emission at {show(hz, 'Hz', 7)} come from the radio, so that it goes when that is off?"
            self._from_radio[hz] = equipment.bench.operator.agrees("from_radio", text, hz=hz)
            equipment.allow_move()
        return self._from_radio[hz]

    def _not_its_own(
        self, tuned: Tuned, detector: str, level: float, unit: str, read: Callable[[], float] | None
    ) -> str | None:
        if self.sensor.ambient_near(tuned.hz) <= level - _OWN_DB and not self.sensor.outdoors:
            return None
        with self.sensor.equipment.off():
            floor = read() if read else self.sensor.read(tuned.hz, cast("Weighting", detector), tuned.bandwidth_hz)
        if floor <= level - _OWN_DB:
            return None
        advice = "; a shorter in_situ.survey_distance may see past it" if self.sensor.equipment.dut.in_situ else ""
        return (
            f"it is over the limit, but reads {floor:.1f} {unit} with the equipment off: an ambient signal or the "
            f"bench's own noise hides the equipment here{advice}"
        )
