"""A turntable that the operator works."""

from collections.abc import Callable

from ...errors import InvalidMeasurement
from ...messages import joined, tr
from ..base import Identity
from ..operator import Request
from ..positioners import FASTEST_TURN_S, SLOWEST_TURN_S, HandTurned


class ManualTurntable(HandTurned):
    manual = True
    _under_way = False
    #: Whether readings rest on a steady turning that the operator has not vouched for yet.
    _turning = False
    #: The number of the prompt that started the turning. For any later one, the operator has let go of the table.
    _started_at: int | None = None

    def identify(self) -> Identity:
        return Identity(model="manual")

    def turn(self, azimuth_deg: float) -> None:
        self._under_way = True
        text = tr("Turn the table to {azimuth:.0f}°.", azimuth=azimuth_deg)
        self.operator.instruct("turntable", self._after_turning(text), to=azimuth_deg)
        self._under_way = self._turning = False

    def keep_turning(self) -> None:
        if self._started_at != self.operator.asked:
            self._under_way = self._turning = True
            text = tr(
                "Start turning the table steadily in one direction, a whole turn in {fastest:g} to {slowest:g} s. "
                "Keep it turning until the next prompt. Is it turning?",
                fastest=FASTEST_TURN_S,
                slowest=SLOWEST_TURN_S,
            )
            if not self.operator.agrees("turntable_turning", text):
                raise InvalidMeasurement(tr("The operator did not turn the table."))
            self._started_at = self.operator.asked

    def end_turning(self) -> None:
        if self._turning:
            self.operator.instruct("turntable_stop", self._after_turning(tr("Leave the table where it is.")))
            self._under_way = self._turning = False

    def forget_turning(self) -> None:
        self._turning, self._started_at = False, None

    def turn_to_peak(self, meter: Callable[[], float], short_db: float) -> float:
        self._under_way = True
        text = tr("Turn the table slowly to where the level is highest, and leave it there. What is its azimuth?")
        if short_db:
            text = joined([tr("The level there is {short:.1f} dB under the highest.", short=short_db), text], " ")
        request = Request("turntable_peak", self._after_turning(text), {"meter": meter}, "°", meter)
        azimuth_deg = self.operator.reading(request, (-360, 360))
        self._under_way = self._turning = False
        return azimuth_deg % 360

    def _after_turning(self, text: str) -> str:
        stop = tr("Stop turning. If the table paused, or left the pace that was asked for, answer n.")
        return joined([stop, text], " ") if self._turning else text

    def azimuth_deg(self) -> float:
        return self.operator.read("turntable_at", tr("What is the table's azimuth?"), "°")

    def stop(self) -> None:
        if self._under_way:
            self.operator.tell(tr("Stop the turntable."))


DRIVER = ManualTurntable
