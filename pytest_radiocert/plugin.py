"""The pytest entry point. Without --dut it adds its options and does nothing else."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import pytest

from . import hookspecs
from .messages import tr

#: The fixtures that exist only with --dut. They are named here, because importing them would slow every pytest run.
BENCH_FIXTURES = frozenset(
    {"analyzer", "bench", "case", "device", "dut", "generator", "mast", "operator", "power_meter"}
    | {"receiver", "record", "shaken", "site", "turntable"}
)


def pytest_addhooks(pluginmanager: pytest.PytestPluginManager) -> None:
    pluginmanager.add_hookspecs(hookspecs)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("radiocert", str(tr("radio certification tests (pytest-radiocert)")))

    def add(flag: str, help: str, **settings: object) -> None:
        group.addoption(flag, dest=f"radiocert_{flag[2:].replace('-', '_')}", help=str(help), **settings)

    add("--dut", tr("the declaration of the device under test"), metavar="FILE")
    add(
        "--bench",
        tr(
            "a bench file; sim for the built-in bench; sim:FILE for a file's bench on the simulator (default: "
            "the declaration's `bench`). With -n, give one for each worker"
        ),
        metavar="FILE|sim",
        action="append",
    )
    add("--record", tr("the folder for the record (default: a new one under records/)"), metavar="DIR")
    add(
        "--resume",
        tr("carry on the run in this folder: measure what is missing, broken or inconclusive"),
        metavar="DIR",
    )
    add(
        "--retest",
        tr("with --resume, measure the selected cases again, failed ones too, and say why"),
        metavar="REASON",
    )
    add("--each-unit", tr("with several benches, run every case on each, also in a type approval"), action="store_true")
    add(
        "--plots",
        tr("which plots the record draws (default: worst)"),
        choices=("worst", "all", "none"),
        default="worst",
    )
    add(
        "--quick",
        tr("run a subset for each commit: rated voltage, one frequency, no soak, no operator"),
        action="store_true",
    )
    add(
        "--precheck",
        tr("on a bench that cannot meet the method, run the cases that it can do; the verdict is never a pass"),
        action="store_true",
    )
    add("--own-tests", tr("run the tests that plain pytest would find, as well as the suite's"), action="store_true")
    add(
        "--real-control", tr("on the simulator, send [control] to the real device or its emulator"), action="store_true"
    )
    add("--practice", tr("on the simulator, answer the operator's prompts yourself"), action="store_true")
    add("--flash", tr("on the simulator, call the pytest_radiocert_flash hook all the same"), action="store_true")
    add("--baseline", tr("fail the run if a margin has shrunk since this earlier record"), metavar="DIR")
    add(
        "--min-margin",
        tr("fail the run if a margin is under this; may be repeated"),
        metavar="[QUANTITY=]AMOUNT",
        action="append",
    )
    add("--wait", tr("queue for a bench that another run holds"), action="store_true")
    add("--waive-calibration", tr("run although a calibration has expired; the record says so"), action="store_true")


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "item(title, english, clause=, key=): the 試験項目 that a test belongs to")
    if config.option.radiocert_dut and not config.option.help:
        with _rare_collections(config):
            from .session.start import start

            start(config)


@contextmanager
def _rare_collections(config: pytest.Config) -> Iterator[None]:
    """Starting up makes many objects that last, and a run little garbage. Searching them costs a sixth of the demo."""
    thresholds = gc.get_threshold()
    config.add_cleanup(lambda: gc.set_threshold(*thresholds))
    gc.set_threshold(max(thresholds[0], 100_000) if thresholds[0] else 0)
    # What an earlier run in this process froze may be garbage by now.
    gc.unfreeze()
    yield
    gc.freeze()


def pytest_unconfigure(config: pytest.Config) -> None:
    if config.option.radiocert_dut:
        # pytest and the interpreter would each search all the results once more on their way out.
        gc.freeze()


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """Without --dut there is no bench. A suite that is asked for by name is refused, and other tests are skipped."""
    if config.option.radiocert_dut:
        return
    suites = [suite for suites in config.hook.pytest_radiocert_suites() for suite in suites]
    named = [(config.invocation_params.dir / name.partition("::")[0]).resolve() for name in config.args]
    for item in items:
        suite = next((suite for suite in suites if item.path.is_relative_to(suite.folder)), None)
        asked = suite and config.args_source == pytest.Config.ArgsSource.ARGS
        if suite and asked and (config.option.pyargs or any(path.is_relative_to(suite.folder) for path in named)):
            raise pytest.UsageError(tr("the suite {name} needs a declaration: add --dut=FILE", name=suite.name))
        if suite or _needs_bench(item):
            item.add_marker(
                pytest.mark.skip(reason=str(tr("This test needs the radiocert bench. Add --dut=FILE to run it.")))
            )


def _needs_bench(item: pytest.Item) -> bool:
    """A project's own fixture of the same name does not count, and a fixture that is nobody's stays an error."""
    if not isinstance(item, pytest.Function) or BENCH_FIXTURES.isdisjoint(item.fixturenames):
        return False
    given = {
        "request",
        *item._fixtureinfo.name2fixturedefs,
        *(item.callspec.params if hasattr(item, "callspec") else ()),
    }
    missing = set(item.fixturenames) - given
    # By itself, `case` is more likely a parameter that someone forgot.
    return bool(missing - {"case"}) and missing <= BENCH_FIXTURES
