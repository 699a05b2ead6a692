"""`radiocert check --self-test` as the user sees it."""

import argparse
import sys
from collections import Counter

from ..bench.checks import SIMULATED_SERIAL
from ..job.rehearsal import rehearse
from ..job.run import BenchNotReady
from ..job.self_test import SelfTest
from ..job.self_test_log import save_self_test
from ..messages import tr
from ..plan import Case
from ..report.summary import aligned
from ..selftest.trial import UNTESTED, WORKS, WRONG, Demands, Finding, Trial
from ..units import show_duration
from ._common import job_from, say


def self_test(options: argparse.Namespace) -> int:
    # The built-in bench gets a generator, whether or not the plan has a use for one.
    job = job_from(options, [Case(instruments=("generator",))])
    say(tr("Rehearsing the plan on the simulator, to learn what it asks of the instruments."))
    sys.stdout.flush()
    if (rehearsal := rehearse(job)) is None:
        say(tr("The rehearsal did not finish, so all that each driver can do is taken to be needed."))
    test = SelfTest(job)
    try:
        trial = test.perform(
            rehearsal.demands() if rehearsal else Demands(), options.tolerance, _progress, options.wait
        )
    except BenchNotReady as error:
        say(str(error))
        return 1
    finally:
        test.stop()
        test.signals.restore()
        for text in test.warnings():
            say(text)
    _summarise(trial)
    say(
        tr(
            "Kept in {folder}, which has no address or serial number and can go with a bug report.",
            folder=save_self_test(job, trial),
        )
    )
    return 0 if trial.passed and not test.unsafe else 1


def _progress(finding: Finding) -> None:
    if sys.stdout.isatty():
        say(f"  {finding.instrument}, {finding.check}: {finding.result}")


def _summarise(trial: Trial) -> None:
    """What is wrong comes last, where the eye falls."""
    ordered = sorted(trial.findings, key=lambda finding: (WORKS, UNTESTED, WRONG).index(finding.result))
    words = {WORKS: tr("works"), UNTESTED: tr("untested"), WRONG: tr("WRONG")}
    rows = [(words[f.result], f.instrument, f.check, f.detail) for f in ordered]
    say("\n".join(["", *aligned([(tr("Result"), tr("Instrument"), tr("Check"), tr("What was found")), *rows]), ""]))
    for path in sorted(trial.unstated & trial.bench.paths.used.keys()):
        say(tr("The bench file has no [paths.{path}], so up to 2 dB was allowed for that cable.", path=path))
    if any(trial.bench.file.paths[path].manual for path in trial.bench.paths.used):
        say(tr("Put the cables back as the run needs them."))
    counts, time = Counter(finding.result for finding in trial.findings), show_duration(trial.spent_s)
    say(
        tr(
            "Works: {works}. Wrong: {wrong}. Untested: {untested}. Bench time: {time}.",
            works=counts[WORKS],
            wrong=counts[WRONG],
            untested=counts[UNTESTED],
            time=time,
        )
    )
    if trial.passed:
        say(tr("The self-test passed."))
    elif counts[WRONG]:
        say(tr("The self-test FAILED."))
    else:
        say(tr("The self-test is INCOMPLETE, as a check that it cannot do without is untested."))
    serials = {identity.serial for identity in trial.bench.identities.values()}
    if trial.bench.file.simulated or SIMULATED_SERIAL in serials:
        say(tr("SIMULATED: no real instrument was tried."))
