"""Readings from all around, while the operator keeps a manual turntable turning.

Nobody knows the azimuth of such a reading. What is known is that the table takes between two stated times for a turn.
So readings that are close enough for the fastest turn, and go on for as long as the slowest, leave no wider gap than
a motor's steps would.
"""

import math
from collections.abc import Callable
from typing import TypeVar

from ..instruments.positioners import FASTEST_TURN_S, SLOWEST_TURN_S
from .site import Site

T = TypeVar("T")
#: The readings are paced at this share of the longest gap, so that one may be a little late.
_PACE = 0.85
#: The table stands at the maximum if the level there is within this, and its own scatter, of the highest seen.
_SET_WITHIN_DB = 0.2
_READINGS_AT_REST, _TRIES = 5, 3


def pace_s(step_deg: float) -> float:
    """The time from one reading to the next, which is also the most that one may take."""
    return _PACE * FASTEST_TURN_S * step_deg / 360


def around(site: Site, take: Callable[[], T], step_deg: float, wait_s: float = 0.0) -> list[T] | None:
    """Readings no more than `step_deg` apart over a whole turn, or None if they could not be taken that quickly.

    `wait_s` is how much later than its turn a reading may see the signal, because it has to wait for a burst.
    """
    clock, longest_s = site.bench.clock, pace_s(step_deg) / _PACE - wait_s
    every_s = _PACE * longest_s
    if every_s <= 0:
        return None
    site.keep_turning()
    readings, began_s, ended_s = list[T](), math.inf, math.inf
    for _ in range(math.ceil(SLOWEST_TURN_S / every_s)):
        if readings:
            clock.sleep(began_s + every_s - clock.now())
        now_s = clock.now()
        readings.append(take())
        if max(now_s - began_s, clock.now() - ended_s, clock.now() - now_s) > longest_s:
            return None
        began_s, ended_s = now_s, clock.now()
    return readings


def set_at_maximum(site: Site, read: Callable[[], float], held: float) -> bool:
    """Have the table set where `read` is highest. False if it keeps falling short of `held`, the turn's highest."""

    turn_held = held

    def meter() -> float:
        nonlocal held
        level = read()
        held = max(held, level)
        return level - turn_held

    short_db = 0.0
    for _ in range(_TRIES):
        site.turn_to_peak(meter, short_db)
        levels = [read() for _ in range(_READINGS_AT_REST)]
        short_db = held - max(levels)
        if short_db <= _SET_WITHIN_DB + max(levels) - min(levels):
            return True
    return False
