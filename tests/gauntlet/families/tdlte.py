"""TD-LTE terminals with 10 MHz at 3500 MHz. The limits are those of 3GPP TS 36.101 6.6, and of 設備規則 24条8項."""

from tests.gauntlet.harness import Device
from tests.gauntlet.shapes import (
    BROAD,
    IN_BURSTS,
    NARROW,
    STEADY,
    Place,
    at,
    at_an_edge,
    comb,
    drifting_line,
    hump,
    leaking_line,
    line,
    line_beside_spike,
    line_on_hump,
    noisy_transient,
    somewhere,
    stray_line,
)
from tests.support import merged

_DUT = {
    "suite": "tdlte",
    "bench": "sim",
    "device": {"model": "random"},
    "test": {"purpose": "conformity"},
    "supply": {"rated": "3.8 V"},
    "radio": {"rated_power": "200 mW", "band": ["3495 MHz", "3505 MHz"], "widths": ["10 MHz"], "modulations": ["QPSK"]},
}
#: The length of a burst in the TDD configurations that have only one length (3GPP TS 36.211 table 4.2-2).
_BURST_S = {0: 3e-3, 1: 2e-3, 2: 1e-3, 5: 1e-3}
_KEYS = ("frequency", "level")


def _place(rng, file, quantity, keys, where, **simulation):
    configuration = rng.choice(list(_BURST_S))
    table = merged(_DUT, {"radio": {"tdd_configurations": [configuration]}, "simulation": simulation})
    # The spurious search looks for what keeps a time of its own with the first allocation only.
    return Place(
        Device(table, file, "full" if file == "test_spurious.py" else "", quantity),
        keys,
        burst_s=_BURST_S[configuration],
        **where,
    )


def _spurious(rng, where):
    return _place(rng, "test_spurious.py", "spurious_emission", ("spurs", *_KEYS), where)


def _mask(rng, *ranges):
    """The amplifier is so linear that its regrowth adds nothing."""
    both = [one for start, stop, *rest in ranges for one in ((start, stop, *rest), (-stop, -start, *rest))]
    keys, where = ("sidebands", "offset", "level"), somewhere(rng, *both)
    return _place(rng, "test_out_of_band.py", "out_of_band_emission", keys, where, distortion="-70 dB")


def spurious(rng):
    return _spurious(rng, somewhere(rng, (30e6, 770e6, -36, 1e5), (2.2e9, 3.4e9, -30, 1e6), (11e9, 18e9, -30, 1e6)))


def protected(rng):
    return _spurious(rng, somewhere(rng, (1839.9e6, 1879.9e6, -50, 1e6), (2110e6, 2170e6, -50, 1e6)))


def low(rng):
    """A filter of 10 kHz takes a tenth of a subframe to settle."""
    return _spurious(rng, somewhere(rng, (150e3, 30e6, -36, 1e4)))


def edge(rng):
    edges = ((3479.3e6, -30, 1e6), (3520.7e6, -30, 1e6), (2110.1e6, -50, 1e6), (889.9e6, -50, 1e6))
    return _spurious(rng, at_an_edge(rng, *edges, (999.9e6, -36, 1e5), (17.9993e9, -30, 1e6)))


def mask(rng):
    return _mask(rng, (6e6, 10e6, -8.2, 1e6), (10e6, 15e6, -11.2, 1e6), (15e6, 20e6, -23.2, 1e6))


def mask_edge(rng):
    return _mask(rng, (5e6, 6e6, -16.2, 3e4))


def receiver(rng):
    where = somewhere(rng, (30e6, 1e9, -57, 1e5), (1e9, 3e9, -47, 1e6), (8e9, 18e9, -47, 1e6))
    return _place(rng, "test_secondary_emission.py", "secondary_emission", ("secondary", *_KEYS), where)


def carrier_off(rng):
    """The limit is on all the power in the 9 MHz that the blocks take up (設備規則 49条の6の10 第3項第6号)."""
    where = {"hz": rng.uniform(3497.5e6, 3502.5e6), "limit_db": -48.2, "reference_hz": 9e6}
    return _place(rng, "test_carrier_off.py", "carrier_off_power", ("off_spurs", *_KEYS), where, off_power="-90 dBm")


FAMILIES = {
    **at(spurious, *STEADY, *IN_BURSTS, noisy_transient, line_beside_spike),
    **at(protected, line, *BROAD, leaking_line, stray_line),
    **at(low, line, hump),
    **at(edge, line),
    **at(mask, *NARROW, *IN_BURSTS, stray_line),
    **at(mask_edge, line, hump, line_on_hump, comb),
    **at(receiver, line, hump, comb, drifting_line),
    **at(carrier_off, *NARROW),
}
