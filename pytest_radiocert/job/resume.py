"""Whether a record may be carried on with a job, and which of its cases need no new measurement."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..config.model import quoted
from ..errors import InputError
from ..messages import joined, tr
from ..record.amendments import AMENDABLE
from ..record.results import SETTLED, Results, open_cases
from .load import UNCOUNTED, Job, among


def job_to_resume(job: Job, results: Results, folder: Path) -> Job:
    """The job as part of the record, if it is still the same one. One bench may carry on for one of several units."""
    serials = [sample["serial"] for sample in results["samples"]]
    if job.each_unit and serials and not results["each_unit"]:
        raise InputError(
            tr(
                "--each-unit: {folder} was begun with its cases split over the samples; start a new record",
                folder=folder,
            )
        )
    if serials and job.bench.file.sample.serial not in serials:
        raise InputError(
            tr(
                "--resume: {path}: sample.serial must be one of: {serials}",
                path=job.bench.source.path,
                serials=", ".join(serials),
            )
        )
    if serials and set(job.serials) <= set(serials):
        job = among(job, serials, results["each_unit"])
    if results["precheck"] != job.plan.precheck:
        raise InputError(
            tr("--resume: one record cannot hold both a pre-check and a run by the method ({folder})", folder=folder)
        )
    now, then = job.fingerprints(), results["fingerprints"]
    changes = {"device": list(_device_changes(job, results))}
    for part, find in (("limits", _limit_changes), ("declaration", _declaration_changes), ("plan", _plan_changes)):
        changes[part] = list(find(job, results, folder)) if now[part] != then[part] else []
    if changed := [part for part in changes if changes[part]]:
        # Another declaration has another plan as a matter of course.
        changed = [part for part in changed if part != "plan"] or changed
        names = {"device": tr("device"), "limits": tr("limits"), "declaration": tr("declaration"), "plan": tr("plan")}
        lines = (
            tr(
                "--resume: the {part} changed since {folder} was begun: {change}",
                part=names[part],
                folder=folder,
                change=one,
            )
            for part in changed
            for one in changes[part]
        )
        raise InputError(
            joined([*lines, tr("Put it back as it is in the record's inputs/, or start a new record.")], "\n")
        )
    if results["sessions"] and results["sessions"][0]["simulated"] != job.bench.file.simulated:
        raise InputError(
            tr("--resume: one record cannot hold both simulated and real measurements ({folder})", folder=folder)
        )
    return job


def _change(key: str, old: Any, new: Any) -> str:
    # [control] may hold a password.
    if key.startswith("control."):
        return tr("{key} is different.", key=key)
    if old is None:
        return tr("{key} was not given, and is now {new}.", key=key, new=quoted(new))
    if new is None:
        return tr("{key} was {old}, and is not given now.", key=key, old=quoted(old))
    return tr("{key} was {old}, and is now {new}.", key=key, old=quoted(old), new=quoted(new))


def _device_changes(job: Job, results: Results) -> Iterator[str]:
    """A name may be as it was tested, or as it was amended since."""
    for name, value in job.declaration.device.model_dump().items():
        key, current = f"device.{name}", results["device"].get(name, "")
        amended = [one["changes"][key]["to"] for one in results["amendments"] if key in one["changes"]]
        if value not in (results["device_as_tested"].get(name, ""), *amended):
            hint = tr(" `radiocert amend` corrects a name in the record.") if key in AMENDABLE else ""
            yield _change(key, current, value) + hint


def _differences(key: str, old: Any, new: Any) -> Iterator[str]:
    if isinstance(old or {}, dict) and isinstance(new or {}, dict) and (old or new):
        for name in {**(old or {}), **(new or {})}:
            yield from _differences(f"{key}.{name}".lstrip("."), (old or {}).get(name), (new or {}).get(name))
    elif old != new and key != "control.resource":
        yield _change(key, old, new)


def _as_journalled(job: Job) -> dict[str, Any]:
    return dict(json.loads(json.dumps(job.table, default=str)))


def _limit_changes(job: Job, results: Results, folder: Path) -> list[str]:
    found = list(_differences("limits", results["declaration"].get("limits"), _as_journalled(job).get("limits")))
    if found or job.fingerprints()["declaration"] != results["fingerprints"]["declaration"]:
        return found
    return [tr("this version of the suite has other limits than the one that began the record.")]


def _declaration_changes(job: Job, results: Results, folder: Path) -> list[str]:
    old, new = (
        {k: v for k, v in t.items() if k not in UNCOUNTED} for t in (results["declaration"], _as_journalled(job))
    )
    copies = [folder / name for session in results["sessions"] for name in session["inputs"]]
    stored = {copy.read_bytes() for copy in copies if copy.is_file()}
    files = [
        tr("{file} has other contents.", file=file)
        for file in job.source.named_files
        if file.read_bytes() not in stored
    ]
    return [*_differences("", old, new), *files] or [tr("a value is written in another way.")]


def _plan_changes(job: Job, results: Results, folder: Path) -> list[str]:
    new = [key for key in job.plan.required() if key not in {case["case"] for case in results["cases"]}]
    if new:
        return [tr("this version of the suite asks for the case {new}, which the record does not have.", new=new[0])]
    return [tr("this version of the suite asks for other cases than the one that began the record.")]


def done_cases(job: Job, results: Results, retest: str | None) -> set[str]:
    """The cases that this job's unit need not go through again.

    Under `retest` those are only the ones that the same re-test passed before it was cut short.
    """
    serial = job.bench.file.sample.serial
    own = [case for case in results["cases"] if not results["each_unit"] or case.get("sample") == serial]
    settled = [case for case in own if case["status"] in SETTLED]
    if retest is None:
        return {case["case"] for case in settled}
    unfinished = set()
    for number, session in reversed(list(enumerate(results["sessions"], 1))):
        if session.get("retest") != retest or (session["ended"] and not session.get("stopped")):
            break
        unfinished.add(number)
    return {case["case"] for case in settled if case["status"] == "pass" and case.get("session") in unfinished}


def why_nothing_ran(job: Job, results: Results, retest: str | None) -> str:
    """For a resumed run in which no case was selected."""
    failed = sum(case["status"] == "fail" for case in results["cases"])
    if retest is not None:
        return tr("Nothing was measured again: the selection holds no case, or only those that this re-test has done.")
    still_open, serial = open_cases(results), job.bench.file.sample.serial
    if results["each_unit"] and still_open and all(case["sample"] != serial for case in still_open):
        return tr(
            "Nothing was measured: every case of the unit {serial} has its verdict. The unit {other} needs its own "
            "--bench.",
            serial=serial,
            other=still_open[0]["sample"],
        )
    if still_open:
        return tr(
            "Nothing was measured: the selection holds none of the cases that have no verdict, such as {case}.",
            case=still_open[0]["case"],
        )
    if failed:
        return tr(
            "Nothing was measured: every case has its verdict, and --resume does not repeat a failure. If the "
            'bench was at fault, select the cases and add --retest="REASON".'
        )
    return tr('Nothing was measured: every case has passed already. --retest="REASON" measures selected cases again.')
