"""`radiocert plan`."""

import argparse
import json
from collections import Counter
from dataclasses import asdict
from typing import Any

from ..bench.checks import needs_of
from ..job.load import Job
from ..job.order import bench_order
from ..job.rehearsal import rehearse
from ..messages import tr
from ..plan import case_key
from ..report.summary import aligned
from ..units import show_duration
from ._common import add_job_arguments, job_from, say

SUMMARY = tr(
    "Show what a run would do: its cases, what is not applicable, what it needs, and the bench time to expect."
)
DETAILS = tr("No instrument is touched. The time comes from a rehearsal on the simulator.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_job_arguments(parser)
    parser.add_argument("--no-time", action="store_true", help=tr("leave out the rehearsal, which takes some seconds"))
    parser.add_argument("--precheck", action="store_true", help=tr("show what a pre-check would run, and leave out"))
    parser.add_argument("--json", action="store_true", help=tr("print JSON alone"))


def run(options: argparse.Namespace) -> int:
    job = job_from(options)
    cases, tests = job.plan.possible(), job.suite.tests
    needs = needs_of(job.bench, job.plan, cases.values())
    if not job.bench.source.path.is_file():
        # The built-in bench switches every path, but no method asks for a switch.
        needs.instruments.discard("switch")
    plan: dict[str, Any] = {
        "suite": job.suite.name,
        "cases": [
            {"case": key, "item": tests[key.partition("[")[0]].key, "conditions": dict(cases[key].conditions)}
            for key in bench_order(job.bench.file, cases)
        ],
        "not_applicable": [asdict(exemption) for exemption in job.plan.exemptions],
        "left_out": job.plan.left_out,
        "deviations": job.plan.deviations,
        "contradictions": job.plan.contradictions,
        "instruments": sorted(needs.instruments),
        "paths": sorted({route.path for route in needs.routes}),
        "operator": sorted(needs.operator),
        "problems": [*needs.problems, *job.suite.check_bench(job.declaration, job.bench.file, list(cases.values()))],
        **({"bench_s": None, "operator_steps": None} if options.no_time else _rehearse(job)),
    }
    print(json.dumps(plan)) if options.json else say(_text(job, plan))
    return 0


def _rehearse(job: Job) -> dict[str, Any]:
    if (rehearsal := rehearse(job)) is None:
        return {"bench_s": None, "operator_steps": None}
    steps = Counter(event["topic"] for event in rehearsal.results["events"] if event["kind"] == "prompt")
    return {"bench_s": rehearsal.results["sessions"][0]["bench_s"], "operator_steps": dict(steps)}


def _text(job: Job, plan: dict[str, Any]) -> str:
    lines, tests = [f"{job.suite.title}: {job.declaration.device.model}"], job.suite.tests
    for test, planned in job.plan.cases.items():
        cases = [case for case in planned if case_key(test, case) not in job.plan.left_out]
        if planned and not cases:
            continue
        lines += ["", f"{tests[test].title} {tests[test].english} ({tests[test].clause}): {test}"]
        ids = [case.id or str(tr("(one case)")) for case in cases]
        columns = max(1, 110 // (max(map(len, ids), default=1) + 2))
        rows = [(ids[start : start + columns] + [""] * columns)[:columns] for start in range(0, len(ids), columns)]
        lines += [f"  {line}" for line in aligned(rows)]
    sections = {
        tr("Not applicable"): [f"{e.test}: {e.reason} ({e.clause})" for e in job.plan.exemptions],
        tr("Left out of the pre-check"): [f"{key}: {why}" for key, why in plan["left_out"].items()],
        tr("Deviations from the method"): plan["deviations"],
        tr("Contradicted, so that the run cannot pass"): [
            f"{key}: {why}" for key, why in plan["contradictions"].items()
        ],
        tr("Instruments"): [", ".join(plan["instruments"])] if plan["instruments"] else [],
        tr("Paths"): plan["paths"],
        tr("An operator is needed"): plan["operator"],
        tr("Operator steps"): [f"{count} × {topic}" for topic, count in (plan["operator_steps"] or {}).items()],
        tr("The bench file does not serve this plan"): plan["problems"],
    }
    for heading, entries in sections.items():
        lines += ["", f"{heading}:", *(f"  {entry}" for entry in entries)] if entries else []
    count = len(plan["cases"])
    total = tr("{count} cases.", count=count)
    if plan["bench_s"]:
        time = show_duration(plan["bench_s"])
        total = tr("{count} cases; about {time} of bench time, by the simulator.", count=count, time=time)
    return "\n".join([*lines, "", str(total)])
