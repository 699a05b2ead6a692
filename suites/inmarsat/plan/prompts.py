"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.messages import tr
from pytest_radiocert.units import show
from pytest_radiocert.wording import Wording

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
        "position": lambda place: tr("Put it {place}.", place=place),
        "only": lambda part: tr("Put only the {part}. The other units stay outside.", part=part),
    },
)
