"""Inmarsat terminals of 5 dBW on 1643.5 MHz. The limits are EIRP, from the tables of 設備規則 別表第三号 37."""

from pathlib import Path

from tests.gauntlet.harness import Device
from tests.gauntlet.shapes import (
    IN_BURSTS,
    NARROW,
    STEADY,
    UNSTEADY,
    Place,
    at,
    at_an_edge,
    comb,
    drifting_line,
    hump,
    jitter,
    line,
    line_beside_hump,
    log_uniform,
    somewhere,
    stray_line,
    timing,
    transient,
)
from tests.support import merged

_GAIN_DBI, _EIRP_DBW, _CARRIER_HZ = 3.0, 5.0, 1643.5e6
_DUT = {
    "suite": "inmarsat",
    "bench": "sim",
    "device": {"model": "random"},
    "test": {"purpose": "conformity"},
    "supply": {"rated": "12 V"},
    "radio": {
        "frequencies": [f"{_CARRIER_HZ} Hz"],
        "eirp": f"{_EIRP_DBW} dBW",
        "antenna_gain": f"{_GAIN_DBI} dBi",
        "rate_check": {"by": "link"},
    },
    "simulation": {"power_error": "0 dB", "harmonics": ["-80 dBc"]},
}
_GSPS_BURST_S = 577e-6
_GSPS = {
    "type": "GSPS",
    "modes": [{"modulation": "GMSK", "bit_rate": "67708 bps", "burst": timing(_GSPS_BURST_S, 4.615e-3)}],
}
_BUILT_IN = {"antenna": "built-in", "antenna_gain": str(Path(__file__).with_name("flat_antenna.csv"))}
_BPSK = {"modulation": "BPSK", "bit_rate": "600 bps"}
_D = {"type": "D", "modes": [_BPSK]}
_KEYS = ("frequency", "level")


def _at_port(dbw):
    return dbw + 30 - _GAIN_DBI


_GSPS_RANGES = ((50e6, 500e6, _at_port(-64), 1e5), (1.7e9, 3.2e9, _at_port(-58), 3e6))
_D_RANGES = ((1.7e9, 3.2e9, _at_port(-71), 1e5), (1559e6, 1605e6, _at_port(-70), 1e6))


def _sending(radio, where, keys=("spurs", *_KEYS), quantity="unwanted_emission", **more):
    device = Device(merged(_DUT, {"radio": radio}), "test_spurious.py", "test_emission_modulated", quantity)
    return Place(device, keys, **where, **more)


def gsps(rng):
    return _sending(_GSPS, somewhere(rng, *_GSPS_RANGES), burst_s=_GSPS_BURST_S)


def gsps_near(rng):
    """A reference bandwidth of 25 kHz, which no filter has."""
    ranges = ((1626.5e6, 1642e6, _at_port(-54), 25e3), (1645e6, 1660.5e6, _at_port(-54), 25e3))
    return _sending(_GSPS, somewhere(rng, *ranges), burst_s=_GSPS_BURST_S)


def type_d(rng):
    return _sending(_D, somewhere(rng, *_D_RANGES))


def type_d_slow(rng):
    burst_s = rng.uniform(0.2, 0.5)
    radio = {"type": "D", "modes": [_BPSK | {"burst": timing(burst_s, log_uniform(rng, 1, 4))}]}
    return _sending(radio, somewhere(rng, *_D_RANGES), burst_s=burst_s)


def type_d_peak(rng):
    return _sending(_D, somewhere(rng, (156e6, 165e6, _at_port(-100.8), 9e3), (230e6, 1e9, _at_port(-77.8), 120e3)))


def type_d_edge(rng):
    edges = ((1690.15e6, _at_port(-71), 1e5), (1558.9e6, _at_port(-71), 1e5), (3399.9e6, _at_port(-71), 1e5))
    return _sending(_D, at_an_edge(rng, *edges))


def type_d_mask(rng):
    ranges = ((216e3, 716e3, -36 - _EIRP_DBW, 3e3), (-10e6, -716e3, -46 - _EIRP_DBW, 3e3))
    return _sending(_D, somewhere(rng, *ranges), ("sidebands", "offset", "level"), unit="dBc")


def bgan(rng):
    """60 dB under the carrier."""
    radio = {"type": "BGAN", "modes": [{"modulation": "QPSK", "bit_rate": "33600 bps"}]}
    ranges = ((30e6, 1e9, _at_port(_EIRP_DBW - 60), 1e5), (1.7e9, 3.2e9, _at_port(_EIRP_DBW - 60), 1e6))
    return _sending(radio, somewhere(rng, *ranges), quantity="spurious_dbc")


def receiver(rng):
    """Type D in reception (平成26年総務省告示第179号 第六の三)."""
    table = merged(_DUT, {"radio": _D})
    device = Device(table, "test_secondary_emission.py", "test_secondary_emission", "secondary_eirp")
    where = somewhere(rng, (1e9, 1525e6, _at_port(-72), 1e5), (1.7e9, 5e9, _at_port(-72), 1e5))
    return Place(device, ("secondary", *_KEYS), **where)


def radiated(rng):
    """The spur leaves in a direction of its own."""
    where, towards = somewhere(rng, _GSPS_RANGES[1]), (("azimuth", f"{rng.randrange(360)} °"),)
    return _sending(_GSPS | _BUILT_IN, where, burst_s=_GSPS_BURST_S, more=towards)


def radiated_beside(rng):
    ranges = ((1640e6, 1642e6, _at_port(-54), 25e3), (1645e6, 1647e6, _at_port(-54), 25e3))
    where, towards = somewhere(rng, *ranges), (("azimuth", f"{rng.randrange(360)} °"),)
    return _sending(_GSPS | _BUILT_IN, where, burst_s=_GSPS_BURST_S, more=towards)


FAMILIES = {
    **at(gsps, *STEADY, *IN_BURSTS, *UNSTEADY),
    **at(gsps_near, *NARROW, hump, stray_line),
    **at(type_d, line, hump, line_beside_hump, comb, drifting_line, stray_line),
    **at(type_d_slow, line, transient, jitter),
    **at(type_d_peak, line),
    **at(type_d_edge, line),
    **at(type_d_mask, line, hump, comb, stray_line),
    **at(bgan, line, hump),
    **at(receiver, line, hump, comb),
    **at(radiated, line, hump, transient),
    **at(radiated_beside, line),
}
