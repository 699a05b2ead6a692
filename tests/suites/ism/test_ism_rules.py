"""The set-up rules."""

import pytest

from suites.ism.plan.setup_rules import rules
from tests.suites.ism.cases import prompts


def test_a_rule_that_the_operator_denies_fails_the_set_up(run, example):
    outcome = run(example("oven", simulation={"broken_rules": ["cmad"]}), "-k", "test_setup and electric")
    assert [row["conditions"]["rule"] for row in outcome.rows() if row["verdict"] == "fail"] == ["cmad"]


def test_a_rule_that_the_arrangements_share_is_asked_once_and_recorded_for_each(run, example):
    outcome = run(example("oven"), "-k", "test_setup")
    asked = [event["text"] for event in prompts(outcome) if event["topic"] == "rule"]
    assert len(asked) == len(set(asked))
    assert len(outcome.rows(rule="load")) == len(outcome.rows(rule="room")) == 4


@pytest.mark.parametrize(
    ("name", "heights_m"), [("oven", (0.4,)), ("induction_cooker", (0.4,)), ("microwave_therapy", (0.4, 0.8))]
)
def test_the_law_of_an_oven_or_a_cooker_fixes_its_table_for_the_mains_port(declare, name, heights_m):
    assert [rule.choices_m for rule in rules(declare(name), "mains") if rule.key == "conducted_table"] == [heights_m]


@pytest.mark.parametrize(("diagonal", "key"), [("1.6 m", "radiated_table"), ("1.7 m", "on_the_floor")])
def test_a_large_cooker_stands_on_the_floor(declare, diagonal, key):
    keys = {rule.key for rule in rules(declare("induction_cooker", equipment={"diagonal": diagonal}), "electric")}
    assert keys & {"radiated_table", "on_the_floor"} == {key}
