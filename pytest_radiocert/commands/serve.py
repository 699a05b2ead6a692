"""`radiocert serve`."""

import argparse
import sys
import time
from pathlib import Path

from ..bench.checks import uncalibrated
from ..bench.signals import Signals
from ..config.bench import SIMULATED
from ..config.model import Source
from ..config.writing import toml_text
from ..errors import InputError
from ..formats.toml import read_toml
from ..job.serve import served
from ..messages import tr
from ..record.journal import write_whole
from ..report.summary import aligned
from ._common import add_job_arguments, job_from, say

SUMMARY = tr("Put the simulated bench on loopback sockets, until Ctrl-C.")
DETAILS = tr(
    "It writes a bench file that reaches them, to try a run, or any other SCPI client, over a real VISA link. "
    "An `rtl-tcp` analyser is served as an rtl_tcp server, in real time."
)

_MARK = "# Written by `radiocert serve`, and good only while that runs.\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job_arguments(parser)
    parser.add_argument("--write", type=Path, metavar="FILE", help=tr("the bench file to write (default: served.toml)"))


def run(options: argparse.Namespace) -> int:
    # No address in the file is used, so it need not have been filled in.
    if not options.bench and isinstance(named := read_toml(options.dut).get("bench"), str):
        file_name = named.removeprefix(f"{SIMULATED}:")
        options.bench = named if named == SIMULATED else str(Source(options.dut).find(file_name))
    if options.bench and options.bench.partition(":")[0] != SIMULATED:
        options.bench = f"{SIMULATED}:{options.bench}"
    job = job_from(options)
    # The file names its loss tables from its own folder.
    folder = job.bench.source.path.parent if job.bench.source.path.is_file() else Path()
    file = options.write or folder / "served.toml"
    if job.bench.source.named_files and file.parent.resolve() != folder.resolve():
        raise InputError(
            tr("--write: the bench file names tables by relative path, so write into {folder}", folder=folder)
        )
    if file.exists() and not (file.is_file() and file.read_bytes().startswith(_MARK.encode())):
        raise InputError(tr("{file} exists, and was not written by this command; name another with --write", file=file))
    signals = Signals()
    signals.install()
    try:
        with served(job) as (table, _, _):
            write_whole(file, (_MARK + toml_text(table)).encode())
            rows = [(name, entry["driver"], entry["resource"]) for name, entry in table["instruments"].items()]
            say("\n".join(aligned(rows)))
            more = " --precheck" if uncalibrated(job.bench) else ""
            say(
                tr(
                    "Serving ({simulated}). Run:  pytest --dut={dut} --bench={file}{more}",
                    simulated=SIMULATED,
                    dut=options.dut,
                    file=file,
                    more=more,
                )
            )
            sys.stdout.flush()
            while True:
                time.sleep(3600)
    except KeyboardInterrupt:
        return 0
    finally:
        signals.restore()
