"""Choosing single cases of the suite, and reading what they left."""

import json

MAINS, WIRED = ("-k", "mains_voltage and L-full"), ("-k", "by_probes and full")
ELECTRIC, MICROWAVE = ("-k", "electric_field and vertical-full"), ("-k", "microwave_field")
QUIET = {"louder": "-40 dB", "mains": [], "magnetic": [], "electric": []}


def source(frequency, level, **more):
    return {"frequency": frequency, "level": level, **more}


def verdicts(outcome, quantity=None):
    return {row["verdict"] for row in outcome.rows(quantity)}


def shown(outcome, quantity):
    return [row for row in outcome.results["measurements"] if (row["quantity"], row["verdict"]) == (quantity, "info")]


def prompts(outcome):
    journal = next(outcome.folder.glob("journal*")).read_text(encoding="utf-8")
    return [event for event in map(json.loads, journal.splitlines()) if "topic" in event]
