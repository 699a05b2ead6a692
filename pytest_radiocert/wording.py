"""How a suite's test modes and set-ups are put to the operator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .messages import joined, tr


@dataclass(frozen=True)
class Wording:
    """A suite's own instructions to the operator, for its test modes and its set-ups."""

    #: The instruction for an action, `transmit` or `receive`, with the values of the suite's placeholders.
    mode: Callable[[str, Mapping[str, str | float]], str] | None = None
    #: For each key of a case's `setup`, the instruction that a value of it gives.
    setups: Mapping[str, Callable[[str], str]] = field(default_factory=dict)

    def for_mode(self, action: str, values: Mapping[str, str | float]) -> str:
        if action == "idle":
            return tr("Stop the device: it must neither transmit nor stay in a test mode.")
        if self.mode:
            try:
                return self.mode(action, values)
            except (KeyError, ValueError):
                # A user's own test may give values of its own.
                pass
        text = tr("Make the device transmit.") if action == "transmit" else tr("Put the device in its receiving mode.")
        return joined([text, *(_setting(key, value) for key, value in values.items())], " ")

    def for_setup(self, setup: Mapping[str, str]) -> str:
        steps = [
            self.setups[key](value) if key in self.setups else _setting(key, value) for key, value in setup.items()
        ]
        return joined([tr("The device is off."), *(steps or [tr("Put it back in its normal set-up.")])], " ")


def _setting(key: str, value: str | float) -> str:
    return tr("Set the {name} to {value}.", name=key.replace("_", " "), value=value)
