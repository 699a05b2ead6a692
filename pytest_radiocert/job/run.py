"""The life of one run: lock, check, measure case by case, make safe, write the results.

However the run ends, `stop` does this, in order:

1. Further signals are ignored.
2. Generators off and motion stopped; device idle; supply off; chamber to standby. Each is tried and confirmed.
3. The journal notes the end, and what could not be confirmed.
4. The links are closed, the guardian is dismissed, and the lock is released.

If the process dies before that, the guardian takes steps 2 and 3.
"""

import atexit
import contextlib
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..bench.bench import Bench
from ..bench.checks import SIMULATED_SERIAL, needs_of, uncalibrated
from ..bench.lock import lock_bench
from ..bench.paths import ends
from ..bench.safe_state import warnings_of
from ..bench.signals import Signals
from ..bench.terminal import TerminalOperator, Uncapture
from ..errors import InputError, RadiocertError, as_bench_error
from ..guardian.leash import Guardian
from ..messages import joined, tr
from ..plan import Case
from ..procedures.climate import hold_climate
from ..record.claims import Ledger
from ..record.folder import InstrumentLog, keep_inputs
from ..record.journal import Journal, RecordError
from ..record.manifest import supersede
from ..record.recorder import Recorder
from ..record.results import Results
from ..sim.scene.world import World
from ..suite import Item, kept_apart
from .connect import build_bench, check_bench
from .guard import guard
from .header import run_header, session_header
from .level_log import last_level_check
from .load import Job
from .resume import done_cases
from .self_test_log import last_self_test

#: So many different sweep settings of one case are kept in the record. The instrument log has them all.
_MOST_SWEEPS = 12


class BenchNotReady(InputError):
    """The check before any RF found problems. The message lists them."""


class Run:
    bench: Bench

    def __init__(
        self,
        job: Job,
        folder: Path,
        earlier: Results | None,
        uncapture: Uncapture = contextlib.nullcontext,
        retest: str | None = None,
    ) -> None:
        """`retest` is the reason for measuring cases of the `earlier` record again."""
        self.retest = retest
        self.job, self.folder, self.earlier = job, folder, earlier
        self.signals = Signals()
        self.journal: Journal | None = None
        self.world: World | None = None
        #: What `stop` could not confirm to be safe.
        self.unsafe: list[str] = []
        #: What `stop` left for the operator to do.
        self.by_hand: list[str] = []
        self._uncapture = uncapture
        self._ledger = Ledger(job.suite.claims, (earlier or {}).get("claims", ()))
        self._cleanup = contextlib.ExitStack()
        self._guardian: Guardian | None = None
        self._live = False
        self._log: InstrumentLog | None = None
        # What happens before the record is begun is held back, so that a refused run leaves no record.
        self._held_events: list[tuple[str, dict[str, Any]]] = []
        self._held_log: list[tuple[str, str, str]] = []
        self._case_key: str | None = None
        self._case_began = self._began = 0.0

    def settled(self) -> set[str]:
        """The cases that an earlier session has measured for good."""
        return done_cases(self.job, self.earlier, self.retest) if self.earlier else set()

    def _earlier_events(self) -> list[dict[str, Any]]:
        """What has happened to this unit. That another was vibrated does not count for it."""
        earlier, serial = self.earlier or {"sessions": [], "events": []}, self.job.bench.file.sample.serial
        sessions = enumerate(earlier["sessions"], 1)
        others = {number for number, one in sessions if self.job.serials and one["sample"] != serial}
        return [event for event in earlier["events"] if event["session"] not in others]

    def check(self, cases: Iterable[Case], *, wait: bool, waive_calibration: bool) -> None:
        """Take the bench, force it safe, and raise with every reason not to go on."""
        job, cases = self.job, list(cases)
        self.signals.install()
        tell = TerminalOperator(self.report, self._uncapture).tell
        self._cleanup.enter_context(lock_bench(job.addresses(), wait, tell))
        self.bench, self.world = build_bench(job, self.log, self.report, self._uncapture)
        if job.real_control or not job.bench.file.simulated:
            self._guardian = self._cleanup.enter_context(guard(job, self.bench, self._uncapture))
        if job.real_control:
            self.report("notice", text=tr("The real device got the control commands. Its signals were simulated."))
        self.bench.earlier_events = self._earlier_events()
        self._live, self._began = True, self.bench.clock.now()
        atexit.register(self.stop, tr("the process ended"))
        needs = needs_of(job.bench, job.plan, cases)
        needs.problems += job.suite.check_bench(job.declaration, job.bench.file, cases)
        if self.earlier and any(case.climate for case in job.plan.required().values()):
            # The earlier session may have left the chamber cold or hot.
            needs.instruments |= {"chamber"} & job.bench.drivers.keys()
        if problems := check_bench(self.bench, needs, waive_calibration):
            listed = joined(("\n  - " + problem for problem in problems), "")
            raise BenchNotReady(
                tr("{path}: the bench is not ready:{listed}", path=job.bench.source.path, listed=listed)
            )

    def begin(self, more: Mapping[str, Item], needs_device: bool, partial: str | None) -> None:
        """Read the device's firmware and begin the record.

        `more` are selected cases that are not the suite's. `partial` says why only a subset is run on purpose.
        """
        if needs_device:
            self._read_firmware()
        if self.earlier and self.earlier["simulated"] != self.simulated:
            raise InputError(
                tr(
                    "--resume: one record cannot hold both simulated and real measurements ({folder})",
                    folder=self.folder,
                )
            )
        real = not self.job.bench.file.simulated
        files = self.job.input_files()
        supersede(self.folder)
        try:
            inputs = keep_inputs(self.folder, files)
            self._log, journal = InstrumentLog(self.folder, flush=real), Journal(self.folder, durable=real)
        except OSError as error:
            raise RecordError(
                tr("{filename} cannot be written: {strerror}", filename=error.filename, strerror=error.strerror)
            ) from None
        self._cleanup.callback(self._log.close)
        self._cleanup.callback(journal.close)
        if not self.earlier:
            journal.write("run", **run_header(self.job))
        titles = {item.key: item.title for item in self.job.suite.tests.values()}
        titles |= {key: item["title"] for key, item in (self.earlier or {}).get("items", {}).items()}
        more = kept_apart(more, titles)
        items = {item.key: asdict(item) for item in more.values() if item.key not in titles}
        required = {key: item.key for key, item in more.items()}
        own: dict[str, Any] = {
            "sample": self.job.bench.file.sample.serial,
            "level_check": last_level_check(self.job, self.bench),
            "self_test": last_self_test(self.job, self.bench),
        }
        own |= {"partial": partial, "retest": self.retest, "inputs": inputs, "items": items, "required": required}
        journal.write("session", **session_header(self.job, dict(zip(files, inputs, strict=True))), **own)
        self.journal = journal
        if self._guardian:
            self._guardian.tell(folder=self.folder.resolve())
        for key, why in self.job.plan.contradictions.items():
            journal.write("claim", **self._ledger.enter(key, False, why, None, {}))
        for kind, details in self._held_events:
            journal.write(kind, **details)
        for line in self._held_log:
            self._log.write(*line)

    def _read_firmware(self) -> None:
        device = self.bench.device
        try:
            if device.controller.reports_version:
                self._power_on()
                with as_bench_error(tr("its controller")):
                    reported = device.controller.version()
            else:
                reported = None
            device.idle()
        except RadiocertError as error:
            raise InputError(tr("the device is not ready: {error}", error=error)) from None
        if reported is None:
            return
        for session in (self.earlier or {}).get("sessions", ()):
            if (before := session.get("firmware", {}).get("reported", reported)) != reported:
                raise InputError(
                    tr(
                        '--resume: the firmware changed from "{before}" to "{reported}"; start a new record',
                        before=before,
                        reported=reported,
                    )
                )
        self.report("firmware", reported=reported)

    def _power_on(self) -> None:
        # A run that was cut short may have left the device cold or wet.
        hold_climate(self.bench, None)
        self.bench.device.power_on()

    @property
    def simulated(self) -> bool:
        """Also true of the simulator behind `radiocert serve`, once the bench has been checked."""
        serials = (identity.serial for identity in self.bench.identities.values())
        return self.job.bench.file.simulated or SIMULATED_SERIAL in serials

    def report(self, kind: str, /, **details: Any) -> None:
        if self._case_key:
            details = {"case": self._case_key, **details}
        if self.journal is None:
            self._held_events.append((kind, details))
        else:
            # A full disk must not stop a step that makes the bench safe. The journal remembers the failure.
            with contextlib.suppress(RecordError):
                self.journal.write(kind, **details)

    def log(self, instrument: str, direction: str, text: str) -> None:
        if self._log is None:
            self._held_log.append((instrument, direction, text))
        else:
            self._log.write(instrument, direction, text)

    def begin_case(self, key: str, test: str, case: Case) -> Recorder:
        assert self.journal is not None
        if self._guardian:
            self._guardian.revive()
        if self.job.serials:
            file = self.job.bench.file
            case += Case(conditions={"bench": file.name, "sample": file.sample.serial or ""})
        self._case_key, self._case_began = key, self.bench.clock.now()
        self.bench.operator.case = key
        self.report("case", test=test, conditions=dict(case.conditions))
        self.bench.paths.used.clear()
        self.bench.sweeps.clear()
        if self.world:
            self.world.begin_case(key)
        recorder = Recorder(self.journal, self.job.overrides, self.job.bench.file.uncertainty, key, case, self._ledger)
        if self.job.plan.precheck:
            names, used = uncalibrated(self.job.bench), self.bench.paths.used
            recorder.uncalibrated = lambda: any(ends(path)[1] in names for path in used)
        return recorder

    def end_case(self, recorder: Recorder, status: str, message: str) -> None:
        self.report(
            "outcome",
            status=status,
            message=message,
            recorded=len(recorder.measurements),
            paths=list(self.bench.paths.used),
            sweeps=[{"path": path, **sweep.as_table()} for path, sweep in list(self.bench.sweeps)[:_MOST_SWEEPS]],
            bench_s=round(self.bench.clock.now() - self._case_began, 3),
        )
        self._case_key = None

    def flash(self, hook: Callable[..., object]) -> None:
        """Power the device, let `hook` load firmware into it, and power it off, so that it boots afresh."""
        try:
            self._power_on()
            hook(dut=self.job.declaration, device=self.bench.device)
            self.bench.device.power_off()
            if self.job.real_control:
                # The bench's clock is virtual, and this device boots in real time.
                time.sleep(self.job.declaration.control.boot_time)
        # The hook is the user's own code.
        except Exception as error:
            raise InputError(
                tr("flashing the device failed: {name}: {error}", name=type(error).__name__, error=error)
            ) from None

    def warnings(self) -> list[str]:
        """What a person must know after `stop`."""
        return warnings_of(self.unsafe, self.by_hand)

    def stop(self, reason: str = "") -> None:
        """Make the bench safe and let go of it. `reason` says why the run ends early. A second call does nothing."""
        self.signals.shield()
        if self._live:
            self._case_key = None
            self.unsafe = self.bench.make_safe()
            self.by_hand = [] if self.world else self.bench.operator.unanswered
            self._live = False
            bench_s = round(self.bench.clock.now() - self._began, 3)
            self.report("end", stopped=self.signals.received or reason, unsafe=self.unsafe, bench_s=bench_s)
            self.bench.close()
            atexit.unregister(self.stop)
        self._cleanup.close()
