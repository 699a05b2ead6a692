"""The keys that excuse a test, pick a limit or set a test condition, and what each is held against."""

from pytest_radiocert.api.planning import CONDITIONS, FULL_POWER, Claim, path_losses
from pytest_radiocert.api.recording import tr

_ON_THE_AIR = tr("Every resource block of every carrier is on the air before and after each transmitter measurement.")

CLAIMS = (
    Claim(
        "radio.rated_power",
        tr("The limits of the antenna power, and the power at which every emission is measured."),
        tr("The measured antenna power is within the rating's tolerance."),
        affects=(),
    ),
    Claim("radio.widths", tr("The test channels, and the limits of bandwidth, mask and leakage."), _ON_THE_AIR),
    Claim(
        "radio.aggregation",
        tr("The pairs that are tested, with their limits. With none, chapters 6 and 10 are excused."),
        _ON_THE_AIR,
    ),
    Claim("radio.band", tr("The lowest and the highest test frequency.")),
    Claim("radio.frequencies", tr("The test frequencies, in place of those of the band.")),
    Claim("radio.modulations", tr("The modulations that are tested.")),
    Claim(
        "radio.allocations",
        tr("The subcarrier counts that are tested."),
        tr("The resource blocks that were asked for are on the air, and the rest of the channel is not."),
        ("test_out_of_band*", "test_spurious*", "test_leakage*", "test_intermodulation", "test_antenna_power"),
    ),
    Claim("radio.block_restriction", tr("Excuses the full allocation (第一章 2.6.5).")),
    Claim(
        "radio.tdd_configurations",
        tr("The shortest and the longest bursts, of which each item takes one."),
        tr("The measured period, burst length and duty ratio are those of the configuration."),
    ),
    Claim(
        "radio.ports",
        tr("The ports whose emissions are measured, and whose power is added."),
        tr("During the power test, each port that is declared only to receive carries no signal."),
    ),
    Claim(
        "radio.antennas",
        tr("Whether the ports are added, or judged one by one."),
        tr("During the power test of diversity antennas, the ports that are not selected carry no signal."),
    ),
    Claim("radio.receive_ports", tr("The ports whose secondary emission is measured.")),
    Claim("radio.receive_antennas", tr("Whether the ports' secondary emissions are added.")),
    Claim("radio.alike_ports_reason", tr("Excuses all diversity ports but the first.")),
    Claim(
        "radio.continuous_receive",
        tr("Whether secondary emission is measured with no gate and no call."),
        tr("The terminal sends no carrier while it is told to receive."),
        ("test_secondary_emission",),
    ),
    Claim("radio.stationary", tr("Excuses the vibration test.")),
    Claim("method.call_box", tr("Leaves the cell's channel out of a secondary search between the bursts (13.4.1).")),
    Claim("method.rms_averaging", tr("Excuses max hold, for a signal whose subcarriers are on throughout the burst.")),
    Claim("method.shifted_power_sum", tr("Keeps the 1 MHz sum clear of the mask's first megahertz.")),
    Claim(
        "method.zero_span_widths",
        tr("Excuses the gated search for carrier-off power."),
        tr("Nothing in the band is over the limit throughout a pause."),
        ("test_carrier_off",),
    ),
    FULL_POWER,
    path_losses(
        # The absolute leakage and the interferer's level follow from the antenna power.
        *("test_antenna_power", "test_leakage*", "test_intermodulation"),
        *("test_out_of_band*", "test_spurious*", "test_carrier_off", "test_secondary*"),
    ),
    *CONDITIONS,
)
