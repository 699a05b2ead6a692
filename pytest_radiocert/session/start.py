"""From pytest's options to a run, and the plugins that serve it."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import pytest

from ..errors import InputError
from ..job.extensions import Extensions
from ..job.load import load_job
from ..job.run import Run, earlier_results
from ..record.folder import discard_unused, new_folder
from .collection import Collection
from .outputs import Outputs
from .runner import Runner
from .state import RUN, usage_errors

_FIXTURES = "pytest_radiocert.fixtures"


def start(config: pytest.Config) -> None:
    option, here = config.option, config.invocation_params.dir
    extensions = Extensions(config.hook)
    measuring = not (option.collectonly or option.showfixtures or option.show_fixtures_per_test or option.markers)
    with usage_errors():
        if getattr(option, "numprocesses", None):
            raise InputError("-n cannot be used with --dut: one bench takes one case at a time")
        if option.radiocert_resume and option.radiocert_record:
            raise InputError("--resume carries on in its own folder, so it cannot be used with --record")
        job = load_job(Path(option.radiocert_dut), option.radiocert_bench, extensions)
        earlier, folder = None, here
        if option.radiocert_resume:
            folder = here / option.radiocert_resume
            earlier = earlier_results(job, folder)
        elif measuring:
            folder = new_folder(
                option.radiocert_record and here / option.radiocert_record, here / "records", job.suite.name
            )
            config.add_cleanup(lambda: discard_unused(folder))
    run = config.stash[RUN] = Run(job, folder, earlier, lambda: _uncaptured(config))
    if config.args_source != pytest.Config.ArgsSource.ARGS:
        config.args = [str(job.suite.folder)]
    for module in pkgutil.iter_modules(import_module(_FIXTURES).__path__):
        config.pluginmanager.import_plugin(f"{_FIXTURES}.{module.name}")
    config.pluginmanager.register(Collection(config, run, extensions), "radiocert-collection")
    if measuring:
        config.pluginmanager.register(Runner(run), "radiocert-runner")
        config.pluginmanager.register(Outputs(config, run), "radiocert-outputs")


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
