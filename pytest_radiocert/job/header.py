"""What the journal says of a job, so that the record can be rebuilt from its folder alone."""

import secrets
from dataclasses import asdict
from datetime import datetime
from typing import Any

from .. import __version__
from ..record.journal import FORMAT
from .load import Job


def run_header(job: Job) -> dict[str, Any]:
    suite, declaration, plan = job.suite, job.declaration, job.plan
    tests = [*plan.cases, *(exemption.test for exemption in plan.exemptions)]
    return {
        "format": FORMAT,
        "id": f"{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        "suite": suite.name,
        "simulated": job.bench.file.simulated,
        "title": suite.title,
        "english": suite.english,
        "method": suite.method,
        "purpose": declaration.test.purpose,
        "device": declaration.device.model_dump(),
        "declaration": job.table,
        "deviations": declaration.test.deviations,
        "notes": plan.notes,
        "not_applicable": [{"item": suite.tests[e.test].key, **asdict(e)} for e in plan.exemptions],
        "items": {suite.tests[test].key: asdict(suite.tests[test]) for test in tests},
        "quantities": {key: asdict(quantity) for key, quantity in suite.quantities(declaration).items()},
        "condition_names": suite.conditions,
        "required": {key: suite.tests[key.partition("[")[0]].key for key in plan.required()},
        "fingerprints": job.fingerprints(),
    }


def session_header(job: Job) -> dict[str, Any]:
    """A record has one session, and one more for each --resume."""
    file = job.bench.file
    paths = {
        name: {"loss": str(path.loss), "gain": str(path.gain), "impedance_ohm": path.impedance}
        for name, path in file.paths.items()
    }
    return {
        "version": __version__,
        "simulated": file.simulated,
        "bench": file.name,
        "lab": file.lab.model_dump(),
        "paths": paths,
    }
