"""From pytest's options to a run, and the plugins that serve it."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import pytest

from ..bench.lock import lock_record
from ..bench.terminal import TerminalOperator
from ..config.quantities import typed_text
from ..errors import InputError
from ..job.extensions import Extensions
from ..job.load import Job, load_jobs
from ..job.practice import as_practice
from ..job.precheck import as_precheck
from ..job.real_control import as_real_control
from ..job.resume import job_to_resume
from ..job.run import Run
from ..job.workers import merge_workers, worker_folder
from ..messages import tr
from ..record.folder import discard_unused, new_folder
from ..record.results import load_results
from .checkout import suites_as_collected
from .collection import FORKED, Collection
from .outputs import Outputs
from .runner import Runner
from .state import RUN, usage_errors

_FIXTURES = "pytest_radiocert.fixtures"
_NO_FLASH_HOOK = tr("--flash: no pytest_radiocert_flash hook was found. Put it in the conftest.py where pytest starts.")


def start(config: pytest.Config) -> None:
    option, here, register = config.option, config.invocation_params.dir, config.pluginmanager.register
    extensions, worker = Extensions(config.hook, suites_as_collected(config)), getattr(config, "workerinput", None)
    measuring = not (option.collectonly or option.showfixtures or option.show_fixtures_per_test or option.markers)
    workers = len(getattr(option, "tx", None) or ()) if measuring else 0
    with usage_errors():
        if option.radiocert_resume and option.radiocert_record:
            raise InputError(tr("--resume carries on in its own folder, so it cannot be used with --record"))
        if getattr(option, "forked", False):
            raise InputError(FORKED)
        retest = option.radiocert_retest
        if retest is not None:
            if not option.radiocert_resume:
                raise InputError(tr("--retest measures cases of a record again, so it needs --resume=DIR"))
            retest = typed_text(retest, "--retest")
        benches = option.radiocert_bench or [None]
        jobs = load_jobs(Path(option.radiocert_dut), benches, extensions, option.radiocert_each_unit)
        if option.radiocert_real_control:
            jobs = [as_real_control(job, workers) for job in jobs]
        if option.radiocert_practice:
            jobs = [as_practice(job, workers) for job in jobs]
        if option.radiocert_flash and not config.hook.pytest_radiocert_flash.get_hookimpls():
            raise InputError(_NO_FLASH_HOOK)
        if option.radiocert_precheck:
            present = (
                not (worker or workers) and TerminalOperator(lambda *_, **__: None, lambda: _uncaptured(config)).present
            )
            jobs = [
                as_precheck(job, (present or job.bench.file.on_simulator) and not option.radiocert_quick)
                for job in jobs
            ]
        job = jobs[int(worker["workerid"].removeprefix("gw")) % len(jobs)] if worker else jobs[0]
        if measuring and not worker:
            _check_workers(jobs, workers)
        margins = None
        if not worker and (option.radiocert_baseline or option.radiocert_min_margin or job.declaration.regression):
            from .margins import Margins

            margins = Margins(config, job)
        earlier, folder = None, here
        if option.radiocert_resume:
            folder = here / option.radiocert_resume
            if not worker:
                config.add_cleanup(lock_record(folder).close)
                merge_workers(folder)
            earlier = load_results(folder)
            job = job_to_resume(job, earlier, folder)
        if worker:
            record = Path(worker["radiocert_folder"])
            folder = worker_folder(record, worker["workerid"])
        elif measuring and not earlier:
            asked = option.radiocert_record and here / option.radiocert_record
            folder = new_folder(asked, here / "records", job.suite.name)
            config.add_cleanup(lock_record(folder).close)
            config.add_cleanup(lambda: discard_unused(folder))
    run = config.stash[RUN] = Run(job, folder, earlier, lambda: _uncaptured(config), retest)
    if option.radiocert_own_tests:
        config.args = [*config.args, str(job.suite.folder)]
        # Otherwise pytest drops a folder that lies within another, even in a .venv that it will never look into.
        option.keepduplicates = True
    elif config.args_source != pytest.Config.ArgsSource.ARGS:
        config.args = [str(job.suite.folder)]
    for module in pkgutil.iter_modules(import_module(_FIXTURES).__path__):
        config.pluginmanager.import_plugin(f"{_FIXTURES}.{module.name}")
    register(Collection(config, run, extensions), "radiocert-collection")
    # A wrapper that is registered later goes round those before it.
    if measuring and not workers:
        register(Runner(run), "radiocert-runner")
    if worker or workers:
        from .parallel import Controller, Worker
    if worker:
        register(Worker(config, run, record), "radiocert-worker")
    elif measuring:
        register(Outputs(config, run), "radiocert-outputs")
        if margins:
            register(margins, "radiocert-margins")
        if workers:
            register(Controller(config, run, jobs), "radiocert-controller")


def _check_workers(jobs: list[Job], workers: int) -> None:
    if len(jobs) == 1 and jobs[0].bench.file.simulated:
        return
    if workers > len(jobs):
        raise InputError(
            tr(
                "-n asks for {workers} workers, but each needs a bench of its own; give one --bench for each",
                workers=workers,
            )
        )
    if len(jobs) > max(workers, 1):
        raise InputError(
            tr("{count} benches need as many workers: install pytest-xdist, and add -n {count}", count=len(jobs))
        )


@contextmanager
def _uncaptured(config: pytest.Config) -> Iterator[None]:
    """pytest's own way to suspend capture leaves the standard input captured, and a prompt needs that too."""
    manager = config.pluginmanager.getplugin("capturemanager")
    if manager is None:
        yield
        return
    with manager.global_and_fixture_disabled():
        manager.suspend_global_capture(in_=True)
        try:
            yield
        finally:
            manager.resume_global_capture()
            manager.suspend_global_capture()
