import json
import shutil

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.report.regression.compare import compare
from tests.rig import bench, dut
from tests.support import ROOT

QUIET, LOUD = ({"spurs": [{"frequency": "96 MHz", "level": level}]} for level in ("-23 dBm", "-21 dBm"))


@pytest.fixture
def old(run):
    return run(dut(simulation=QUIET))


def test_2_db_of_lost_margin_fail_the_run_and_leave_the_verdict(run, old):
    outcome = run(dut(simulation=LOUD), f"--baseline={old.folder}")
    assert (outcome.status, outcome.verdict) == (1, "pass")
    assert "REGRESSION: 1 worse" in outcome.output
    assert "REGRESSION: 1 worse" in (outcome.folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(1, 6))
def test_noise_alone_is_no_regression(run, old, seed):
    outcome = run(dut(simulation={**QUIET, "seed": seed}), f"--baseline={old.folder / 'results.json'}")
    assert outcome.status == 0, outcome.output


@pytest.mark.slow
def test_a_tolerance_is_set_per_quantity(run, old):
    assert run(dut(simulation=LOUD, regression={"unwanted_emission": "3 dB"}), f"--baseline={old.folder}").status == 0
    drifted = dut(simulation={**QUIET, "frequency_error": "1.5 kHz"}, regression={"frequency_error": "100 Hz"})
    assert run(drifted, f"--baseline={old.folder}").status == 1


def test_a_baseline_with_nothing_in_common_does_not_pass(run, old):
    outcome = run(dut(radio={"channels": [13]}), "-k", "frequency", f"--baseline={old.folder}")
    assert (outcome.status, "no measurement in common" in outcome.output) == (1, True)


def test_a_missing_baseline_is_refused_before_the_run(run, tmp_path):
    outcome = run(dut(), f"--baseline={tmp_path / 'absent'}")
    assert (outcome.status, outcome.folder.exists()) == (4, False)


@pytest.mark.parametrize(
    ("least", "status"),
    [
        ("6 dB", 0),
        ("8dB", 1),
        ("frequency_error=18 kHz", 0),
        ("frequency_error=19kHz", 1),
        ("3 kHz", 4),
        ("mask_levl=1dB", 4),
    ],
)
def test_min_margin_asks_for_headroom(run, least, status):
    assert run(dut(simulation=QUIET), "-k", "frequency or unwanted", f"--min-margin={least}").status == status


def test_min_margin_for_a_quantity_that_does_not_exist_fails(run):
    assert run(dut(), "-k", "frequency", "--min-margin=obw=5MHz", "--min-margin=frequency_error=1Hz").status == 1


def test_diff_lists_worst_first_in_each_form(run, old, capsys, tmp_path):
    changes = {"simulation": {**LOUD, "shoulder": "-72 dB", "frequency_error": "0 Hz"}, "device": {"model": "<b>|@x"}}
    new = run(dut(**changes), "-k", "not secondary", bench=bench())
    assert main(["diff", str(old.folder), str(new.folder), "--json", "--html", str(tmp_path / "diff.html")]) == 1
    found = json.loads(capsys.readouterr().out)
    kinds = [(change["change"], (change["new"] or change["old"])["quantity"]) for change in found["changes"]]
    assert kinds[0] == ("worse", "mask_level")
    assert {("worse", "unwanted_emission"), ("missing", "secondary_emission"), ("better", "frequency_error")} < set(
        kinds
    )
    assert [warning.split(" differ")[0] for warning in found["warnings"]] == ["the devices", "the benches"]
    page = (tmp_path / "diff.html").read_text(encoding="utf-8")
    assert all(words in page for words in (">Before<", ">After<", "&lt;b&gt;", "模擬 SIMULATED"))
    assert main(["diff", str(old.folder), str(new.folder), "--markdown"]) == 1
    markdown = capsys.readouterr().out
    assert "| worse |" in markdown
    assert markdown.count("(SIMULATED)") == 2
    assert not any(markup in markdown for markup in ("<b>", "@x"))
    assert main(["diff", str(old.folder), str(old.folder)]) == 0


def test_diff_warns_of_other_limits_and_of_one_simulated_run(run, old, capsys, tmp_path):
    new = run(dut(simulation=QUIET, limits={"occupied_bandwidth": {"upper": "5.65 MHz", "source": "house rule"}}))
    real = tmp_path / "real.json"
    real.write_text(json.dumps({**old.results, "simulated": False}), encoding="utf-8")
    for before, after, warnings in (
        (old.folder, old.folder, []),
        (old.folder, new.folder, ["the limits differ, and margins with them"]),
        (old.folder, real, ["only the older run is simulated"]),
        (real, old.folder, ["only the newer run is simulated"]),
    ):
        capsys.readouterr()
        main(["diff", str(before), str(after), "--json"])
        assert json.loads(capsys.readouterr().out)["warnings"] == warnings


def test_crossing_the_limit_is_a_regression_however_small_the_step(run):
    under, over = (
        run(dut(simulation={"spurs": [{"frequency": "96 MHz", "level": level}]}), "-k", "unwanted").results
        for level in ("-16.4 dBm", "-15.6 dBm")
    )
    (change,) = compare(under, over).of("worse")
    assert (change.old["verdict"], change.new["verdict"]) == ("pass", "fail")
    assert abs(change.delta) < change.tolerance


def test_trend_draws_each_quantity_and_lists_the_firmware(run, old, capsys, tmp_path):
    shutil.copytree(old.folder, tmp_path / "nightly/a")
    shutil.copytree(run(dut(simulation=LOUD, device={"firmware": "<2.0>"})).folder, tmp_path / "nightly/b")
    (tmp_path / "nightly/c").mkdir()
    (tmp_path / "nightly/c/results.json").write_text("{")
    assert main(["trend", str(tmp_path / "nightly")]) == 0
    assert "from 2 records" in capsys.readouterr().out
    page = (tmp_path / "nightly/trend.html").read_text(encoding="utf-8")
    assert page.count("<svg") == len({row["quantity"] for row in old.rows()})
    assert all(words in page for words in ("SIMULATED", "&lt;2.0&gt;", "Left out"))
    assert main(["trend", str(tmp_path / "nightly/c")]) == 2


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ((7, "peak"), (5, "peak"), "worse"),
        ((7, "noise-peak"), (5, "noise-peak"), "same"),
        ((7, "noise-peak"), (3, "noise-peak"), "worse"),
        ((15, "peak"), (6, "noise-peak"), "worse"),
        ((10, "mean"), (0.1, "noise-peak"), "same"),
        ((6, "mean"), (0.2, "peak"), "same"),
        ((7, "noise-peak"), (7, "mean"), "worse"),
    ],
    ids=str,
)
def test_the_peak_of_noise_is_not_compared_as_if_it_were_a_line_or_a_mean(old, new, kind):
    results = json.loads((ROOT / "tests/compatibility/format1/record/results.json").read_text(encoding="utf-8"))
    row = next(row for row in results["measurements"] if row["quantity"] == "unwanted_emission")
    before, after = ({**results, "measurements": [{**row, "margin": m, "reading": r}]} for m, r in (old, new))
    assert [change.kind for change in compare(before, after).changes] == [kind]


def test_a_search_tells_a_line_from_a_noise_like_signal(run):
    device = {"harmonics": ["-30 dB"], "spurs": [{"frequency": "96 MHz", "level": "-30 dBm"}]}
    rows = sorted(run(dut(simulation=device), "-k", "unwanted").rows(), key=lambda row: -row["value"])
    assert [(round(row["at_hz"], -8), row["reading"]) for row in rows[:2]] == [(1.1e9, "noise-peak"), (1e8, "peak")]


def kind_of_change(old, new):
    """Each run is a list of changes to one stored row."""
    results = json.loads((ROOT / "tests/compatibility/format1/record/results.json").read_text(encoding="utf-8"))
    row = next(row for row in results["measurements"] if row["quantity"] == "unwanted_emission")
    runs = ({**results, "measurements": [row | changes for changes in rows]} for rows in (old, new))
    (change,) = compare(*runs).changes
    return change.kind


def line(margin, mhz=630):
    return {"margin": margin, "at_hz": mhz * 1e6, "reading": "mean", "note": "mean power"}


def noise(margin, rbw="8 MHz"):
    return {"margin": margin, "at_hz": 3e9, "reading": "noise-peak", "bound": True, "note": f"RBW of {rbw}"}


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ([line(15), noise(3)], [line(13), noise(3)], "worse"),
        ([line(15), noise(3)], [line(18), noise(3)], "better"),
        ([line(15), noise(3)], [line(15), noise(4)], "same"),
        ([line(15), noise(12, "1 MHz")], [line(15), noise(3)], "same"),
        ([noise(12, "1 MHz")], [noise(3)], "same"),
        ([noise(3)], [noise(12, "1 MHz")], "same"),
        ([line(15)], [noise(3)], "same"),
        ([line(15), noise(3)], [line(9, 945), noise(3)], "same"),
        ([noise(3)], [line(1)], "worse"),
        ([line(15), noise(12)], [line(15), noise(3)], "worse"),
    ],
)
def test_a_bound_on_noise_neither_hides_a_loss_nor_feigns_one(old, new, kind):
    assert kind_of_change(old, new) == kind


@pytest.mark.parametrize(("margin", "kind"), [(0.87, "worse"), (1.3, "same")])
def test_a_rated_power_is_held_closely_even_without_a_lower_limit(margin, kind):
    power = {"nominal": 2e-4, "lower": None, "reading": None}
    assert kind_of_change([power | {"margin": 1.47}], [power | {"margin": margin}]) == kind
