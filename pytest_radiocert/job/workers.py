"""A run that is split between processes. Each keeps a record of its own, and they are merged into one."""

import contextlib
import json
import shutil
from pathlib import Path

from ..messages import tr
from ..record.figures import FOLDER as TRACES
from ..record.folder import INPUTS, LOG
from ..record.journal import JOURNAL, read_journal, write_whole
from ..record.manifest import supersede

_WORKERS = "workers"


def worker_folder(folder: Path, worker: str) -> Path:
    path = folder / _WORKERS / worker
    path.mkdir(parents=True, exist_ok=True)
    return path


def left_unsafe(folder: Path, worker: str) -> list[str]:
    """What the guardian of a worker that has died could not confirm to be safe."""
    part = folder / _WORKERS / worker
    ends = [event for event in read_journal(part) if event["kind"] == "end"] if (part / JOURNAL).exists() else []
    return (
        list(ends[-1]["unsafe"])
        if ends
        else [tr("the worker {worker} died, so the state of its bench is unknown", worker=worker)]
    )


def merge_workers(folder: Path) -> None:
    """Fold the workers' records into the run's. One that is cut short can be done again, and loses nothing."""
    for part in sorted((folder / _WORKERS).glob("gw[0-9]*")):
        if (part / JOURNAL).exists():
            supersede(folder)
            _merge(part, folder)
            shutil.rmtree(part)
        # The folder may not be a record at all, so nothing else is removed unless it is empty.
        for empty in (part, part.parent):
            with contextlib.suppress(OSError):
                empty.rmdir()


def _merge(part: Path, folder: Path) -> None:
    text = (part / JOURNAL).read_bytes()
    for name in (TRACES, INPUTS):
        (folder / name).mkdir(exist_ok=True)
    for file in (part / TRACES).iterdir():
        file.replace(folder / TRACES / file.name)
    for file in (part / INPUTS).iterdir():
        copy = folder / INPUTS / file.name
        if copy.exists() and copy.read_bytes() != file.read_bytes():
            copy = copy.with_name(f"{file.stem}-{part.name}{file.suffix}")
            old, new = (json.dumps(f"{INPUTS}/{path.name}").encode() for path in (file, copy))
            text = text.replace(old, new)
        shutil.copyfile(file, copy)
    with (folder / LOG).open("ab") as log, (part / LOG).open("rb") as own:
        log.write(f"--- {part.name}\n".encode())
        shutil.copyfileobj(own, log)
    before = (folder / JOURNAL).read_bytes() if (folder / JOURNAL).exists() else b""
    if before and text.startswith(b'{"kind": "run"'):
        text = text.partition(b"\n")[2]
    if not before.endswith(text):
        write_whole(folder / JOURNAL, before + (b"\n" if before else b"") + text)
