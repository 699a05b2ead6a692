"""Gap fillers on channel 27. The limits are 25 µW and 100 µW (設備規則 別表第三号 5(6)), and 4 nW (24条1項)."""

from tests.gauntlet.harness import Device
from tests.gauntlet.shapes import (
    BROAD,
    NARROW,
    STEADY,
    Place,
    at,
    at_an_edge,
    blinking_line,
    drifting_line,
    line,
    somewhere,
    stray_line,
)
from tests.rig import dut
from tests.support import dbm

_CARRIER_HZ, _POWER_DBM = 557e6 + 1e6 / 7, 10.0
_UNWANTED, _SPURIOUS, _RECEIVING = dbm(25e-6), dbm(100e-6), dbm(4e-9)
#: From 4.36 MHz outwards, in 10 kHz (試験方法 七 6(9)).
_MASK_DBM = _POWER_DBM - 77.4
_KEYS = ("frequency", "level")


def _unwanted(where):
    device = Device(dut(), "test_spurious.py", r"test_unwanted_emission\[", "unwanted_emission")
    return Place(device, ("spurs", *_KEYS), **where)


def unwanted(rng):
    return _unwanted(
        somewhere(rng, (120e6, 530e6, _UNWANTED, 1e5), (590e6, 1e9, _UNWANTED, 1e5), (1.7e9, 2.7e9, _UNWANTED, 1e6))
    )


def edge(rng):
    edges_hz = (30.06e6, _CARRIER_HZ - 15.1e6, _CARRIER_HZ + 15.1e6, 999.9e6)
    return _unwanted(at_an_edge(rng, *((hz, _UNWANTED, 1e5) for hz in edges_hz), (1001e6, _UNWANTED, 1e6)))


def out_of_band(rng):
    device = Device(dut(), "test_spurious.py", r"test_spurious_emission\[", "spurious_emission")
    hz = _CARRIER_HZ + rng.choice((-1, 1)) * rng.uniform(3.2e6, 14.8e6)
    return Place(device, ("spurs", *_KEYS), hz, _SPURIOUS, 1e4, room_hz=1e5)


def mask(rng):
    """A sideband follows the output, so its level against the mean power is the same at any drive."""
    table = dut(simulation={"power": f"{_POWER_DBM} dBm", "power_per_volt": "0 dB", "shoulder": "-110 dB"})
    where = somewhere(rng, (-15e6, -4.4e6, _MASK_DBM, 1e4), (4.4e6, 15e6, _MASK_DBM, 1e4))
    device = Device(table, "test_spectrum_mask.py", r"test_mask\[", "mask_level")
    return Place(device, ("sidebands", "offset", "level"), **where)


def receiver(rng):
    """The total is limited too, so only one emission is put here."""
    device = Device(dut(), "test_secondary_emission.py", "test_secondary_emission", "secondary_emission")
    where = somewhere(rng, (30e6, 1e9, _RECEIVING, 1e5), (1e9, 2e9, _RECEIVING, 1e6))
    return Place(device, ("secondary", *_KEYS), **where)


FAMILIES = {
    **at(unwanted, *STEADY, blinking_line, stray_line),
    **at(edge, line),
    **at(out_of_band, line, drifting_line, stray_line),
    **at(mask, *NARROW, *BROAD),
    **at(receiver, *NARROW, drifting_line, stray_line),
}
