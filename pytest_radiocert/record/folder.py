"""A record's folder: choosing it, and the files in it that are not results."""

import contextlib
import os
import shutil
import time
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path

from ..errors import InputError
from ..messages import tr
from . import figures
from .journal import JOURNAL, stamp

REPORT = "report.html"
RESULTS = "results.json"
#: Pages and exports that show the record as it was before it was added to.
SUPERSEDED = "superseded"
INPUTS = "inputs"
LOG = "instruments.log"


def new_folder(asked: Path | None, parent: Path, suite: str) -> Path:
    """Make the folder. One that holds anything is never used."""
    try:
        if asked is not None:
            asked.mkdir(parents=True, exist_ok=True)
            if any(asked.iterdir()):
                way_out = (
                    tr("--resume={asked} carries that run on", asked=asked)
                    if (asked / JOURNAL).exists()
                    else tr("name a new one")
                )
                raise InputError(
                    tr(
                        "--record: {asked} is not empty, and a record is never overwritten; {way_out}",
                        asked=asked,
                        way_out=way_out,
                    )
                )
            return asked
        stem, count = f"{datetime.now():%Y%m%d-%H%M%S}-{suite}", 1
        while True:
            folder = parent / (stem if count == 1 else f"{stem}-{count}")
            with contextlib.suppress(FileExistsError):
                folder.mkdir(parents=True)
                return folder
            if not parent.is_dir():
                raise InputError(tr("--record: {parent} is not a folder", parent=parent))
            count += 1
    except OSError as error:
        raise InputError(
            tr(
                "--record: {filename} cannot be made a folder: {strerror}",
                filename=error.filename,
                strerror=error.strerror,
            )
        ) from None


def record_folders(parent: Path) -> Iterator[Path]:
    """The records in a folder, at any depth. The folder may be one itself."""
    for folder, subfolders, files in os.walk(parent):
        subfolders.sort()
        if RESULTS in files or JOURNAL in files or {REPORT, LOG} <= {*files}:
            subfolders.clear()
            yield Path(folder)


def discard_unused(folder: Path) -> None:
    """Take back a new folder in which no run began."""
    if not (folder / JOURNAL).exists():
        (folder / REPORT).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            folder.rmdir()


def keep_inputs(folder: Path, files: Iterable[Path]) -> list[str]:
    """Copy the input files into the record, and return their names there. No earlier copy is overwritten."""
    (folder / figures.FOLDER).mkdir(exist_ok=True)
    (folder / INPUTS).mkdir(exist_ok=True)
    names = []
    for file in files:
        copy, count = folder / INPUTS / file.name, 1
        while copy.exists() and copy.read_bytes() != file.read_bytes():
            count += 1
            copy = copy.with_name(f"{file.stem}-{count}{file.suffix}")
        if not copy.exists():
            shutil.copyfile(file, copy)
        names.append(f"{INPUTS}/{copy.name}")
    return names


class InstrumentLog:
    """Every message to and from the bench. A failure to write it must not stop a command that switches RF off."""

    def __init__(self, folder: Path, flush: bool) -> None:
        self._file = (folder / LOG).open("a", encoding="utf-8", errors="replace", buffering=1 if flush else -1)

    def write(self, instrument: str, direction: str, text: str) -> None:
        second, millisecond = divmod(time.time_ns() // 1_000_000, 1000)
        try:
            self._file.write(f"{stamp(second)[:19]}.{millisecond:03d} {instrument} {direction} {text}\n")
        except (OSError, ValueError):
            return

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
