"""An error in a user's file is Japanese throughout, whichever part of the validation found it."""

import re
from pathlib import Path

import pytest

from pytest_radiocert.config.bench import BenchFile
from pytest_radiocert.config.model import Source, validate
from pytest_radiocert.errors import InputError
from pytest_radiocert.limits import Limit
from pytest_radiocert.messages import japanese, text_of
from pytest_radiocert.units import show_duration


def instrument(**keys):
    return {"instruments": {"a": {"driver": "x", **keys}}}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"nmae": "a"}, "不明なキーです。次のいずれかを指定してください"),
        ({"room": {}}, "room.humidity: 必須のキー"),
        ({"room": 3}, "テーブルを指定"),
        ({"visa_library": 3}, "文字列を指定"),
        ({"room": {"temperature": "23", "humidity": "150 %"}}, "100 % 以下の値"),
        (instrument(baud_rate=0), "0 より大きい値"),
        (instrument(baud_rate=1.5), "整数を指定"),
        (instrument(calibrated_until="soon"), "日付を指定"),
        (instrument(frequency_range=3), "リストを指定"),
        (instrument(timeout="1,000 s"), "1,000 のコンマ"),
        ({"paths": {"a_to_b": {"loss": "1 dB", "manual": "?"}}}, "true または false"),
        ({"paths": {"a_to_b": {"loss": "1 dB", "close": "1"}}}, "パターン"),
    ],
)
def test_no_english_is_left(table, expected):
    with pytest.raises(InputError) as raised:
        validate(BenchFile, {"name": "a", **table}, Source(Path("bench.toml")))
    text = japanese(text_of(raised.value))
    assert expected in text
    assert not re.search("[a-z]+ [a-z]+", text)


def test_a_breach_and_a_duration_keep_both_languages():
    breach = Limit(key="obw", unit="Hz", clause="別表第二号", status="unconfirmed", upper=5.7e6).breach(5.742e6)
    assert breach == "5.742 MHz is over 5.7 MHz by 42 kHz (別表第二号; unconfirmed)"
    assert japanese(breach) == "5.742 MHz は 5.7 MHz を 42 kHz 上回る（別表第二号、未確認）"
    assert (show_duration(3900), japanese(show_duration(3900))) == ("1 h 05 min", "1時間05分")
