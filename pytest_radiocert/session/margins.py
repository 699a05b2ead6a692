"""--baseline and --min-margin. They can fail the run, and leave its legal verdict as it is."""

import sys
from collections.abc import Generator
from pathlib import Path

import pytest

from ..errors import InputError, RadiocertError
from ..job.load import Job
from ..messages import tr
from ..record.journal import JOURNAL, Journal
from ..record.measurement import is_noise_bound
from ..record.results import Results, Row, load_results
from ..report.display import margin_text, worst
from ..report.regression.amounts import EVERY, amount_for, check_amounts
from ..report.regression.compare import compare, read_record
from ..report.regression.text import HEADINGS, as_text, cells, headline, label
from ..report.summary import aligned
from ..units import printable
from .state import RUN


class Margins:
    def __init__(self, config: pytest.Config, job: Job) -> None:
        """Bad input is refused here, before anything is measured."""
        option, quantities = config.option, job.suite.quantities(job.declaration)
        check_amounts(job.declaration.regression, quantities, tr("{path}: regression", path=job.source.path))
        pairs = (text.rpartition("=") for text in option.radiocert_min_margin or ())
        self._least = {name.strip() or EVERY: amount for name, _, amount in pairs}
        check_amounts(self._least, quantities, "--min-margin")
        self._baseline = option.radiocert_baseline and read_record(Path(option.radiocert_baseline))
        if self._baseline and self._baseline["suite"] != job.suite.name:
            raise InputError(
                tr(
                    "--baseline: that is a record of the suite {suite}, not {name}",
                    suite=self._baseline["suite"],
                    name=job.suite.name,
                )
            )
        self._lines: list[str] = []
        self._failed = False

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None]:
        run = session.config.stash[RUN]
        run.stop()
        if (self._baseline or self._least) and (run.folder / JOURNAL).exists():
            journal = Journal(run.folder, durable=False)
            try:
                results = load_results(run.folder)
                if self._baseline:
                    self._against_baseline(results, journal)
                if self._least:
                    self._against_least(results, journal)
            except RadiocertError as error:
                self._lines.append(tr("The margins could not be checked: {error}", error=error))
                self._failed = True
            finally:
                journal.close()
        yield
        if self._failed and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _against_baseline(self, results: Results, journal: Journal) -> None:
        comparison = compare(self._baseline, results)
        # A check that compared nothing has not passed.
        failed = bool(comparison.of("worse")) or not (comparison.of("same") or comparison.of("better"))
        self._failed |= failed
        self._lines.append(as_text(comparison, ["worse"]))
        journal.write(
            "margins",
            check="baseline",
            title=f"{self._baseline['id']} (" + label(self._baseline) + ")",
            passed=not failed,
            summary=headline(comparison),
            warnings=comparison.warnings,
            headings=HEADINGS[1:],
            rows=[cells(comparison, change)[1:] for change in comparison.of("worse")],
        )

    def _against_least(self, results: Results, journal: Journal) -> None:
        judged = [row for row in results["measurements"] if row["verdict"] != "info" and row["margin"] is not None]
        asked = [(row, least) for row in judged if (least := amount_for(self._least, row)) is not None]
        short = sorted(((row, least) for row, least in asked if row["margin"] < least), key=lambda p: p[0]["margin"])
        # An emission could hide under a bound on noise, so such a bound counts like any other result.
        unshown = [row for row, _ in short if is_noise_bound(row)]
        warnings = [_not_shown(unshown)] if unshown else []
        headings = (tr("Case"), tr("Quantity"), tr("Margin"), tr("Asked for"))
        rows = [[r["case"], r["quantity"], margin_text(r), margin_text({**r, "margin": least})] for r, least in short]
        summary = tr("{count} of {total} margins are under --min-margin", count=len(short), total=len(asked))
        unknown = self._least.keys() - {EVERY, *results["quantities"], *(row["quantity"] for row in judged)}
        if unknown or not asked:
            summary = tr(
                "{option} applies to no measurement of this run", option=" ".join(["--min-margin", *sorted(unknown)])
            )
        passed = bool(asked) and not (short or unknown)
        self._failed |= not passed
        self._lines += [*(aligned([headings, *rows[:20]]) if rows else ()), *warnings, summary]
        title = ", ".join(f"{name} {amount}".strip() for name, amount in self._least.items())
        journal.write(
            "margins",
            check="min-margin",
            title=title,
            passed=passed,
            summary=summary,
            warnings=warnings,
            headings=headings,
            rows=rows,
        )

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> Generator[None]:
        yield
        if self._lines:
            terminalreporter.write_sep("=", str(tr("margins (apart from the legal verdict)")), red=self._failed)
            terminalreporter.write_line(printable("\n".join(map(str, self._lines)), sys.stdout.encoding))


def _not_shown(bounds: list[Row]) -> str:
    least = worst(bounds)
    return tr(
        "Bounds on noise that are nearer to the limit than --min-margin: {count} (least: {margin} in {case}). "
        "The device may have that margin, but this bench does not show it. Use a quieter path, or name the "
        "quantities that --min-margin is for.",
        count=len(bounds),
        margin=margin_text(least),
        case=least["case"],
    )
