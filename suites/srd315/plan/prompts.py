"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import joined, show, tr


def _mode(action: str, values: Mapping[str, str | float]) -> str:
    frequency, antenna = show(float(values["frequency_hz"]), "Hz", 9), values["antenna"]
    texts = {
        "receive": tr("Make the device receive on {frequency}, without transmitting.", frequency=frequency),
        "continuous": tr(
            "Make the device transmit continuously on {frequency}, with its test signal.", frequency=frequency
        ),
        "burst": tr("Make the device repeat its test bursts on {frequency}.", frequency=frequency),
        "manual": tr(
            "Press the device's button as in normal use, on {frequency}, and keep it pressed.", frequency=frequency
        ),
        "non-periodic": tr("Set off one automatic transmission on {frequency}, as in normal use.", frequency=frequency),
        "periodic": tr("Start the periodic transmissions on {frequency}, as in normal use.", frequency=frequency),
        "vehicle": tr("Start the transmissions on {frequency} as they are made in a vehicle.", frequency=frequency),
    }
    which = tr("If it has several antennas, select antenna {number}.", number=antenna)
    if antenna == "switching":
        which = tr("Let it switch between its antennas.")
    return joined([texts[str(values["mode"]) if action == "transmit" else action], which], " ")


def _orientation(name: str) -> str:
    """The method asks for three directions at right angles, and leaves their names to the laboratory."""
    how = {
        "X": tr("Lay it flat on the turntable, with its largest face up. This is orientation X."),
        "Y": tr("Stand it on its long edge on the turntable. This is orientation Y."),
        "Z": tr("Stand it upright on its short edge on the turntable. This is orientation Z."),
    }
    return joined([how[name], tr("Its antenna belongs over the centre of the table.")], " ")


WORDING = Wording(_mode, {"orientation": _orientation})
