"""What a comparison, a trend and --min-margin may conclude, from records that are written entry by entry."""

import json

import pytest

from pytest_radiocert.cli import main
from pytest_radiocert.record.manifest import differences, seal
from pytest_radiocert.record.recorder import Recorder
from pytest_radiocert.record.results import load_results
from pytest_radiocert.report.regression.trend import points_of
from pytest_radiocert.report.summary import summary_text
from tests.record.journals import reading, session, written
from tests.rig import dut

NOISE = {"bound": True, "reading": "noise-peak"}


def record(folder, **cases):
    return written(folder, session(**cases), cases="ab", fingerprints={"limits": ""})


def edit(file, old, new):
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def trend(folder):
    assert main(["trend", str(folder)]) == 0
    return (folder / "trend.html").read_text(encoding="utf-8")


def test_a_trend_follows_the_emission_and_not_the_noise_over_it(tmp_path):
    folder = record(tmp_path / "r", a=[reading(-45), reading(-31, **NOISE)], b=[reading(-32, **NOISE)])
    (point,) = points_of(load_results(folder), "")
    assert [row["margin"] for row in point.worst.values()] == [15]
    assert "Bound on noise only" not in trend(tmp_path)
    record(tmp_path / "s", a=[reading(-31, **NOISE)], b=[reading(-32, **NOISE)])
    assert "Bound on noise only" in trend(tmp_path)


def test_a_worst_value_that_is_only_noise_says_so(tmp_path):
    folder = record(tmp_path / "r", a=[reading(-45), reading(-31, **NOISE)], b=-45)
    assert "-31 dBm [noise bound]" in summary_text(load_results(folder), False, "utf-8")
    assert "bound on noise" in (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("least", "status"), [("1dB", 0), ("3dB", 1)])
def test_min_margin_is_not_met_by_a_bound_on_noise_that_lacks_it(run, monkeypatch, least, status):
    judge = Recorder.judge

    def noisy(self, quantity, value, limit, **details):
        if quantity.startswith("secondary_emission"):
            value, details = 3e-9, details | NOISE
        return judge(self, quantity, value, limit, **details)

    monkeypatch.setattr(Recorder, "judge", noisy)
    outcome = run(dut(), "-k", "secondary or mask", f"--min-margin={least}")
    assert (outcome.status, "least: +1.25 dB" in outcome.output) == (status, bool(status))


@pytest.mark.parametrize("name", ["results.json", "journal.jsonl"])
def test_a_trend_shows_no_pass_that_was_edited_in(tmp_path, name):
    folder = record(tmp_path / "r", a=-20, b=-45)
    edit(folder / name, '"fail"', '"pass"')
    page = trend(tmp_path)
    assert '<td><span class="pass">' not in page
    assert ("ALTERED" in page) == (name == "journal.jsonl")


def test_a_trend_works_out_the_verdict_of_an_older_release_again(tmp_path):
    folder = record(tmp_path / "r", a=-45)
    results = {key: value for key, value in load_results(folder).items() if key != "revision"}
    (folder / "results.json").write_text(json.dumps(results | {"verdict": "pass"}), encoding="utf-8")
    seal(folder, {})
    assert '<td><span class="incomplete">' in trend(tmp_path)


def test_a_diff_says_that_a_journal_was_altered(tmp_path, capsys):
    old, new = (record(tmp_path / name, a=-45, b=-45) for name in "on")
    edit(new / "journal.jsonl", "Acme", "Other")
    main(["diff", str(old), str(new)])
    assert "not as it was sealed" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("now", "status"),
    [
        ({"b": [None]}, 1),
        ({"b": [reading(-45), None]}, 1),
        ({"b": [reading(-45), reading(-20) | {"conditions": {"band": "new"}}]}, 1),
        ({"b": [reading(-45), reading(-40) | {"conditions": {"band": "new"}}]}, 0),
        ({}, 0),
    ],
    ids=["broken", "broken at its end", "new failure", "new pass", "not run"],
)
def test_a_case_that_no_longer_passes_is_a_regression(tmp_path, now, status):
    old, new = record(tmp_path / "old", a=-45, b=-45), record(tmp_path / "new", a=-45, **now)
    assert main(["diff", str(old), str(new), "--html", str(tmp_path / "diff.html")]) == status


def test_no_page_or_export_alters_any_record(tmp_path):
    old, new = (record(tmp_path / name, a=-45, b=-45) for name in "on")
    for command in (["diff", old, new, "--html"], ["trend", tmp_path, "--html"], ["report", old, "--csv"]):
        for name, status in (("report.html", 2), ("journal.jsonl", 2), ("inputs/page", 2), ("page", 0)):
            assert main([*map(str, command), str(new / name)]) == status
            assert differences(new) == {}


def test_a_damaged_results_file_is_named(tmp_path, capsys):
    (tmp_path / "results.json").write_text('{"format": 1, "measurements": [], "sessions": [1]}', encoding="utf-8")
    assert [main(["trend", str(tmp_path)]), main(["diff", str(tmp_path), str(tmp_path)])] == [2, 2]
    assert capsys.readouterr().err.count("is not a results.json") == 2
