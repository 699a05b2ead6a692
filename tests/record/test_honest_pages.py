"""What a reader could take the wrong way."""

import json
from dataclasses import replace

import pytest

from pytest_radiocert.report.diagram import diagram
from pytest_radiocert.report.display import limit_text
from pytest_radiocert.report.particulars import prompts
from pytest_radiocert.suite import Quantity
from tests.record.journals import LIMIT, reading
from tests.support import ROOT, table_of


@pytest.mark.parametrize(
    ("upper", "quantity", "text"),
    [
        (315.25e6, None, "≤ 315.25 MHz"),
        (315.25e6, Quantity("", "", "MHz", decimals=0), "≤ 315.25 MHz"),
        (1626.525e6, None, "≤ 1.626525 GHz"),
        (1e6 / 3, Quantity("", "", "kHz", decimals=1), "≤ 333.33 kHz"),
    ],
)
def test_a_limit_that_has_a_last_digit_is_shown_whole(upper, quantity, text):
    assert limit_text(reading(1e3, limit=replace(LIMIT, unit="Hz", upper=upper)), quantity) == text


@pytest.mark.parametrize(("gain", "drawn"), [("30 dB", True), ("preamp.csv", True), ("0 dB", False)])
def test_the_diagram_shows_a_path_s_amplifier(gain, drawn):
    paths = {"antenna_to_analyzer": {"loss": "2 dB", "gain": gain}}
    assert ("Preamplifier" in diagram(paths, paths, {"analyzer"})) == drawn


def test_a_preamplifier_s_path_does_not_draw_the_device_again():
    paths = {"output_to_analyzer": {"loss": "3 dB"}, "preamp_to_analyzer": {"loss": "3 dB", "gain": "20 dB"}}
    drawn = diagram(paths, paths, {"analyzer"})
    assert (drawn.count("Device under test"), drawn.count("Preamplifier")) == (1, 1)


def test_prompts_that_differ_in_figures_are_one_line_that_loses_no_answer():
    asked = [(f"Turn to {angle}°.", None) for angle in (350, 0, 10)] + [("Dry?", word) for word in "nyy"]
    events = [{"kind": "prompt", "topic": "t", "text": text, "answer": answer} for text, answer in asked]
    assert prompts({"events": events}) == [(("Turn to 0～350°.", ""), "", 3), (("Dry?", ""), "n, y ×2", 3)]


@pytest.mark.parametrize("file", sorted(ROOT.glob("suites/*/starter/bench.toml")), ids=lambda file: file.parts[-3])
def test_no_starter_states_a_room(file):
    assert "room" not in table_of(file)


def test_each_mark_is_an_item_of_its_own_and_a_fixed_room_is_stated(run, small, page, tmp_path):
    test = "@pytest.mark.item({0!r})\ndef test_{0}(record):\n    record.confirm('q', True, 'c')\n"
    own = tmp_path / "test_spurious.py"
    own.write_text("import pytest\n" + test.format("first") + test.format("second"), encoding="utf-8")
    outcome = run(small(), own)
    assert [row["title"] for row in outcome.rows()] == ["first", "second"]
    assert outcome.results["items"]["spurious"]["title"].startswith("スプリアス")
    assert page(outcome.folder).row("23", "stated, not measured")


def test_the_plan_names_a_substitution_s_generator_and_no_switch(radiocert):
    printed = radiocert("plan", ROOT / "suites/srd315/starter/dut.toml", "--bench=sim", "--no-time", "--json")[1]
    assert json.loads(printed)["instruments"] == ["analyzer", "generator", "mast", "turntable"]
