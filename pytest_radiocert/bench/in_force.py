"""What is known to hold on the bench, from one case to the next."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final, Literal

from ..plan import Climate

#: A change was begun and may not have been finished.
UNKNOWN: Final = "unknown"


@dataclass
class InForce:
    #: The set-up that the operator has arranged, or None if none has been asked for.
    setup: Mapping[str, str] | Literal["unknown"] | None = None
    #: The climate that the device has been soaked in, or None for room conditions.
    climate: Climate | Literal["unknown"] | None = UNKNOWN
    #: Whether the device may be wet, or None before the earlier sessions have been read for it.
    wet: bool | None = None
    #: The name of the vibration profile that the device has been through.
    vibration: str | None = None
    #: When the power sensor was last zeroed, on the bench's clock.
    zeroed_s: float = -math.inf
