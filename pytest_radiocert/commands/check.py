"""`radiocert check`."""

import argparse
from pathlib import Path

import numpy as np

from ..job.cabling import with_cables
from ..job.level_log import save_level_check
from ..job.load import Job
from ..job.run import BenchNotReady, Run
from ..messages import tr
from ..procedures.level_check import check_level, level_case
from ..report.summary import aligned
from ..selftest.tone import GENERATOR_HZ
from ..units import show
from ._common import add_job_arguments, job_from, say, stop_and_warn
from ._options import quantity
from ._self_test import self_test

SUMMARY = tr("Check a bench against a declaration's plan, as a run does before any RF.")
DETAILS = tr(
    "Exit status 1 lists the problems. With --level, the analyser is then checked against generator and power "
    "meter. With --self-test, each driver is tried on its instrument instead, with a generator's tone and no "
    "device."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job_arguments(parser)
    more = parser.add_mutually_exclusive_group()
    more.add_argument("--level", action="store_true", help=tr("also check the analyser's level; this switches RF on"))
    more.add_argument(
        "--self-test", action="store_true", help=tr("try each driver, with no device; this switches RF on")
    )
    parser.add_argument(
        "--precheck", action="store_true", help=tr("check only for the cases that a pre-check would run")
    )
    parser.add_argument(
        "--tolerance", type=quantity("dB"), default=1.0, help=tr('for a level (default: "1 dB")'), metavar="DB"
    )
    parser.add_argument("--wait", action="store_true", help=tr("queue for a bench that a run holds"))
    parser.add_argument("--waive-calibration", action="store_true", help=tr("accept an expired calibration"))


def _frequencies(job: Job) -> list[float]:
    """Five over the range that the plan uses the analyser in, as far as the generator reaches."""
    routes = [r for case in job.plan.required().values() for r in case.routes if r.path.endswith("_to_analyzer")]
    generator = job.bench.file.instruments.get("generator")
    low, high = (generator and generator.frequency_range) or GENERATOR_HZ
    ends = np.clip(
        [min((r.start_hz for r in routes), default=low), max((r.stop_hz for r in routes), default=high)], low, high
    )
    return sorted({min(max(float(f"{hz:.2g}"), low), high) for hz in np.geomspace(ends[0], ends[1], 5)})


def run(options: argparse.Namespace) -> int:
    if options.self_test:
        return self_test(options)
    job = job_from(options)
    frequencies_hz, extra = _frequencies(job), []
    if options.level:
        with_meter = "power_meter" in job.bench.file.instruments or not job.bench.source.path.is_file()
        extra = [level_case(frequencies_hz, with_meter)]
        job, unstated = with_cables(job_from(options, extra), (route.path for route in extra[0].routes))
        for path in sorted(unstated):
            say(
                tr(
                    "The bench file has no [paths.{path}], so the operator connects a cable that is taken to lose 0 "
                    "dB.",
                    path=path,
                )
            )
    bench_run = Run(job, Path(), None)
    try:
        cases = [*job.plan.possible().values(), *extra]
        bench_run.check(cases, wait=options.wait, waive_calibration=options.waive_calibration)
        bench = bench_run.bench
        rows = [
            (
                name,
                f"{found.maker} {found.model}",
                found.serial,
                str(bench.file.instruments[name].calibrated_until or "-"),
            )
            for name, found in sorted(bench.identities.items())
        ]
        say("\n".join(aligned([(tr("Instrument"), tr("Model"), tr("Serial"), tr("Calibrated until")), *rows])))
        say(
            tr("The bench is ready for {count} cases", count=len(cases) - len(extra))
            + (tr(" (SIMULATED).") if bench.file.simulated else tr("."))
        )
        status = _level(bench_run, frequencies_hz, options.tolerance) if options.level else 0
    except BenchNotReady as error:
        say(str(error))
        status = 1
    finally:
        stop_and_warn(bench_run)
    return 1 if bench_run.unsafe else status


def _level(bench_run: Run, frequencies_hz: list[float], tolerance_db: float) -> int:
    readings = check_level(bench_run.bench, frequencies_hz)
    # The generator is the third witness: two instruments that both see nothing agree too.
    passed = all(abs(r.error_db) <= tolerance_db and abs(r.reference_dbm - r.generator_dbm) <= 3 for r in readings)
    rows = [
        (
            show(r.hz, "Hz"),
            *("-" if dbm is None else f"{dbm:.2f} dBm" for dbm in (r.generator_dbm, r.meter_dbm, r.analyzer_dbm)),
            f"{r.error_db:+.2f} dB",
        )
        for r in readings
    ]
    say(
        "\n".join(
            aligned(
                [(tr("Frequency"), tr("Generator"), tr("Power meter"), tr("Analyser"), tr("Analyser's error")), *rows]
            )
        )
    )
    finite = all(np.isfinite(reading.error_db) for reading in readings)
    file = save_level_check(bench_run.job, bench_run.bench, readings, passed) if finite else None
    say(
        (
            tr("The level check passed (±{tolerance_db:g} dB).", tolerance_db=tolerance_db)
            if passed
            else tr("The level check FAILED (±{tolerance_db:g} dB).", tolerance_db=tolerance_db)
        )
        + (tr(" Kept in {file}.", file=file) if file else "")
    )
    return 0 if passed else 1
