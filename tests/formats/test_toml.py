import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.toml import read_toml
from tests.formats.samples import saved


def test_full_width_typing_gives_the_clean_result(tmp_path):
    typed = "＃　見出し “注”\n［radio］\n　channels　＝　［１３、１４］\noffset＝−１．５\n"
    typed += "name = ”試験　機”\nend = “AT\\r”\n"
    typed += "file = ‘cal\\table.csv’\nsfn = ｔｒｕｅ\n"
    radio = {"channels": [13, 14], "offset": -1.5, "name": "試験　機", "end": "AT\r", "file": "cal\\table.csv"}
    assert read_toml(saved(tmp_path, typed)) == {"radio": {**radio, "sfn": True}}


@given(text=st.text("“”‘’＂＃＝　１ー−#\"'\n aあ①"))
def test_text_in_strings_is_not_changed(tmp_path_factory, text):
    literal = text.replace("'", "")
    typed = f"a　＝　{json.dumps(text, ensure_ascii=False)} # it's “a\nb = '''\n{literal}'''\n"
    assert read_toml(saved(tmp_path_factory.getbasetemp(), typed)) == {"a": text, "b": literal}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("試験ベンチの設定", "a title or a remark needs #"),
        ("Bench of room 2", "a title or a remark needs #"),
        ('loss = "C:\\cal\\cable.csv"', "backslash starts an escape"),
        ('loss = "cal\\table.csv"', "backslash starts an escape"),
        ("loss = “cal\\new.s2p”", "backslash starts an escape"),
        ('folder = "..\\exports"', "backslash starts an escape"),
        ("power = 10 mW", 'need quotes: power = "10 mW"'),
        ('name = "試験機”', "no closing quote"),
        ("until = 2027/3/31", "2027-03-31"),
        ("sfn = True", "lower case"),
        ("factor = 1,5", "decimal point"),
        ("serial = 0012", "cannot start with 0"),
        ("a = 2", "a is given twice"),
        ("power =", "power has no value"),
        ("b." * 5000 + "b = 1", "nested too deeply"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_slip_is_named_with_its_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_toml(saved(tmp_path, f"a = 1\n{line}\nz = 1\n"))


def test_a_path_with_escaped_backslashes_is_valid(tmp_path):
    assert read_toml(saved(tmp_path, 'a = "C:\\\\cal\\\\table.csv"')) == {"a": "C:\\cal\\table.csv"}
