import pytest

from pytest_radiocert.procedures.emissions import summed, survey
from pytest_radiocert.procedures.listing import judge_emissions
from pytest_radiocert.units import dbm

from . import limits
from .bands import secondary_bands


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="十一")
def test_secondary_emission(dut, channel, voltage, repeater, analyzer, record):
    repeater.receive(channel)
    # 注2: antennas that are switched for diversity do not receive at once, so each stands alone.
    groups = [[port] for port in repeater.inputs] if dut.radio.diversity else [repeater.inputs]
    for number, ports in enumerate(groups, 1):
        tenth_w = record.limit(limits.SECONDARY_EMISSION).upper / len(ports) / 10  # 十一 4(2), 5(3)
        # 十一 2(2) asks for no input attenuation, which so low an expected level gives.
        watching = [analyzer.at(port, expected_dbm=-50) for port in ports]
        surveys = [
            survey(one, secondary_bands(dut, channel), lambda hz, w=tenth_w: dbm(w), points=10001, every_signal=True)
            for one in watching
        ]
        emissions = summed(surveys)
        conditions = {"port": number} if len(groups) > 1 else {}
        over_a_tenth = emissions[0].watts > tenth_w
        listed = emissions if over_a_tenth else emissions[:1]  # 十一 5(1), (2)
        judge_emissions(
            record, "secondary_emission", limits.SECONDARY_EMISSION, listed, surveys, watching[0], conditions
        )
        if over_a_tenth:
            judge_total(emissions, conditions, record)
    assert record.passed


def judge_total(emissions, conditions, record):
    total_w, limit = sum(emission.watts for emission in emissions), record.limit(limits.SECONDARY_TOTAL)
    doubt = next((emission.doubt for emission in emissions if emission.for_the_rest), None)
    if not limit.admits(total_w) and limit.status != "declared":
        doubt = "the total is over the limit for one wave, and the method does not say whether that fails; "
        doubt += "settle it in [limits.secondary_emission_total]"
    record.judge("secondary_emission_total", total_w, limit, conditions=conditions, doubt=doubt)
