import pytest

from . import emissions, limits
from .spurious import Quietest, search_bands


@pytest.mark.item("スプリアス領域における不要発射の強度", "Spurious emission", clause="7")
def test_spurious_emission(uplink, voltage, ports, terminal, record):
    ranges = sorted(limits.SPURIOUS + limits.PROTECTED, key=lambda part: part.start_hz)
    channel, timing, found = uplink.channel, uplink.frame.timing, []
    analyzers = terminal.transmit_for_emissions(uplink, ports)
    for analyzer in analyzers:  # 7.4.4
        quietest = Quietest(analyzer, channel.hz, channel.layout.width_hz)
        found.append(
            [
                emissions.search(quietest, part, search_bands(part, channel), timing, len(ports), record)
                for part in ranges
            ]
        )
        # The search leaves the carrier out, so it would not show a transmitter that stopped half-way.
        terminal.confirm(uplink, [analyzer])
    for part, *surveys in zip(ranges, *found, strict=True):
        emissions.judge("spurious_emission", part, surveys, quietest, record)
    assert record.passed
