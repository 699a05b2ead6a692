"""A record that was changed by hand, and a folder of records."""

import json

import pytest

from pytest_radiocert.record import manifest
from pytest_radiocert.record.journal import Journal
from pytest_radiocert.record.results import load_results
from tests.record.journals import session, written


@pytest.fixture
def forged(tmp_path):
    """A failed record whose journal was edited into a pass."""
    folder = written(tmp_path / "r", session(a=-20))
    journal = folder / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"fail"', b'"pass"'))
    return folder


def test_an_edited_journal_gives_no_pass_and_takes_no_signature(forged, radiocert, page):
    assert "Verdict: INCOMPLETE (ALTERED)" in radiocert("report", forged)[1]
    assert "Journal altered" in page(forged).text
    assert json.loads(radiocert("list", forged, "--json")[1])[0]["verdict"] == "incomplete"
    assert radiocert("amend", forged, "lab.name=x", "--reason", "x")[0] == 2
    assert radiocert("report", forged, "--verify")[0] == 1


@pytest.mark.parametrize("options", [[], ["--csv"]])
def test_removing_the_manifest_leaves_a_mark(forged, radiocert, page, options):
    (forged / "SHA256SUMS").unlink()
    assert radiocert("amend", forged, "lab.name=x", "--reason", "x")[0] == 2
    radiocert("report", forged, *options)
    assert "Sealed again" in page(forged).text
    assert "RESEALED" in radiocert("list", forged)[1]


@pytest.mark.parametrize("edited", [False, True])
def test_what_was_sealed_is_still_checked_after_a_resume_was_killed(tmp_path, radiocert, edited):
    folder = written(tmp_path / "r", session(a=-45))
    manifest.unseal(folder)
    Journal.append(folder, "session", **session()[0][1])
    if edited:
        journal = folder / "journal.jsonl"
        journal.write_bytes(journal.read_bytes().replace(b"-45", b"-55"))
    radiocert("report", folder)
    expected = (1, "incomplete") if edited else (0, "pass")
    assert (radiocert("report", folder, "--verify")[0], load_results(folder)["verdict"]) == expected


@pytest.mark.parametrize("name", ["note.txt", "results.csv", ".hidden", "inputs/deep/a.png", "other/journal.jsonl"])
def test_any_added_file_is_noticed_and_stays_noticed(tmp_path, radiocert, name):
    folder = written(tmp_path / "r", session(a=-45))
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).touch()
    assert radiocert("amend", folder, "lab.name=x", "--reason", "x")[0] == 0
    assert radiocert("report", folder, "--verify") == (1, f"added: {name}\n")


def test_an_export_is_sealed_and_may_be_taken_away(tmp_path, radiocert):
    folder = written(tmp_path / "r", session(a=-45))
    radiocert("report", folder, "--csv")
    (folder / "results.csv").write_text("edited", encoding="utf-8")
    radiocert("report", folder)
    assert radiocert("report", folder, "--verify") == (1, "changed: results.csv\n")
    (folder / "results.csv").unlink()
    assert radiocert("report", folder, "--verify")[0] == 0


def test_a_folder_of_records_is_verified_listed_and_drawn_by_unit(tmp_path, radiocert):
    written(tmp_path / "2026/a #1", session(a=-45))
    both = session(sample="7", a=-45), session(sample="8", a=-20)
    second = written(tmp_path / "b", *both, serials=["7", "8"], serial="7, 8")
    listed = json.loads(radiocert("list", tmp_path, "--json")[1])
    assert [(one["serial"], one["verdict"]) for one in listed] == [("0001", "pass"), ("7", "pass"), ("8", "fail")]
    radiocert("trend", tmp_path)
    trend = (tmp_path / "trend.html").read_text(encoding="utf-8")
    assert (trend.count("<h2>"), 'href="2026/a%20%231/report.html"' in trend) == (3, True)
    assert radiocert("report", tmp_path, "--verify")[0] == 0
    (second / "journal.jsonl").unlink()
    status, printed = radiocert("report", tmp_path, "--verify")
    assert (status, "missing: journal.jsonl" in printed) == (1, True)
