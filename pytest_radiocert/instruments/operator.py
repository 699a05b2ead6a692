"""The person at the bench, as one more driver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..errors import BenchError, InvalidMeasurement
from ..messages import tr
from ..units import parse_quantity, plain, show
from ..wording import Wording

#: Stores one event of the run in the record: a kind, and its details.
Report = Callable[..., None]
YES, NO = ("y", "yes", "はい", "ハイ"), ("n", "no", "いいえ", "イイエ")
#: A person may take as many tries as they need. This ends only a stream of answers that no person types.
_TRIES = 50
#: What a reading can be at all, so that a slip such as 230 °C is asked again.
_POSSIBLE = {"°C": (-100.0, 200.0), "%": (0.0, 100.0), "°": (-360.0, 360.0)}


@dataclass(frozen=True)
class Request:
    """`text` is for a person. `topic` and `values` say the same to the simulated operator."""

    topic: str
    text: str
    values: Mapping[str, Any] = field(default_factory=dict)
    #: The unit of the reading asked for, if any.
    unit: str | None = None
    #: A level to show while the answer is awaited, in decibels against the one to reach.
    meter: Callable[[], float] | None = None


class Operator(ABC):
    """Every request and its answer go into the record."""

    def __init__(self, report: Report) -> None:
        self._report = report
        #: Set while the bench is being made safe, when nobody may be there to answer.
        self.leaving = False
        #: The instructions that were only shown, for that reason.
        self.unanswered: list[str] = []
        #: The number of prompts so far.
        self.asked = 0
        #: The name of the case under way, to show with a long step.
        self.case = ""
        self.wording = Wording()

    @abstractmethod
    def _ask(self, request: Request, hint: str) -> str: ...

    @abstractmethod
    def tell(self, text: str) -> None:
        """Show a message, and do not wait."""

    @contextmanager
    def progress(self, label: str, total_s: float) -> Iterator[Callable[[float], None]]:
        """Show a long step. The caller reports the seconds done so far."""
        yield lambda done_s: None

    def ask(self, request: Request, hint: str = "") -> str:
        self.asked += 1
        answer = self._ask(request, hint).strip()
        self._report("prompt", topic=request.topic, text=request.text, answer=answer)
        return answer

    def instruct(self, topic: str, text: str, **values: Any) -> None:
        """Have something done, and wait until it is."""
        if self.leaving:
            self.tell(text)
            self.unanswered.append(text)
            self._report("prompt", topic=topic, text=text, answer=None)
        elif not self.agrees(topic, tr("{instruction} Done?", instruction=text), **values):
            raise InvalidMeasurement(tr("the operator did not do this step: {step}", step=text))

    def agrees(self, topic: str, text: str, **values: Any) -> bool:
        """Ask a question. A bare Enter is no answer, so that a stray key press confirms nothing."""
        for _ in range(_TRIES):
            answer = self.ask(Request(topic, text, values), "y/n")
            if (word := word_of(answer)) in YES + NO:
                return word in YES
            self.tell(tr('Found "{answer}", expected y or n.', answer=answer))
        raise BenchError(tr("the operator answered neither y nor n to: {question}", question=text))

    def read(self, topic: str, text: str, unit: str, **values: Any) -> float:
        """Ask for a reading. It must be typed with a unit, which may be any that converts to `unit`."""
        return self.reading(Request(topic, text, values, unit), _POSSIBLE.get(unit, (-math.inf, math.inf)))

    def reading(self, request: Request, within: tuple[float, float]) -> float:
        """A value that cannot be read, or cannot be true, is asked for again. With n, the operator gives up."""
        unit = request.unit or ""
        for _ in range(_TRIES):
            answer = self.ask(request, tr("with its unit, such as {unit}", unit=unit))
            if word_of(answer) in NO:
                raise InvalidMeasurement(tr("the operator answered n to: {question}", question=request.text))
            try:
                # An angle has one unit only, whose sign is on few keyboards.
                value = parse_quantity(answer + "°" * (unit == "°" and answer[-1:].isdigit()), unit)
            except ValueError as error:
                self.tell(tr('Found "{answer}", {problem}.', answer=answer, problem=error))
                continue
            if within[0] <= value <= within[1]:
                return value
            low, high = (show(end, unit) for end in within)
            self.tell(tr('Found "{answer}", expected {low} to {high}.', answer=answer, low=low, high=high))
        raise BenchError(tr("the operator gave no valid reading for: {question}", question=request.text))


def word_of(answer: str) -> str:
    """An answer as it stands in YES or NO."""
    return plain(answer).lower().rstrip("。.")
