import pytest

from pytest_radiocert.api.emissions import Ports, clear

from .limits import SECONDARY_EMISSION, SECONDARY_TOTAL
from .plan.search_ranges import secondary_bands

#: So low a level gives no input attenuation, as 十一 2(2) asks.
EXPECTED_DBM = -50


@pytest.mark.item("副次的に発する電波等の限度", "Secondary emission", clause="十一")
def test_secondary_emission(dut, channel, voltage, repeater, analyzer, record):
    # 注2: antennas that are switched for diversity do not receive at once, so each stands alone.
    groups = [[port] for port in repeater.inputs] if dut.radio.diversity else [repeater.inputs]
    limit, bands = record.limit(SECONDARY_EMISSION), secondary_bands(dut, channel)

    repeater.receive(channel)
    # 十一 4(1) to (4): what comes within a tenth of the limit is measured in zero span. The ports' powers add (5(3)).
    sources = [Ports([analyzer.at(port, EXPECTED_DBM) for port in ports]) for ports in groups]
    searches = [clear(source, bands, limit, within_db=10) for source in sources]
    repeater.check_alive(analyzer, channel)

    for number, found in enumerate(searches, 1):
        conditions = {"port": number} if len(groups) > 1 else {}
        over_a_tenth = found.emissions[0].watts > limit.upper / len(groups[0]) / 10  # 十一 5
        details = {"part_of": lambda emission: None, "every_signal": over_a_tenth, "conditions": conditions}
        found.judge(record, "secondary_emission", SECONDARY_EMISSION, **details)
        if over_a_tenth:
            found.judge_total(record, "secondary_emission_total", SECONDARY_TOTAL, conditions)
    assert record.passed
