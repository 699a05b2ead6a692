"""One self-test under way: its findings, and how a single check is run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, Literal

from ..analysis.trace import Sweep
from ..bench.bench import Bench
from ..bench.terminal import TerminalOperator
from ..errors import BenchError, LinkError, RadiocertError, as_bench_error
from ..messages import text_of, tr

WORKS: Final = "works"
WRONG: Final = "wrong"
UNTESTED: Final = "untested"
#: No further check is begun after this much bench time. Waiting for the operator does not count.
_BUDGET_S = 480.0
#: So many of a wrong check's last messages are kept.
_MOST_MESSAGES = 200
#: A check gives whether the instrument did right, and a sentence with what was read. The sentence is true either way.
Outcome = tuple[bool, str]


class Untested(RadiocertError):
    """Raised by a check that this bench cannot make. The message says why."""


@dataclass(frozen=True)
class Finding:
    instrument: str
    check: str
    result: Literal["works", "wrong", "untested"]
    detail: str
    #: Whether the self-test cannot pass while this is untested.
    essential: bool = False
    messages: tuple[str, ...] = ()


@dataclass(frozen=True)
class Demands:
    """What the plan asks of the analyser or the receiver, as a rehearsal showed it."""

    sweeps: tuple[Sweep, ...] = ()
    #: Such as "video trigger" or "I/Q capture". None if there was no rehearsal, so that all count as needed.
    features: frozenset[str] | None = None

    def needs(self, feature: str) -> bool:
        return self.features is None or feature in self.features


@dataclass
class Trial:
    bench: Bench
    demands: Demands
    #: How far a level may be off.
    tolerance_db: float
    #: The paths whose loss the bench file does not state.
    unstated: frozenset[str]
    #: Every message so far. The run's log adds to it.
    messages: list[str]
    tell: Callable[[Finding], None]
    findings: list[Finding] = field(default_factory=list)
    #: The instruments that answer as what the bench file says they are.
    usable: set[str] = field(default_factory=set)
    spent_s: float = 0.0

    @property
    def passed(self) -> bool:
        failed = (f.result == WRONG or (f.result == UNTESTED and f.essential) for f in self.findings)
        return bool(self.usable) and not any(failed)

    @property
    def attended(self) -> bool:
        return not isinstance(self.bench.operator, TerminalOperator) or self.bench.operator.present

    def note(self, finding: Finding) -> None:
        self.findings.append(finding)
        self.tell(finding)

    def skip(self, instrument: str, check: str, reason: str, essential: bool = False) -> None:
        self.note(Finding(instrument, check, UNTESTED, reason, essential))

    def check(
        self, instrument: str, check: str, step: Callable[[], Outcome], *, needed: bool = True, essential: bool = False
    ) -> bool:
        """Run one check, and go on whatever becomes of it. One that is not `needed` may be refused by the unit."""
        if self.spent_s > _BUDGET_S:
            self.skip(instrument, check, tr("The self-test has used up its time."), essential=needed)
            return False
        began_s, first = self.bench.clock.now(), len(self.messages)
        try:
            with as_bench_error(instrument):
                right, detail = step()
        except RadiocertError as error:
            refused = isinstance(error, BenchError) and not isinstance(error, LinkError)
            if isinstance(error, Untested):
                self.skip(instrument, check, text_of(error), essential)
                return False
            if refused and not needed:
                self.skip(
                    instrument, check, tr("The plan does not need it, and the unit refused it: {error}", error=error)
                )
                return False
            right, detail = False, text_of(error)
        finally:
            self.spent_s += self.bench.clock.now() - began_s
        messages = () if right else tuple(self.messages[first:][-_MOST_MESSAGES:])
        self.note(Finding(instrument, check, WORKS if right else WRONG, detail, essential, messages))
        return right
