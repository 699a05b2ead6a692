"""--precheck: the part of a plan that a bench which cannot meet the method can still do honestly."""

from dataclasses import replace

from ..bench.checks import needs_of, uncalibrated
from ..bench.paths import ends
from ..errors import InputError
from ..messages import joined, tr
from ..plan import Case, case_key
from ..units import show
from .load import Job

_OWN_POWER = tr("The bench has no supply, so the device ran on its own power, at a voltage that was not set.")


def as_precheck(job: Job, attended: bool) -> Job:
    """The job with each case as the method has it, or else as the suite does it in a jig, or else left out."""
    plan, declaration = job.plan, job.declaration
    if declaration.supply and "supply" not in job.bench.drivers:
        declaration = declaration.model_copy(update={"supply": None})
        plan = job.suite.plan(declaration)
        plan.deviations.append(_OWN_POWER)
    plan = replace(plan, cases={test: list(cases) for test, cases in plan.cases.items()}, precheck=True, left_out={})
    job = replace(job, declaration=declaration, plan=plan)
    for test, cases in plan.cases.items():
        for index, case in enumerate(cases):
            if not (why := _why_not(job, case, attended)):
                continue
            simpler = job.suite.in_jig(declaration, job.bench.file, test, case)
            if isinstance(simpler, Case):
                simpler = replace(simpler, id=case.id, in_jig=True)
                if not (why := _why_not(job, simpler, attended)):
                    cases[index] = simpler
                    continue
            plan.left_out[case_key(test, case)] = simpler if isinstance(simpler, str) else why
    if not plan.possible():
        reasons = "".join(f"\n  - {why}" for why in dict.fromkeys(plan.left_out.values()))
        raise InputError(
            tr(
                "{path}: this bench can do no case of a pre-check:{reasons}",
                path=job.bench.source.path,
                reasons=reasons,
            )
        )
    return job


def _why_not(job: Job, case: Case, attended: bool) -> str:
    needs = needs_of(job.bench, job.plan, [case])
    if not case.in_jig and (names := uncalibrated(job.bench) & needs.instruments):
        return tr("the {name} has no calibrated level, which this case needs", name=min(names))
    problems = [*needs.problems, *job.suite.check_bench(job.declaration, job.bench.file, [case])]
    if not attended:
        problems += [tr("an operator is needed {reason}", reason=reason) for reason in sorted(needs.operator)]
    for route in needs.routes:
        for name in job.bench.drivers.keys() & set(ends(route.path)):
            covers = job.bench.file.instruments[name].frequency_range
            if covers and not covers[0] <= route.start_hz <= route.stop_hz <= covers[1]:
                problems.append(
                    tr(
                        "the {name} covers only {low} to {high}",
                        name=name,
                        low=show(covers[0], "Hz"),
                        high=show(covers[1], "Hz"),
                    )
                )
    return joined(dict.fromkeys(problems))
