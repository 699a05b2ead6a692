"""315 MHz devices. The limits are 250 nW and 1 µW (設備規則 別表第三号 23(1)), and 4 nW in reception (24条19項)."""

from dataclasses import replace

from tests.gauntlet.harness import Device
from tests.gauntlet.shapes import (
    IN_BURSTS,
    STEADY,
    UNSTEADY,
    Place,
    at,
    at_an_edge,
    blinking_line,
    comb,
    drifting_line,
    hump,
    jitter,
    line,
    line_beside_hump,
    line_beside_spike,
    log_uniform,
    noisy_transient,
    somewhere,
    spike,
    stray_in_a_crowd,
    stray_line,
    timing,
    transient,
)
from tests.support import dbm, merged

_DUT = {
    "suite": "srd315",
    "bench": "sim",
    "device": {"model": "random"},
    "test": {"purpose": "conformity"},
    "supply": {"rated": "3 V"},
    "radio": {
        "emission": "F1D",
        "antenna": "connector",
        "antenna_gain": "0 dBi",
        "receiver": True,
        "channels": [{"frequency": "314 MHz", "rated_eirp": "200 µW"}],
    },
    "transmissions": [{"kind": "manual"}],
}
_BUILT_IN = {"antenna": "built-in", "antenna_gain": None, "polarization": "linear"}
_LOW, _HIGH, _RECEIVING = dbm(250e-9), dbm(1e-6), dbm(4e-9)
_UNWANTED = ((30e6, 300e6, _LOW, 1e5), (650e6, 930e6, _LOW, 1e5), (1e9, 3e9, _HIGH, 1e6))
_SECONDARY = ((30e6, 600e6, _RECEIVING, 1e5), (1e9, 3e9, _RECEIVING, 1e6))


def _cases(test, radio):
    """In orientation Y the board lies flat, so that the peak of its pattern sweeps past the antenna."""
    return test + (r".*\bY\b" if "antenna" in radio else "")


def _sending(where, radio=None, simulation=None, burst_s=None, false_key=""):
    table = merged(_DUT, {"radio": radio or {}, "simulation": simulation or {}})
    cases = _cases("test_unwanted_emission", radio or {})
    device = Device(table, "test_spurious.py", cases, "unwanted_emission", false_key=false_key)
    return Place(device, ("spurs", "frequency", "eirp"), burst_s=burst_s, **where)


def _receiving(where, radio):
    cases = _cases("test_secondary_emission", radio)
    device = Device(merged(_DUT, {"radio": radio}), "test_secondary_emission.py", cases, "secondary_emission")
    return Place(device, ("secondary", "frequency", "eirp"), **where)


def _cycle(rng, least_s, most_s):
    period_s = log_uniform(rng, least_s, most_s)
    return min(rng.uniform(0.005, 0.04), period_s / 2), period_s


def _bursting(rng, where, least_s=0.02, most_s=0.2, **radio):
    length_s, period_s = _cycle(rng, least_s, most_s)
    return _sending(where, {"test_burst": timing(length_s, period_s), **radio}, burst_s=length_s)


def _beside(rng):
    return {"hz": rng.choice((rng.uniform(311, 311.9), rng.uniform(315.35, 316.5))) * 1e6, "limit_db": _LOW}


def steady(rng):
    return _sending(somewhere(rng, *_UNWANTED))


def edge(rng):
    edges = ((30.06e6, _LOW, 1e5), (311.93e6, _LOW, 1e5), (315.32e6, _LOW, 1e5), (999.9e6, _LOW, 1e5))
    return _bursting(rng, at_an_edge(rng, *edges, (1001e6, _HIGH, 1e6), (2999.4e6, _HIGH, 1e6)))


def bursts(rng):
    return _bursting(rng, somewhere(rng, *_UNWANTED))


def slow(rng):
    return _bursting(rng, somewhere(rng, *_UNWANTED), 1, 12)


def brief(rng):
    """Bursts that take up a thousandth of the time."""
    period_s = log_uniform(rng, 0.3, 1)
    return _sending(somewhere(rng, *_UNWANTED), {"test_burst": timing(period_s / 1e3, period_s)}, None, period_s / 1e3)


def short_gaps(rng):
    """A "continuous" mode that stops for a moment between its frames."""
    period_s = log_uniform(rng, 0.05, 0.5)
    true = {"test_burst": timing(length_s := rng.uniform(0.85, 0.97) * period_s, period_s)}
    return _sending(somewhere(rng, *_UNWANTED), None, true, length_s, "test_burst")


def beside(rng):
    """The carrier drifts too."""
    where, drift = _beside(rng) | {"reference_hz": 1e5}, {"by": "30 ppm", "period": "200 s"}
    length_s, period_s = _cycle(rng, 0.02, 0.2)
    return _sending(where, {"test_burst": timing(length_s, period_s)}, {"drift": drift}, length_s)


def keyed(rng):
    """On-off keying. An emission is keyed with the carrier, and counts at its level while it is on."""
    return _bursting(rng, somewhere(rng, *_UNWANTED), emission="A1D")


def undeclared(rng):
    length_s, period_s = _cycle(rng, 0.02, 0.5)
    true = {"test_burst": timing(length_s, period_s)}
    return _sending(somewhere(rng, *_UNWANTED), None, true, length_s, "test_burst")


def misdeclared(rng):
    length_s, period_s = _cycle(rng, 0.2, 1)
    declared, true = ({"test_burst": timing(*one)} for one in ((2 * length_s, 0.1), (length_s, period_s)))
    return _sending(somewhere(rng, *_UNWANTED), declared, true, length_s, "test_burst")


def receiver(rng):
    return _receiving(somewhere(rng, *_SECONDARY), {})


def sleeping(rng):
    return _receiving(somewhere(rng, *_SECONDARY), {"receive_cycle": timing(*_cycle(rng, 0.1, 2))})


def sleeping_undeclared(rng):
    """Its oscillator wakes for a moment, and the declaration does not say so."""
    awake = (("cycle", timing(*_cycle(rng, 0.1, 1))),)
    place = _receiving(somewhere(rng, *_SECONDARY) | {"more": awake}, {})
    return replace(place, device=replace(place.device, false_key="receive_cycle"))


def radiated(rng):
    return _sending(somewhere(rng, *_UNWANTED), _BUILT_IN)


def radiated_bursts(rng):
    return _bursting(rng, somewhere(rng, *_UNWANTED), **_BUILT_IN)


def radiated_beside(rng):
    return _sending(_beside(rng) | {"reference_hz": 1e5}, _BUILT_IN)


def radiated_receiver(rng):
    return _receiving(somewhere(rng, *_SECONDARY), _BUILT_IN)


FAMILIES = {
    **at(steady, *STEADY, blinking_line, stray_line, stray_in_a_crowd),
    **at(edge, line),
    **at(bursts, *STEADY, *IN_BURSTS, *UNSTEADY, spike, noisy_transient, line_beside_spike),
    **at(brief, line, hump),
    **at(short_gaps, line, transient),
    **at(beside, line, transient, stray_line),
    **at(slow, line, hump, transient, drifting_line, *UNSTEADY),
    **at(keyed, line, hump),
    **at(undeclared, line, transient),
    **at(misdeclared, line),
    **at(receiver, line, hump, comb, drifting_line),
    **at(sleeping, line, comb, jitter),
    **at(sleeping_undeclared, line),
    **at(radiated, line, hump, line_beside_hump, comb),
    **at(radiated_bursts, line, transient),
    **at(radiated_beside, line),
    **at(radiated_receiver, line),
}
