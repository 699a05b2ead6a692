"""Simulated instruments as pyvisa-sim devices. All that leans on pyvisa-sim's internals is in this file."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyvisa
from pyvisa.constants import ResourceAttribute, StatusCode
from pyvisa_sim.devices import Device

from ..instruments.visa_connection import Opener
from .instrument import SimulatedInstrument

_numbers = itertools.count(1)


class _Device(Device):  # type: ignore[misc]
    def __init__(self, instrument: SimulatedInstrument) -> None:
        super().__init__(instrument.name, b"")
        self.add_eom("TCPIP SOCKET", "\n", "\n")
        self.instrument, self.output = instrument, bytearray()

    def write(self, data: bytes) -> None:
        for line in data.decode().splitlines():
            self.output += self.instrument.receive(line) or b""


def _block_reader(session: Any, output: bytearray) -> Callable[[int], tuple[bytes, StatusCode]]:
    """pyvisa-sim's own session reads a byte at a time, and waits in real time for a reply that is not coming."""

    def read(count: int) -> tuple[bytes, StatusCode]:
        end = output.find(b"\n", 0, count) if session.attrs.get(ResourceAttribute.termchar_enabled) else -1
        if end < 0 and len(output) < count:
            return b"", StatusCode.error_timeout
        size = count if end < 0 else end + 1
        data = bytes(output[:size])
        del output[:size]
        return data, StatusCode.success_max_count_read if end < 0 else StatusCode.success_termination_character_read

    return read


def attach(instruments: dict[str, SimulatedInstrument]) -> tuple[Opener, dict[str, str]]:
    """Put the instruments on pyvisa-sim. Returns the way to open them, and the address of each."""
    manager = pyvisa.ResourceManager(f"{Path(__file__).with_name('empty.yaml')}@sim")
    library: Any = manager.visalib
    # The library is one per process, so each bench needs addresses of its own.
    bench = next(_numbers)
    addresses = {name: f"TCPIP0::sim{bench}-{name}::5025::SOCKET" for name in instruments}
    for name, instrument in instruments.items():
        library.devices.add_device(addresses[name], _Device(instrument))

    def open_resource(address: str, timeout_s: float) -> Any:
        resource = manager.open_resource(address)
        session = library.sessions[resource.session]
        session.device.output.clear()
        session.read = _block_reader(session, session.device.output)
        return resource

    return open_resource, addresses


def yaml_opener(library_name: str) -> Opener:
    """The way to open the devices of a user's own file, `<path>@sim`."""
    manager = pyvisa.ResourceManager(library_name)
    library: Any = manager.visalib

    def open_resource(address: str, timeout_s: float) -> Any:
        if str(pyvisa.rname.parse_resource_name(address)) not in library.devices.list_resources():
            raise LookupError(f"{library_name} has no such resource")
        resource = manager.open_resource(address)
        session = library.sessions[resource.session]

        def write(data: bytes) -> tuple[int, StatusCode]:
            # A YAML device takes one message a write.
            for line in data.splitlines(keepends=True):
                session.device.write(line)
            return len(data), StatusCode.success

        session.write = write
        return resource

    return open_resource
