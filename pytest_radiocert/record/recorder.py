"""The `record` fixture: it judges values and journals them at once."""

import secrets
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from ..analysis.spectrum import Reading
from ..analysis.trace import Trace
from ..config.overrides import L, Overrides
from ..config.uncertainty import Uncertainty
from ..errors import InvalidMeasurement
from ..limits import Limit, LimitLine, Status
from ..messages import joined, tr
from ..plan import Case
from .claims import Ledger
from .decision import apply_rule
from .figures import Figure, store
from .journal import Journal
from .measurement import Conditions, Measurement, Origin, Verdict, decide, is_absolute_level

#: A change of 1 dB is caught although two runs may differ by 0.3 dB.
_WATCHED_DB = 0.7
_UNCALIBRATED = tr("the analyser's level is not calibrated, so this value cannot be held against a limit")


class Details(TypedDict, total=False):
    """What may be stored with a value."""

    #: The absolute frequency at which the value was found.
    at_hz: float | None
    #: The trace that it came from. For anything more, give a `figure`.
    trace: Trace | None
    figure: Figure | None
    #: Added to the case's own.
    conditions: Conditions
    note: str
    #: Added to the reason of a value that does not pass, so that the terminal shows it too.
    advice: str
    origin: Origin
    #: For the result of a search, so that two runs compare like with like.
    reading: Reading
    #: Whether the value is only an upper bound on whatever is there.
    bound: bool


class Recorder:
    """The `record` fixture."""

    def __init__(
        self,
        journal: Journal,
        overrides: Overrides,
        uncertainty: Uncertainty,
        key: str,
        case: Case,
        ledger: Ledger | None = None,
    ) -> None:
        self._uncertainty, self._ledger = uncertainty, ledger or Ledger(())
        self.measurements: list[Measurement] = []
        self._journal, self._overrides, self._key, self._case = journal, overrides, key, case
        self._level_check: str | None = None
        #: Whether the case has read an instrument whose level is not calibrated.
        self.uncalibrated: Callable[[], bool] = lambda: False
        # By identity. Each is kept, so that its id is not used again.
        self._stored: dict[int, tuple[object, str]] = {}

    def ask_level_check(self, clause: str | None) -> None:
        """Flag what is judged from now on for the check of the analyser's level that a clause asks. None ends it."""
        self._level_check = clause

    @property
    def case_key(self) -> str:
        return self._key

    def limit(self, limit: L) -> L:
        """The limit in force, after [limits]. `judge` looks it up by itself; a procedure's threshold needs this."""
        return self._overrides.apply(limit)

    def judge(
        self,
        quantity: str,
        value: float,
        limit: Limit | LimitLine,
        *,
        unit: str | None = None,
        doubt: str | None = None,
        **details: Unpack[Details],
    ) -> Measurement:
        """Judge a value in the limit's unit, and store it. A `doubt` makes it inconclusive, and says why.

        A limit line needs `at_hz`, and takes a value in another `unit`, such as W against a line in dBm.
        """
        here = self._at(limit, unit, details)
        if is_absolute_level(here.unit) and details.get("origin", "measured") == "measured" and self.uncalibrated():
            doubt = _UNCALIBRATED
        verdict, reason = decide(float(value), here, doubt)
        if reason and (advice := details.get("advice")):
            reason = joined((reason, advice))
        return self._add(quantity, value, here.unit, verdict, reason, limit, here, details)

    def show(
        self, quantity: str, value: float, unit: str, limit: Limit | LimitLine | None = None, **details: Unpack[Details]
    ) -> Measurement:
        """Store a value that the record shows, perhaps beside a limit, but does not judge."""
        here = None if limit is None else self._at(limit, unit, details)
        return self._add(quantity, value, unit, "info", "", limit, here, details)

    def watch(self, quantity: str, level_db: float, **details: Unpack[Details]) -> Measurement:
        """Store an uncalibrated level. It is never judged, and `--baseline` fails the run if it has moved."""
        return self._add(quantity, level_db, "dB", "info", "", None, None, details, _WATCHED_DB)

    def confirm(
        self,
        quantity: str,
        holds: bool,
        clause: str,
        *,
        status: Status = "secondary",
        doubt: str | None = None,
        **details: Unpack[Details],
    ) -> Measurement:
        """Judge a requirement that has no figure (良/否). It is stored as 1 or 0, with no unit."""
        limit = Limit(key=quantity, unit="", lower=1, clause=clause, status=status)
        verdict, reason = decide(float(holds), limit, doubt)
        if verdict == "fail":
            what = details.get("note") or tr("the requirement")
            reason = tr("{requirement} is not met ({clause})", requirement=what, clause=clause)
        return self._add(quantity, float(holds), "", verdict, reason, None, limit, details)

    def hold(self, key: str, holds: bool, finding: str, *, where: Conditions | None = None) -> bool:
        """Hold one of the suite's claims against a reading, and return whether it holds.

        `finding` is a sentence with the reading and what the key leads one to expect, true either way.
        A contradiction makes this case inconclusive, and all that the claim affects, whenever they are measured.
        With `where`, it spares the cases whose conditions differ from those.
        """
        self._journal.write("claim", **self._ledger.enter(key, holds, finding, self._key, where or {}))
        return bool(holds)

    def replace_claim(self, key: str, finding: str) -> None:
        """Record that a reading differs from a claim and was used in its place, so that no verdict rests on it."""
        self._journal.write("claim", **self._ledger.enter(key, True, finding, self._key, {}), replaced=True)

    @property
    def passed(self) -> bool:
        """Whether something was judged, and all of it passed."""
        verdicts = {measurement.verdict for measurement in self.measurements} - {"info"}
        return verdicts == {"pass"} and not self._contradicted()

    @property
    def only_watched(self) -> bool:
        """Whether it holds a level for a baseline, and nothing that was judged."""
        return any(m.watched_db for m in self.measurements) and all(m.verdict == "info" for m in self.measurements)

    def problems(self) -> Iterable[Measurement]:
        return [*(m for m in self.measurements if m.verdict in ("fail", "inconclusive")), *self._contradicted()]

    def _contradicted(self) -> list[Measurement]:
        return [
            Measurement(quantity="claim", value=0, unit="", verdict="inconclusive", conditions={}, reason=message)
            for message in self._ledger.against(self._key, self._case.conditions).values()
        ]

    def _at(self, limit: Limit | LimitLine, unit: str | None, details: Details) -> Limit:
        if isinstance(limit, Limit):
            if unit not in (None, limit.unit):
                raise InvalidMeasurement(f"a value in {unit} cannot be held against {limit.key}, in {limit.unit}")
            return self.limit(limit)
        if (at_hz := details.get("at_hz")) is None:
            raise InvalidMeasurement(f"the limit line {limit.key} needs `at_hz`")
        return self.limit(limit).at(at_hz, unit)

    def _add(
        self,
        quantity: str,
        value: float,
        unit: str,
        verdict: Verdict,
        reason: str,
        drawn: Limit | LimitLine | None,
        limit: Limit | None,
        details: Details,
        watched_db: float | None = None,
    ) -> Measurement:
        at_hz = details.get("at_hz")
        measurement = Measurement(
            quantity=quantity,
            value=float(value),
            unit=unit,
            verdict=verdict,
            reason=reason,
            limit=limit,
            conditions={**self._case.conditions, **details.get("conditions", {})},
            at_hz=None if at_hz is None else float(at_hz),
            note=details.get("note", ""),
            origin=details.get("origin", "measured"),
            reading=details.get("reading"),
            bound=bool(details.get("bound")),
            figure=self._figure(details, drawn),
            level_check=self._level_check,
            watched_db=watched_db,
        )
        measurement = apply_rule(measurement, self._uncertainty)
        self._journal.write("measurement", case=self._key, **measurement.as_row())
        self.measurements.append(measurement)
        return measurement

    def _figure(self, details: Details, limit: Any) -> str | None:
        given = details.get("figure") or details.get("trace")
        if given is None:
            return None
        if id(given) not in self._stored:
            figure = given if isinstance(given, Figure) else Figure(traces=(given,))
            limit = figure.limit or limit
            figure, name = (
                replace(figure, limit=limit if limit is None or callable(limit) else self.limit(limit)),
                secrets.token_hex(6),
            )
            self._journal.write(
                "figure", case=self._key, **store(figure, self._journal.folder, name, self._journal.durable)
            )
            self._stored[id(given)] = (given, name)
        return self._stored[id(given)][1]
