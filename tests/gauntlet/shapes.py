"""Kinds of emission, which the radio suites' families put at places of their own.

The limited quantity is the mean power in the reference bandwidth, over the carrier's burst. A shape gets the level
that this quantity is to have, and gives the spurs that make it so, in closed form.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from tests.support import merged

from .harness import Device


@dataclass(frozen=True)
class Place:
    """A frequency under one limit, on a device that is lawful so far. The limits' figures are the law's."""

    device: Device
    #: The list in [simulation] that takes the spurs, and the keys of a spur's frequency and level.
    keys: tuple[str, str, str]
    hz: float
    limit_db: float
    reference_hz: float
    #: The same limit holds this far to either side.
    room_hz: float = 0.0
    burst_s: float | None = None
    unit: str = "dBm"
    #: Further keys for each spur.
    more: tuple = ()


def db(ratio):
    return 10 * math.log10(ratio)


def log_uniform(rng, least, most):
    return math.exp(rng.uniform(math.log(least), math.log(most)))


def timing(length_s, period_s):
    return {"length": f"{length_s:.9f} s", "period": f"{period_s:.9f} s"}


def spur(place, level_db, offset_hz=0.0, **character):
    _, frequency, level = place.keys
    found = {frequency: f"{place.hz + offset_hz:.1f} Hz", level: f"{level_db:.3f} {place.unit}"}
    return found | dict(place.more) | character


def _hump(place, level_db, width_hz, offset_hz=0.0):
    """Noise with this level in each reference bandwidth."""
    return spur(place, level_db + db(width_hz / place.reference_hz), offset_hz, width=f"{width_hz:.1f} Hz")


def line(rng, place, level_db):
    return [spur(place, level_db)], {}


def hump(rng, place, level_db):
    return [_hump(place, level_db, rng.uniform(0.5, 1) * min(place.room_hz, 40 * place.reference_hz))], {}


def narrow_noise(rng, place, level_db):
    return [spur(place, level_db, width=f"{rng.uniform(0.05, 0.3) * place.reference_hz:.1f} Hz")], {}


def line_beside_hump(rng, place, level_db):
    """The lawful noise peaks higher than the line."""
    gap_hz = 2 * place.reference_hz
    width_hz = rng.uniform(0.5, 1) * min(place.room_hz - gap_hz, 20 * place.reference_hz)
    noise = _hump(place, place.limit_db - rng.uniform(4, 6), width_hz, rng.choice((-1, 1)) * (gap_hz + width_hz / 2))
    return [noise, spur(place, level_db)], {}


def line_on_hump(rng, place, level_db):
    """Each is lawful alone."""
    share, width_hz = rng.uniform(0.4, 0.6), rng.uniform(0.5, 1) * min(place.room_hz, 20 * place.reference_hz)
    return [_hump(place, level_db + db(1 - share), width_hz), spur(place, level_db + db(share))], {}


def close_pair(rng, place, level_db):
    """Two lines in one reference bandwidth, which a narrower filter shows apart."""
    apart_hz = rng.uniform(0.1, 0.3) * place.reference_hz
    return [spur(place, level_db - db(2), side * apart_hz / 2) for side in (-1, 1)], {}


def comb(rng, place, level_db):
    """A clock's harmonics, of which one stands a little higher."""
    count = min(rng.randint(6, 20), int(place.room_hz / place.reference_hz / 3))
    spacing_hz = rng.uniform(3 * place.reference_hz, place.room_hz / count)
    lawful_db = place.limit_db - rng.uniform(3, 7)
    others = [spur(place, lawful_db, n * spacing_hz) for n in range(-count, count + 1) if n]
    return [*others, spur(place, level_db)], {}


def drifting_line(rng, place, level_db):
    """An oscillator of its own, which wanders by up to two reference bandwidths in some minutes."""
    reach_hz = min(rng.uniform(0.3, 2) * place.reference_hz, place.room_hz / 2, abs(place.hz) * 1e-3)
    drift = {"by": f"{reach_hz / abs(place.hz) * 1e6:.3f} ppm", "period": f"{rng.uniform(120, 600):.0f} s"}
    return [spur(place, level_db, drift=drift)], {}


def leaking_line(rng, place, level_db):
    return [spur(place, level_db, between=f"{-rng.uniform(2, 8):.1f} dB")], {}


def transient(rng, place, level_db):
    """It fills only the start or the end of each burst."""
    percent = rng.randint(8, 25)
    during = rng.choice(((0, percent), (100 - percent, 100)))
    return [spur(place, level_db - db(percent / 100), during=[f"{edge} %" for edge in during])], {}


def keyed_line(rng, place, level_db):
    duty, period_s = rng.uniform(0.25, 0.5), place.burst_s / rng.randint(2, 4)
    return [spur(place, level_db - db(duty), keying=timing(duty * period_s, period_s))], {}


def spike(rng, place, level_db):
    """A synthesiser that settles: far over the limit, in a hundredth or two of each burst."""
    percent = rng.uniform(1, 2)
    return [spur(place, level_db - db(percent / 100), during=["0 %", f"{percent:.4f} %"])], {}


def noisy_transient(rng, place, level_db):
    percent, width_hz = rng.randint(15, 30), rng.uniform(0.5, 1) * min(place.room_hz, 10 * place.reference_hz)
    return [_hump(place, level_db - db(percent / 100), width_hz) | {"during": ["0 %", f"{percent} %"]}], {}


def line_beside_spike(rng, place, level_db):
    """The lawful spike peaks some 8 dB higher than the line."""
    offset_hz = rng.choice((-1, 1)) * rng.uniform(2, 4) * place.reference_hz
    return [spur(place, place.limit_db + 8, offset_hz, during=["0 %", "5 %"]), spur(place, level_db)], {}


def blinking_line(rng, place, level_db):
    """A converter that runs now and then, beside a steady carrier. The mean is over all the time."""
    duty, period_s = rng.uniform(0.2, 0.5), log_uniform(rng, 0.002, 0.02)
    return [spur(place, level_db - db(duty), cycle=timing(duty * period_s, period_s))], {}


def stray_line(rng, place, level_db):
    """A converter that wakes for over a tenth of a second now and then, whatever the carrier does."""
    return [spur(place, level_db, cycle=timing(rng.uniform(0.12, 0.2), log_uniform(rng, 0.3, 4)))], {}


def stray_in_a_crowd(rng, place, level_db):
    """Three lawful lines blink quickly, and peak higher than the stray."""
    others = [spur(place, place.limit_db + 6, n * 30e6, cycle=timing(0.001, 0.02)) for n in (1, 2, 3)]
    return others + stray_line(rng, place, level_db)[0], {}


def jitter(rng, place, level_db):
    changes = {"period_jitter": f"{rng.randint(5, 25)} %", "length_jitter": f"{rng.randint(2, 10)} %"}
    return [spur(place, level_db)], changes


def leaking_carrier(rng, place, level_db):
    """The carrier never quite stops, so its bursts stand on a step."""
    return [spur(place, level_db)], {"leak": f"{-rng.uniform(20, 45):.1f} dB"}


NARROW = (line, narrow_noise, close_pair)
BROAD = (hump, line_beside_hump, line_on_hump, comb)
STEADY = (*NARROW, *BROAD, drifting_line)
IN_BURSTS = (leaking_line, transient, keyed_line)
UNSTEADY = (jitter, leaking_carrier)


def at(places: Callable[..., Place], *shapes):
    """A family for each shape, named after the function that draws its places and after the shape."""

    def family(shape):
        def draw(rng, over_db):
            place = places(rng)
            spurs, changes = shape(rng, place, place.limit_db + over_db)
            changes = {"simulation": {place.keys[0]: spurs, **changes}}
            return replace(place.device, declaration=merged(place.device.declaration, changes))

        return draw

    return {f"{places.__name__}-{shape.__name__}": family(shape) for shape in shapes}


def somewhere(rng, *ranges):
    """From one of (start, stop, limit, reference bandwidth): a frequency in its middle half, and the other values."""
    start_hz, stop_hz, limit_db, reference_hz = rng.choice(ranges)
    room_hz = (stop_hz - start_hz) / 4
    hz = rng.uniform(start_hz + room_hz, stop_hz - room_hz)
    return {"hz": hz, "limit_db": limit_db, "reference_hz": reference_hz, "room_hz": room_hz}


def at_an_edge(rng, *edges):
    """From one of (frequency, limit, reference bandwidth)."""
    return dict(zip(("hz", "limit_db", "reference_hz"), rng.choice(edges), strict=True))
