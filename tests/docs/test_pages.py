import re
import tomllib

import pytest

from pytest_radiocert.commands._common import extensions
from tests.support import ROOT
from tools.update_docs import pages

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])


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
