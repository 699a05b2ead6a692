"""The record in headless Chromium."""

import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--enable-logging=stderr", "--no-pdf-header-footer"]
FLAGS += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
NO_SCRIPTS = {"profile": {"default_content_setting_values": {"javascript": 2}}}
HOSTILE = "<script>console.error('ran')</script><img src=x onerror=console.error('ran')>"

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no Chromium is on PATH")


@pytest.fixture
def browse(tmp_path_factory):
    """Open a file, and return what Chromium printed and the page's console messages."""

    def browse(path, *flags, preferences=None):
        profile = tmp_path_factory.mktemp("profile")
        (profile / "Default").mkdir()
        (profile / "Default" / "Preferences").write_text(json.dumps(preferences or {}), encoding="utf-8")
        command = [CHROMIUM, *FLAGS, f"--user-data-dir={profile}", *flags, path.as_uri()]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=180, check=True)
        return done.stdout, [line for line in done.stderr.splitlines() if ":CONSOLE" in line]

    return browse


@pytest.mark.slow
def test_a_console_error_would_be_seen_and_scripts_can_be_switched_off(browse, tmp_path):
    (tmp_path / "page.html").write_text("<script>undefined_function()</script>", encoding="utf-8")
    assert "undefined_function" in browse(tmp_path / "page.html", "--dump-dom")[1][0]
    assert browse(tmp_path / "page.html", "--dump-dom", preferences=NO_SCRIPTS)[1] == []


@pytest.mark.slow
def test_with_scripts_the_table_has_its_columns_and_no_text_runs(browse, run, small, tmp_path):
    own = tmp_path / "test_own.py"
    test = f"@pytest.mark.parametrize('text', [{HOSTILE!r}])\ndef test_own(text, record):\n"
    own.write_text(f"import pytest\n{test}    assert record.confirm(text, True, text, note=text)\n", encoding="utf-8")
    suite = "--pyargs", "pytest_radiocert.suites.ggf"
    outcome = run(small(device={"model": HOSTILE}), *suite, own, plots="worst")
    document, console = browse(outcome.folder / "report.html", "--dump-dom")
    table = document.partition('<table id="results-table">')[2].partition("<footer>")[0]
    assert console == []
    assert re.search(r'<td class="col-limit">.{0,60}≤ 5.7 MHz</td><td class="col-margin">', table)
    assert "test_own[&lt;script&gt;" in table


@pytest.mark.slow
def test_without_scripts_it_prints_to_a4_with_its_marks_on_every_page(browse, run, small, interrupt, tmp_path):
    outcome = run(small(device={"model": HOSTILE}), plots="worst", plugins=[interrupt])
    _, console = browse(
        outcome.folder / "report.html", f"--print-to-pdf={tmp_path / 'record.pdf'}", preferences=NO_SCRIPTS
    )
    assert console == []
    box = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "record.pdf").read_bytes())
    assert [float(points) * 25.4 / 72 for points in box.groups()] == pytest.approx([210, 297], abs=0.5)
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext is on PATH, to read the printed pages")
    text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", tmp_path / "record.pdf", "-"], encoding="utf-8")
    pages = ["".join(page.split()) for page in text.split("\f")[:-1]]
    for number, page in enumerate(pages, 1):
        assert all(
            mark in page for mark in ("SIMULATED", "INCOMPLETE", f"{number}/{len(pages)}", outcome.results["id"])
        )
    assert "Summaryofresults" in pages[0]
    assert "Endofrecord" in pages[-1]
    assert "Runlog" not in pages[-1]
