"""The keys that a device's verdicts rest on, and how each is checked."""

from pytest_radiocert.claims import Claim
from pytest_radiocert.procedures.first_look import LISTENED_FOR, MEASURED_INSTEAD

CLAIMS = (
    Claim("radio.test_burst", "Which test mode is asked for, and how long the first look lasts.", MEASURED_INSTEAD),
    Claim("radio.switching_period", "That the antennas switch while the device transmits.", MEASURED_INSTEAD),
    Claim("radio.receive_cycle", "The timing of the search for secondary emissions.", LISTENED_FOR),
)
