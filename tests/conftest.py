import itertools
import os
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from .support import ROOT, Outcome, write_toml
from .warm_start import IDLE_PLUGINS, collect_now_and_then, keep_warm

# Many tests start pytest. Without cached bytecode, each would compile what it runs again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_configure(config):
    """The project's own tests keep their order, so that a fixture of a module is made once."""
    if config.getoption("radiocert_dut", None):
        # pytest loads this file for `pytest --dut=dut.toml` too, which must work without the development packages.
        return
    config.option.randomly_reorganize = config.option.randomly_reset_seed = False
    with suppress(ImportError):
        from hypothesis import settings

        settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
        settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _no_other_plugins():
    """The runs that the tests start do without the plugins that only tests/session/test_other_plugins.py needs."""
    with pytest.MonkeyPatch.context() as patch:
        others = ("randomly", "rerunfailures", "timeout", "pytest_forked", "hypothesispytest")
        patch.setenv("PYTEST_ADDOPTS", " ".join(f"-p no:{name}" for name in others))
        # Each process that imports numpy would start threads, which spin for a while and are never needed.
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        # The tests read English, whatever the machine speaks.
        patch.setenv("RADIOCERT_LANG", "en")
        keep_warm(patch)
        yield


@pytest.fixture
def run(tmp_path, capsys):
    """Run pytest on a declaration, in this process. A declaration or a bench is a path or a table."""
    numbers = itertools.count(1)

    def run(dut, *arguments, bench=None, resume=None, plots="none", plugins=()):
        number = next(numbers)
        if not isinstance(dut, Path):
            dut = write_toml(tmp_path / f"dut{number}.toml", dut)
        if isinstance(bench, dict):
            bench = write_toml(tmp_path / f"bench{number}.toml", bench)
        folder = resume or tmp_path / f"record{number}"
        options = [f"--dut={dut}", f"--{'resume' if resume else 'record'}={folder}", f"--plots={plots}"]
        options += [f"--bench={bench}"] if bench else []
        options += ["-c", str(ROOT / "pyproject.toml"), "-o", f"cache_dir={tmp_path / 'cache'}", "-q"]
        options += [f"-pno:{name}" for name in IDLE_PLUGINS]
        collect_now_and_then()
        capsys.readouterr()
        status = pytest.main([*options, *map(str, arguments)], plugins=list(plugins))
        printed = capsys.readouterr()
        return Outcome(int(status), printed.out + printed.err, folder)

    return run
