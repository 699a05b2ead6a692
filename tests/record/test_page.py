import json
import re
from datetime import date
from importlib import resources
from xml.etree import ElementTree

import jsonschema
import pytest

from pytest_radiocert.report.particulars import holds_version
from tests.support import ROOT

SCHEMA = json.loads(resources.files("pytest_radiocert.record").joinpath("results.schema.json").read_text("utf-8"))
SPUR = {"spurs": [{"frequency": "1.2 GHz", "level": "-14 dBm"}]}


def add_to_journal(folder, kind, **details):
    with (folder / "journal.jsonl").open("a", encoding="utf-8") as file:
        file.write(json.dumps({"kind": kind, "time": "2026-04-01T09:30:00+09:00", **details}) + "\n")


def change_in_journal(folder, kind, **changes):
    events = [json.loads(line) for line in (folder / "journal.jsonl").read_text(encoding="utf-8").splitlines()]
    lines = [json.dumps(event | changes if event["kind"] == kind else event) for event in events]
    (folder / "journal.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")


@pytest.mark.slow
def test_the_demo_is_one_small_file_that_needs_no_other(run, page):
    outcome = run(ROOT / "dut.toml", plots="worst")
    shown = page(outcome.folder)
    assert (outcome.folder / "report.html").stat().st_size < 3e6
    assert not [tag for tag, has in shown.elements if has.get("src") or tag == "link"]
    assert not re.search(r"url\(|@import", shown.source)
    margin_khz = 5700 - outcome.highest("occupied_bandwidth")["value"] / 1e3
    assert shown.row("占有周波数帯幅", "Pass")[3:] == ["≤ 5.7 MHz", f"+{margin_khz:.0f} kHz", "良 Pass"]
    # The mask's bands are columns.
    assert shown.row("+2.79 ～ +2.86 MHz", "-2.79 ～ -2.86 MHz", "Verdict")
    assert "INCOMPLETE" not in shown.text
    jsonschema.validate(outcome.results, SCHEMA)


def test_the_schema_names_every_key_and_refuses_a_pass_without_a_value(folder):
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    assert results.keys() <= SCHEMA["properties"].keys()
    optional = {"bound", "level_check", "sample", "ruling", "watched_db"}
    assert results["measurements"][0].keys() == SCHEMA["$defs"]["measurement"]["properties"].keys() - optional
    results["measurements"][0]["value"] = None
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(results, SCHEMA)


def test_the_record_holds_what_iso_17025_asks_for(run, small, bench, page):
    dut = small(device={"customer": "Example Radio", "firmware": "1.0"}, test={"deviations": ["a longer cable"]})
    lab = {"name": "Example Lab", "address": "Kobe", "operator": "Night shift"}
    dates = {"analyzer": {"calibrated_until": date(2020, 3, 31)}, "supply": {"calibrated_until": date(2099, 3, 31)}}
    outcome = run(dut, "--waive-calibration", bench=bench(lab=lab, instruments=dates))
    shown = page(outcome.folder)
    stated = [
        outcome.results["id"],
        "Example Radio",
        *lab.values(),
        "平成30年4月19日 初版",
        "23 °C, 55 %",
        "a longer cable",
    ]
    stated += ["radio.rated_power 10 mW", "Simple acceptance", "Approved by", "End of record", "not done"]
    assert [text for text in stated if text not in shown.text] == []
    assert "waived" in shown.row("analyzer", "2020-03-31")[5]
    assert shown.row("supply", "PMX")[5] == "2099-03-31"
    assert "not stated" in shown.row("generator", "N5182B")[4]
    assert shown.row("output → power_meter")[1] == "13.5 dB"
    assert "一 10" in shown.row("有線テレビジョン", "test_cable_tv_evidence")[2]
    assert shown.row("20 MHz", "10 kHz", "RMS")


def test_a_failure_is_shown_in_the_prescribed_unit_highest_first(run, small, page):
    spurs = [{"frequency": "200 MHz", "level": "-15 dBm"}, {"frequency": "1.2 GHz", "level": "-10 dBm"}]
    shown = page(run(small(simulation={"spurs": spurs}), "-k", "test_unwanted_emission", plots="worst").folder)
    listed = [row for row in shown.rows if "≤ 25 µW" in row and "否" in row]
    values_uw = [float(row[row.index("≤ 25 µW") - 1].removesuffix(" µW")) for row in listed]
    assert values_uw == pytest.approx([100, 31.6], rel=0.05)
    # It has failed, and the other items are missing too.
    assert "否 FAIL" in shown.text
    assert "INCOMPLETE" in shown.text


@pytest.mark.parametrize(("plots", "figures"), [("none", 0), ("worst", 2), ("all", 6)])
def test_plots_are_the_worst_of_each_frequency_unless_asked(run, small, page, plots, figures):
    dut = small(test={"purpose": "type-approval"}, radio={"channels": [20, 27]})
    assert page(run(dut, "-m", "occupied_bandwidth", plots=plots).folder).count("figcaption") == figures


def test_every_case_that_did_not_pass_has_its_plot(run, small, page):
    dut = small(test={"purpose": "type-approval"}, simulation=SPUR)
    assert page(run(dut, "-k", "test_unwanted_emission", plots="worst").folder).count("figcaption") == 3


@pytest.mark.slow
def test_an_interrupted_run_lists_what_is_missing_until_it_is_resumed(run, small, page, interrupt):
    first = run(small(), plugins=[interrupt])
    shown = page(first.folder)
    assert "test_occupied_bandwidth" in shown.row("Broken")[2]
    assert "test_mask" in shown.row("スペクトルマスク", "Missing")[2]
    assert "Stopped early" in shown.text
    assert "The record's verdict is INCOMPLETE" in shown.text
    jsonschema.validate(first.results, SCHEMA)

    second = run(small(), resume=first.folder)
    shown = page(second.folder)
    assert "INCOMPLETE" not in shown.text
    assert shown.row("test_occupied_bandwidth", "Broken")[0] == "1"
    assert shown.row("power_meter", "N1913A")[-1] == "1, 2"
    jsonschema.validate(second.results, SCHEMA)


def test_a_users_text_stays_text(run, small, bench, page):
    text = "<script>alert(1)</script><img src=x onerror=alert(2)></style></title><!-- /record -->"
    device = dict.fromkeys(("model", "serial", "firmware", "customer", "manufacturer"), text)
    dut = small(
        device=device, test={"deviations": [text]}, limits={"occupied_bandwidth": {"upper": "1 MHz", "source": text}}
    )
    shown = page(run(dut, "-m", "occupied_bandwidth", bench=bench(name=text, lab={"name": text}), plots="all").folder)
    assert shown.count("script") == 1  # pytest-html's own
    assert not [has for _, has in shown.elements if "onerror" in has]
    assert shown.row("Device")[1] == text


def test_neither_the_environment_nor_the_control_table_is_handed_over(run, small, page, monkeypatch):
    monkeypatch.setenv("BUILD_URL", "internal-build-server")
    source = page(run(small(control={"boot_time": "4321 s"}), "-m", "frequency").folder).source
    assert "internal-build-server" not in source
    assert "4321 s" not in source


def test_junit_xml_carries_value_limit_and_margin(run, small, tmp_path):
    outcome = run(small(), "-m", "occupied_bandwidth", f"--junitxml={tmp_path / 'junit.xml'}")
    found = {one.get("name"): one.get("value") for one in ElementTree.parse(tmp_path / "junit.xml").iter("property")}
    assert float(found["value"]) == outcome.rows()[0]["value"]
    assert float(found["margin"]) == pytest.approx(5.7e6 - float(found["value"]))
    assert (found["limit"], found["unit"], found["simulated"]) == ("≤ 5.7 MHz", "Hz", "true")


def test_the_journals_events_are_shown(folder, report, page):
    check = {"time": "2026-03-30T08:00:00+09:00", "passed": True, "worst_db": 0.21}
    change_in_journal(folder, "session", partial="one case an item", level_check=check)
    change_in_journal(folder, "end", unsafe=["generator: no reply"])
    change_in_journal(
        folder, "run", device={"model": "A", "serial": "", "firmware": "1.4", "manufacturer": "", "customer": ""}
    )
    add_to_journal(folder, "firmware", reported="1.4.2")
    add_to_journal(folder, "soak", climate="cold", temperature_c=-20, humidity_percent=None, soak_s=3600)
    add_to_journal(folder, "prompt", topic="condensation", text="Dry?", answer="y")
    add_to_journal(folder, "retry", text="analyzer: no reply")
    for summary in ("superseded", "1 margin shrank"):
        details = {"title": "Baseline", "passed": False, "warnings": [], "headings": ["Case"], "rows": [["ch27"]]}
        add_to_journal(folder, "margins", check="baseline", summary=summary, **details)
    with (folder / "journal.jsonl").open("a", encoding="utf-8") as file:
        file.write('{"kind": "meas')
    report(folder)
    text = page(folder).text
    expected = ["Partial run one case an item", "2026-03-30 08:00 UTC+09:00", "+0.21 dB", "generator: no reply"]
    expected += ["Firmware differs", "-20 °C, 1 h 00 min", "Dry? → y", "analyzer: no reply", "Torn journal"]
    assert [words for words in expected if words not in text] == []
    assert "1 margin shrank" in text.partition("End of record")[2]
    assert "superseded" not in text


@pytest.mark.parametrize(
    ("reported", "holds"),
    [("1.4.2", True), ("GF v1.4.2 (build 7)", True), ("1.4.21", False), ("11.4.2", False), ("1.4.2-rc1", False)],
)
def test_a_reported_version_must_hold_the_declared_one(reported, holds):
    assert holds_version(reported, "1.4.2") is holds
