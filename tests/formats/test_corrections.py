import math
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.config.bench import PathEntry
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError, InvalidMeasurement
from pytest_radiocert.formats.columns import read_columns
from pytest_radiocert.formats.corrections import read_table
from tests.formats.samples import LOSS, TOUCHSTONE, saved

CLEAN = ([30e6, 100e6, 1e9, 4e9], [0.5, 1.25, 3.5, 8])
ROWS = LOSS.partition("\n")[2]
FORMS = {
    "titles": f"Report 26-17\n21-Nov-26,,\n2026,11,21\nFrequency range,30 MHz - 4 GHz\n\n{LOSS}\n,,\nEnd\n",
    "semicolons": "Frequenz (MHz);Dämpfung (dB)\n30;0,5\n100;1,25\n1 000;3,5\n4.000,0;8\n",
    "tabs": LOSS.replace(",", "\t").replace(".", ","),
    "spaces": "Frequency (MHz) Loss (dB)\n" + ROWS.replace(",", "   "),
    "thousands": 'Frequency [MHz],Loss [dB]\n30,0.5\n100,1.25\n"1,000",3.5\n"4,000",8\n',
    "japanese": "ケーブル損失\n周波数（ＭＨｚ），損失（ｄＢ）\n３０，０．５\n１００　，１．２５\n1000,3.5\n4000,8\n",
    "row of units": f"FREQ,LOSS\nMHZ,DB\n{ROWS}",
    "line break in a heading": f'"Frequency\n(MHz)","Loss\n(dB)"\n{ROWS}',
    "falling": "f/GHz,Loss\n4,8\n1,3.5\n0.1,1.25\n3e-2,.5\n",
    "units in cells": "Frequency,Loss\n30 MHz,0.5 dB\n100MHz,1.25 dB\n1 GHz,3.5 dB\n4 GHz,8 dB\n",
    "numbered": "No.,freq_mhz,loss_db,Uncertainty [dB],Note\n"
    "1,30,0.5,.1,\n2,100,1.25,.1,new\n3,1000,3.5,.1\n4,4000,8,.2,\n",
    "name first": "Cable,Loss [dB],Frequency [MHz]\na,0.5,30\na,1.25,100\n# new\na,3.5,1000\na,8,4000\n",
    "S21": "Frequency [MHz],S21 [dB],S21 [deg]\n30,−0.5,1\n100,-1.25,2\n1000,-3.5,3\n4000,▲8,4\n",
}


def contents(table):
    return table.hz.tolist(), table.values_db.tolist()


def path_entry(folder, **keys):
    return validate(PathEntry, {"loss": "0 dB", **keys}, Source(folder / "bench.toml"))


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it(tmp_path, form):
    assert contents(read_table(saved(tmp_path, FORMS[form]), use="loss")) == CLEAN


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("100,", "30,", "line 3: 30 MHz is repeated"),
        ("1000,", "50,", "line 4: 50 MHz follows 100 MHz"),
        ("1000,", ",", "line 4: frequency: the cell is empty"),
        ("3.5", "", "line 4: .*the cell is empty"),
        ("1.25", "NaN", 'line 3: found "100,NaN"'),
        ("3.5", "1_25", 'line 4: .*found "1_25"'),
        ("1000,", "10³,", r'line 4: .*found "10\^3"'),
        ("30,", "x30,", "line 2: "),
        ("4000,", "x4000,", "line 5: "),
        ("1.25", "1,25", "line 3: .*more numbers than there are headings"),
        ("1.25", "9.91e37", "line 3: .*expected -300 to 300 dB"),
        ("30,", "-30,", "line 2: found a frequency of"),
        (" [MHz]", "", "frequencies have no unit"),
        ("MHz", "mHz", "ambiguous"),
        ("[dB]", "[dBm]", "is in dBm"),
        (ROWS, '"1,000",1\n"2,000",2\n', "line 2: .*decimal mark or a thousands mark"),
        (ROWS, "30,1\n", "line 2: this is the only row"),
        (ROWS, "", "no rows of numbers"),
    ],
)
def test_a_damaged_table_is_refused_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(tmp_path, LOSS.replace(old, new, 1)))


def test_column_picks_among_several(tmp_path):
    path = saved(tmp_path, "Frequency,Factor,\n(MHz),H,V\n30,1,2\n40,3,4\n")
    assert read_table(path, column="factor v").values_db.tolist() == [2, 4]
    with pytest.raises(InputError, match='choose one of the columns "Factor H", "Factor V"'):
        read_table(path)
    with pytest.raises(InputError, match='no column "Factor X"'):
        read_table(path, column="Factor X")
    with pytest.raises(InputError, match="choose one"):
        read_table(saved(tmp_path, "Frequency (MHz),Loss (A),Loss (B)\n30,1,2\n40,3,4\n"))


def test_columns_of_any_unit_with_repeated_frequencies(tmp_path):
    path = saved(tmp_path, "MHz,Polarisation,Height [m],direct [dB(μV)]\n30,H,1,80\n30,V,1.5,81\n")
    table = read_columns(path, repeats=True)
    assert table.hz.tolist() == [30e6, 30e6]
    assert table.pick("polarisation").texts == ["H", "V"]
    assert [(c.unit, c.values.tolist()) for c in table.columns[1:]] == [("m", [1, 1.5]), ("dBµV", [80, 81])]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def test_xlsx(tmp_path):
    rows = [["校正結果", date(2026, 4, 1)], [], [None, "周波数\n(MHz)", "損失 (dB)"]]
    rows += [[None, 30, 0.5], [None, "100", 1.25], [], [None, 1000, "３．５"], [None, 4000.0, 8]]
    assert contents(read_table(workbook(tmp_path / "a.xlsx", cover=[["Certificate"]], data=rows))) == CLEAN
    two = workbook(tmp_path / "b.xlsx", old=[["MHz", "dB"], [1, 2], [3, 4]], new=rows)
    assert contents(read_table(two, sheet="new")) == CLEAN
    with pytest.raises(InputError, match="several sheets"):
        read_table(two)
    with pytest.raises(InputError, match=r'sheet "data", row 9: .*empty'):
        read_table(workbook(tmp_path / "c.xlsx", data=[*rows, [None, 5000, "=C8+1"]]))


@pytest.mark.parametrize("origin", ["SIMULATED", "measured"])
def test_a_simulated_table_is_known_however_it_was_saved_again(tmp_path, origin):
    title = f"Conversion factors {origin}"
    files = [
        saved(tmp_path, f"# {title}\n{LOSS}", "plain.csv"),
        saved(tmp_path, f"\n# {title}\n{LOSS}", "empty_row.csv", "utf-16"),
        saved(tmp_path, f"sep=,\nChamber B\n# {title}\n{LOSS}", "titled.csv"),
        saved(tmp_path, f"! {title}\n{TOUCHSTONE}", "pad.s2p"),
        workbook(tmp_path / "book.xlsx", data=[[title], ["MHz", "dB"], [1, 2], [3, 4]]),
    ]
    assert [read_table(path).simulated for path in files] == [origin == "SIMULATED"] * len(files)


def test_an_xlsx_that_unpacks_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("pytest_radiocert.formats.workbook.DATA_LIMIT_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * (10**6 + 1))
    with pytest.raises(InputError, match="unpacked, it is larger"):
        read_table(tmp_path / "a.xlsx")


@given(share=st.floats(0, 1))
def test_interpolation(tmp_path_factory, share):
    path = saved(tmp_path_factory.getbasetemp(), "MHz,dB\n10,2\n1000,6\n")
    assert read_table(path).at(np.array([10e6 + 990e6 * share])) == pytest.approx(2 + 4 * share)
    assert read_table(path, log=True).at(np.array([10e6 * 100**share])) == pytest.approx(2 + 4 * share)


@pytest.mark.parametrize("hz", [29.999e6, 4000.001e6, math.nan])
def test_there_is_no_value_outside_the_table(tmp_path, hz):
    with pytest.raises(InvalidMeasurement, match="covers 30 MHz to 4 GHz"):
        read_table(saved(tmp_path, LOSS)).at(np.array([hz]))


def test_a_bench_file_adds_figures_files_and_inline_tables(tmp_path):
    saved(tmp_path, TOUCHSTONE, "pad.S2P")
    workbook(tmp_path / "cal.xlsx", data=[["Frequency", "Loss", "Spare"], [10, 2, 0], [1000, 6, 0]])
    inline = {"file": "cal.xlsx", "column": "Loss", "frequency_unit": "MHz", "interpolation": "log"}
    entry = path_entry(tmp_path, loss=["10 dB", "pad.S2P", inline], gain="pad.S2P")
    assert entry.loss.at(100e6) == pytest.approx(10 + 20 * math.log10(2) + 4)
    assert entry.gain.at(200e6) == pytest.approx(-20)


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("loss", "MHz,Loss [dB]\n1,-1\n2,-2\n", "negative loss"),
        ("loss", "MHz,dB\n1,20\n2,-20\n3,20\n", "negative loss, -20 dB at 2 MHz"),
        ("loss", "MHz,S21 [dB]\n1,3\n2,4\n", "negative loss"),
        ("loss", "MHz,S21\n1,0.9\n2,0.8\n", "may be a ratio"),
        ("loss", "MHz,Gain [dB]\n1,3\n2,4\n", "is a gain, but it is used as a loss"),
        ("loss", "MHz,S11 [dB]\n1,3\n2,4\n", "is no correction"),
        ("gain", "MHz,Loss [dB]\n1,3\n2,4\n", "is a loss, but it is used as a gain"),
        ("factor", "MHz,Antenna [dBi]\n1,3\n2,4\n", "is a gain, but it is used as a factor"),
        ("factor", "MHz,S21 [dB]\n1,-3\n2,-4\n", "is a transmission"),
        ("loss", "MHz,Transfer impedance [dBΩ]\n1,-3\n2,-4\n", "factor of a current probe"),
    ],
)
def test_a_table_that_would_make_emissions_read_wrong_is_refused(tmp_path, key, text, cause):
    saved(tmp_path, text)
    with pytest.raises(InputError, match=f"{key}: .*{cause}"):
        path_entry(tmp_path, **{key: "file.csv"})


@pytest.mark.parametrize(
    ("loss", "cause"),
    [
        ({"file": "file.csv", "colum": "Loss"}, 'loss.colum: unknown key.*did you mean "column"'),
        ({"column": "Loss"}, "loss.file: this key is required"),
        ({"file": "file.csv", "interpolation": "cubic"}, "expected one of: linear, log"),
        ({"file": "file.csv", "frequency_unit": "GHz"}, "in MHz, but GHz was stated"),
        (["30 dB", "-10 dB"], "negative loss"),
        (3, "with its unit"),
    ],
)
def test_a_wrong_entry_in_the_bench_file(tmp_path, loss, cause):
    saved(tmp_path, LOSS)
    with pytest.raises(InputError, match=cause):
        path_entry(tmp_path, loss=loss)
