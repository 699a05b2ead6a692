"""Messages in two languages, and the catalogues behind them."""

import gettext
import json
import math
import pickle

import pytest

from pytest_radiocert import messages
from pytest_radiocert.errors import InputError
from pytest_radiocert.messages import joined, language, tr
from pytest_radiocert.record.journal import Journal, read_journal
from tools.messages import problems_of


@pytest.fixture
def catalogue(monkeypatch):
    class Made(gettext.NullTranslations):
        def gettext(self, message):
            return {"{who} reads {level:.1f} dBm": "{who}の指示は {level:.1f} dBm", "the meter": "電力計"}.get(
                message, message
            )

    monkeypatch.setattr(messages, "_catalogue", Made)


def reading(level=-3.04):
    return tr("{who} reads {level:.1f} dBm", who=InputError(tr("the meter")), level=level)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "ja_JP.UTF-8"}, "ja"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "ja_JP.UTF-8", "RADIOCERT_LANG": "en"}, "en"),
        ({"LANG": "de_DE", "RADIOCERT_LANG": "JA"}, "ja"),
    ],
)
def test_the_language_is_the_systems_unless_it_is_set(monkeypatch, variables, expected):
    for name in ("RADIOCERT_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert language() == expected


def test_a_message_prints_in_japanese_and_stays_english_in_json(catalogue, monkeypatch):
    monkeypatch.setenv("RADIOCERT_LANG", "ja")
    message = joined([reading(), "", "CH1"]) + "!"
    assert f"{message}" == str(InputError(message)) == "電力計の指示は -3.0 dBm；CH1!"
    assert json.dumps(message) == '"the meter reads -3.0 dBm; CH1!"'
    assert pickle.loads(pickle.dumps(message)).japanese == message.japanese


@pytest.mark.parametrize("level", [-3.04, math.nan])
def test_the_journal_keeps_a_message_and_its_arguments(catalogue, tmp_path, level):
    for _ in range(2):
        Journal.append(tmp_path, "note", rows=[{"why": reading(level), "user": "{who}"}])
    for event in read_journal(tmp_path):
        assert event["rows"] == [{"why": f"the meter reads {level:.1f} dBm", "user": "{who}"}]
        assert event["rows"][0]["why"].japanese == f"電力計の指示は {level:.1f} dBm"


@pytest.mark.parametrize(
    ("translation", "problem"),
    [
        ("", "no translation"),
        ("{b} です", "other placeholders"),
        ("{a} です", "other placeholders"),
        ("{a:g} ✓", "cp932"),
    ],
)
def test_a_wrong_translation_is_found(translation, problem):
    assert problem in next(problems_of("it is {a:g}", translation))


def test_a_template_that_reads_alike_in_japanese_still_translates_its_arguments():
    sum_of = "{how}: Pp {power_dbm:.2f} dBm + GT {gain_db:.2f} dBi"
    assert tr(sum_of, how=tr("mean power"), power_dbm=1, gain_db=2).japanese == "平均電力: Pp 1.00 dBm + GT 2.00 dBi"


def test_no_space_follows_a_japanese_full_stop():
    text = joined([tr("The device is off."), tr("Make the device transmit.")], " ")
    assert (". " in text, "。" in text.japanese, "。 " in text.japanese) == (True, True, False)
