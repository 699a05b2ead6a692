"""What the journal says of a job, so that the record can be rebuilt from its folder alone."""

import re
import secrets
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from .. import __version__
from ..analysis.correction import Correction
from ..config.site import SiteEntry
from ..messages import tr
from ..record.journal import FORMAT
from .load import Job


def run_header(job: Job) -> dict[str, Any]:
    suite, declaration, plan = job.suite, job.declaration, job.plan
    tests = [*plan.cases, *(exemption.test for exemption in plan.exemptions)]
    # [control] may hold a password.
    stated = {key: value for key, value in job.table.items() if key != "control"}
    return {
        "format": FORMAT,
        "id": f"{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        "suite": suite.name,
        "simulated": job.bench.file.simulated,
        "precheck": plan.precheck,
        "left_out": plan.left_out,
        "title": suite.title,
        "english": suite.english,
        "method": suite.method,
        "law": suite.law,
        "purpose": declaration.test.purpose,
        "device": declaration.device.model_dump(),
        "serials": job.serials,
        "each_unit": job.each_unit,
        "sealed_whole": True,
        "declaration": job.table,
        "deviations": [*declaration.test.deviations, *plan.deviations],
        "claims": [
            {"key": c.key, "declared": _written(stated, c.key), "decides": c.decides, "check": c.check}
            for c in suite.claims
        ],
        "notes": plan.notes,
        "not_applicable": [{"item": suite.tests[e.test].key, **asdict(e)} for e in plan.exemptions],
        "items": {suite.tests[test].key: asdict(suite.tests[test]) for test in tests},
        "quantities": {key: asdict(quantity) for key, quantity in suite.quantities(declaration).items()},
        "condition_names": suite.conditions,
        "labels": suite.labels,
        "required": {key: suite.tests[key.partition("[")[0]].key for key in plan.required()},
        "fingerprints": job.fingerprints(),
    }


def _written(table: Any, key: str) -> Any:
    """A dotted key's value as the user wrote it, or None. A key within a list of tables has one value for each."""
    name, _, rest = key.partition(".")
    if isinstance(table, list):
        return [value for part in table if (value := _written(part, key)) is not None] or None
    value = table.get(name) if isinstance(table, dict) else None
    return _written(value, rest) if rest else value


def _in_dbi(gain: Correction) -> str:
    return " + ".join(re.sub(r" dB$", " dBi", part) for part in str(gain).split(" + "))


def _site(site: SiteEntry) -> dict[str, str]:
    facts = {"kind": site.kind, "distance": f"{site.distance:g} m", "table_height": f"{site.table_height:g} m"}
    facts["heights"] = tr("{low:g} m to {high:g} m", low=site.heights[0], high=site.heights[1])
    for key, antennas in (("antenna", site.antennas), ("substitute", site.substitutes)):
        facts |= {
            f"{key} {n}": tr("{name}, gain {gain}", name=one.name, gain=_in_dbi(one.gain))
            for n, one in enumerate(antennas, 1)
        }
    if site.conversion:
        facts["conversion"] = f"V {site.conversion.vertical}, H {site.conversion.horizontal}"
    return facts


def session_header(job: Job, copies: Mapping[Path, str]) -> dict[str, Any]:
    """A record has one session, and one more for each --resume. `copies` names the input files in the record."""
    file = job.bench.file
    paths = {
        name: {"loss": str(path.loss), "gain": str(path.gain), "impedance_ohm": path.impedance}
        | ({"factor": f"{path.factor} → {path.unit}" if path.unit else str(path.factor)} if path.factor else {})
        for name, path in file.paths.items()
    }
    return {
        "version": __version__,
        "simulated": file.simulated,
        "bench": file.name,
        "lab": {**file.lab.model_dump(exclude={"logo"}), "logo": copies[file.lab.logo] if file.lab.logo else ""},
        "paths": paths,
        "site": _site(file.site) if file.site else None,
        "uncertainty": file.uncertainty.as_record(),
    }
