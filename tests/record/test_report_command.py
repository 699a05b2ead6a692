import csv
import hashlib
import json
import shutil

import openpyxl
import pytest

from pytest_radiocert.commands import report as command
from pytest_radiocert.job.extensions import Extensions
from pytest_radiocert.report.export import as_text


def results_in(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def test_a_killed_run_is_rebuilt_from_its_folder(folder, report, page):
    journal = (folder / "journal.jsonl").read_bytes()
    (folder / "journal.jsonl").write_bytes(
        journal[: journal.index(b"test_mask[", journal.index(b'"kind": "case"')) + 3]
    )
    for name in ("report.html", "results.json", "SHA256SUMS"):
        (folder / name).unlink()
    assert report(folder, "--verify")[0] == 1
    assert report(folder)[0] == 0
    shown = page(folder)
    assert results_in(folder)["verdict"] == "incomplete"
    assert "not confirmed safe" in shown.text
    assert shown.row("スペクトルマスク", "Missing")
    assert shown.count("figcaption") > 0
    assert shown.count("script") == 0
    assert report(folder, "--verify")[0] == 0


def test_rebuilding_a_whole_record_changes_nothing(folder, report):
    before = (folder / "SHA256SUMS").read_text(encoding="utf-8")
    assert report(folder)[0] == 0
    assert (folder / "SHA256SUMS").read_text(encoding="utf-8") == before
    assert f"{hashlib.sha256((folder / 'journal.jsonl').read_bytes()).hexdigest()}  journal.jsonl\n" in before


@pytest.mark.parametrize(
    "name", ["journal.jsonl", "results.json", "report.html", "instruments.log", "inputs/*", "traces/*"]
)
def test_verify_names_a_changed_file(folder, report, name):
    assert report(folder, "--verify")[0] == 0
    file = next(folder.glob(name))
    file.write_bytes(file.read_bytes() + b"\n")
    assert report(folder, "--verify") == (1, f"changed: {file.relative_to(folder).as_posix()}\n")


def test_neither_rebuilding_nor_resuming_hides_a_change(folder, report, page, run, small):
    shutil.rmtree(folder / "traces")
    (folder / "inputs" / "extra.csv").touch()
    (folder / "instruments.log").write_text("", encoding="utf-8")
    before = report(folder, "--verify")
    assert {line.partition(":")[0] for line in before[1].splitlines()} == {"missing", "added", "changed"}
    assert "changed since" in report(folder)[1]
    assert "Altered since it was sealed" in page(folder).text
    assert "The stored trace cannot be read" in page(folder).text
    run(small(), resume=folder)
    assert sorted(report(folder, "--verify")[1].splitlines()) == sorted(before[1].splitlines())


def test_a_resumed_record_is_sealed_again(run, small, report):
    folder = run(small(), "-m", "frequency").folder
    run(small(), "-m", "occupied_bandwidth", resume=folder)
    assert report(folder, "--verify")[0] == 0


def test_exports_keep_text_as_text_and_numbers_as_numbers(run, small, report):
    dut = small(device={"model": "=1+1"}, simulation={"frequency_error": "-2 kHz"})
    folder = run(dut, "-m", "frequency").folder
    assert report("--xlsx", "--csv", folder)[0] == 0
    assert (folder / "results.csv").read_bytes().startswith("\ufeff成績書番号".encode())
    with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        first, *missing = csv.DictReader(file)
    assert (first["型式 Model"], first["製造番号 Serial"], first["模擬 Simulated"]) == ("'=1+1", "'0001", "SIMULATED")
    assert (float(first["測定値 Value"]), first["単位 Unit"]) == (pytest.approx(-2, abs=0.1), "kHz")
    assert {row["判定 Verdict"] for row in missing} == {"未実施 missing"}

    book = openpyxl.load_workbook(folder / "results.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"] * (2 + len(missing))
    row = dict(zip(*list(book.worksheets[1].values)[:2], strict=True))
    assert (row["型式 Model"], row["製造番号 Serial"], row["下限 Lower"]) == ("=1+1", "0001", -20)
    assert report(folder, "--verify")[0] == 0


@pytest.mark.parametrize("text", ["=A1", "+A1", "-A1", "@A1", "＝1＋1", " =A1", "\tA", "13-21", "1E5", "TRUE"])
def test_what_a_spreadsheet_would_interpret_is_quoted(text):
    assert as_text(text) == f"'{text}"


def test_another_package_can_add_a_format(folder, report, monkeypatch):
    class Plugin:
        def pytest_radiocert_exporters(self):
            return {"txt": lambda results, folder, path: path.write_text(results["verdict"], encoding="utf-8")}

    manager = pytest.PytestPluginManager()
    manager.import_plugin("pytest_radiocert.plugin")
    manager.register(Plugin())
    monkeypatch.setattr(command, "extensions", lambda: Extensions(manager.hook))
    assert report(folder, "--export", "txt")[0] == 0
    assert (folder / "results.txt").read_text(encoding="utf-8") == "pass"
    assert 'did you mean "txt"' in report(folder, "--export", "text")[1]


def test_bad_input_is_named(folder, report, tmp_path):
    assert "is not a record" in report(tmp_path / "nowhere")[1]
    assert "cannot be written" in report(folder, "--csv", tmp_path / "nowhere" / "a.csv")[1]
    assert report(folder, "--csv", folder / "journal.jsonl")[0] == 2
    assert report(folder, "--verify")[0] == 0


def test_an_entry_that_makes_no_sense_is_named(folder, report):
    with (folder / "journal.jsonl").open("a", encoding="utf-8") as file:
        file.write('{"kind": "prompt"}\n')
    status, printed = report(folder)
    assert (status, "cannot show" in printed) == (2, True)
