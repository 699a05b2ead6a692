"""Each test as a case of the record, and the run around them."""

import sys
from collections.abc import Generator

import pytest

from ..errors import BenchError, RadiocertError, as_bench_error
from ..job.quick import in_words
from ..job.run import Run
from ..messages import joined, text_of, tr
from ..procedures.conditions import confirm
from ..record.journal import RecordError
from ..units import printable
from .state import ENTRY, RECORDER, for_console, usage_errors

#: After this many cases in a row that the bench broke, the rest would only time out one by one.
_MOST_BENCH_ERRORS = 3
_PROPERTIES = pytest.StashKey[int]()
_WATCHED = tr("The level is not calibrated. It is recorded for --baseline, and is not judged.")


class Runner:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._bench_errors = 0
        #: What broke the current case, if anything did, and whether it was the bench.
        self._broken: str | None = None
        self._by_bench = False
        self._give_up = ""
        #: The failure of a test that ran to a result which is not a pass.
        self._judged: BaseException | None = None

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        entries = [item.stash[ENTRY] for item in session.items if ENTRY in item.stash]
        option, run, reason = session.config.option, self._run, ""
        if not entries or (session.testsfailed and not option.continue_on_collection_errors):
            return (yield)
        try:
            with usage_errors():
                cases = [entry.case for entry in entries]
                run.check(cases, wait=option.radiocert_wait, waive_calibration=option.radiocert_waive_calibration)
                uses_device = any("device" in getattr(item, "fixturenames", ()) for item in session.items)
                flash = session.config.hook.pytest_radiocert_flash
                if flash.get_hookimpls() and not run.earlier and (option.radiocert_flash or not run.simulated):
                    run.flash(flash)
                more = {entry.key: entry.item for entry in entries if not entry.planned}
                run.begin(more, uses_device, in_words(run.job) if option.radiocert_quick else None)
            return (yield)
        except BaseException as error:
            # pytest raises Interrupted with the printed form of our own reason, which has lost its other language.
            own = self._reason_to_stop() if isinstance(error, session.Interrupted) and run.journal else ""
            reason = own or text_of(error) or type(error).__name__
            raise
        finally:
            run.stop(reason)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        if ENTRY not in item.stash:
            return (yield)
        result = yield
        self._decide_to_go_on(item.session)
        return result

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None]:
        """Each attempt at a case begins here. With pytest-rerunfailures there may be several."""
        if ENTRY in item.stash and not self._reason_to_stop():
            entry = item.stash[ENTRY]
            self._broken, self._by_bench = None, False
            # What an earlier attempt has added for JUnit XML goes.
            del item.user_properties[item.stash.setdefault(_PROPERTIES, len(item.user_properties)) :]
            item.stash[RECORDER] = self._run.begin_case(entry.key, item.nodeid, entry.case)
        return (yield)

    @pytest.hookimpl(specname="pytest_runtest_setup", tryfirst=True)
    def pytest_refuse_a_late_attempt(self, item: pytest.Item) -> None:
        """A rerun must not switch anything on once the run has to stop."""
        if ENTRY in item.stash and RECORDER not in item.stash:
            pytest.fail(for_console(self._reason_to_stop()), pytrace=False)

    def _end_attempt(self, item: pytest.Item) -> None:
        run, recorder = self._run, item.stash[RECORDER]
        problems = list(recorder.problems())
        if self._broken is None and recorder.only_watched and not problems:
            run.end_case(recorder, "inconclusive", _WATCHED)
        elif self._broken is not None or not (problems or recorder.passed):
            run.end_case(recorder, "broken", self._broken or tr("the test did not run"))
        else:
            verdicts = {problem.verdict for problem in problems}
            status = "fail" if "fail" in verdicts else "inconclusive" if verdicts else "pass"
            run.end_case(recorder, status, joined((problem.text for problem in problems), "\n"))
        # The recorder holds the case's traces.
        del item.stash[RECORDER]

    def _decide_to_go_on(self, session: pytest.Session) -> None:
        self._bench_errors = self._bench_errors + 1 if self._by_bench else 0
        if self._bench_errors >= _MOST_BENCH_ERRORS:
            self._give_up = tr(
                "the bench broke {count} cases in a row: {broken}", count=self._bench_errors, broken=self._broken
            )
        if reason := self._reason_to_stop():
            session.shouldstop = for_console(reason)

    def _reason_to_stop(self) -> str:
        run = self._run
        assert run.journal is not None
        # A signal's KeyboardInterrupt may have been swallowed on its way.
        return run.signals.received or run.journal.failure or self._give_up

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        if RECORDER not in item.stash:
            return (yield)
        recorder = item.stash[RECORDER]
        try:
            yield
        except AssertionError:
            if not any(True for _ in recorder.problems()):
                raise
        if "device" in getattr(item, "fixturenames", ()):
            confirm(self._run.bench, item.stash[ENTRY].case)
        if problems := joined((problem.text for problem in recorder.problems()), "\n"):
            self._judged = pytest.fail.Exception(for_console(problems), pytrace=False)
            raise self._judged
        if not (recorder.passed or recorder.only_watched):
            self._broken = tr("the test judged no measurement, so it cannot pass")
            pytest.fail(for_console(self._broken), pytrace=False)
        return None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        if RECORDER not in item.stash:
            return (yield)
        # Before pytest formats a traceback or opens its debugger.
        unsafe = self._rest() if call.when != "setup" or call.excinfo else None
        error = unsafe or (call.excinfo.value if call.excinfo else None)
        if call.excinfo and isinstance(call.excinfo.value, RadiocertError):
            # Its message is complete, and formatting a traceback is slow.
            call.excinfo = _as_failure(call.excinfo.value)
        elif unsafe and not call.excinfo:
            call.excinfo = _as_failure(unsafe)
        if error is not None and error is not self._judged:
            known = isinstance(error, RadiocertError | pytest.fail.Exception)
            self._broken = self._broken or (text_of(error) if known else joined((type(error).__name__, error), ": "))
            self._by_bench |= isinstance(error, BenchError)
            self._run.bench.paths.distrust()
            if isinstance(error, RecordError):
                self._give_up = text_of(error)
        report = yield
        if call.when == "teardown":
            self._end_attempt(item)
        return report

    def _rest(self) -> RadiocertError | None:
        """Switch the RF off. If that fails, make the whole bench safe, and give up unless that works."""
        if self._give_up:
            return None
        try:
            with as_bench_error(tr("switching the RF off")):
                self._run.bench.rest()
        except RadiocertError as error:
            if self._run.bench.make_safe() or self._run.bench.operator.unanswered:
                self._give_up = tr("the RF could not be switched off: {error}", error=error)
            return error
        return None

    def pytest_unconfigure(self) -> None:
        self._run.stop()
        self._run.signals.restore()
        # Here, because pytest prints no summary after a usage error.
        for text in self._run.warnings():
            print(printable(text, sys.stderr.encoding), file=sys.stderr)


def _as_failure(error: RadiocertError) -> pytest.ExceptionInfo[BaseException]:
    try:
        pytest.fail(for_console(text_of(error)), pytrace=False)
    except pytest.fail.Exception:
        return pytest.ExceptionInfo.from_current()
