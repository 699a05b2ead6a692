"""Calibrations that have run out, and what the record keeps of each. Antennas and paths have them too."""

from collections.abc import Collection, Iterator
from dataclasses import asdict
from datetime import date
from typing import Any

from ..config.bench import BenchFile
from ..config.calibration import Accessory, Calibrated
from ..instruments.base import Identity
from ..messages import tr
from ..plan import Route
from .bench import Bench
from .paths import ends


def _expired(entry: Calibrated) -> bool:
    return entry.calibrated_until is not None and entry.calibrated_until < date.today()


def expiry_problems(name: str, entry: Calibrated, waived: bool) -> list[str]:
    if waived or not _expired(entry):
        return []
    return [
        tr(
            "{name}: its calibration ran out on {calibrated_until}; --waive-calibration runs anyway",
            name=name,
            calibrated_until=entry.calibrated_until,
        )
    ]


def calibration_of(entry: Calibrated) -> dict[str, Any]:
    """The keys of the journal, for a part that was let into the run."""
    return {
        "calibrated_until": entry.calibrated_until and entry.calibrated_until.isoformat(),
        "calibrated_on": entry.calibrated_on and entry.calibrated_on.isoformat(),
        "calibrated_by": entry.calibrated_by,
        "calibration_waived": _expired(entry),
    }


def admit_accessories(bench: Bench, routes: Collection[Route], waived: bool) -> list[str]:
    """Put the antennas and paths that the routes use in the record, beside the instruments."""
    problems = []
    for name, role, entry in _accessories(bench.file, routes):
        if expired := expiry_problems(name, entry, waived):
            problems += expired
        elif entry.is_listed:
            identity = asdict(Identity(model=entry.model, serial=entry.serial))
            passive = {"simulated": False, "needs_calibration": True, "reference_accuracy_ppm": None}
            bench.report("instrument", name=name, role=role, **identity, **passive, **calibration_of(entry))
    return problems


def _accessories(file: BenchFile, routes: Collection[Route]) -> Iterator[tuple[str, str, Accessory]]:
    """Each one's name in the record, its role, and its entry in the bench file."""
    for name, path in file.paths.items():
        if any(route.path == name for route in routes):
            yield f"paths.{name}", ends(name)[0] if path.factor else "path", path
    if file.site is None:
        return
    stored = file.site.conversion
    for role, antennas in (("antenna", file.site.antennas), ("substitute", file.site.substitutes)):
        spans_hz = [(route.start_hz, route.stop_hz) for route in routes if role in ends(route.path)]
        if role == "substitute" and stored:
            spans_hz = [span_hz for span_hz in spans_hz if not stored.covers(*span_hz)]
        for antenna in antennas:
            low_hz, high_hz = antenna.range_hz
            if any(low_hz <= stop_hz and start_hz <= high_hz for start_hz, stop_hz in spans_hz):
                yield f"{role}s.{antenna.name}", role, antenna
