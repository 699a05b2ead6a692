import shutil
from html.parser import HTMLParser

import pytest

from pytest_radiocert.cli import main
from tests.support import table_of


class Page(HTMLParser):
    """A page's elements, and the text of its tables."""

    def __init__(self, source):
        super().__init__()
        self.source, self.elements, self.rows, self._text, self._inside = source, [], [], [], None
        self.feed(source)
        self.text = " ".join(" ".join(self._text).split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._inside = tag
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._inside = None
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        if self._inside not in ("style", "script"):
            self._text.append(data)
            if self.rows and self.rows[-1]:
                self.rows[-1][-1] = " ".join(f"{self.rows[-1][-1]} {data}".split())

    def count(self, tag):
        return sum(name == tag for name, _ in self.elements)

    def row(self, *texts):
        return next(row for row in self.rows if all(any(text in cell for cell in row) for text in texts))


@pytest.fixture
def page():
    return lambda folder: Page((folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture
def small():
    """A declaration with one case an item, with changes."""
    return lambda **changes: table_of("suites/ggf/examples/failing/spurious.toml", **{"simulation": None, **changes})


@pytest.fixture
def bench():
    """A bench file that the simulator serves, with changes."""
    return lambda **changes: table_of("suites/ggf/starter/bench.toml", visa_library="sim", **changes)


@pytest.fixture(scope="session")
def made():
    return {}


@pytest.fixture
def folder(made, run, small, tmp_path, tmp_path_factory):
    """A copy of one whole passing record."""
    if not made:
        made["record"] = shutil.copytree(run(small(), plots="worst").folder, tmp_path_factory.mktemp("made") / "record")
    return shutil.copytree(made["record"], tmp_path / "copy")


@pytest.fixture
def report(radiocert):
    return lambda *arguments: radiocert("report", *arguments)


@pytest.fixture
def interrupt():
    """A plugin that acts as Ctrl-C would, in the second case."""

    class Interrupt:
        calls = 0

        def pytest_runtest_call(self):
            self.calls += 1
            if self.calls == 2:
                raise KeyboardInterrupt

    return Interrupt()


@pytest.fixture
def radiocert(capsys):
    """Run a command, and return its status and what it printed."""

    def radiocert(*arguments):
        capsys.readouterr()
        status = main([*map(str, arguments)])
        return status, "".join(capsys.readouterr())

    return radiocert
