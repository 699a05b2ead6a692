"""The calibration of antennas and paths, from the bench file to the record."""

from datetime import date
from types import SimpleNamespace

import pytest

from pytest_radiocert.bench.calibration import admit_accessories
from pytest_radiocert.cli import main
from pytest_radiocert.config.bench import BenchFile
from pytest_radiocert.config.calibration import Calibrated
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.plan import Route
from tests.rig import bench, dut

EXPIRED = {"serial": "B-7", "calibrated_until": date(2020, 1, 31)}
LOW, HIGH = ({"gain": "6 dBi", "frequency_range": span} for span in (["30 MHz", "1 GHz"], ["2 GHz", "6 GHz"]))


@pytest.mark.parametrize(
    ("path", "hz", "used"),
    [
        ("antenna_to_analyzer", 315e6, ["antennas.bilog"]),
        ("antenna_to_analyzer", 3e9, []),
        ("generator_to_substitute", 315e6, ["substitutes.dipole"]),
        ("output_to_analyzer", 315e6, []),
    ],
)
def test_an_expired_antenna_stops_only_a_run_that_uses_it(tmp_path, path, hz, used):
    site = {"kind": "semi-anechoic", "substitutes": [{"name": "dipole", **LOW, **EXPIRED}]}
    site["antennas"] = [{"name": "bilog", **LOW, **EXPIRED}, {"name": "horn", **HIGH}]
    file, reported = validate(BenchFile, {"name": "b", "site": site}, Source(tmp_path / "bench.toml")), []
    chamber = SimpleNamespace(file=file, report=lambda kind, **details: reported.append(details))
    assert [text.partition(":")[0] for text in admit_accessories(chamber, [Route(path, hz, hz)], False)] == used
    assert admit_accessories(chamber, [Route(path, hz, hz)], True) == []
    assert [(one["name"], one["calibration_waived"]) for one in reported] == [(name, True) for name in used]


def test_a_path_with_a_serial_number_is_listed_flagged_and_amended(run):
    file, name = bench(paths={"output_to_analyzer": EXPIRED}), "paths.output_to_analyzer"
    assert run(dut(), "-k", "frequency", bench=file).status == 4
    outcome = run(dut(), "-k", "frequency", "--waive-calibration", bench=file)
    assert f"{name} was used after its calibration ran out on 2020-01-31" in outcome.output
    assert main(["amend", str(outcome.folder), f"instruments.{name}.calibrated_on=2019-01-15", "--reason=x"]) == 0
    page = (outcome.folder / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("B-7", f"since the calibration of: {name}"))


@pytest.mark.parametrize(
    "text", ["2019/5/10", "２０１９年５月１０日", "令和元年5月10日", "令和 1 年 5 月 10 日", "R1.5.10"]
)
def test_a_day_is_read_as_a_certificate_prints_it(text):
    assert Calibrated.model_validate({"calibrated_on": text}).calibrated_on == date(2019, 5, 10)


@pytest.mark.parametrize("value", [0, 86400 * 30000, "10/5/2019", "19/5/10", "2019-02-30", "2019-05"])
def test_what_is_not_surely_a_day_is_refused(value):
    with pytest.raises(ValueError, match="expected a valid date"):
        Calibrated.model_validate({"calibrated_until": value})
