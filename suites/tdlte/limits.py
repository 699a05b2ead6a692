"""The terminal's limits.

The ordinance leaves the mask, the spurious domain, leakage, intermodulation and the aggregated bandwidth to a notice,
whose text has not been seen. Those levels are 3GPP's test requirements, which the ordinance follows wherever both
can be compared, and they are marked `unconfirmed`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from pytest_radiocert.api.limits import Limit, LimitLine, Segment

from .declaration import MobileStation, Radio
from .plan.channels import PAIRS, SINGLES, Layout

_STATION = "設備規則 49条の6の10"
_EMISSIONS = "設備規則 別表第三号 17(3)の告示; 3GPP TS 36.101"
_DELEGATED = f"{_STATION}第1項第2号の告示; 3GPP TS 36.101"


@dataclass(frozen=True)
class Range:
    """A range with one limit, whose reference bandwidth is the RBW. In the mask, it is a range of offsets."""

    start_hz: float
    stop_hz: float
    limit: Limit

    @property
    def rbw_hz(self) -> float:
        assert self.limit.reference_bandwidth_hz
        return self.limit.reference_bandwidth_hz


def _level(key: str, dbm: float, bandwidth_hz: float, clause: str) -> Limit:
    return Limit(
        key=key, unit="dBm", upper=dbm, reference_bandwidth_hz=bandwidth_hz, clause=clause, status="unconfirmed"
    )


def _named(key: str, layout: Layout) -> str:
    return f"{key}_{'_'.join(map(str, sorted(layout.widths_mhz)))}MHz"


def frequency_error(assigned_hz: float) -> Limit:
    tolerance_hz = assigned_hz / 1e7 + 15
    clause = "設備規則 別表第一号 注31(1)キ(ウ)B"
    return Limit(key="frequency_error", unit="Hz", lower=-tolerance_hz, upper=tolerance_hz, clause=clause, status="law")


def occupied_bandwidth(layout: Layout) -> Limit:
    clause, key = "設備規則 別表第二号 第12の4(4)", _named("occupied_bandwidth", layout)
    limit = Limit(key=key, unit="Hz", upper=float(layout.width_hz), clause=clause, status="law")
    return (
        replace(limit, clause=f"{clause}オの告示; 3GPP TS 36.521-1 6.6.1A", status="unconfirmed")
        if layout.aggregated
        else limit
    )


#: dBm in 30 kHz within 1 MHz of the channel's edge, by the sum of the channel widths in MHz.
_EDGE_DBM = {5: -13.2, 10: -16.2, 15: -18.2, 20: -19.2, 25: -20.2, 30: -20.7, 35: -21.7, 40: -22.2}


def mask(layout: Layout) -> list[Range]:
    """From the channel's edge outwards. Each level is 3GPP's core value, plus its test tolerance of 1.8 dB."""
    clause = f"{_EMISSIONS} " + ("6.6.2.1A" if layout.aggregated else "6.6.2.1.1")
    levels = [
        _level(_named("mask_edge", layout), _EDGE_DBM[sum(layout.widths_mhz)], 30e3, clause),
        _level("mask_inner", -8.2, 1e6, f"{_EMISSIONS} 6.6.2.1"),
        _level("mask_middle", -11.2, 1e6, f"{_EMISSIONS} 6.6.2.1"),
        _level("mask_outer", -23.2, 1e6, f"{_EMISSIONS} 6.6.2.1"),
    ]
    return [Range(*ends, limit) for ends, limit in zip(pairwise(layout.mask_offsets_hz), levels, strict=True)]


#: 7.2.2 注1, without the protected bands taken out.
SPURIOUS = tuple(
    Range(start_hz, stop_hz, _level(f"spurious_{name}", dbm, rbw_hz, f"{_EMISSIONS} 6.6.3.1"))
    for name, start_hz, stop_hz, rbw_hz, dbm in (
        ("9kHz", 9e3, 150e3, 1e3, -36.0),
        ("150kHz", 150e3, 30e6, 10e3, -36.0),
        ("30MHz", 30e6, 1e9, 100e3, -36.0),
        ("1GHz", 1e9, 18e9, 1e6, -30.0),
    )
)
#: 7.2.2 注3 and 注4. Both ends belong to the band.
PROTECTED = tuple(
    Range(start_hz, stop_hz, _level(f"spurious_{int(start_hz / 1e6)}MHz", -50.0, 1e6, f"{_EMISSIONS} 6.6.3.2"))
    for start_hz, stop_hz in (
        (773e6, 803e6),
        (860e6, 890e6),
        (945e6, 960e6),
        (1839.9e6, 1879.9e6),
        (2010e6, 2025e6),
        (2110e6, 2170e6),
    )
)

#: By the interferer's offset, in channel widths.
INTERMODULATION = {
    widths: Limit(key=key, unit="dBc", upper=dbc, clause=f"{_DELEGATED} 6.7.1", status="unconfirmed")
    for widths, key, dbc in ((1, "intermodulation_near", -29.0), (2, "intermodulation_far", -35.0))
}
#: Leakage passes if it meets either of these.
LEAKAGE_RATIO = Limit(
    key="leakage_ratio", unit="dBc", upper=-29.2, clause=f"{_DELEGATED} 6.6.2.3", status="unconfirmed"
)
LEAKAGE_POWER = replace(LEAKAGE_RATIO, key="leakage_power", unit="dBm", upper=-50.0)


#: The antenna power may lie 79 % under its rating.
_LEAST_POWER = 0.21
POWER_UNDER_DB = -10 * math.log10(_LEAST_POWER)


def antenna_power(radio: Radio) -> Limit:
    """+100 %, −79 %. The cap of 200 mW is on the rating, not on the measured power."""
    rated_w = radio.rated_power
    clause = "設備規則 14条1項 十四の項"
    return Limit(
        key="antenna_power",
        unit="W",
        nominal=rated_w,
        lower=rated_w * _LEAST_POWER,
        upper=rated_w * 2,
        clause=clause,
        status="law",
    )


def carrier_off(layout: Layout) -> Limit:
    return replace(_level("carrier_off", -48.2, layout.occupied_hz, f"{_STATION}第3項第6号"), status="law")


SECONDARY = tuple(
    Range(start_hz, stop_hz, replace(_level(f"secondary_{name}", dbm, rbw_hz, "設備規則 24条8項6号"), status="law"))
    for name, start_hz, stop_hz, rbw_hz, dbm in (("30MHz", 30e6, 1e9, 100e3, -57.0), ("1GHz", 1e9, 18e9, 1e6, -47.0))
)


def every_limit(dut: MobileStation) -> list[Limit | LimitLine]:
    radio = dut.radio
    masks = sorted((part for layout in radio.layouts for part in mask(layout)), key=lambda part: part.rbw_hz)
    found = [
        frequency_error(sum(radio.band) / 2),
        *map(occupied_bandwidth, radio.layouts),
        *(part.limit for part in (*masks, *SPURIOUS, *PROTECTED)),
        *INTERMODULATION.values(),
        LEAKAGE_RATIO,
        LEAKAGE_POWER,
        antenna_power(radio),
        carrier_off(radio.widths[0]),
        *(part.limit for part in SECONDARY),
    ]
    return list({limit.key: limit for limit in found}.values())


def _line(key: str, ranges: list[Range], closed: tuple[Range, ...] = ()) -> LimitLine:
    segments = tuple(
        Segment(
            part.start_hz,
            part.stop_hz,
            part.limit.upper or 0,
            edges="[]" if part in closed else "[)",
            reference_bandwidth_hz=part.rbw_hz,
            clause=part.limit.clause,
        )
        for part in (*ranges, *closed)
    )
    first = ranges[0].limit
    return LimitLine(key=key, unit="dBm", clause=first.clause, status=first.status, segments=segments)


def spurious_line(in_force: Callable[[Limit], Limit] = lambda limit: limit) -> LimitLine:
    general, protected = ([replace(p, limit=in_force(p.limit)) for p in parts] for parts in (SPURIOUS, PROTECTED))
    return _line("spurious", general, tuple(protected))


def named_lines() -> dict[str, LimitLine]:
    masks = {f"mask-{layout}MHz": replace(_line("mask", mask(layout)), is_mask=True) for layout in SINGLES + PAIRS}
    return {
        "spurious": spurious_line(),
        "secondary": _line("secondary", list(SECONDARY)),
        **masks,
    }
