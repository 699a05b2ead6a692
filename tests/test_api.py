import pkgutil
import subprocess
import sys

from pytest_radiocert import api
from tools import api_reference

HEAVY = {"scipy", "skrf", "pyvisa", "pyvisa_sim", "openpyxl", "jinja2", "babel", "pandas", "matplotlib"}


def test_no_module_of_the_api_loads_a_large_library():
    modules = ", ".join(f"pytest_radiocert.api.{task}" for task in api_reference.TASKS)
    done = subprocess.run(
        [sys.executable, "-c", f"import sys, {modules}; print(*sys.modules)"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert HEAVY & set(done.stdout.split()) == set()


def test_the_reference_has_every_module_and_says_what_each_name_is():
    assert set(api_reference.TASKS) == {module.name for module in pkgutil.iter_modules(api.__path__)}
    names = [pair for task in api_reference.TASKS for pair in api_reference.names_of(task)]
    assert [name for name, defined in names if not api_reference.summary(defined)] == []
