"""A laboratory's week on one record, as docs/how-to/week.md tells it."""

import json
import shlex
import shutil
import subprocess

import pytest

from pytest_radiocert.errors import InputError
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.report.pdf import find_browser
from tests import rig
from tests.record.journals import png, session, written

TEXT = "</td><script>x()</script>\"'&{{ 7*7 }} 株式会社"


@pytest.mark.slow
def test_from_a_failure_to_revision_2_as_a_pdf(run, radiocert, page, interrupt, tmp_path, monkeypatch):
    (tmp_path / "logo.png").write_bytes(png(120, 60))
    (photo := tmp_path / "正面 &lt;b&gt;'$(x)#.png").write_bytes(png(400, 300, 160))
    dut = rig.dut(device={"customer": "Exmaple"})
    bench = rig.bench(lab={"name": TEXT, "logo": "logo.png"})
    judge, faults = Recorder.judge, {"frequency_error", "secondary_emission"}

    def on_a_bad_day(self, quantity, value, limit, **details):
        """The reference's cable is loose, and a broadcast leaks into the bench."""
        if quantity in faults:
            faults.remove(quantity)
            value, details["doubt"] = (90e3, None) if quantity == "frequency_error" else (1e-6, "an ambient hides it")
        return judge(self, quantity, value, limit, **details)

    monkeypatch.setattr(Recorder, "judge", on_a_bad_day)

    monday = run(dut, bench=bench, plugins=[interrupt])
    folder = monday.folder
    command = next(line for line in monday.output.splitlines() if line.startswith("To carry on: "))
    assert f"--resume={folder}" in shlex.split(command)
    tuesday = run(dut, bench=bench, resume=folder)
    assert (tuesday.verdict, tuesday.failed_items()) == ("fail", {"frequency"})
    radiocert("report", folder, "--csv")
    journal = (folder / "journal.jsonl").read_bytes()

    wednesday = run(dut, "-m", "frequency", f"--retest={TEXT}", bench=bench, resume=folder, plots="worst")
    assert (wednesday.status, wednesday.verdict) == (0, "incomplete")
    assert [path.parent.parent.name for path in folder.rglob("results.csv")] == ["superseded"]

    [ambient] = json.loads(radiocert("rule", folder, "--json")[1])
    assert radiocert("rule", folder, ambient["number"], "--verdict=pass", "--by", TEXT, "--reason", TEXT)[0] == 0
    changes = [f"device.customer={TEXT}", f"lab.record_number={TEXT}"]
    assert radiocert("amend", folder, *changes, "--photo", photo, "--reason", TEXT)[0] == 0
    corrected = run(rig.dut(device={"customer": TEXT}), bench=bench, resume=folder, plots="worst")
    assert (corrected.status, corrected.verdict, corrected.results["revision"]) == (0, "pass", 2)
    assert "Nothing was measured" in corrected.output

    shown = page(folder)
    first_page = shown.text.partition("Contents")[0]
    assert all(words in first_page for words in ("Re-tested", "Failed before", "Ruled", "Revision 2", "+90.0"))
    assert shown.row("Customer", TEXT)
    assert photo.name in shown.text
    assert (shown.source.count('src="data:image/png'), "<script>x()" in shown.source) == (2, False)
    assert (folder / "journal.jsonl").read_bytes().startswith(journal)
    assert radiocert("report", folder, "--verify")[0] == 0

    try:
        find_browser()
    except InputError:
        pytest.skip("no browser is installed, to print the PDF")
    assert radiocert("report", folder, "--pdf")[0] == 0
    assert radiocert("report", folder, "--verify")[0] == 0
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext is on PATH, to read the printed pages")
    text = subprocess.check_output(
        ["pdftotext", "-layout", "-enc", "UTF-8", folder / "report.pdf", "-"], encoding="utf-8"
    )
    pages = ["".join(one.split()) for one in text.split("\f")[:-1]]
    assert all("Revision2" in one and "<script>x()</script>" in one for one in pages)
    course = max(number for number, one in enumerate(pages, 1) if "Courseoftherun" in one)
    assert f"Courseoftherun{course}" in "".join(pages)


def test_without_a_browser_the_pdf_says_what_to_install(tmp_path, radiocert, monkeypatch):
    monkeypatch.delenv("RADIOCERT_BROWSER", raising=False)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    status, printed = radiocert("report", written(tmp_path / "r", session(a=-45)), "--pdf")
    assert (status, "Chrome, Edge or Chromium" in printed) == (2, True)
