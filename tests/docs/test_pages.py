import pkgutil
import re
import tomllib

import pytest

from pytest_radiocert import commands
from pytest_radiocert.cli import main
from pytest_radiocert.commands._common import extensions
from tests.docs.manual import PAGES
from tests.support import ROOT
from tools.update_docs import pages


def test_the_generated_tables_are_current():
    stale = [page.name for page, text in pages() if page.read_text(encoding="utf-8") != text]
    assert not stale, "run `make docs`"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https:)([^)#\s]*)(?:#([^)]*))?\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor


@pytest.mark.parametrize("name", extensions().suite_names())
def test_a_suite_s_page_names_each_of_its_tests(name):
    page = (ROOT / f"docs/suites/{name}.md").read_text(encoding="utf-8")
    assert [test for test in extensions().suite(name).tests if not re.search(rf"\b{test}\b", page)] == []


def test_the_wheel_gets_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    files = (file for top in ("pytest_radiocert", "suites", "fixtures") for file in (ROOT / top).rglob("__init__.py"))
    found = {".".join(file.parent.relative_to(ROOT).parts).removeprefix("pytest_radiocert") for file in files}
    assert {f"pytest_radiocert.{name.lstrip('.')}".rstrip(".") for name in found} == set(listed)


def test_the_readme_lists_every_page():
    listed = (ROOT / "README.md").read_text(encoding="utf-8")
    pages = [page.relative_to(ROOT).as_posix() for page in PAGES if page.name != "README.md"]
    assert [page for page in pages if f"]({page})" not in listed and "examples" not in page] == []


@pytest.mark.parametrize(
    "command", [module.name for module in pkgutil.iter_modules(commands.__path__) if module.name[0] != "_"]
)
def test_every_option_of_a_command_is_listed(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    usage = capsys.readouterr().out.partition("\n\n")[0]
    names = ["traces-and-tables", "recordings"] if command == "analyze" else ["commands"]
    text = "".join((ROOT / f"docs/{name}.md").read_text(encoding="utf-8") for name in names)
    if command != "analyze":
        text = re.search(rf"^\| `{command} .*", text, re.MULTILINE)[0]
    assert [option for option in re.findall(r"--[a-z-]+", usage) if f"`{option}" not in text] == []
