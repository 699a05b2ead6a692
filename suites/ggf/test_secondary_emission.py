import pytest

from pytest_radiocert.procedures.emissions import summed, survey
from pytest_radiocert.procedures.listing import judge_emissions, judge_total
from pytest_radiocert.units import dbm

from .bands import secondary_bands
from .limits import SECONDARY_EMISSION, SECONDARY_TOTAL

#: So low a level gives no input attenuation, as 十一 2(2) asks.
EXPECTED_DBM = -50


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="十一")
def test_secondary_emission(dut, channel, voltage, repeater, analyzer, record):
    # 注2: antennas that are switched for diversity do not receive at once, so each stands alone.
    groups = [[port] for port in repeater.inputs] if dut.radio.diversity else [repeater.inputs]
    tenth_w = record.limit(SECONDARY_EMISSION).upper / len(groups[0]) / 10  # 十一 4(2), 5(3)

    repeater.receive(channel)
    found = {}
    for port in repeater.inputs:  # 十一 4(1) to (4)
        watching = analyzer.at(port, EXPECTED_DBM)
        bands = secondary_bands(dut, channel)
        found[port] = survey(watching, bands, dbm(tenth_w), points=10001, every_signal=True)
    repeater.check_alive(analyzer, channel)

    for number, ports in enumerate(groups, 1):
        surveys, watching = [found[port] for port in ports], analyzer.at(ports[0], EXPECTED_DBM)
        emissions, conditions = summed(surveys), {"port": number} if len(groups) > 1 else {}
        over_a_tenth = emissions[0].watts > tenth_w
        listed = emissions if over_a_tenth else emissions[:1]  # 十一 5
        judge_emissions(record, "secondary_emission", SECONDARY_EMISSION, listed, surveys, watching, conditions)
        if over_a_tenth:
            judge_total(record, "secondary_emission_total", SECONDARY_TOTAL, emissions, conditions)
    assert record.passed
