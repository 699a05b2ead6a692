"""What a session ends with: results.json, report.html, the terminal table, and the exit status."""

import shutil
import sys
from collections.abc import Generator
from pathlib import Path

import pytest

from ..errors import RadiocertError
from ..job.run import Run
from ..record.folder import REPORT
from ..record.page import formal_part
from ..record.results import Results, load_results, write_results
from ..record.terminal import summary_text


class Outputs:
    def __init__(self, config: pytest.Config, run: Run) -> None:
        self._config, self._run = config, run
        self._results: Results | None = None
        self._problem = ""
        if not hasattr(config.option, "htmlpath"):
            raise pytest.UsageError("--dut needs the pytest-html plugin, which writes the record")
        config.option.htmlpath = config.option.htmlpath or str(run.folder / REPORT)
        config.option.self_contained_html = True

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None]:
        run = self._run
        run.stop()
        if run.journal or run.earlier:
            try:
                self._results = load_results(run.folder)
                write_results(run.folder, self._results)
            except RadiocertError as error:
                self._problem = str(error)
        if run.earlier and self._results and session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK if self._results["verdict"] != "incomplete" else session.exitstatus
        # An xfail mark, or a failure in an earlier session, must not leave a failed record with a green exit.
        failed = self._results is not None and self._results["verdict"] == "fail"
        if session.exitstatus == pytest.ExitCode.OK and (failed or run.unsafe or self._problem):
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        yield
        page = Path(self._config.option.htmlpath).expanduser()
        if self._results and page.resolve() != (run.folder / REPORT).resolve():
            shutil.copyfile(page, run.folder / REPORT)

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_summary(self, prefix: list[str]) -> None:
        if self._results:
            prefix.append(formal_part(self._run.folder, self._results, self._config.option.radiocert_plots))

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> Generator[None]:
        yield
        write = terminalreporter.write_line
        if self._results:
            terminalreporter.write_sep("=", "radiocert")
            write(summary_text(self._results, terminalreporter.hasmarkup, sys.stdout.encoding))
            write(f"Record: {self._run.folder}")
        if self._problem:
            write(f"{self._problem}; `radiocert report` rebuilds the record from its journal", red=True)

    def pytest_unconfigure(self) -> None:
        # Here, because pytest prints no summary after a usage error.
        for problem in self._run.unsafe:
            print(f"NOT CONFIRMED SAFE, check the bench by hand: {problem}", file=sys.stderr)
