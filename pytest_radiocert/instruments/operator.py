"""The person at the bench, as one more driver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..errors import BenchError, InvalidMeasurement
from ..units import parse_quantity, plain

#: Stores one event of the run in the record: a kind, and its details.
Report = Callable[..., None]
YES, NO = ("y", "yes", "はい"), ("n", "no", "いいえ")
_TRIES = 5


@dataclass(frozen=True)
class Request:
    """`text` is for a person. `topic` and `values` say the same to the simulated operator."""

    topic: str
    text: str
    values: Mapping[str, Any] = field(default_factory=dict)
    #: The unit of the reading asked for, if any.
    unit: str | None = None


class Operator(ABC):
    """Every request and its answer go into the record."""

    def __init__(self, report: Report) -> None:
        self._report = report
        #: Set while the bench is being made safe, when nobody may be there to answer.
        self.leaving = False
        #: The instructions that were only shown, for that reason.
        self.unanswered: list[str] = []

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
        answer = self._ask(request, hint).strip()
        self._report("prompt", topic=request.topic, text=request.text, answer=answer)
        return answer

    def instruct(self, topic: str, text: str, **values: Any) -> None:
        """Have something done, and wait until it is."""
        if self.leaving:
            self.tell(text)
            self.unanswered.append(text)
            self._report("prompt", topic=topic, text=text, answer=None)
        elif not self.agrees(topic, f"{text} Done?", **values):
            raise InvalidMeasurement(f"the operator did not do this step: {text}")

    def agrees(self, topic: str, text: str, **values: Any) -> bool:
        """Ask a question. A bare Enter is no answer, so that a stray key press confirms nothing."""
        for _ in range(_TRIES):
            answer = plain(self.ask(Request(topic, text, values), "y/n")).lower()
            if answer in YES + NO:
                return answer in YES
        raise BenchError(f"the operator answered neither y nor n to: {text}")

    def read(self, topic: str, text: str, unit: str, **values: Any) -> float:
        """Ask for a reading. It must be typed with a unit, which may be any that converts to `unit`."""
        for _ in range(_TRIES):
            answer = self.ask(Request(topic, text, values, unit), f"with its unit, such as {unit}")
            try:
                return parse_quantity(answer, unit)
            except ValueError as error:
                self.tell(f'Found "{answer}", {error}.')
        raise BenchError(f"the operator gave no valid reading for: {text}")
