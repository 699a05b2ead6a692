"""The last `radiocert check --level` of a bench, kept beside its file."""

import json
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from ..bench.bench import Bench
from ..procedures.level_check import Reading
from ..record.journal import write_whole
from .load import Job


def _file(job: Job) -> Path | None:
    """A simulated check says nothing of the real bench that the same file describes."""
    return None if job.bench.file.simulated else job.bench.source.path.with_suffix(".level-check.json")


def _analyzer(bench: Bench) -> dict[str, str] | None:
    identity = bench.identities.get("analyzer")
    return {"model": identity.model, "serial": identity.serial} if identity else None


def save_level_check(job: Job, bench: Bench, readings: list[Reading], passed: bool) -> Path | None:
    entry = {
        "time": datetime.now().astimezone().isoformat(timespec="seconds"),
        "passed": passed,
        "worst_db": max((reading.error_db for reading in readings), key=abs),
        "analyzer": _analyzer(bench),
        "readings": [asdict(reading) for reading in readings],
    }
    if file := _file(job):
        write_whole(file, json.dumps(entry, indent=1).encode())
    return file


def last_level_check(job: Job, bench: Bench) -> dict[str, Any] | None:
    """None if there was none, or it was of another analyser."""
    try:
        entry = json.loads(file.read_text(encoding="utf-8")) if (file := _file(job)) else {}
        return (
            {key: entry[key] for key in ("time", "passed", "worst_db")}
            if entry["analyzer"] == _analyzer(bench)
            else None
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None
