"""The keys that a gap filler's verdicts rest on, and how each is checked."""

from pytest_radiocert.api.planning import CONDITIONS, FULL_POWER, Claim, path_losses
from pytest_radiocert.api.recording import tr

_EMISSIONS = ("test_unwanted_emission*", "test_spurious_emission*")
#: The tests that are made at the specified input level.
_DRIVEN = ("test_frequency*", "test_occupied_bandwidth*", *_EMISSIONS, "test_mask*", "test_antenna_power*")
_SATURATES = tr("At the specified level the output must be within 2 dB of what 10 dB more input gives.")
_STOPS = tr("The device must stop within 0.5 dB of it. Within that, the tests follow the level at which it does.")

CLAIMS = (
    Claim(
        "radio.rated_power",
        tr("The class, the power limits, the input levels and the floor of a relaxed mask."),
        tr("It must be within the class's 50 mW. The antenna power test judges the device against it."),
    ),
    Claim("radio.gain", tr("The specified input level."), _SATURATES, _DRIVEN),
    Claim("radio.gain_range", tr("The input levels at the lowest and the highest gain."), _SATURATES, _DRIVEN),
    Claim("radio.shutoff_level", tr("The specified input level of a device with a shut-off."), _STOPS, _DRIVEN),
    Claim("cable_tv.transmitter_gain", tr("The specified level at the transmitter's input."), _SATURATES, _DRIVEN),
    Claim("cable_tv.transmitter_gain_range", tr("That level at the lowest and the highest gain."), _SATURATES, _DRIVEN),
    Claim("cable_tv.transmitter_shutoff_level", tr("That level, if the transmitter has a shut-off."), _STOPS, _DRIVEN),
    Claim(
        "radio.frequency_path",
        tr("Excuses the climate test."),
        tr("The output must be at the input's frequency, as nearly as the references of generator and counter agree."),
        affects=(),
    ),
    Claim(
        "radio.independent_control",
        tr("Excuses the power test with several waves."),
        tr("In the multi-wave mask test, a wave must keep the power that it has alone."),
        affects=(),
    ),
    path_losses(*_EMISSIONS, "test_secondary_emission", "test_antenna_power*"),
    FULL_POWER,
    *CONDITIONS,
    Claim("radio.channels", tr("The test frequencies.")),
    Claim("radio.input_channels", tr("The conversions that are tested.")),
    Claim("radio.channel_map", tr("The conversions that are tested.")),
    Claim(
        "radio.max_waves", tr("The multi-wave tests and the power tolerance. A wave that is not relayed is an error.")
    ),
    Claim("radio.fixed_channels", tr("That the multi-wave tests use all channels at once.")),
    Claim("radio.omitted_channel", tr("Where the gap in a block of waves lies.")),
    Claim("radio.max_input", tr("How far the power test raises the receiver's input.")),
    Claim("radio.worst_level", tr("Excuses the other input levels.")),
    Claim("radio.mask", tr("Which mask applies.")),
    Claim("radio.sfn", tr("The frequency tolerance.")),
    Claim("radio.sfn_stations", tr("The frequency tolerance in a single-frequency network.")),
    Claim("radio.relays_carrier", tr("Whether frequency and out-of-band domain are measured on a plain carrier.")),
    Claim("radio.output_ports", tr("The ports whose powers and emissions are summed.")),
    Claim("radio.input_ports", tr("The ports that are searched for secondary emissions.")),
    Claim("radio.diversity", tr("That the receiving ports are judged one by one, and not by their sum.")),
    Claim("radio.impedance", tr("The impedance in which the ports are measured.")),
    Claim("units", tr("The combinations of units and cables that are tested.")),
    Claim("cable_tv.link", tr("Excuses the tests for a shared cable-TV link, as leaving out the whole table does.")),
    Claim("cable_tv.standard_input", tr("The three input levels of a receiver on a shared link.")),
    Claim("cable_tv.transmitter_max_input", tr("How far the power test raises the transmitter's input.")),
    Claim(
        "cable_tv.transmitter_only_reason", tr("Excuses the tests from the receiver's input, but for the frequency.")
    ),
    Claim("cable_tv.receiver_only_reason", tr("That the transmitter is left out of the secondary emission test.")),
    Claim("cable_tv.second_signals", tr("The frequencies of the second signal in the spurious domain.")),
    Claim("cable_tv.second_offset", tr("The offset of the second signal in the out-of-band domain.")),
    Claim("cable_tv.back_isolation", tr("It is judged from the applicant's documents.")),
    Claim("cable_tv.splitter_directivity", tr("It is judged from the applicant's documents.")),
)
