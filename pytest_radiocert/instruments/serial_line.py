"""The settings of a serial port. They mean nothing on any other kind of link."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

from ..config.bench import InstrumentEntry


@dataclass(frozen=True)
class SerialLine:
    """What is None stays as the VISA library has it, which is usually 9600 baud, 8N1, with no handshake."""

    baud_rate: int | None = None
    data_bits: int | None = None
    parity: str | None = None
    stop_bits: int | None = None
    flow_control: str | None = None

    def changed_by(self, entry: InstrumentEntry) -> Self:
        """With the keys that the bench file gives in place of the driver's own."""
        given = {field.name: getattr(entry, field.name) for field in fields(self)}
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def apply(self, resource: Any) -> None:
        """Set an open PyVISA resource, if it is a serial port."""
        if not hasattr(type(resource), "baud_rate"):
            return
        from pyvisa.constants import ControlFlow, Parity, StopBits

        settings = {
            "baud_rate": self.baud_rate,
            "data_bits": self.data_bits,
            "parity": self.parity and Parity[self.parity],
            "stop_bits": self.stop_bits and StopBits(10 * self.stop_bits),
            "flow_control": self.flow_control and ControlFlow[self.flow_control.replace("-", "_")],
        }
        for name, value in settings.items():
            if value is not None:
                setattr(resource, name, value)
