import pytest

from pytest_radiocert.api.emissions import Ports

from . import limits
from .steps import emissions
from .steps.spurious import Quietest, clear_range, search_timing


@pytest.mark.item("スプリアス領域における不要発射の強度", "Spurious emission", clause="7")
def test_spurious_emission(dut, uplink, voltage, ports, terminal, record):
    ranges = sorted(limits.SPURIOUS + limits.PROTECTED, key=lambda part: part.start_hz)
    channel, analyzers = uplink.channel, terminal.transmit_for_emissions(uplink, ports)
    quietest = [Quietest(analyzer, channel.hz, channel.layout.width_hz) for analyzer in analyzers]
    source = Ports(quietest)  # 7.4.4
    timing = terminal.timing
    # What keeps a timing of its own does not come from the resource blocks, so one allocation shows it.
    watch = uplink.allocation == next(one for one in dut.allocations if one.fits(channel.layout))
    if watch:
        timing = search_timing(quietest, channel, limits.spurious_line(record.limit), timing)
    found = [clear_range(source, part, channel, record.limit(part.limit), timing, watch) for part in ranges]
    # The search leaves the carrier out, so it would not show a transmitter that stopped half-way.
    terminal.confirm(uplink, analyzers)
    for part, cleared in zip(ranges, found, strict=True):
        record.ask_level_check("7.6.3" if any(one.basis == "mean" for one in cleared.ranges) else None)
        emissions.judge("spurious_emission", part, cleared, record)
    assert record.passed
