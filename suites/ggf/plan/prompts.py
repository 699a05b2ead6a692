"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import joined, tr


def _mode(action: str, values: Mapping[str, str | float]) -> str:
    if action == "receive":
        return tr(
            "Make the device receive channel {input_channel} at a gain of {gain} dB, with its transmitter stopped.",
            input_channel=values["input_channel"],
            gain=values["gain"],
        )
    text = tr(
        "Make the device relay input channel {inputs} to output channel {outputs}, at a gain of {gain} dB.",
        inputs=str(values["input_channels"]).replace(",", ", "),
        outputs=str(values["channels"]).replace(",", ", "),
        gain=values["gain"],
    )
    if values["fed_at"] == "input":
        return text
    return joined([text, tr('The test signal is fed in at its "{port}" port.', port=values["fed_at"])], " ")


WORDING = Wording(
    _mode,
    {
        "receiver": lambda name: tr('Connect the receiving unit "{name}".', name=name),
        "transmitter": lambda name: tr('Connect the transmitting unit "{name}".', name=name),
        "cable_length": lambda length: tr("Join the units with {length} of cable.", length=length),
    },
)
