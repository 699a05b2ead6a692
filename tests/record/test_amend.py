import shutil

import pytest

from pytest_radiocert import __version__
from pytest_radiocert.record.results import build_results, load_results
from pytest_radiocert.report.standing import history_alerts
from tests.record.journals import events_of, png, session, written
from tests.support import ROOT


@pytest.fixture
def record(tmp_path):
    return written(tmp_path / "r", session(a=-45))


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ("device.serial=2", "says what was measured"),
        ("device.firmware=2", "says what was measured"),
        ("radio.rated_power=1 W", "a case or a limit"),
        ("limits.level.upper=0 dBm", "a case or a limit"),
        ("test.purpose=type-approval", "a case or a limit"),
        ("instruments.analyzer.calibrated_until=2099-01-01", "a case or a limit"),
        ("instruments.analyzer.calibrated_on=2999-01-01", "after the instrument was used"),
        ("instruments.analyzer.calibrated_on=1/2/2026", "expected a date"),
        ("device.custmer=x", 'did you mean "device.customer"'),
        ("device.customer", "expected KEY=VALUE"),
        ("device.model=", "cannot be left empty"),
        ("lab.logo=nowhere.png", "there is no file"),
    ],
)
def test_a_refused_key_amends_nothing(record, radiocert, change, why):
    status, printed = radiocert("amend", record, "lab.name=New", change, "--reason", "typo")
    assert (status, why in printed, load_results(record)["revision"]) == (2, True, 1), printed


def test_an_amendment_needs_a_reason_and_a_change(record, radiocert):
    assert radiocert("amend", record, "lab.name=New")[0] == 2
    assert radiocert("amend", record, "lab.name=Lab", "--reason", "typo")[0] == 2


@pytest.mark.parametrize("data", [b"<svg onload='x()'/>", png()[:40], png() + bytes(10_000_000)], ids=len)
def test_only_a_whole_picture_of_a_fit_size_is_attached(record, radiocert, tmp_path, data):
    (tmp_path / "a.png").write_bytes(data)
    assert radiocert("amend", record, "--photo", tmp_path / "a.png", "--reason", "photo")[0] == 2


def test_a_model_is_never_shown_without_the_name_that_it_was_tested_under(record, radiocert, page):
    assert radiocert("amend", record, "device．model＝M-2", "--reason", "typo")[0] == 0
    assert page(record).row("Device", "M-2", "tested as: M-1")


def test_a_calibration_can_be_filled_in(record, radiocert, page):
    assert "Calibration missing" in page(record).text
    changes = ["instruments.analyzer.calibrated_on=２０２５/3/1", "instruments.analyzer.calibrated_by=Cal Ltd."]
    assert radiocert("amend", record, "--reason", "from the certificate", *changes)[0] == 0
    assert page(record).row("analyzer", "2025-03-01 Cal Ltd.")
    assert "Calibration missing" not in page(record).text


def test_a_later_session_is_corrected_only_for_the_same_slip():
    changes = {"lab.operator": {"from": ["Stao"], "to": "Sato"}}
    changes["instruments.analyzer.calibrated_by"] = {"from": [""], "to": "Cal"}
    slip, other = session(lab={"operator": "Stao"}), session(lab={"operator": "Ito"}, analyzer={"serial": "8"})
    amendment = [("amendment", {"changes": changes, "photographs": []})]
    sessions = build_results(events_of(slip, amendment, slip, other))["sessions"]
    assert [one["lab"]["operator"] for one in sessions] == ["Sato", "Sato", "Ito"]
    assert [one["instruments"][0].get("calibrated_by") for one in sessions] == ["Cal", "Cal", None]


def test_a_record_of_the_first_release_verifies_and_can_be_amended(tmp_path, radiocert, page):
    folder = shutil.copytree(ROOT / "tests/compatibility/format1/record", tmp_path / "old")
    (folder / "results.csv").write_text("exported by that release", encoding="utf-8")
    status, printed = radiocert("report", folder, "--verify")
    assert (status, "results.csv was not checked" in printed) == (0, True)
    before, finished = (folder / "journal.jsonl").read_bytes(), load_results(folder)["finished"]
    assert (
        radiocert("amend", folder, "device.customer_address=東京都", "lab.record_number=T-1", "--reason", "x")[0] == 0
    )
    assert page(folder).row("T-1", "Revision 2")
    assert (folder / "journal.jsonl").read_bytes().startswith(before)
    assert (radiocert("report", folder, "--verify")[0], load_results(folder)["finished"]) == (0, finished)


def test_the_passes_that_the_first_release_measured_are_pointed_out():
    results = load_results(ROOT / "tests/compatibility/format1/record")
    passed = [case["status"] for case in results["cases"]].count("pass")
    (alert,) = history_alerts(results)
    assert f"release 0.1.0 measured: {passed}." in alert.text.english
    results["sessions"][0]["version"] = __version__
    assert not list(history_alerts(results))
