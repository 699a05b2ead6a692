"""`radiocert conversion`."""

import argparse
from datetime import date
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..instruments.positioners import BOTH
from ..job.run import BenchNotReady, Run
from ..messages import joined, tr
from ..plan import Case, Route
from ..procedures.site import FEEDER, Site, site_case
from ..procedures.substitution import conversion_factors
from ._common import add_job_arguments, job_from, say, stop_and_warn
from ._options import quantity

SUMMARY = tr("Measure a site's conversion factors (換算値) by substitution, for `site.conversion` in the bench file.")
DETAILS = tr("This switches the generator on. With the two tables, later runs need not swap device and antenna.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job_arguments(parser)
    hertz = quantity("Hz")
    parser.add_argument("--start", type=hertz, required=True, metavar="HZ", help=tr('such as "300 MHz"'))
    parser.add_argument("--stop", type=hertz, required=True, metavar="HZ", help=tr('such as "3 GHz"'))
    parser.add_argument("--points", type=int, default=21, help=tr("frequencies, evenly spaced in ratio (default: 21)"))
    parser.add_argument("--output", type=Path, default=Path(), metavar="DIR", help=tr("the folder for the two tables"))


def run(options: argparse.Namespace) -> int:
    if not 0 < options.start < options.stop or not 2 <= options.points <= 2001:
        raise InputError(tr("expected --start above zero and under --stop, and --points from 2 to 2001"))
    files = {polarization: options.output / f"conversion_{polarization}.csv" for polarization in BOTH}
    if not options.output.is_dir():
        raise InputError(tr("--output: there is no folder {output}", output=options.output))
    for file in filter(Path.exists, files.values()):
        raise InputError(tr("{file} exists already; name another folder with --output", file=file))
    case = site_case(options.start, options.stop, substitution=True)
    case += Case(routes=(Route(FEEDER, options.start, options.stop),), instruments=("generator",))
    bench_run = Run(job_from(options, [case]), Path(), None)
    try:
        bench_run.check([case], wait=False, waive_calibration=False)
        frequencies_hz = np.geomspace(options.start, options.stop, options.points).tolist()
        factors = conversion_factors(Site(bench_run.bench), frequencies_hz)
    except BenchNotReady as error:
        say(str(error))
        return 1
    finally:
        stop_and_warn(bench_run)
    origin = "SIMULATED" if bench_run.simulated else "measured"
    for polarization, file in files.items():
        rows = [f"{hz:.0f},{factor_db:.2f}" for hz, factor_db in sorted(factors[polarization].items())]
        heading = [f"# Conversion factors, {polarization}, {origin} on {date.today()}", "Frequency (Hz),Factor (dB)"]
        file.write_text("\n".join([*heading, *rows, ""]), encoding="utf-8")
    names = ", ".join(f'{polarization} = "{file.name}"' for polarization, file in files.items())
    say(
        tr(
            "Wrote {files} ({origin}).",
            files=joined(files.values(), " and "),
            origin=tr("SIMULATED") if bench_run.simulated else tr("measured"),
        )
    )
    say(tr("With them beside the bench file, add under [site]:"))
    say(f"conversion = {{ {names} }}")
    return 1 if bench_run.unsafe else 0
