"""The keys that a terminal's verdicts rest on, and how each is checked."""

from pytest_radiocert.claims import CONDITIONS, Claim
from pytest_radiocert.procedures.carrier_level import FULL_POWER, path_losses
from pytest_radiocert.procedures.first_look import LISTENED_FOR, MEASURED_INSTEAD

CLAIMS = (
    Claim(
        "radio.modes.symbol_rate",
        "The rate that the measured one is held against.",
        "It must carry the mode's bit rate: exactly for F, BGAN and GSPS, and at a usual code rate for C and D.",
        ("test_modulation_rate", "test_occupied_bandwidth"),
    ),
    Claim(
        "radio.modes.modulation",
        "With the bit rate, the permitted bandwidth, and so where the search for emissions begins.",
        "The occupied bandwidth must be wide enough for the symbol rate that the two give.",
        ("test_occupied_bandwidth", "test_emission_modulated", "test_modulation_rate"),
    ),
    Claim(
        "radio.eirp",
        "The rating that a deviation refers to. For airborne BGAN, the highest rating picks the table of emissions.",
        "The EIRP test judges the deviation. The table for over 15 dBW needs a reading of over 14.5 dBW.",
        ("test_emission_modulated",),
    ),
    path_losses("test_emission_*", "test_eirp"),
    FULL_POWER,
    *CONDITIONS,
    Claim("radio.type", "All limits, and whether the plain carrier is searched."),
    Claim("radio.airborne", "The limits on emission of a BGAN terminal."),
    Claim("radio.frequencies", "The test frequencies."),
    Claim(
        "radio.modes.bit_rate", "The permitted bandwidth. It must be one of the type's, and the rate test judges it."
    ),
    Claim("radio.modes.eirp", "A mode's own rating. It is checked as radio.eirp is."),
    Claim("radio.modes.burst", "How long the first look lasts.", MEASURED_INSTEAD),
    Claim("radio.antenna", "Whether the tests are conducted or radiated."),
    Claim("radio.antenna_gain", "It is added to every conducted level, and taken off a radiated secondary emission."),
    Claim("radio.feeder_loss", "It is taken off every conducted level."),
    Claim("radio.stationary", "Excuses the vibration test."),
    Claim("radio.rate_check", "Whether the rate is measured, or confirmed by a link or a document."),
    Claim("radio.receive_cycle", "The timing of the search for secondary emissions.", LISTENED_FOR),
    Claim("radio.secondary_range", "Narrows the search for secondary emissions."),
    Claim("units", "Which housings go into the chamber, and at which temperatures."),
    Claim("third_party", "Stands for the measurement of an occupied bandwidth."),
)
