"""The keys that a device's verdicts rest on, and how each is checked."""

from pytest_radiocert.api.measuring import Look
from pytest_radiocert.api.planning import Claim, path_losses
from pytest_radiocert.api.recording import tr

CLAIMS = (
    Claim(
        "radio.channels.rated_eirp",
        tr("The limit on the power, and the level under which the device counts as silent."),
        tr("It must be within the class of its frequency. The antenna power test judges the device against it."),
        ("test_antenna_power",),
    ),
    Claim(
        "transmissions.kind",
        tr(
            "The limits on time. A non-periodic or manual transmission has no pause to keep, and a vehicle's "
            "no least one."
        ),
        tr("After a non-periodic or manual transmission, the device must stay silent for 10 minutes."),
        ("test_transmit_time",),
    ),
    Look.claim("radio.test_burst", tr("Which test mode is asked for, and how long the first look lasts.")),
    Look.claim("radio.switching_period", tr("That the antennas switch while the device transmits.")),
    Look.claim("radio.receive_cycle", tr("The timing of the search for secondary emissions."), receiver=True),
    Claim(
        "control.transmit",
        tr("That the test mode is at full power."),
        tr("Each emission case records the carrier's level. A transmission in use may not be over 2 dB stronger."),
        ("test_unwanted_emission", "test_antenna_power"),
    ),
    path_losses("test_unwanted_emission", "test_antenna_power", "test_secondary_emission"),
    Claim("test.purpose", tr("Whether the supply is varied.")),
    Claim("test.warm_up", tr("How long the device runs before it is measured.")),
    Claim("supply", tr("The test voltages.")),
    Claim("battery", tr("One voltage, or three measurements, in place of the varied supply.")),
    Claim("transmissions.period", tr("How long the analyser waits. The pause itself is measured.")),
    Claim("radio.channels.frequency", tr("The test frequencies. The frequency test judges where the signal lies.")),
    Claim("radio.emission", tr("Whether the power is peak or mean power.")),
    Claim("radio.antenna", tr("Whether the tests are conducted or radiated.")),
    Claim("radio.antenna_gain", tr("It is added to every conducted level.")),
    Claim("radio.polarization", tr("Whether the two polarisations are added.")),
    Claim("radio.antennas", tr("The antennas that are tested.")),
    Claim("radio.receiver", tr("Excuses the secondary emission test.")),
    Claim("radio.control_signal", tr("Whether the external equipment's own emission is checked.")),
    Claim("radio.continuous_mode", tr("Which test mode is asked for. Its timing is measured either way.")),
    Claim("radio.test_signal", tr("Which code is sent while the bandwidth is measured.")),
    Claim("radio.frame_gap", tr("The longest gap that lies within one transmission.")),
    Claim("radio.power_by", tr("Which instrument reads the power.")),
)
