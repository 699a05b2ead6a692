"""A job's whole plan on the simulator, to learn what it will take."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ..analysis.trace import Sweep
from ..config.bench import SIMULATED
from ..instruments.visa_connection import NOTE
from ..record.folder import LOG
from ..record.journal import JOURNAL
from ..record.results import Results, load_results
from ..selftest.trial import Demands
from .load import Job

_TIMING = {
    ("trigger", "video"): "video trigger",
    ("trigger", "external"): "external trigger",
    ("gate", "rf_power"): "gate on RF power",
    ("gate", "external"): "external gate",
}


@dataclass(frozen=True)
class Rehearsal:
    results: Results
    #: The kinds of measurement that the drivers noted in the instrument log.
    notes: frozenset[str]

    def demands(self) -> Demands:
        tables = [table for case in self.results["cases"] for table in case.get("sweeps", ())]
        timing = {
            _TIMING[key, table[key]["source"]] for table in tables for key in ("trigger", "gate") if table.get(key)
        }
        return Demands(_telling_sweeps(t for t in tables if t["path"].endswith("_to_analyzer")), self.notes | timing)


def rehearse(job: Job) -> Rehearsal | None:
    """On the user's own instruments and paths if the simulator has them, else on the built-in bench."""
    own = [f"{SIMULATED}:{job.bench.source.path}"] if job.bench.source.path.is_file() else []
    for bench in (*own, SIMULATED):
        with tempfile.TemporaryDirectory() as scratch:
            options = [f"--dut={job.source.path}", f"--bench={bench}", f"--record={scratch}", "--plots=none"]
            options += ["--precheck"] * job.plan.precheck
            command = [sys.executable, "-m", "pytest", *options, "--waive-calibration", "-p", "no:cacheprovider"]
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
            if (Path(scratch) / JOURNAL).exists():
                results = load_results(Path(scratch))
                cases = (case for case in results["cases"] if case["case"] not in results["left_out"])
                if all(case["status"] not in ("missing", "broken") for case in cases):
                    with (Path(scratch) / LOG).open(encoding="utf-8") as log:
                        parts = (line.rstrip().split(" ", 3) for line in log if f" {NOTE} " in line)
                        return Rehearsal(results, frozenset(part[3] for part in parts if part[2] == NOTE))
    return None


def _telling_sweeps(tables: Iterable[dict[str, Any]]) -> tuple[Sweep, ...]:
    """Those with a setting that no earlier one had, and those with the least and the most of each number."""
    names = {field.name for field in fields(Sweep)} - {"trigger", "gate", "tolerates"}
    sweeps = [Sweep(**{name: value for name, value in table.items() if name in names}) for table in tables]
    first: dict[tuple[str, Any], Sweep] = {}
    for sweep in sweeps:
        for name in ("rbw_hz", "vbw_hz", "detector", "max_hold", "attenuation_db", "preamplifier"):
            first.setdefault((name, getattr(sweep, name)), sweep)
    for name in ("start_hz", "stop_hz", "span_hz", "points", "averages", "time_s"):
        ordered = sorted(sweeps, key=lambda sweep, name=name: getattr(sweep, name) or 0)  # type: ignore[misc]
        first |= {(name, end): ordered[end] for end in (0, -1) if ordered}
    return tuple(dict.fromkeys(first.values()))
