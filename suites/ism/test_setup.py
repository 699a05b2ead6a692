import pytest

from pytest_radiocert.api.limits import Limit

from .plan.setup_rules import CHAPTERS, rules

pytestmark = pytest.mark.item("構成及び配置", "Set-up", clause="第二 各2, 別添")


def test_setup(dut, arrangement, device, confirmed, record):
    """A length that the declaration gives is checked. The operator confirms every other rule."""
    chapter = f"第二 {CHAPTERS[arrangement]}"
    for rule in rules(dut, arrangement):
        length_m = rule.length_m or getattr(dut.setup, rule.key, None)
        details = {"conditions": {"rule": rule.key}, "note": rule.text + f" ({rule.clause})"}
        if length_m is None:
            holds = confirmed(rule.key, details["note"])
            record.confirm("setup_rule", holds, chapter, origin="entered", **details)
            continue
        lower, upper = rule.bounds_m or 2 * [min(rule.choices_m, key=lambda choice: abs(choice - length_m))]
        bounds = {"lower": lower, "upper": upper, "lower_open": rule.lower_open}
        limit = Limit(key="setup_length", unit="m", clause=chapter, status="secondary", **bounds)
        record.judge("setup_length", length_m, limit, origin="declared", **details)
    assert record.passed
