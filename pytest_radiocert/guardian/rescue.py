"""What the guardian does once the run has died."""

import contextlib
import sys
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from ..bench.control import Controller
from ..bench.programs import end_program
from ..bench.safe_state import DEVICE, Step, in_haste, take, warnings_of
from ..bench.terminal import TerminalOperator
from ..instruments.base import Instrument, Services
from ..instruments.clock import Clock
from ..instruments.visa import visa_opener
from ..instruments.visa_connection import Log
from ..messages import joined, tr
from ..record.folder import InstrumentLog
from ..record.journal import JOURNAL, Journal, RecordError
from ..record.manifest import is_sealed
from ..units import printable
from .parcels import unpack

DIED = tr("The process died, and its guardian sent the safe-state commands.")
#: The time for the run's last command to arrive, and for an instrument that takes one client to drop the old one.
_PAUSE_S = 0.3


@dataclass(frozen=True)
class Orders:
    visa_library: str
    #: Each instrument that has answered as what the bench file says it is, and the device once it has been used.
    parcels: Mapping[str, bytes]
    #: Whether the device stops when the supply goes off.
    on_supply: bool
    #: The record, once the run has begun it.
    folder: Path | None = None
    #: The id of a control program that the run is waiting for.
    program: int | None = None


def load(parcels: Mapping[str, bytes]) -> None:
    """Import all that a rescue will need. What fails now is tried again then, and reported."""
    import pyvisa  # noqa: F401

    for parcel in parcels.values():
        with contextlib.suppress(Exception):
            unpack(parcel)


def rescue(orders: Orders) -> None:
    if orders.program:
        end_program(orders.program)
    time.sleep(_PAUSE_S)
    sent: list[tuple[str, str, str]] = []
    unsafe, by_hand = _make_safe(orders, lambda *line: sent.append(line))
    folder = orders.folder
    # A record that has been sealed or moved in the meantime stays as it is.
    with contextlib.suppress(OSError, RecordError):
        if folder and (folder / JOURNAL).exists() and not is_sealed(folder):
            with contextlib.closing(InstrumentLog(folder, flush=False)) as log:
                for line in (("guardian", "!", DIED.english), *sent):
                    log.write(*line)
            Journal.append(folder, "end", stopped=DIED, unsafe=unsafe, by_guardian=True)
    # The terminal may be gone.
    with contextlib.suppress(OSError, AttributeError):
        text = joined([f"\nradiocert: {DIED}", *warnings_of(unsafe, by_hand)], "\n")
        print(printable(text, sys.stderr.encoding), file=sys.stderr, flush=True)


class _Absent(TerminalOperator):
    def tell(self, text: str) -> None:
        """A terminal that has stopped reading must not hold up a step. The instructions are shown at the end."""


def _make_safe(orders: Orders, log: Log) -> tuple[list[str], list[str]]:
    """Returns what could not be confirmed, and what is left for a person."""
    operator, opener = _Absent(lambda *_, **__: None), cache(partial(visa_opener, orders.visa_library))
    operator.leaving = True
    services = Services(lambda address, timeout_s: opener()(address, timeout_s), log, Clock(), operator)
    instruments: list[Instrument] = []
    steps: list[Step] = []

    def make(name: str) -> None:
        kind, *arguments = unpack(orders.parcels[name])
        if issubclass(kind, Controller):
            options, folder = arguments
            steps.append((0, name, partial(kind(options, services, folder).act, "idle", {})))
        else:
            instruments.append(instrument := kind(name, *arguments, services))
            steps.append((instrument.safe_order, name, partial(_identify_and_make_safe, instrument)))

    failed = take((0, name, partial(make, name)) for name in orders.parcels)
    with in_haste(instruments):
        failed |= take(steps)
    for instrument in instruments:
        instrument.link.close()
    if orders.on_supply and "supply" in orders.parcels.keys() - failed.keys():
        failed.pop(DEVICE, None)
    return list(failed.values()), operator.unanswered


def _identify_and_make_safe(instrument: Instrument) -> None:
    """A driver may count on `identify` coming first. The run has checked the answer, so a mute one is no obstacle."""
    if not instrument.manual:
        with contextlib.suppress(Exception):
            instrument.identify()
    instrument.make_safe()
