"""What several commands share."""

import argparse
import sys
from pathlib import Path

import pytest

from ..job.extensions import Extensions
from ..job.load import Job, load_job
from ..units import printable


def extensions() -> Extensions:
    """The suites, drivers and controllers of the installed pytest plugins."""
    manager = pytest.PytestPluginManager()
    manager.load_setuptools_entrypoints("pytest11")
    return Extensions(manager.hook)


def add_job_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "dut", type=Path, nargs="?", default=Path("dut.toml"), help="the declaration (default: dut.toml)"
    )
    parser.add_argument("--bench", metavar="FILE|sim", help="the bench (default: the declaration's `bench`)")


def job_from(options: argparse.Namespace) -> Job:
    return load_job(options.dut, options.bench, extensions())


def say(text: str) -> None:
    print(printable(text, sys.stdout.encoding))
