"""What several commands share."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

from .. import hookspecs
from ..job.extensions import Extensions
from ..job.load import Job, load_job
from ..job.precheck import as_precheck
from ..messages import tr
from ..plan import Case
from ..units import printable

if TYPE_CHECKING:
    from ..job.run import Run


def extensions() -> Extensions:
    """The suites, drivers and controllers of the installed pytest plugins."""
    manager = pytest.PytestPluginManager()
    manager.add_hookspecs(hookspecs)
    manager.load_setuptools_entrypoints("pytest11")
    return Extensions(manager.hook)


def add_job_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "dut", type=Path, nargs="?", default=Path("dut.toml"), help=tr("the declaration (default: dut.toml)")
    )
    parser.add_argument("--bench", metavar="FILE|sim", help=tr("the bench (default: the declaration's `bench`)"))


def job_from(options: argparse.Namespace, extra: Sequence[Case] = ()) -> Job:
    job = load_job(options.dut, options.bench, extensions(), extra)
    attended = job.bench.file.on_simulator or bool(sys.stdin and sys.stdin.isatty())
    return as_precheck(job, attended) if getattr(options, "precheck", False) else job


def one_line(text: str) -> str:
    """A user's text or file name, which must not steer the terminal or pose as a line of ours."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", str(text))


def warn(text: str) -> None:
    print(printable(f"radiocert: {one_line(text)}", sys.stderr.encoding), file=sys.stderr)


def say(text: str) -> None:
    print(printable(text, sys.stdout.encoding))


def stop_and_warn(run: "Run") -> None:
    """Make the bench safe at the end of a command, and say what could not be confirmed."""
    run.stop()
    run.signals.restore()
    for text in run.warnings():
        say(text)
