"""--quick: the rated voltage and one frequency of each test, with no soak and no operator."""

from ..bench.checks import needs_of
from ..messages import joined, tr
from ..plan import Case, case_key, low_middle_high
from .load import Job
from .order import soak_of

_VOLTAGE = tr("Only the rated voltage is tested.")
_SETUP = tr("Only the first set-up of each test is tested.")
_FREQUENCY = tr("Only the middle frequency of each test is tested.")


def needs_simulated_operator(job: Job) -> bool:
    """Whether every case needs an operator, on a bench where the simulated one can stand in."""
    return job.bench.file.on_simulator and all(why_not_quick(job, case) for case in job.plan.required().values())


def why_not_quick(job: Job, case: Case, attended: bool = False) -> str:
    """Why a case is too slow, or needs a person. Unless the run is `attended`, the simulated operator counts as one."""
    if case.climate or "vibration" in case.conditions:
        return tr("Climate and vibration cases are left out.")
    if attended:
        return ""
    steps = needs_of(job.bench, job.plan, [case]).operator
    if job.control.controller.manual and not job.bench.file.on_simulator:
        steps.add(tr('to work the device, as control.kind is "manual"'))
    return tr("An operator is needed {steps}.", steps=joined(sorted(steps))) if steps else ""


def slow_cases(job: Job) -> dict[str, str]:
    """The cases of the plan that --quick leaves out, each with the reason."""
    rated_v, attended = job.declaration.supply and job.declaration.supply.rated, needs_simulated_operator(job)
    reasons = dict(job.plan.left_out)
    for test, planned in job.plan.cases.items():
        cases = {key: case for case in planned if (key := case_key(test, case)) not in reasons}
        for key, case in cases.items():
            if why := why_not_quick(job, case, attended) or ("" if case.voltage_v in (None, rated_v) else _VOLTAGE):
                reasons[key] = why
        setup = min((soak_of(case)[0] for key, case in cases.items() if key not in reasons), default=())
        reasons |= {key: _SETUP for key, case in cases.items() if key not in reasons and soak_of(case)[0] != setup}
        hz = {key: float(case.conditions.get("frequency_hz", 0)) for key, case in cases.items() if key not in reasons}
        every = sorted(set(hz.values()))
        three = low_middle_high(every, every)
        reasons |= {key: _FREQUENCY for key in hz if hz[key] != three[(len(three) - 1) // 2]}
    return reasons


def in_words(job: Job) -> str:
    """What the record and the terminal say of a quick run."""
    if needs_simulated_operator(job):
        return tr(
            "--quick: the rated voltage, one frequency and one set-up, with no climate or vibration. Every "
            "case needs an operator, so the simulated one took the steps, and on a real bench --quick would "
            "select nothing"
        )
    return tr("--quick: the rated voltage and one frequency, with no climate, vibration or operator")
