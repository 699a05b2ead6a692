import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.units import dbm, in_unit, parse_quantity, printable, show, watts

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)} | {0x20: 0x3000}
EXPONENTS = {"n": -9, "µ": -6, "μ": -6, "u": -6, "m": -3, "": 0, "k": 3, "G": 9}


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("473.143mhz", "Hz", 473.143e6),
        ("1,234.5 KHZ", "Hz", 1234500),
        ("1,5 MHz", "Hz", 1.5e6),
        ("１０㎽", "W", 0.01),
        ("−20 DBM", "W", 1e-5),
        ("ー20 dBm", "dBW", -50),
        ("1 W", "dBm", 30),
        ("40 dB(μV/m)", "dBµV/m", 40),
        ("−10℃", "°C", -10),
        ("75 Ω", "ohm", 75),
        ("5 min", "s", 300),
        ("2時間", "s", 7200),
        ("5 ms", "s", 0.005),
        ("80 cm", "m", 0.8),
        ("0.25", "", 0.25),
        (2, "", 2),
    ],
)
def test_quantities_as_people_write_them(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("10 MW", "W", "ambiguous"),
        ("473 mHz", "Hz", "ambiguous"),
        ("1,500 MHz", "Hz", "thousands mark"),
        *((text, "Hz", "with its unit") for text in (10, "10", "10⁶ Hz", "1e999 Hz", "nan Hz", "1.2.3 Hz", "5 V")),
        *((text, "dBm", "with its unit") for text in ("0 W", "-1 mW", "3 dB", "±3 dBm")),
        ("9999 dBm", "W", "with its unit"),
        ("5 m", "s", "with its unit"),
        ("2 dB", "", "a number"),
        (True, "", "a number"),
    ],
)
def test_what_is_unclear_is_refused(text, unit, cause):
    with pytest.raises(ValueError, match=cause):
        parse_quantity(text, unit)


@given(
    number=st.decimals(-9999, 9999, places=4),
    prefix=st.sampled_from(list(EXPONENTS)),
    unit=st.sampled_from(["W", "V", "A", "s"]),
    space=st.sampled_from(["", " ", "\u00a0"]),
    wide=st.booleans(),
)
def test_a_quantity_is_the_nearest_float_to_what_was_written(number, prefix, unit, space, wide):
    text = f"{number}{space}{prefix}{unit}".translate(FULL_WIDTH if wide else {})
    assert parse_quantity(text, unit) == float(number * Decimal(10) ** EXPONENTS[prefix])


@given(value=st.floats(1e-9, 1e11), unit=st.sampled_from(["V", "ohm"]))
def test_what_is_shown_reads_back(value, unit):
    text = show(value, unit, 6)
    if " M" not in text:
        assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-5)
    assert parse_quantity(show(value + 1, "Hz", 9), "Hz") == pytest.approx(value + 1, rel=1e-8)


@given(text=st.text("0123456789.,eE-+ dBmWMHzkµ²−　", max_size=12), unit=st.sampled_from(["W", "dBm", "Hz", ""]))
def test_any_text_gives_a_finite_number_or_a_value_error(text, unit):
    try:
        value = parse_quantity(text, unit)
    except ValueError:
        return
    assert math.isfinite(value)


@given(level=st.floats(-200, 100))
def test_powers(level):
    assert dbm(watts(level)) == pytest.approx(level, abs=1e-9)
    assert in_unit(level, "dBm", "µW") == pytest.approx(1000 * 10 ** (level / 10))


def test_no_result_does_not_become_no_power():
    assert math.isnan(dbm(math.nan))
    assert dbm(0) == -math.inf


def test_a_console_gets_what_it_can_show():
    assert [printable("25 µW ≤", name) for name in ("utf-8", "cp932", "ascii")] == ["25 µW ≤", "25 μW ≦", "25 uW <="]
