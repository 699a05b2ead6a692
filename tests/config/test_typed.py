"""Declarations and prompts in the words of those who use them."""

from pathlib import Path

import pytest

from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.toml import read_toml
from pytest_radiocert.units import parse_quantity
from suites.srd315.suite import SUITE
from tests.support import merged


def declared(**changes):
    table = merged(read_toml(SUITE.folder / "starter" / "dut.toml"), changes)
    return validate(SUITE.declaration, table, Source(Path("dut.toml")))


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("23度", "°C", 23),
        ("マイナス１０度", "°C", -10),
        ("ー20度C", "°C", -20),
        ("90度", "°", 90),
        ("DC3V", "V", 3),
        ("3.3 VDC", "V", 3.3),
        ("交流100ボルト", "V", 100),
        ("5ミリ秒", "s", 0.005),
        ("10分間", "s", 600),
        ("315メガヘルツ", "Hz", 315e6),
        ("3メートル", "m", 3),
    ],
)
def test_a_quantity_in_japanese(text, unit, value):
    assert parse_quantity(text, unit) == value


def test_choices_and_ranges_in_japanese():
    dut = declared(
        test={"purpose": "工事設計認証"},
        device={"model": "内蔵"},
        radio={"antenna": "内蔵", "polarization": "円偏波", "receiver": "あり"},
        environment={"temperature": "-10～50度"},
        control={"kind": "手動"},
    )
    assert (dut.test.purpose, dut.radio.antenna, dut.radio.polarization) == ("type-approval", "built-in", "circular")
    assert (dut.radio.receiver, dut.environment.temperature, dut.control.kind) == (True, (-10, 50), "manual")
    assert dut.device.model == "内蔵"


def test_an_ac_voltage_is_never_supplied_as_dc():
    with pytest.raises(InputError, match=r"supply\.frequency: an AC supply"):
        declared(supply={"rated": "AC100V"}, battery=None)


def test_a_bad_channel_is_one_error():
    with pytest.raises(InputError) as error:
        declared(radio={"channels": [{"frequency": "433 MHz", "rated_eirp": "10 µW"}]})
    assert len(str(error.value).splitlines()) == 1


def test_the_suggested_fix_keeps_the_text(tmp_path):
    (tmp_path / "dut.toml").write_text("model = キーレス1号、改\n", encoding="utf-8")
    with pytest.raises(InputError, match='model = "キーレス1号、改"'):
        read_toml(tmp_path / "dut.toml")


def test_a_prompt_is_a_sentence():
    values = {"mode": "continuous", "frequency": 315.0, "frequency_hz": 315_000_000, "antenna": 1}
    assert SUITE.wording.for_mode("transmit", values).startswith("Make the device transmit continuously on 315 MHz")
    assert "largest face up" in SUITE.wording.for_setup({"orientation": "X"})
