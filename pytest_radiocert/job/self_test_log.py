"""The last self-test of a bench, kept beside its file. It names no address and no serial number."""

import hashlib
import json
import platform
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from .. import __version__
from ..bench.bench import Bench
from ..record.journal import write_whole
from ..selftest.trial import Trial
from .load import Job

_SUFFIX = ".self-test.json"
_IP_ADDRESS = r"(?<![\w.])\d{1,3}(?:\.\d{1,3}){3}(?![\w.])"
#: The parts of a VISA address that say nothing of a lab.
_HARMLESS = re.compile(r"(TCPIP|GPIB|USB)\d*|INSTR|SOCKET|(inst|hislip)\d*|\d{1,5}", re.IGNORECASE)


def _file(job: Job) -> Path:
    """A simulated self-test says nothing of the real bench that the same file describes."""
    return Path(f"simulated{_SUFFIX}") if job.bench.file.simulated else job.bench.source.path.with_suffix(_SUFFIX)


def _units(bench: Bench) -> dict[str, dict[str, str]]:
    """`unit` tells one unit of a model from another. It is too short to give the serial number back."""
    return {
        name: {
            "driver": bench.file.instruments[name].driver,
            "model": identity.model,
            "firmware": identity.firmware,
            "unit": hashlib.sha256(identity.serial.encode()).hexdigest()[:3],
        }
        for name, identity in sorted(bench.identities.items())
        if not bench.instruments[name].manual
    }


def _secrets(bench: Bench) -> Iterable[tuple[str, str]]:
    """Each text that must not leave the lab, with what stands in its place."""
    for instrument in bench.instruments.values():
        link = instrument.link
        parts = (part.removeprefix("ASRL") for part in link.address.split("::") if not _HARMLESS.fullmatch(part))
        yield from ((text, "(address)") for text in (link.address, *parts) if len(text) > 1)
        # An instrument that was refused has no identity on the bench, but its reply is in the messages.
        if link.probe:
            yield link.probe[1], "(identity)"
    yield from ((one.serial, "(serial)") for one in bench.identities.values() if len(one.serial) > 3)


def _scrubber(bench: Bench) -> Callable[[str], str]:
    secrets = dict(_secrets(bench))
    longest_first = (rf"(?<!\w){re.escape(text)}(?!\w)" for text in sorted(secrets, key=len, reverse=True))
    pattern = re.compile("|".join([*longest_first, _IP_ADDRESS]))
    return lambda text: pattern.sub(lambda match: secrets.get(match[0], "(address)"), text)


def _read(file: Path) -> dict[str, Any]:
    try:
        entry = json.loads(file.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError):
        return {}
    return entry if isinstance(entry, dict) else {}


def save_self_test(job: Job, trial: Trial) -> Path:
    file, units, scrub = _file(job), _units(trial.bench), _scrubber(trial.bench)
    now = datetime.now().astimezone().isoformat(timespec="seconds")
    library = job.bench.file.visa_library
    entry = {
        "time": now,
        "passed": trial.passed,
        "last_pass": {"time": now, "instruments": units} if trial.passed else _read(file).get("last_pass"),
        "version": __version__,
        "python": platform.python_version(),
        "system": platform.system(),
        # Any other is a file's path.
        "visa_library": library if library in ("@py", "@ivi", "sim") else "other",
        "suite": job.suite.name,
        "bench_s": round(trial.spent_s, 1),
        "instruments": units,
        "checks": [
            asdict(finding) | {"detail": scrub(finding.detail), "messages": [scrub(line) for line in finding.messages]}
            for finding in trial.findings
        ],
    }
    write_whole(file, json.dumps(entry, indent=1, ensure_ascii=False).encode())
    return file


def last_self_test(job: Job, bench: Bench) -> dict[str, Any] | None:
    """The latest self-test, and when one last passed with the very units and firmware of this run."""
    entry = {} if job.bench.file.simulated else _read(_file(job))
    try:
        # A run also reaches instruments that it does not use, only to see that they are off.
        tried, now = {check["instrument"] for check in entry["checks"]}, _units(bench)
        used = {name: unit for name, unit in now.items() if name in tried or bench.instruments[name].safe_order is None}
        last_pass = entry["last_pass"]
        same = last_pass and all(last_pass["instruments"].get(name) == unit for name, unit in used.items())
        times = [datetime.fromisoformat(text).isoformat() for text in (entry["time"], (last_pass or entry)["time"])]
        if entry["passed"] and not same:
            return None
        return {"time": times[0], "passed": entry["passed"] is True, "last_passed": times[1] if same else None}
    except (KeyError, TypeError, ValueError, AttributeError):
        return None
