"""What every driver has, whatever its role."""

import importlib
import pkgutil
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar

from ..config.bench import InstrumentEntry
from ..config.model import Model
from . import drivers
from .clock import Clock
from .leftovers import Leftover
from .operator import Operator
from .sample_stream import SampleStream
from .serial_line import SerialLine
from .visa_connection import Link, Log, Opener


@dataclass(frozen=True)
class Identity:
    """What an instrument says that it is."""

    maker: str = ""
    model: str = ""
    serial: str = ""
    firmware: str = ""


@dataclass(frozen=True)
class Services:
    """What a driver or a device controller may use of the bench."""

    opener: Opener
    log: Log
    clock: Clock
    operator: Operator
    #: On the simulator, what stands for the socket of each receiver that sends samples.
    streams: Mapping[str, SampleStream] = field(default_factory=dict)


class Instrument(ABC):
    """Making one touches nothing. The bench calls `identify`, `make_safe` and `prepare`, in that order."""

    #: Also the instrument's name in the bench file, where `_2`, `_3` ... tell several apart.
    role: ClassVar[str]
    #: The driver's own keys in the bench file.
    Options: ClassVar[type[Model]] = Model
    #: A pattern for the model field of the identity.
    models: ClassVar[str] = ".*"
    #: Commands that no vendor document or third-party code was found for.
    unconfirmed: ClassVar[tuple[str, ...]] = ()
    #: True if a person works it, so that it has no `resource`.
    manual: ClassVar[bool] = False
    #: Its turn when the bench is made safe: under 0 before the device goes idle, over 0 after. None if harmless.
    safe_order: ClassVar[int | None] = None
    needs_calibration: ClassVar[bool] = True
    #: The most power that its input survives, unless the bench file says.
    max_input_dbm: ClassVar[float | None] = None
    line_end: ClassVar[str] = "\n"
    #: How its serial port is set, unless the bench file says.
    serial_line: ClassVar[SerialLine] = SerialLine()

    def __init__(self, name: str, entry: InstrumentEntry, options: Any, services: Services) -> None:
        self.name, self.entry, self.options = name, entry, options
        self.clock, self.operator = services.clock, services.operator
        self.link = Link(name, entry.resource or "", services.opener, services.log, entry.timeout, self.line_end)
        self.link.serial_line = self.serial_line.changed_by(entry)

    @abstractmethod
    def identify(self) -> Identity: ...

    def prepare(self) -> None:  # noqa: B027
        """Bring it to a known state for the run."""

    def leftovers(self) -> tuple[Leftover, ...]:
        """The settings that `prepare` does not clear, and that could change a result."""
        return ()

    def read_leftover(self, leftover: Leftover) -> str:
        return leftover.reading(self.link.query(leftover.query))

    def put_back(self) -> None:  # noqa: B027
        """At the end of the run, undo the lasting changes that the driver has made."""

    def make_safe(self) -> None:  # noqa: B027
        """Stop what could do harm, whatever state the link is in. Raise if that cannot be confirmed."""

    def check_lowest(self, hz: float) -> None:  # noqa: B027
        """Raise if it cannot be used down to this frequency as it is set up. It has been prepared."""

    def frequency_range_hz(self, identity: Identity) -> tuple[float, float] | None:
        """What this unit covers, where the driver can tell."""
        return None


def role_of(name: str) -> str:
    """`generator` for `generator_2`."""
    return re.sub(r"_\d+$", "", name)


def module_name(driver: str, role: str) -> str:
    """The module of a built-in driver, and of its simulated instrument. `manual` has one for each role."""
    return f"manual_{role}" if driver == "manual" else driver.replace("-", "_")


@cache
def _driver_modules() -> frozenset[str]:
    return frozenset(one.name for one in pkgutil.iter_modules(drivers.__path__) if not one.name.startswith("_"))


def builtin_drivers() -> list[str]:
    return sorted({"manual" if name.startswith("manual_") else name.replace("_", "-") for name in _driver_modules()})


def find_driver(driver: str, role: str, added: Mapping[str, type[Instrument]]) -> type[Instrument] | None:
    if driver in added:
        return added[driver]
    module = module_name(driver, role)
    if driver not in builtin_drivers() or module not in _driver_modules():
        return None
    found: type[Instrument] = importlib.import_module(f"{drivers.__name__}.{module}").DRIVER
    return found
