"""The keys that a terminal's verdicts rest on, and how each is checked."""

from pytest_radiocert.api.measuring import Look
from pytest_radiocert.api.planning import CONDITIONS, FULL_POWER, Claim, path_losses
from pytest_radiocert.api.recording import tr

CLAIMS = (
    Claim(
        "radio.modes.symbol_rate",
        tr("The rate that the measured one is held against."),
        tr("It must carry the mode's bit rate: exactly for F, BGAN and GSPS, and at a usual code rate for C and D."),
        ("test_modulation_rate", "test_occupied_bandwidth"),
    ),
    Claim(
        "radio.modes.modulation",
        tr("With the bit rate, the permitted bandwidth, and so where the search for emissions begins."),
        tr("The occupied bandwidth must be wide enough for the symbol rate that the two give."),
        ("test_occupied_bandwidth", "test_emission_modulated", "test_modulation_rate"),
    ),
    Claim(
        "radio.eirp",
        tr(
            "The rating that a deviation refers to. For airborne BGAN, the highest rating picks the table of emissions."
        ),
        tr("The EIRP test judges the deviation. The table for over 15 dBW needs a reading of over 14.5 dBW."),
        ("test_emission_modulated",),
    ),
    path_losses("test_emission_*", "test_eirp"),
    FULL_POWER,
    *CONDITIONS,
    Claim("radio.type", tr("All limits, and whether the plain carrier is searched.")),
    Claim("radio.airborne", tr("The limits on emission of a BGAN terminal.")),
    Claim("radio.frequencies", tr("The test frequencies.")),
    Claim(
        "radio.modes.bit_rate",
        tr("The permitted bandwidth. It must be one of the type's, and the rate test judges it."),
    ),
    Claim("radio.modes.eirp", tr("A mode's own rating. It is checked as radio.eirp is.")),
    Look.claim("radio.modes.burst", tr("How long the first look lasts.")),
    Claim("radio.antenna", tr("Whether the tests are conducted or radiated.")),
    Claim(
        "radio.antenna_gain", tr("It is added to every conducted level, and taken off a radiated secondary emission.")
    ),
    Claim("radio.feeder_loss", tr("It is taken off every conducted level.")),
    Claim("radio.stationary", tr("Excuses the vibration test.")),
    Claim("radio.rate_check", tr("Whether the rate is measured, or confirmed by a link or a document.")),
    Look.claim("radio.receive_cycle", tr("The timing of the search for secondary emissions."), receiver=True),
    Claim("radio.secondary_range", tr("Narrows the search for secondary emissions.")),
    Claim("units", tr("Which housings go into the chamber, and at which temperatures.")),
    Claim("third_party", tr("Stands for the measurement of an occupied bandwidth.")),
)
