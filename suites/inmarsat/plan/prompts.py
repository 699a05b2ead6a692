"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import show, tr

from .modes import UNMODULATED


def _mode(action: str, values: Mapping[str, str | float]) -> str:
    frequency = show(float(values["frequency_hz"]), "Hz", 10)
    if action == "receive":
        return tr("Make the station receive, on the channel that transmits on {frequency}.", frequency=frequency)
    if values["modulation"] == UNMODULATED:
        return tr("Make the station transmit an unmodulated carrier on {frequency}.", frequency=frequency)
    return tr(
        "Make the station transmit on {frequency}, with {modulation} at {rate}.",
        frequency=frequency,
        modulation=values["modulation"],
        rate=show(float(values["bit_rate"]), "bps", 7),
    )


WORDING = Wording(
    _mode,
    {
        "position": lambda _: tr("Put it in the climate chamber, beside the pick-up antenna."),
        "only": lambda unit: tr("Put only the {unit} in the climate chamber. The other units stay outside.", unit=unit),
        "only_with_antenna": lambda unit: tr(
            "Put only the {unit} in the climate chamber, with the device's antenna beside the pick-up antenna. "
            "The other units stay outside.",
            unit=unit,
        ),
    },
)
