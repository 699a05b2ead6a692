"""Choosing single cases of the suite, and reading what they left."""

import json

from tests.support import table_of

MAINS, WIRED = ("-k", "mains_voltage and L-full"), ("-k", "by_probes and full")
ELECTRIC, MICROWAVE = ("-k", "electric_field and vertical-full"), ("-k", "microwave_field")
QUIET = {"louder": "-40 dB", "mains": [], "magnetic": [], "electric": []}


def source(frequency, level, **more):
    return {"frequency": frequency, "level": level, **more}


def bench_by_hand(*names):
    bench = table_of("suites/ism/starter/bench.toml", visa_library="sim")
    bench["instruments"] |= {name: {"driver": "manual"} for name in names}
    for name, path in bench["paths"].items():
        path["factor"] = "-30 dB" if name.startswith("loop") else "25 dB"
    return bench


def verdicts(outcome, quantity=None):
    return {row["verdict"] for row in outcome.rows(quantity)}


def shown(outcome, quantity):
    return [row for row in outcome.results["measurements"] if (row["quantity"], row["verdict"]) == (quantity, "info")]


def prompts(outcome):
    journal = next(outcome.folder.glob("journal*")).read_text(encoding="utf-8")
    return [event for event in map(json.loads, journal.splitlines()) if "topic" in event]
