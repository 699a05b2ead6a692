"""Which column is the level, and which trace a limit is for."""

import json

import pytest

from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.cli import main
from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.exports import Stated, read_export
from pytest_radiocert.instruments.by_export import compare
from tests.formats.samples import EXPORTS, saved

QUASI_PEAK = "ism.item1_mains_quasi_peak"
FINALS = (
    "Frequency;QuasiPeak;CAverage;Limit;Meas. Time;Bandwidth;Line;Corr.\n(MHz);(dBµV);(dBµV);(dBµV);(ms);(kHz);;(dB)\n"
    "2,5;71,5;---;56,0;1000,0;9,000;N;9,8\n0,6;---;40,5;46,0;1000,0;9,000;L1;9,7\n0,7;50,5;---;56,0;1000,0;9,000;L1;9,7\n"
)


def listing(folder, headings, level):
    """Three rows in which the column `level` reads 60 to 62, and all others less."""
    names = headings.split(",")
    lines = [
        f"{mhz}," + ",".join(str(60 + row if name == level else 10 + row + n) for n, name in enumerate(names))
        for row, mhz in enumerate((1.5, 2.5, 3.5))
    ]
    return saved(folder, "\n".join([f"Frequency [MHz],{headings}", *lines]))


def judged(capsys, path, limit, *more):
    status = main(["analyze", str(path), "--limit", limit, "--json", *more])
    printed = capsys.readouterr()
    return status, json.loads(printed.out) if printed.out else printed.err


@pytest.mark.parametrize(
    "headings",
    [
        "No.,Marker,TRC,RBW,QP LL1 Δ,*QPD AMPL",
        "Height,Angle,Ant. Pos,Table,Corr.,Margin,Limit,*Level",
        "Ant Height (m),Turntable (°),Temp (°C),Cable [dB],*EUT [dBuV]",
        "Reading [dBuV],Factor [dB],*Result [dBuV]",
        "Reading [dBuV],*Result [dBuV]",
        "Reading Level (dBuV),Correct Factor (dB),*Measurement (dBuV),Limit (dBuV),Over (dB)",
        "Read Level (dBuV),LISN Factor (dB),Cable Loss (dB),*Level (dBuV)",
        "Raw (dBuV),*Corrected (dBuV)",
        "Meas. (dBuV),*Corr. Ampl. (dBuV)",
        "Level (dBuV),*Level (dBuV/m)",
        "SG Level (dBm),Gain (dBi),*EIRP (dBm)",
        "Ambient [dBuV],*EUT [dBuV]",
        "CISPR 11 Class B QP [dBuV],QPLimit [dBuV],*Peak [dBuV]",
        "Ref Level (dBm),Supply (V),*Power (dBm)",
        "番号,アンテナ高[cm],角度,読み値[dBμV],補正値[dB],*結果[dBμV],許容値[dBμV],余裕[dB]",
        "測定値[dBμV],係数[dB/m],*電界強度[dBμV/m],限度値[dBμV/m]",
        "指示値,補正係数,*測定値,規格値",
    ],
)
def test_the_level_is_found_by_its_heading(tmp_path, headings):
    level = next(name[1:] for name in headings.split(",") if name.startswith("*"))
    traces = read_export(listing(tmp_path, headings.replace("*", ""), level)).traces
    assert [trace.levels.tolist() for trace in traces if not trace.secondary] == [[60, 61, 62]]
    assert not traces[0].secondary


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Frequency [MHz],Height [cm],Limit [dBuV]\n1,100,56\n2,150,56\n", "no column of levels"),
        ("Frequency [MHz],Level (counts)\n1,100\n2,150\n", 'in "counts"'),
        ("Frequency [MHz],Current (A)\n1,1\n2,2\n", 'in "A"'),
        ("1,150000,40\n2,160000,41\n3,170000,39\n", "may number the rows"),
        ("Frequency [Hz], Formatted Data, Formatted Data\n1,-3,0\n2,-4,0\n", "network analyser"),
        ("freq[Hz];re:Trc1_S21;im:Trc1_S21;\n1;0.5;0.1;\n2;0.4;0.2;\n", "network analyser"),
        ("Frequency (Hz),Magnitude (dB),Phase (deg)\n1,-3,10\n2,-4,20\n", "network analyser"),
        ("!Keysight Technologies,E5063A,\nFreq(Hz),Trace 1\n1,-3\n2,-4\n", "network analyser"),
        ("Frequency [MHz],Peak [dBuV],QP [dBuV]\n1,50,40\n2,50,\n3,50,40\n", "line 3: .*empty"),
        ("Frequency [MHz],Level [dBuV]\n1,50\n2,50\n3,---\n4,50\n", "line 4"),
        ("MHz,Peak [dBuV],QP [dBuV]\n1,50,#REF!\n2,50,#REF!\n", 'line 2: QP .*found "#REF!"'),
    ],
    ids=range(11),
)
def test_what_cannot_be_told_to_be_a_level_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_export(saved(tmp_path, text), Stated(unit="dBm"))


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        *((name, "dBµV/m") for name in ("dBuVPerMeter", "DBUV_M", "DBUVM", "dBµV/meter", "dB(µV/m)", "dBµV m-1")),
        ("dBuAPerMeter", "dBµA/m"),
        ("dBmVPerMeter", "dBmV/m"),
        ("dBmW", "dBm"),
    ],
)
def test_units_as_makers_spell_them(tmp_path, written, unit):
    for text in (EXPORTS["tektronix-emi"][0].replace("dBuV/m", written), f"MHz,Level [{written}]\n1,5\n2,6\n"):
        assert read_export(saved(tmp_path, text)).traces[0].unit == unit


def test_each_detector_of_a_result_table_has_its_own_rows(tmp_path, capsys):
    path = saved(tmp_path, FINALS)
    found = [(t.detector, t.hz.tolist(), t.levels.tolist(), t.rbw_hz) for t in read_export(path).traces]
    assert found == [("quasi-peak", [0.7e6, 2.5e6], [50.5, 71.5], 9e3), ("average", [0.6e6], [40.5], 9e3)]
    assert judged(capsys, path, QUASI_PEAK)[0] == 1
    status, result = judged(capsys, path, "40 dBuV", "--trace", "CAverage", "--plot", str(tmp_path))
    assert (status, result["judgement"]["margin_db"]) == (1, -0.5)


@pytest.mark.parametrize(("second", "status"), [("1.505,---,40", 0), ("2.5,---,70", 3), ("Total,50,40", 0)])
def test_a_frequency_that_the_limits_detector_left_out_prevents_a_pass(tmp_path, capsys, second, status):
    path = saved(tmp_path, f"Frequency [MHz],QP [dBuV],AV [dBuV]\n1.5,50,40\n1.5,49,39\n1.505,50,40\n{second}\n")
    assert judged(capsys, path, QUASI_PEAK, "--rbw", "9 kHz")[0] == status


def test_a_column_that_names_the_detector_of_each_row(tmp_path):
    text = "No.,Freq. (MHz),Result (dBuV),Remark\n1,1.5,50,QP\n2,1.5,40,AVG\n3,0.5,55,QP\n4,0.5,45,AVG\n"
    found = {trace.detector: trace.levels.tolist() for trace in read_export(saved(tmp_path, text)).traces}
    assert found == {"quasi-peak": [55, 50], "average": [45, 40]}


def test_units_between_spaces_stay_with_their_columns(tmp_path):
    text = "No.  Frequency  Pol  Reading  Result\n     (MHz)   (dBuV)  (dBuV/m)\n1  48  H  30  44\n2  96  V  31  42\n"
    trace = read_export(saved(tmp_path, text)).traces[0]
    assert (trace.hz.tolist(), trace.levels.tolist(), trace.unit) == ([48e6, 96e6], [44, 42], "dBµV/m")


def test_a_few_final_measurements_beside_a_long_sweep(tmp_path):
    rows = "".join(f"{1000 + n},50,{'47' if n == 7 else ''}\n" for n in range(3000))
    peak, final = read_export(saved(tmp_path, f"kHz,Peak dB(uV),QP dB(uV)\n{rows}")).traces
    assert (len(peak.hz), final.hz.tolist(), final.levels.tolist(), final.unit) == (3000, [1007e3], [47], "dBµV")


def test_readings_and_results_under_merged_headings(tmp_path, capsys):
    text = (
        "周波数,読み値,,補正値,結果,,限度値,\n[MHz],QP [dBμV],AV [dBμV],[dB],QP [dBμV],AV [dBμV],QP [dBμV],AV [dBμV]\n"
    )
    path = saved(tmp_path, text + "1.5,50,30,10,60,40,56,46\n2.5,41,,10,51,,56,46\n", encoding="cp932")
    status, result = judged(capsys, path, QUASI_PEAK, "--rbw", "9 kHz")
    assert (status, result["trace"], result["judgement"]["level"]) == (1, "結果 QP", 60)


@pytest.mark.parametrize(
    ("headings", "limit", "more", "judged_or_asked"),
    [
        ("AV [dBuV],Peak [dBuV],QP [dBuV]", QUASI_PEAK, (), "QP"),
        ("AV [dBuV],Peak [dBuV]", QUASI_PEAK, (), "Peak"),
        ("AV [dBuV],QP [dBuV]", "56 dBuV", ("--detector", "quasi-peak"), "QP"),
        ("AV [dBuV],QP [dBuV]", "56 dBuV", (), "choose one with --trace"),
        ("QP L1 [dBuV],QP N [dBuV]", QUASI_PEAK, (), "choose one with --trace"),
        ("Reading [dBuV],Factor [dB]", "56 dBuV", (), "without their corrections"),
        ("Reading [dBuV],Factor [dB]", "56 dBuV", ("--correction", "10 dB"), "Reading"),
    ],
)
def test_the_trace_that_the_limit_is_for_is_judged_or_asked_for(
    tmp_path, capsys, headings, limit, more, judged_or_asked
):
    status, result = judged(capsys, listing(tmp_path, headings, ""), limit, *more)
    assert judged_or_asked in result if " " in judged_or_asked else result["trace"] == judged_or_asked
    assert (status == 2) == (" " in judged_or_asked)


def test_a_current_probe_gives_microamperes(tmp_path, capsys):
    probe = saved(tmp_path, "MHz,Transfer impedance [Ω]\n1,10\n9,10\n", "probe.csv")
    path = listing(tmp_path, "Level [dBuV]", "Level [dBuV]")
    status, result = judged(capsys, path, "40 dBuA", "--correction", str(probe))
    assert (status, result["level_unit"], result["judgement"]["level"]) == (1, "dBµA", pytest.approx(42))


def logged(*rows):
    return "".join(
        f"2026-03-04, 09:15:0{n}, {low}, {low + 300000}, 100000.00, 8, {db}\n" for n, (low, db) in enumerate(rows)
    )


@pytest.mark.parametrize(
    "text",
    [
        logged((1000000, "-9, -8, -7, -7"), (1300000, "-6, -5, -4, -4")),
        logged((1300000, "-6, -5, -4"), (1000000, "-9, -8, -7")),
        logged((1000000, "-9, nan, -70"), (1300000, "-6, -5, -4"), (1000000, "-90, -8, -7"), (1300000, "-60")),
    ],
    ids=["rtl_power", "hackrf_sweep", "two sweeps, stopped within a row"],
)
def test_a_log_of_sweeps_is_held_at_its_highest(tmp_path, text):
    trace = read_export(saved(tmp_path, text)).traces[0]
    assert trace.hz.tolist() == [1e6 + 1e5 * n for n in range(6)]
    assert (trace.levels.tolist(), trace.unit) == ([-9, -8, -7, -6, -5, -4], "dB")


@pytest.mark.parametrize(("levels", "cause"), [("-6, -5", "found 2 levels, expected 3"), ("-6, x, -4", "found")])
def test_a_damaged_log_is_refused(tmp_path, levels, cause):
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        read_export(saved(tmp_path, logged((1000000, "-9, -8, -7"), (1300000, levels))))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (logged((1000000, "-9, -8, -7")), "Unit is dB"),
        ("MHz,Reading [dBm],Factor [dB],Result [dBm]\n1,1,2,3\n1.1,1,2,3\n1.2,1,2,3\n", 'correction in "Factor [dB]"'),
        ("MHz,Peak [dBuVPerMeter]\n1,3\n1.1,3\n1.2,3\n", "Unit is dBµV/m"),
    ],
    ids=range(3),
)
def test_the_manual_analyser_takes_only_calibrated_levels_at_its_input(tmp_path, text, problem):
    found = compare(Sweep.between(1e6, 1.2e6, rbw_hz=1e5, points=3), read_export(saved(tmp_path, text)).traces[0])
    assert [each for each in found.problems if problem in each] == found.problems != []


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1)])
def test_a_header_of_names_detectors_and_units(tmp_path, order):
    header = (
        "No.,Frequency,(P),Reading,,c.f,Result,,Limit,",
        ",,,QP,CAV,,QP,CAV,QP,AV",
        ",[MHz],,[dB(μV)],[dB(μV)],[dB],[dB(μV)],[dB(μV)],[dB(μV)],[dB(μV)]",
    )
    rows = ["1,48.0,V,40,30,10,50,40,66,56", "2,96.0,H,35,25,10,45,35,56,46"]
    traces = read_export(saved(tmp_path, "\n".join([*(header[row] for row in order), *rows]))).traces
    results = [(trace.detector, trace.unit, trace.levels.tolist()) for trace in traces if not trace.secondary]
    assert results == [("quasi-peak", "dBµV", [50, 45]), ("average", "dBµV", [40, 35])]


@pytest.mark.parametrize(
    "text",
    [
        "Mk,Frequency (MHz),Level (dBuV),Limit (dBuV)\n,30,20,40\n,40,22,40\n!,45,65,40\n,50,25,40",
        "Frequency (MHz),Pol,Level (dBuV)\n30,V,20\n50,V,22\n30,H,65\n50,H,25",
    ],
    ids=["a marked row", "one polarisation after the other"],
)
def test_every_row_of_a_list_is_kept(tmp_path, text):
    (trace,) = read_export(saved(tmp_path, text)).traces
    assert sorted(trace.levels) == [20, 22, 25, 65]


@pytest.mark.parametrize("limit", ["Grenze", "限值", "判定値", "Standard", "Max allowed"])
def test_other_names_of_a_limit(tmp_path, limit):
    (trace,) = read_export(listing(tmp_path, f"{limit} (dBuV),Data", "Data")).traces
    assert trace.name == "Data"


def test_the_neutral_line_is_no_counter(tmp_path):
    assert [trace.name for trace in read_export(listing(tmp_path, "L,N", "N")).traces] == ["L", "N"]
