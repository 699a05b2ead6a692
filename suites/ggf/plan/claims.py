"""The keys that a gap filler's verdicts rest on, and how each is checked."""

from pytest_radiocert.claims import CONDITIONS, Claim
from pytest_radiocert.procedures.carrier_level import FULL_POWER, path_losses

_EMISSIONS = ("test_unwanted_emission*", "test_spurious_emission*")
#: The tests that are made at the specified input level.
_DRIVEN = ("test_frequency*", "test_occupied_bandwidth*", *_EMISSIONS, "test_mask*", "test_antenna_power*")
_SATURATES = "At the specified level the output must be within 2 dB of what 10 dB more input gives."
_STOPS = "The device must stop within 0.5 dB of it. Within that, the tests follow the level at which it does."

CLAIMS = (
    Claim(
        "radio.rated_power",
        "The class, the power limits, the input levels and the floor of a relaxed mask.",
        "It must be within the class's 50 mW. The antenna power test judges the device against it.",
    ),
    Claim("radio.gain", "The specified input level.", _SATURATES, _DRIVEN),
    Claim("radio.gain_range", "The input levels at the lowest and the highest gain.", _SATURATES, _DRIVEN),
    Claim("radio.shutoff_level", "The specified input level of a device with a shut-off.", _STOPS, _DRIVEN),
    Claim("cable_tv.transmitter_gain", "The specified level at the transmitter's input.", _SATURATES, _DRIVEN),
    Claim("cable_tv.transmitter_gain_range", "That level at the lowest and the highest gain.", _SATURATES, _DRIVEN),
    Claim("cable_tv.transmitter_shutoff_level", "That level, if the transmitter has a shut-off.", _STOPS, _DRIVEN),
    Claim(
        "radio.frequency_path",
        "Excuses the climate test.",
        "The output must be at the input's frequency, as nearly as the references of generator and counter agree.",
        affects=(),
    ),
    Claim(
        "radio.independent_control",
        "Excuses the power test with several waves.",
        "In the multi-wave mask test, a wave must keep the power that it has alone.",
        affects=(),
    ),
    path_losses(*_EMISSIONS, "test_secondary_emission", "test_antenna_power*"),
    FULL_POWER,
    *CONDITIONS,
    Claim("radio.channels", "The test frequencies."),
    Claim("radio.input_channels", "The conversions that are tested."),
    Claim("radio.channel_map", "The conversions that are tested."),
    Claim("radio.max_waves", "The multi-wave tests and the power tolerance. A wave that is not relayed is an error."),
    Claim("radio.fixed_channels", "That the multi-wave tests use all channels at once."),
    Claim("radio.omitted_channel", "Where the gap in a block of waves lies."),
    Claim("radio.max_input", "How far the power test raises the receiver's input."),
    Claim("radio.worst_level", "Excuses the other input levels."),
    Claim("radio.mask", "Which mask applies."),
    Claim("radio.sfn", "The frequency tolerance."),
    Claim("radio.sfn_stations", "The frequency tolerance in a single-frequency network."),
    Claim("radio.relays_carrier", "Whether frequency and out-of-band domain are measured on a plain carrier."),
    Claim("radio.output_ports", "The ports whose powers and emissions are summed."),
    Claim("radio.input_ports", "The ports that are searched for secondary emissions."),
    Claim("radio.diversity", "That the receiving ports are judged one by one, and not by their sum."),
    Claim("radio.impedance", "The impedance in which the ports are measured."),
    Claim("units", "The combinations of units and cables that are tested."),
    Claim("cable_tv.link", "Excuses the tests for a shared cable-TV link, as leaving out the whole table does."),
    Claim("cable_tv.standard_input", "The three input levels of a receiver on a shared link."),
    Claim("cable_tv.transmitter_max_input", "How far the power test raises the transmitter's input."),
    Claim("cable_tv.transmitter_only_reason", "Excuses the tests from the receiver's input, but for the frequency."),
    Claim("cable_tv.receiver_only_reason", "That the transmitter is left out of the secondary emission test."),
    Claim("cable_tv.second_signals", "The frequencies of the second signal in the spurious domain."),
    Claim("cable_tv.second_offset", "The offset of the second signal in the out-of-band domain."),
    Claim("cable_tv.back_isolation", "It is judged from the applicant's documents."),
    Claim("cable_tv.splitter_directivity", "It is judged from the applicant's documents."),
)
