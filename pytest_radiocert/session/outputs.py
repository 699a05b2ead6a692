"""What a session ends with: results.json, report.html, the manifest, the terminal table, and the exit status."""

import shutil
import sys
from collections.abc import Generator
from importlib import resources
from pathlib import Path
from typing import Any

import pytest

from ..errors import RadiocertError
from ..job.resume import why_nothing_ran
from ..job.run import Run
from ..messages import japanese, tr
from ..record import manifest
from ..record.folder import REPORT
from ..record.journal import JOURNAL
from ..record.results import Results, load_results, open_cases, write_results
from ..report.headings import word
from ..report.page import formal_part, page_title
from ..report.summary import summary_text
from .again import resume_command
from .case_results import CaseResults
from .state import for_console


class Outputs:
    def __init__(self, config: pytest.Config, run: Run) -> None:
        self._config, self._run = config, run
        self._results: Results | None = None
        self._problem = ""
        #: The stored files of a resumed record that did not match its manifest.
        self._altered: dict[str, str] = {}
        self._report: Any = None
        if not hasattr(config.option, "htmlpath"):
            raise pytest.UsageError(for_console(tr("--dut needs the pytest-html plugin, which writes the record")))
        config.option.htmlpath = config.option.htmlpath or str(run.folder / REPORT)
        config.option.self_contained_html = True
        config.pluginmanager.register(CaseResults(run), "radiocert-case-results")

    def pytest_sessionstart(self) -> None:
        if self._run.earlier:
            self._altered = manifest.unseal(self._run.folder)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None]:
        run = self._run
        run.stop()
        if (run.folder / JOURNAL).exists():
            try:
                self._results = load_results(run.folder)
                write_results(run.folder, self._results)
            except RadiocertError as error:
                self._problem = str(error)
        if run.earlier and self._results and session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK if self._results["verdict"] != "incomplete" else session.exitstatus
        # An xfail mark, or a failure in an earlier session, must not leave a failed record with a green exit.
        failed = self._results is not None and self._results["verdict"] == "fail"
        # A contradiction also reaches cases that pytest has already counted as passed.
        failed |= any(claim["status"] == "contradicted" for claim in (self._results or {}).get("claims", ()))
        failed |= JOURNAL in self._altered or bool(self._not_run())
        if session.exitstatus == pytest.ExitCode.OK and (failed or run.unsafe or self._problem):
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        try:
            yield
        except OSError as error:
            # pytest-html could not write its page, as on a full disk.
            self._fail(session, error)
        else:
            if self._results:
                self._seal(session)

    def _not_run(self) -> list[str]:
        """The cases of this session that have no result, which a skip or an xfail mark would hide from pytest."""
        results, earlier = self._results, len(self._run.earlier["sessions"]) if self._run.earlier else 0
        # A pre-check only records an uncalibrated level, which leaves its case inconclusive.
        statuses = ("broken",) if self._run.job.plan.precheck else ("broken", "inconclusive")
        cases = results["cases"] if results else []
        return [case["case"] for case in cases if case["status"] in statuses and case.get("session", 0) > earlier]

    def _seal(self, session: pytest.Session) -> None:
        folder, page = self._run.folder, Path(self._config.option.htmlpath).expanduser()
        try:
            if page.resolve() != (folder / REPORT).resolve():
                shutil.copyfile(page, folder / REPORT)
            manifest.seal(folder, self._altered)
        except (OSError, RadiocertError) as error:
            self._fail(session, error)

    def _fail(self, session: pytest.Session, error: Exception) -> None:
        self._problem = str(error)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_report_title(self, report: Any) -> None:
        self._report = report
        # The environment table would hand a CI's variables and the host's details to whoever gets the record.
        report.set_data("environment", {})

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_summary(self, prefix: list[str], session: pytest.Session) -> None:
        results, plots = self._results, self._config.option.radiocert_plots
        try:
            formal = formal_part(self._run.folder, results, plots, self._altered) if results else ""
        except RadiocertError as error:
            formal = ""
            self._fail(session, error)
        if not (results and formal):
            prefix.append("<h2>未完了 INCOMPLETE: no record could be made of this run. The terminal says why.</h2>")
            return
        self._report.title = page_title(results)
        style = resources.files("pytest_radiocert.report").joinpath("templates/log.css").read_text(encoding="utf-8")
        prefix += [formal, f"<style>{style}</style>{_log_heading(results)}"]

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter, exitstatus: int) -> Generator[None]:
        yield

        def write(text: str, red: bool = False) -> None:
            terminalreporter.write_line(for_console(text), red=red)

        if self._results:
            terminalreporter.write_sep("=", "radiocert")
            write(summary_text(self._results, terminalreporter.hasmarkup, sys.stdout.encoding))
            write(tr("Record: {folder}", folder=self._run.folder))
            if advice := self._advice(self._results, exitstatus):
                write(advice)
        if exitstatus == pytest.ExitCode.OK and (cases := self._not_run()):
            write(
                tr(
                    "The exit status is 1, because selected cases were skipped or gave no result ({count}, such as "
                    "{case}). To leave a case out, deselect it with -k or -m.",
                    count=len(cases),
                    case=cases[0],
                ),
                red=True,
            )
        if self._altered:
            write(
                tr("Files of this record were altered before it was resumed: see `radiocert report --verify`"), red=True
            )
        if self._problem:
            write(
                tr("{problem}; `radiocert report` rebuilds the record from its journal", problem=self._problem),
                red=True,
            )

    def _advice(self, results: Results, exitstatus: int) -> str:
        """Why a resumed run measured nothing, or how to carry on one that was stopped."""
        run = self._run
        sessions = results["sessions"][len(run.earlier["sessions"]) if run.earlier else 0 :]
        if not sessions and exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            return why_nothing_ran(run.job, results, run.retest)
        if exitstatus == pytest.ExitCode.INTERRUPTED or any(session.get("stopped") for session in sessions):
            return tr("To carry on: {command}", command=resume_command(self._config.invocation_params.args, run.folder))
        return ""


def _log_heading(results: Results) -> str:
    """pytest-html counts only the tests that ended, so by itself it shows an interrupted run as all passed."""
    warning = ""
    if results["verdict"] != "pass":
        count = len(open_cases(results))
        lacking = f" {count} of {len(results['cases'])} cases have no verdict." if count else ""
        japanese_verdict = japanese(word(results["verdict"]))
        warning = (
            f'<p class="warning">総合判定は「{japanese_verdict}」です。 '
            f"The record's verdict is {results['verdict'].upper()}.{lacking}</p>"
        )
    return (
        f'<div id="record-log"><h2>実行ログ Run log</h2>{warning}<p>The table holds only the tests that ended in '
        "the last pytest session. It is no part of the formal record, and is not printed.</p></div>"
    )
