"""Whatever has happened to a file, a reader gives a sound result or an InputError."""

import io
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.corrections import read_table
from pytest_radiocert.formats.exports import read_export
from pytest_radiocert.formats.toml import read_toml
from tests.formats.samples import EXPORTS, LOSS, TOUCHSTONE, saved
from tests.support import ROOT

PIECES = [
    *"\n\r\0,;\t \"'.-+e#![]=\\09",
    "nan",
    "1e999",
    "1e308",
    "−",
    "　",
    "“",
    "Hz",
    "mHz",
    "s",
    "dB",
    "DATA\n",
    "\n\n",
]
pieces = st.sampled_from([b"", *(piece.encode() for piece in PIECES)]) | st.binary(max_size=3)
edits = st.lists(
    st.tuples(st.integers(0, 999), st.sampled_from([0, 1, 2, 9, 40, 9999]), pieces), min_size=1, max_size=4
)


def damaged(data, changes):
    for place, length, piece in changes:
        start = len(data) * (place * 617 % 1000) // 1000
        data = data[:start] + piece + data[start + length :]
    return data


def outcome(read, path):
    """The result, or None after an error that names the file."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            return read(path)
        except InputError as error:
            message = str(error)
    assert message.startswith(str(path))
    return None


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.mark.slow
@pytest.mark.parametrize("family", EXPORTS)
@settings(max_examples=40)
@given(changes=edits)
def test_exports(folder, family, changes):
    export = outcome(read_export, saved(folder, damaged(EXPORTS[family][0].encode(), changes)))
    for trace in export.traces if export else ():
        assert len(trace.hz) == len(trace.levels) >= 2
        assert np.abs(trace.levels).max() < 300
        assert trace.zero_span or (np.diff(trace.hz) >= 0).all()


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["MHz", "dB"], [1, 2], [3, 4]):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "data"), [("a.csv", LOSS.encode), ("a.s2p", TOUCHSTONE.encode), ("a.xlsx", workbook)])
@given(changes=edits)
def test_tables(folder, name, data, changes):
    if table := outcome(read_table, saved(folder, damaged(data(), changes), name)):
        assert len(table.hz) == len(table.values_db) >= 2
        assert np.abs(table.values_db).max() <= 300
        assert (np.diff(table.hz) > 0).all()


@given(changes=edits)
def test_toml(folder, changes):
    table = outcome(read_toml, saved(folder, damaged((ROOT / "dut.toml").read_bytes(), changes), "dut.toml"))
    assert table is None or isinstance(table, dict)
