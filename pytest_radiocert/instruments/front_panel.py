"""The exchange with an operator who sets an analyser or a receiver by hand, and exports its traces."""

import hashlib
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from pydantic import ValidationInfo, field_validator

from ..analysis.trace import Sweep, Trace
from ..errors import BenchError, InputError, InvalidMeasurement, OverloadError
from ..formats.exports import Stated, read_export
from ..formats.saved import SavedTrace
from ..messages import joined, text_of, tr
from ..units import plain, show
from ..wording import spoken
from .base import Services
from .by_export import as_trace, compare, in_words
from .by_hand import Nameplate
from .operator import NO, YES, Request

_TRIES = 5
#: A memory stick's file system keeps times to two seconds.
_FILE_TIME_S = 2.0
_BESIDE_A_TRACE = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".wmf", ".pdf", ".sta", ".state", ".set", ".ini", ".db")
_Listing = dict[Path, tuple[int, int]]


class ExportOptions(Nameplate):
    #: Where the exports arrive. Without it, the operator gives each file's path.
    folder: Path | None = None
    #: For exports whose frequencies have no unit.
    frequency_unit: str | None = None

    @field_validator("folder")
    @classmethod
    def _beside_the_bench_file(cls, folder: Path, info: ValidationInfo) -> Path:
        if not str(folder).isprintable():
            raise ValueError(tr("expected a folder; in double quotes a backslash starts an escape, so write it with /"))
        return Path(info.context.path.parent / str(folder).replace("\\", "/")) if info.context else folder


class FrontPanel:
    def __init__(self, name: str, options: ExportOptions, services: Services) -> None:
        self.name, self.options = name, options
        self.operator, self.clock, self._log = services.operator, services.clock, services.log
        self._shown: dict[str, str] = {}
        self._confirmed: dict[str, str] = {}
        #: The digests of the traces that have been taken.
        self._taken: dict[str, Path] = {}
        #: How far the clock that dates the files may be behind, by the operator's word.
        self._behind_s = 0.0

    def take(self, sweep: Sweep, meanwhile: Callable[[], object] | None = None) -> Trace:
        """A new trace in dBm. `meanwhile` is called once the operator has started the sweep."""
        before, asked_s = self._listing(), time.time()
        for _ in range(_TRIES):
            task: str = joined((self._settings(sweep), self._how_to_export(started=False)), "\n")
            if meanwhile:
                self.operator.instruct(
                    f"{self.name}.start", joined((self._settings(sweep), tr("Start the sweep.")), "\n"), sweep=sweep
                )
                # A trigger is accepted only once the time before it has been recorded.
                self.clock.sleep(max(0.0, -sweep.trigger.delay_s) if sweep.trigger else 0)
                meanwhile()
                task = self._how_to_export(started=True)
            try:
                path = self._exported(task, sweep, before)
                saved = self._accepted(path, sweep, before, asked_s)
            except InputError as error:
                problem = text_of(error)
                self.operator.tell(tr("Not taken: {problem}", problem=problem))
                continue
            self.require_no_overload(sweep.attenuation_db)
            return as_trace(sweep, saved)
        raise BenchError(
            tr(
                "{name}: no usable export in {tries} tries; the last: {problem}",
                name=spoken(self.name),
                tries=_TRIES,
                problem=problem,
            )
        )

    def read(self, topic: str, question: str, unit: str, sweep: Sweep, within: tuple[float, float]) -> float:
        """Have it set, and a value typed from its display."""
        for _ in range(_TRIES):
            value = self.operator.read(
                f"{self.name}.{topic}", joined((self._settings(sweep), question), "\n"), unit, sweep=sweep
            )
            if within[0] <= value <= within[1]:
                self.require_no_overload(sweep.attenuation_db)
                return value
            reach = tr("{low} to {high}", low=show(within[0], unit, 11), high=show(within[1], unit, 11))
            self.operator.tell(tr("Not taken: {value} is outside {reach}.", value=show(value, unit, 11), reach=reach))
        raise BenchError(
            tr(
                "{name}: the operator gave no value from {reach} in {tries} tries",
                name=spoken(self.name),
                reach=reach,
                tries=_TRIES,
            )
        )

    def _settings(self, sweep: Sweep) -> str:
        words = in_words(sweep)
        lines = [f" {' ' if self._shown.get(name) == text else '*'} {name:<16}" + text for name, text in words.items()]
        self._shown = words
        return joined([tr("Set {name} (* differs from the last sweep):", name=spoken(self.name)), *lines], "\n")

    def _how_to_export(self, started: bool) -> str:
        folder = self.options.folder
        if started and folder:
            return tr("When the sweep has ended, export trace 1 into {folder}.", folder=folder)
        if started:
            return tr("When the sweep has ended, export trace 1.")
        if folder:
            return tr("Take the sweep, and export trace 1 into {folder}.", folder=folder)
        return tr("Take the sweep, and export trace 1.")

    def require_no_overload(self, attenuation_db: float | None) -> None:
        if self.operator.agrees(f"{self.name}.overload", tr("Did {name} show an overload?", name=spoken(self.name))):
            raise OverloadError(
                tr(
                    "{name} is overloaded with {attenuation_db:g} dB of attenuation",
                    name=spoken(self.name),
                    attenuation_db=attenuation_db or 0,
                )
            )

    def _listing(self) -> _Listing:
        """Each file in the folder, with its size and time. A memory stick may be in the analyser just now."""
        try:
            files = [path for path in self.options.folder.iterdir() if path.is_file()] if self.options.folder else []
            return {path.resolve(): (path.stat().st_size, path.stat().st_mtime_ns) for path in files}
        except OSError:
            return {}

    def _exported(self, task: str, sweep: Sweep, before: _Listing) -> Path:
        folder = self.options.folder
        hint = tr("the file's path; n if there was no sweep")
        if folder:
            hint = tr("y when it is there, or the file's path; n if there was no sweep")
        request = Request(f"{self.name}.export", task, {"sweep": sweep})
        answer = self.operator.ask(request, hint)
        word = plain(answer).lower()
        if word in NO:
            raise InvalidMeasurement(
                tr(
                    "the operator got no sweep from {name} at {center}",
                    name=spoken(self.name),
                    center=show(sweep.center_hz, "Hz", 7),
                )
            )
        if not word or (word in YES and not folder):
            raise InputError(tr("expected {hint}", hint=hint))
        if word not in YES:
            # A file that is dragged into a terminal comes in quotes.
            return ((folder or Path()) / answer.strip("\"'")).resolve()
        new = [
            path
            for path, stamp in self._listing().items()
            if before.get(path) != stamp and path.suffix.lower() not in _BESIDE_A_TRACE and path.name[0] != "."
        ]
        if len(new) != 1:
            names = ", ".join(sorted(path.name for path in new))
            raise InputError(
                tr("several files are new ({names}); give the name", names=names)
                if new
                else tr("no file in {folder} is new", folder=folder)
            )
        return new[0]

    def _accepted(self, path: Path, sweep: Sweep, before: _Listing, asked_s: float) -> SavedTrace:
        """The file's trace, if it is a new one and was taken as asked."""
        stamp = self._listing().get(path)
        if stamp and before.get(path) == stamp:
            raise InputError(tr("{path} was there already, so it is no new sweep", path=path))
        if stamp:
            before[path] = stamp
        saved = read_export(path, Stated(frequency_unit=self.options.frequency_unit)).traces[0]
        digest = hashlib.sha256(saved.levels.tobytes()).hexdigest()
        if digest in self._taken:
            raise InputError(
                tr("{path} holds the same trace as {taken} did; take a new sweep", path=path, taken=self._taken[digest])
            )
        found, words = compare(sweep, saved), in_words(sweep)
        if found.problems:
            raise InputError(
                tr("{path} was not taken with these settings: {problems}", path=path, problems=joined(found.problems))
            )
        self._require_fresh(path, asked_s)
        unseen = {name: words[name] for name in found.unseen}
        if not unseen.items() <= self._confirmed.items():
            listed = joined((f"\n   {name:<16}" + text for name, text in unseen.items()), "")
            if not self.operator.agrees(
                f"{self.name}.confirm", tr("The file does not show these:{listed}\nWere they so?", listed=listed)
            ):
                raise InputError(tr("set them, and take the sweep again"))
        self._confirmed, self._taken[digest] = unseen, path
        self._log(self.name, "<", f"{path} ({len(saved.hz)} points)")
        return saved

    def _require_fresh(self, path: Path, asked_s: float) -> None:
        """A copied file keeps the time that the analyser gave it, and an analyser's clock is often wrong."""
        try:
            saved_s = path.stat().st_mtime
            when = f"{datetime.fromtimestamp(saved_s):%Y-%m-%d %H:%M:%S}"
        except (OSError, ValueError, OverflowError) as error:
            raise InputError(tr("{path}: its time cannot be read: {error}", path=path, error=error)) from None
        if saved_s + self._behind_s + _FILE_TIME_S >= asked_s:
            return
        text = tr(
            "{name} is dated {when}, before this sweep was asked for. Is that the time on the analyser's clock?",
            name=path.name,
            when=when,
        )
        if not self.operator.agrees(f"{self.name}.clock", text):
            raise InputError(tr("{path} is older than this sweep", path=path))
        self._behind_s = time.time() - saved_s
