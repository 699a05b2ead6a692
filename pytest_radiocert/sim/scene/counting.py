"""What a frequency counter makes of its input."""

from .world import World, ratio

_SENSITIVITY_DBM = -40.0


def counted_hz(world: World, name: str, gate_s: float) -> float | None:
    """The strongest signal's frequency, or None if it is too weak. A modulated one counts only roughly."""
    world.clock.sleep(gate_s)
    strongest = max(world.arriving(name), key=lambda signal: signal.mw, default=None)
    if strongest is None or strongest.mw < ratio(_SENSITIVITY_DBM):
        return None
    return strongest.at(world.clock.now()).hz + float(world.rng.normal(0, 0.005 / gate_s + strongest.width_hz / 100))
