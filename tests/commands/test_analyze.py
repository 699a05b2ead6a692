import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest

from pytest_radiocert.cli import main
from tests.formats.samples import EXPORTS, LOSS, TOUCHSTONE, saved

#: The gap filler's unwanted emissions: 25 µW of mean power in 100 kHz.
LIMIT_DBM = 10 * math.log10(0.025)
PASS, FAIL, REFUSED, INCONCLUSIVE = 0, 1, 2, 3


@pytest.fixture
def radiocert(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in arguments and printed.out else printed.out + printed.err

    return run


def export(folder, hz, levels, name="trace.csv", unit="dBm", **settings):
    lines = [f"{key}: {value}" for key, value in settings.items() if value]
    lines += [f"Frequency [Hz],Level {unit}", *(f"{x},{y}" for x, y in zip(hz, levels, strict=True))]
    return saved(folder, "\n".join(lines), name)


def spur(folder, over_db, rbw="100 kHz", detector="RMS", step_hz=10e3, **more):
    levels = np.full(101, -90.0)
    levels[50] = LIMIT_DBM + over_db
    return export(folder, 200e6 + step_hz * np.arange(-50, 51), levels, rbw=rbw, detector=detector, **more)


def channel(folder, shoulder_db=-60, **settings):
    """0 dBm, flat over 5.57 MHz, in an RBW of 10 kHz. Shoulders reach to 2.9 MHz."""
    offsets = 10e3 * np.arange(-1500, 1501)
    top = 10 * math.log10(10e3 / 5.57e6)
    levels = np.select([abs(offsets) <= 2.78e6, abs(offsets) <= 2.9e6], [top, shoulder_db], -100)
    return export(folder, 473.14e6 + offsets, levels, **{"rbw": "10 kHz", "detector": "RMS", **settings})


def test_json_is_for_the_first_trace_in_the_files_own_unit(radiocert, tmp_path):
    status, result = radiocert("analyze", saved(tmp_path, EXPORTS["rs"][0]), "--json", "--correction", "10 dB")
    expected = {"points": 6, "start_hz": 100e6, "stop_hz": 105e6, "rbw_hz": 3e6, "unit": "dBµV", "peak_hz": 102e6}
    assert status == PASS
    assert result.items() >= {**expected, "peak_level": -20.125, "occupied_bandwidth_hz": 0}.items()
    assert result["peaks"][0] == {"hz": 102e6, "level": -10.125}


def test_bandwidth_and_power_of_a_flat_channel(radiocert, tmp_path):
    _, result = radiocert("analyze", channel(tmp_path), "--channel", "6 MHz", "--json")
    assert result["occupied_bandwidth_hz"] == pytest.approx(0.99 * 5.57e6, abs=20e3)
    assert result["channel"]["power"] == pytest.approx(0, abs=0.01)


def test_what_is_missing_is_asked_for_only_by_the_job_that_needs_it(radiocert, tmp_path):
    path = channel(tmp_path, rbw=None, unit="")
    status, result = radiocert("analyze", path, "--json")
    assert (status, result["rbw_hz"], result["unit"], result["channel"]) == (PASS, None, None, None)
    for option, needed in ((["--channel", "6 MHz"], "--rbw"), (["--limit", "ggf.unwanted"], "--unit")):
        status, output = radiocert("analyze", path, *option)
        assert status == REFUSED
        assert needed in output
    assert "Channel power: -0.01 dBm" in radiocert("analyze", path, "--channel=6MHz", "--rbw=10kHz", "--unit=dBm")[1]


@pytest.mark.parametrize(
    ("over_db", "settings", "status", "words"),
    [
        (-0.01, {}, PASS, "0.010 dB under"),
        (0.01, {}, FAIL, "0.010 dB over"),
        (-1, {"detector": "Peak"}, PASS, "PASS"),
        (6, {"detector": "Peak"}, INCONCLUSIVE, "measure there with the RMS detector"),
        (-20, {"detector": "Average"}, INCONCLUSIVE, "can read under"),
        (1, {"detector": "Average"}, FAIL, "FAIL"),
        (-20, {"detector": "Peak", "vbw": "1 kHz"}, INCONCLUSIVE, "VBW of 1 kHz"),
        (-20, {"detector": None}, INCONCLUSIVE, "--detector"),
        (-20, {"rbw": None}, INCONCLUSIVE, "--rbw"),
        (-10.1, {"rbw": "10 kHz"}, PASS, "PASS"),
        (-9.9, {"rbw": "10 kHz"}, INCONCLUSIVE, "up to 10.0 dB low"),
        (0.1, {"rbw": "10 kHz"}, FAIL, "FAIL"),
        (-0.1, {"rbw": "1 MHz"}, PASS, "PASS"),
        (9.9, {"rbw": "1 MHz"}, INCONCLUSIVE, "up to 10.0 dB high"),
        (10.1, {"rbw": "1 MHz"}, FAIL, "FAIL"),
        (-5, {"step_hz": 1e6}, INCONCLUSIVE, "10 RBWs apart"),
        (-30, {"step_hz": 1e6, "detector": "Sample"}, INCONCLUSIVE, "10 RBWs apart"),
    ],
)
def test_only_what_the_detector_and_rbw_can_settle_is_settled(radiocert, tmp_path, over_db, settings, status, words):
    found, output = radiocert("analyze", spur(tmp_path, over_db, **settings), "--limit", "ggf.unwanted")
    assert found == status, output
    assert words in output


@pytest.mark.parametrize(
    ("line", "detector", "rbw", "status"),
    [
        ("quasi_peak", "Peak", "9 kHz", PASS),
        ("quasi_peak", "Peak", "1 kHz", INCONCLUSIVE),
        ("quasi_peak", "Average", "9 kHz", INCONCLUSIVE),
        ("average", "Peak", "9 kHz", INCONCLUSIVE),
        ("average", "Average", "9 kHz", FAIL),
    ],
)
def test_a_mains_trace_between_the_average_and_quasi_peak_limits(radiocert, tmp_path, line, detector, rbw, status):
    # The limits are 50 and 60 dBµV here, and the bandwidth is 9 kHz up to and including 30 MHz.
    path = export(tmp_path, 30e6 - 4e3 * np.arange(50), [55] * 50, unit="dBuV", rbw=rbw, detector=detector)
    assert radiocert("analyze", path, "--limit", f"ism.item1_mains_{line}")[0] == status


def test_a_trace_that_lacks_rows_does_not_pass(radiocert, tmp_path):
    path = spur(tmp_path, 10)
    kept = [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("200000000")]
    status, output = radiocert("analyze", saved(tmp_path, "\n".join(kept)), "--limit", "ggf.unwanted")
    assert status == INCONCLUSIVE
    assert "lacks points from 199.99 MHz to 200.01 MHz" in output


@pytest.mark.parametrize(("missing_mhz", "status"), [((15, 40), INCONCLUSIVE), ((15, 25), PASS)])
def test_missing_rows_count_wherever_the_line_reaches_them(radiocert, tmp_path, missing_mhz, status):
    # The line starts at 30 MHz.
    hz = [f for f in range(10_000_000, 41_000_001, 50_000) if not missing_mhz[0] < f / 1e6 < missing_mhz[1]]
    path = export(tmp_path, hz, [-80] * len(hz), rbw="100 kHz", detector="RMS")
    assert radiocert("analyze", path, "--limit", "ggf.unwanted")[0] == status


def test_missing_rows_around_a_masks_carrier_count(radiocert, tmp_path):
    hz = [f for f in range(463_000_000, 483_000_001, 10_000) if abs(f - 473e6) >= 4e6]
    path = export(tmp_path, hz, [-90] * len(hz), rbw="10 kHz", detector="RMS")
    options = ("--limit", "ggf.mask-50dB", "--carrier", "473 MHz", "--reference", "10 dBm")
    status, output = radiocert("analyze", path, *options)
    assert status == INCONCLUSIVE
    assert "lacks points from 469 MHz to 477 MHz" in output


def test_a_mask_is_relative_to_the_measured_carrier(radiocert, tmp_path):
    # At 2.9 MHz the mask lies 4/14 of the way from -47.4 to -54.4 dB.
    for shoulder_db, expected in ((-49.5, PASS), (-49.3, FAIL)):
        status, result = radiocert("analyze", channel(tmp_path, shoulder_db), "--limit", "ggf.mask-50dB", "--json")
        assert (status, result["judgement"]["carrier_hz"]) == (expected, 473.14e6)
        assert result["judgement"]["margin_db"] == pytest.approx(-49.4 - shoulder_db, abs=0.02)
    assert radiocert("analyze", channel(tmp_path, detector="Peak"), "--limit", "ggf.mask-50dB")[0] == INCONCLUSIVE


def test_corrections_are_applied_with_their_own_sign(radiocert, tmp_path):
    def margin_db(*corrections, limit="ggf.unwanted"):
        options = [f"--correction={correction}" for correction in corrections]
        return radiocert("analyze", spur(tmp_path, -10), "--limit", limit, "--json", *options)[1]["judgement"][
            "margin_db"
        ]

    table = saved(tmp_path, "MHz,Preamplifier gain [dB],AF [dB/m]\n100,30,12\n300,30,16\n", "cal.csv")
    pad = saved(tmp_path, TOUCHSTONE + "300 0.1 0 0.1 180 0.4 0 0.2 0\n", "pad.s2p")
    assert margin_db(pad) == pytest.approx(-10)
    assert margin_db(f"{table}:Preamplifier gain", "3 dB") == pytest.approx(37)
    assert margin_db(f"{table}:AF", limit="100 dBuV/m") == pytest.approx(100 - (LIMIT_DBM - 10 + 106.99 + 14), abs=0.01)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("MHz,dB\n100,-3\n300,-3\n", [], "negative loss"),
        ("MHz,dB\n100,3\n200,3\n", [], "leaves out 200.5 MHz"),
        (LOSS, ["--limit", "40 dBuV/m"], "the limit is in dBµV/m"),
        (LOSS, ["--limit", "ggf.unwante"], 'did you mean "ggf.unwanted"'),
        (LOSS, ["--limit", "ggf.spurious"], "no point of the trace"),
        (LOSS, ["--trace", "2"], 'no trace "2"'),
        (LOSS, ["--plot", "a.png"], ".svg"),
    ],
)
def test_what_cannot_be_judged_is_refused(radiocert, tmp_path, table, options, cause):
    status, output = radiocert("analyze", spur(tmp_path, -10), "--correction", saved(tmp_path, table), *options)
    assert status == REFUSED
    assert cause in output


def test_the_carrier_can_be_left_out(radiocert, tmp_path):
    options = ["--limit", "ggf.unwanted", "--exclude", "199.9 MHz", "200.1 MHz"]
    status, output = radiocert("analyze", spur(tmp_path, 30), *options)
    assert status == PASS
    assert "not judged here" in output


def test_zero_span_noise_gives_no_burst_and_a_gap_joins_frames(radiocert, tmp_path):
    def bursts(on, *options):
        noise = np.random.default_rng(0).standard_normal(2002).view(complex) / math.sqrt(2)
        levels = 20 * np.log10(np.abs(noise + 7 * on)) - 80
        path = export(tmp_path, np.full(1001, 315e6), levels)
        return radiocert("analyze", path, "--sweep-time", "1 s", "--json", *options)[1]["bursts"]

    point = np.arange(1001)
    frames = (point >= 300) & (point < 500) & (point % 50 < 30)
    assert bursts(0 * point) == []
    assert [burst["length_s"] for burst in bursts(frames)] == pytest.approx([0.03] * 4)
    assert [burst["length_s"] for burst in bursts(frames, "--gap", "25 ms")] == pytest.approx([0.18])


@pytest.mark.parametrize(("dbm", "scatter_db", "duty"), [(-10, 0.05, 1), (-70, 0.05, None), (-10, 1, None)])
def test_zero_span_that_never_pauses_is_a_carrier_if_noise_cannot_explain_it(
    radiocert, tmp_path, dbm, scatter_db, duty
):
    rows = "".join(f"{n},{level}\n" for n, level in enumerate(np.random.default_rng(0).normal(dbm, scatter_db, 201)))
    _, result = radiocert("analyze", saved(tmp_path, "Time [ms],Level [dBm]\n" + rows), "--json")
    assert (result["duty_ratio"], [burst["cut"] for burst in result["bursts"]]) == (duty, [True] if duty else [])


def test_bursts_in_zero_span(radiocert, tmp_path):
    rows = "".join(f"{n},{-10 if 10 <= n % 50 < 20 else -80}\n" for n in range(201))
    _, result = radiocert("analyze", saved(tmp_path, "Time [ms],Level [dBm]\n" + rows), "--json")
    assert [burst["length_s"] for burst in result["bursts"]] == pytest.approx([0.01] * 4)
    assert [result[key] for key in ("period_s", "duty_ratio", "burst_level")] == pytest.approx([0.05, 0.2, -10])
    assert result["occupied_bandwidth_hz"] is None


def test_several_files_give_the_worst_status_and_a_plot_each(radiocert, tmp_path):
    files = [spur(tmp_path, -3, name="good.csv"), spur(tmp_path, 3, name="bad.csv")]
    status, results = radiocert("analyze", *files, "--limit", "ggf.unwanted", "--json", "--plot", tmp_path)
    assert (status, [result["verdict"] for result in results]) == (FAIL, ["pass", "fail"])
    assert "margin -3.00 dB" in "".join(ElementTree.parse(tmp_path / "bad.svg").getroot().itertext())
    assert radiocert("analyze", tmp_path / "none.csv", files[0])[0] == REFUSED


def test_list_shows_the_lines_of_the_suites(radiocert):
    names = [line["name"] for line in radiocert("analyze", "--list", "--json")[1]]
    assert {"ggf", "ism", "srd315", "inmarsat", "tdlte"} <= {name.partition(".")[0] for name in names}


def test_table_shows_what_was_read(radiocert, tmp_path):
    path = saved(tmp_path, LOSS)
    assert radiocert("table", path, "--at", "550 MHz", "--json")[1]["value_db"] == pytest.approx((1.25 + 3.5) / 2)
    assert "1 GHz      3.500 dB" in radiocert("table", path)[1]
    assert radiocert("table", path, "--at", "5 GHz")[0] == REFUSED
    assert "cannot use this as a loss" in radiocert("table", saved(tmp_path, LOSS.replace("3.5", "-3.5")))[1]
