"""The signals that the shared keys of [simulation] describe."""

import math

from ...config.spurs import BurstSimulation, Character, Swing, Switching, TransmitterSimulation
from ...errors import InputError
from ...messages import tr
from .signals import Bursts, Drift, Signal, ratio

_MOST_PULSES = 20_000


def by_product(spur: Character, hz: float, dbm: float, bursts: Bursts | None = None) -> list[Signal]:
    """A spur of a device that works in these bursts. `dbm` is the whole power of each line or hump while it is on."""
    bursts = _own_bursts(spur, bursts)
    first = Signal(hz, ratio(dbm), spur.width or 0.0, bursts, drift=_drift(spur.drift))
    if spur.spacing is None:
        return _leaking([first], spur.between)
    return _leaking([first._replace(hz=hz + n * spur.spacing) for n in range(spur.lines)], spur.between)


def unsteady(carrier: list[Signal], true: TransmitterSimulation) -> list[Signal]:
    """A carrier and all that derives from it, with the device's drift and its leak between bursts."""
    if drift := _drift(true.drift):
        carrier = [signal._replace(drift=signal.drift or drift) for signal in carrier]
    return _leaking(carrier, true.leak) if isinstance(true, BurstSimulation) else carrier


def _drift(swing: Swing | None) -> Drift | None:
    return Drift(swing.by / 1e6, swing.period) if swing else None


def _leaking(signals: list[Signal], between_db: float | None) -> list[Signal]:
    """Each signal as a part that stays on and a part in bursts, so that its level in the bursts is unchanged."""
    if between_db is None:
        return signals
    share = ratio(between_db)
    steady = [signal.scaled(share if signal.bursts else 1)._replace(bursts=None) for signal in signals]
    return steady + [signal.scaled(1 - share) for signal in signals if signal.bursts and share < 1]


def _own_bursts(spur: Character, bursts: Bursts | None) -> Bursts | None:
    if spur.cycle:
        bursts = Bursts(((0.0, spur.cycle.length),), spur.cycle.period, bursts.since_s if bursts else 0.0)
    if bursts is None:
        return Bursts(((0.0, spur.keying.length),), spur.keying.period) if spur.keying else None
    on_s = bursts.on_s
    if spur.during:
        first, last = (percent / 100 for percent in spur.during)
        on_s = tuple((start + first * (end - start), start + last * (end - start)) for start, end in on_s)
    if spur.keying:
        on_s = tuple(pulse for start, end in on_s for pulse in _pulses(start, end, spur.keying))
    return bursts._replace(on_s=on_s)


def _pulses(start_s: float, end_s: float, keying: Switching) -> list[tuple[float, float]]:
    if (count := math.ceil((end_s - start_s) / keying.period - 1e-9)) > _MOST_PULSES:
        raise InputError(
            tr(
                "[simulation]: `keying` puts {count} pulses in one burst, and the most is {most_pulses}.",
                count=count,
                most_pulses=_MOST_PULSES,
            )
        )
    return [(at_s, min(at_s + keying.length, end_s)) for at_s in (start_s + n * keying.period for n in range(count))]
