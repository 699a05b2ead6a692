"""The units of correction tables, and the files in which instruments keep them, as a bench file reads them."""

import math

import pytest

from pytest_radiocert.bench.receiver import unit_problem
from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.corrections import read_table
from pytest_radiocert.formats.exports import read_export
from tests.formats.samples import saved
from tests.formats.test_corrections import path_entry

KEYSIGHT = (
    'Amplitude Correction\n"loop, 60 cm"\n""\nA.33.03,N9010B\nB25 P07 ,01\nFrequency Unit,kHz\nAntenna Unit,{unit}\n'
    "Frequency Interpolation,{scale}\nBias,0.00\nBias State,Off\nDATA\n10.000000,20.00\n1000.000000,10.00\n"
)
ROHDE = (
    "sep=;\nType;RS_TransducerFactor;\nFileFormatVersion;1.00;\nName;LOOP\nComment;\nXAxisScaling;{scale}\n"
    "YAxisUnit;{unit}\nYAxisScaleMode;ABSOLUTE\nNoOfPoints;2\n10000;20.000000\n1000000;10.000000\n"
)
CABLES = "[Header]\n\n[Tx]\nFrequency[MHz],Level[dB]\n10,1\n30,2\n\n[Rx]\nFrequency[MHz],Level[dB]\n10,3\n50,5\n"
#: Labels that are short, or near to the name of a unit.
LABELS = ("RF", "DL", "RE", "Ch", "S/N", "Tx/Rx", "w/o", "BiLog", "u.FL", "amp", "Lower", "high-power", "比較用")


def table(folder, heading, cells="10"):
    return read_table(saved(folder, f"Frequency (MHz),{heading}\n1,{cells}\n2,{cells}\n"))


@pytest.mark.parametrize(
    ("heading", "value_db", "gives"),
    [
        *((f"Transfer Impedance ({unit})", -10, "dBµA") for unit in ("dBΩ", "dB Ohm", "dB(ohms)", "dB re 1 Ω", "dB")),
        *(
            (name, -20, "dBµA")
            for name in ("Zt [Ω]", "transfer_impedance_ohm", "伝達インピーダンス（Ω）", "Probe (V/A)")
        ),
        ("Zt dBΩ typ.", -10, "dBµA"),
        ("Transfer impedance (mΩ)", 40, "dBµA"),
        ("Factor [dB(1/Ω)]", 10, "dBµA"),
        *((f"Antenna Factor {unit}", 20, "dBµV/m") for unit in ("(1/m)", "[m^-1]", "(m⁻¹)", "1/m", "(per meter)")),
        *((f"AF {unit}", 10, "dBµV/m") for unit in ("[dB(1/m)]", "(dB/meter)", "dBPerMeter", "[dB m-1]", "dB/m H")),
        ("AF dB(1/m)", 10, "dBµV/m"),
        ("Zt dB (Ω)", -10, "dBµA"),
        *((f"AF [{unit}]", 10, "dBµA/m") for unit in ("dB(S/m)", "dB/Ωm", "dB(1/Ωm)")),
        ("AF (dBuV/m)", 10, "dBµV/m"),
        ("Factor [dB(pT/µV)]", 10, "dBpT"),
        *((name, 10, None) for name in ("Gain (numeric)", "Numeric Gain", "利得（真数）", "Gain [W/W]")),
        *((name, 10, None) for name in ("Loss (cable 2)", "AF (3m)", "Loss (typ.)", "係数（水平）", "Limiter [dB]")),
        ("Gain (V/V)", 20, None),
        ("S21 (linear)", -20, None),
    ],
)
def test_a_known_unit_is_converted(tmp_path, heading, value_db, gives):
    found = table(tmp_path, heading)
    assert (found.values_db[0], found.gives) == (pytest.approx(value_db), gives)


def test_a_numeric_gain_is_a_ratio_of_powers(tmp_path):
    for heading in ("Gain (numeric)", "Numeric Gain", "Num. gain"):
        assert table(tmp_path, heading, "100").values_db[0] == pytest.approx(20)


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Loss (Np)", "2", "is in Np"),
        ("Loss (neper)", "2", 'unknown unit "neper"'),
        ("Loss in neper", "2", 'unknown unit "neper"'),
        ("Gain (x)", "2", 'unknown unit "x"'),
        ("Zt (dB/Ω)", "2", "in Ω or in dBΩ"),
        ("Factor (x 1000)", "2", 'unknown unit "x 1000"'),
        ("Loss,Unit", "2,neper", "is in neper"),
        ("Loss %", "2", "is in %"),
        ("Gain (linear)", "2", "voltages or of powers"),
        ("Linear gain", "2", "voltages or of powers"),
        ("Preamp gain (numeric)", "2", "voltages or of powers"),
        ("Impedance (Ω)", "50", "is in ohm"),
        ("Transfer impedance", "2", "in Ω or in dBΩ"),
        ("Transfer impedance (Ω)", "-2", "above zero"),
        ("Attenuation (dB/m)", "2", "for each metre"),
        *((name, "2", "for each metre") for name in ("Atten. dB/100ft", "Loss per 100 m (dB)", "loss_db_per_m")),
        ("Loss percent", "2", 'unknown unit "percent"'),
        ("loss_watts", "2", "is in W"),
        ("L,N", "2,3", "choose one"),
        ("Wavelength", "2", "no loss, gain or factor"),
        ("Height", "2", "no loss, gain or factor"),
        ("AF (furlongs),Cable loss (dB)", "2,3", "choose one"),
    ],
)
def test_any_other_unit_is_refused_by_name(tmp_path, heading, cells, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, heading, cells)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Zt (Ohms),Zt (dBOhms)", "0.5,-6"),
        ("AF (1/m),AF (dB/m)", "2,6"),
        ("No.,Height,Limit [dB],Loss [dB]", "1,150,9,6"),
        ("Zt,Unit", "-6,dBΩ"),
    ],
)
def test_the_column_of_decibels_is_found(tmp_path, heading, cells):
    assert table(tmp_path, heading, cells).values_db[0] == 6


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("Frequency,Loss\nMHz,neper", 'unknown unit "neper"'),
        ("Transfer impedance\nMHz,dB", "impedance or a factor"),
        ("Unit: neper\nMHz,Loss", "is in neper"),
        ("Attenuation in dB/100m\nMHz,Loss", "for each metre"),
    ],
)
def test_a_doubt_in_another_row_of_the_header(tmp_path, head, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(tmp_path, f"{head}\n1,2\n2,3\n"))


def test_a_current_probe_is_no_antenna(tmp_path):
    table(tmp_path, "Zt [dBΩ]")
    assert unit_problem("a", path_entry(tmp_path, factor="file.csv", unit="dBµA"), "dBµA") is None
    assert "gives dBµA" in unit_problem("a", path_entry(tmp_path, factor="file.csv", unit="dBµV/m"), "dBµV/m")


def test_a_unit_above_the_table_holds(tmp_path):
    saved(tmp_path, "単位：dBΩ\n周波数 (MHz),校正値\n1,14\n2,14\n", encoding="cp932")
    assert path_entry(tmp_path, factor="file.csv", unit="dBµA").factor.at(1e6) == -14


@pytest.mark.parametrize(
    ("text", "at_100_khz", "gives"),
    [
        (KEYSIGHT.format(unit="dBuA/m", scale="Logarithmic"), 15, "dBµA/m"),
        (KEYSIGHT.format(unit="None", scale="Linear"), 20 - 10 / 11, None),
        (ROHDE.format(unit="LEVEL_DBUV_M", scale="LOG"), 15, "dBµV/m"),
        (ROHDE.format(unit="LEVEL_DBUA", scale="LIN").replace(".0", ",0"), 20 - 10 / 11, "dBµA"),
    ],
    ids=range(4),
)
def test_an_instruments_own_file_keeps_its_unit_and_interpolation(tmp_path, text, at_100_khz, gives):
    path = saved(tmp_path, text)
    factor = path_entry(tmp_path, factor="file.csv").factor
    assert (factor.at(1e5), factor.tables[0].gives) == (pytest.approx(at_100_khz), gives)
    linear = path_entry(tmp_path, factor={"file": "file.csv", "interpolation": "linear"}).factor
    assert linear.at(505e3) == pytest.approx(15)
    with pytest.raises(InputError, match="used as a gain"):
        path_entry(tmp_path, gain="file.csv")
    with pytest.raises(InputError, match="not a spectrum, but a correction"):
        read_export(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (KEYSIGHT.format(unit="dBG", scale="Linear"), 'line 7: found the unit "dBG"'),
        (KEYSIGHT.format(unit="None", scale="Spline"), 'interpolation "Spline"'),
        (KEYSIGHT.format(unit="None", scale="Linear").replace("Amplitude Correction", "Limit"), "a limit line"),
        (ROHDE.format(unit="LEVEL_DB", scale="LOG").replace("Points;2", "Points;3"), "cut short"),
        (ROHDE.format(unit="LEVEL_DB", scale="LOG").replace("TransducerFactor", "LimitLineDefinition"), "a limit line"),
    ],
    ids=range(5),
)
def test_an_instruments_file_that_cannot_be_used(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(tmp_path, text))


def test_each_direction_of_a_cable_file_is_a_column(tmp_path):
    saved(tmp_path, CABLES, "rack.cbl")
    losses = [path_entry(tmp_path, loss={"file": "rack.cbl", "column": name}).loss.at(30e6) for name in ("Tx", "rx")]
    assert losses == [2, 4]
    with pytest.raises(InputError, match='choose one of the tables "Tx", "Rx"'):
        path_entry(tmp_path, loss="rack.cbl")


@pytest.mark.parametrize("remark", ['"new\nplug"', '"checked\n\n2 times,\n""by eye"""', '"ends here\n"'])
def test_a_line_break_in_a_quoted_cell(tmp_path, remark):
    text = f'"Frequency\nin\n(MHz)","Loss at\n23 °C\n(dB)",Note\n1,2,{remark}\n2,3,\n3,4,{remark}\n'
    assert read_table(saved(tmp_path, text)).values_db.tolist() == [2, 3, 4]


def test_a_stray_quote_swallows_no_row(tmp_path):
    text = 'MHz,Loss [dB],Note\n1,2,"new\n2,3,\n3,4,6"\n'
    assert read_table(saved(tmp_path, text)).values_db.tolist() == [2, 3, 4]


@pytest.mark.parametrize("order", ["21_12", "12_21"])
@pytest.mark.parametrize("form", ["Lower", "Upper"])
def test_a_triangle_of_touchstone_2_never_shows_the_file_before_it(tmp_path, form, order):
    for magnitude in (0.5, 0.25, 0.125):
        text = f"[Version] 2.0\n# MHz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] {order}\n"
        text += f"[Matrix Format] {form}\n[Begin Information]\n[Maker] us\n# 1 2 3\n[End Information]\n[Network Data]\n"
        saved(tmp_path, text + "".join(f"{mhz} 0.1 0 {magnitude} 0 0.2 0\n" for mhz in (1, 2)) + "[End]\n", "a.ts")
        for column in ("S21", "S12"):
            loss = path_entry(tmp_path, loss={"file": "a.ts", "column": column}).loss
            assert loss.at(1e6) == pytest.approx(-20 * math.log10(magnitude))


@pytest.mark.parametrize(("form", "losses"), [("Lower", [2, 4, 5]), ("Upper", [2, 3, 5])])
def test_a_triangle_of_three_ports(tmp_path, form, losses):
    point = "".join(f" -{db} 0" for db in range(1, 7))
    text = f"[Version] 2.0\n# MHz S DB R 50\n[Number of Ports] 3\n[Matrix Format] {form}\n[Network Data]\n"
    path = saved(tmp_path, f"{text}1{point}\n2{point}\n", "a.ts")
    assert [read_table(path, column=name).values_db[0] for name in ("S21", "S13", "S32")] == pytest.approx(losses)


@pytest.mark.parametrize("name", ["blue", "red", "cable 2", "Spare", "SMA", "semi-rigid", "青", "ケーブルA", *LABELS])
def test_an_ordinary_word_in_brackets_is_part_of_the_name(tmp_path, name):
    assert list(table(tmp_path, f"Loss ({name})", "2").values_db) == [2, 2]


@pytest.mark.parametrize("unit", ["nepers", "Neper", "precent", "lineer", "ratios", "millivolts", "x", "a/b", "電力比"])
def test_what_could_be_a_unit_is_refused_by_name(tmp_path, unit):
    with pytest.raises(InputError, match=unit):
        table(tmp_path, f"Loss ({unit}) (blue)", "2")


@pytest.mark.parametrize(
    "heading", ["Mast cable", "Turntable", "Position 1", "Ch A", "N", "RE cable", "Delay line loss"]
)
def test_the_only_column_may_be_named_after_its_place_on_the_bench(tmp_path, heading):
    saved(tmp_path, f"Frequency (MHz),{heading}\n1,2\n2,2\n")
    assert path_entry(tmp_path, loss="file.csv").loss.at(1e6) == 2


@pytest.mark.parametrize(
    ("head", "cells", "value_db"),
    [
        ("Antenna factor (1/m)\nFrequency (Hz),Value", "10", 20),
        ("Antenna gain (dBd)\nFrequency (Hz),AF", "10", 10),
        ("freq[Hz];db:Trc1_S21;ang:Trc1_S21;", "-3;40;", 3),
        ("! DATA Freq,S21 Log Mag\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN", "-3", 3),
        ("Frequency unit: Hz\nFrequency,Loss", "3", 3),
        ("Name=,Frequency [Hz],Correction [dB]\n[Values]", "3", 3),
    ],
    ids=range(6),
)
def test_units_that_stand_outside_their_usual_place(tmp_path, head, cells, value_db):
    mark = ";" if ";" in head else ","
    found = read_table(saved(tmp_path, f"{head}\n1000{mark}{cells}\n2000{mark}{cells}\n"))
    assert (found.hz[0], found.values_db[0]) == (1000, pytest.approx(value_db))


def test_a_header_that_a_comment_mark_pushes_aside_is_refused(tmp_path):
    with pytest.raises(InputError, match="one heading more"):
        read_table(saved(tmp_path, "#\tFrequency [MHz]\tA [dB]\tB [dB]\n10\t1\t5\n20\t2\t6\n"))
