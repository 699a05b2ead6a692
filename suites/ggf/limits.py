"""The gap filler's limits."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from pytest_radiocert.api.limits import Limit, LimitLine, Segment
from pytest_radiocert.api.measuring import dbm

from .declaration import GapFiller
from .plan.radio import Radio

OCCUPIED_BANDWIDTH = Limit(key="occupied_bandwidth", unit="Hz", upper=5.7e6, clause="設備規則 別表第二号", status="law")
_EMISSIONS = "設備規則 別表第三号 5(6)"
SPURIOUS_EMISSION = Limit(key="spurious_emission", unit="W", upper=100e-6, clause=_EMISSIONS, status="law")
UNWANTED_EMISSION = Limit(key="unwanted_emission", unit="W", upper=25e-6, clause=_EMISSIONS, status="law")
SECONDARY_EMISSION = Limit(key="secondary_emission", unit="W", upper=4e-9, clause="設備規則 24条1項", status="law")
#: The method reports the total, and does not say whether it is judged.
SECONDARY_TOTAL = replace(SECONDARY_EMISSION, key="secondary_emission_total", status="unconfirmed")
BACK_ISOLATION = Limit(
    key="back_isolation", unit="dB", lower=70, clause="試験方法 十一 6(5), 付録6 ④", status="secondary"
)
SPLITTER_DIRECTIVITY = Limit(
    key="splitter_directivity", unit="dB", lower=50, clause="試験方法 付録6 ①", status="secondary"
)

#: Outside a single-frequency network (三 6(2)).
FREQUENCY_TOLERANCE_HZ = 20e3

_MASK = "設備規則 37条の27の10第2項, 別図第四号の八の八"
#: The offsets of the mask's corners.
MASK_OFFSETS_HZ = (2.79e6, 2.86e6, 3.00e6, 4.36e6, 15e6)


def _mask_line(key: str, segments: Iterable[Segment]) -> LimitLine:
    """In dB per 10 kHz against the mean power. The figure was not obtained, so a level is unconfirmed unless marked."""
    segments = tuple(replace(segment, reference_bandwidth_hz=10e3) for segment in segments)
    return LimitLine(
        key=key, unit="dB", clause=_MASK, status="unconfirmed", segments=segments, is_mask=True, reference_width_hz=6e6
    )


#: Between two channels that both transmit (七 6(6)).
MASK_BETWEEN_CHANNELS = _mask_line("mask_between_channels", [Segment(2.79e6, 3.00e6, -27.4)])


def frequency_error(radio: Radio) -> Limit:
    tolerance_hz = (10 / radio.sfn_stations if radio.sfn_stations else 1.0) if radio.sfn else FREQUENCY_TOLERANCE_HZ
    return Limit(
        key="frequency_error",
        unit="Hz",
        lower=-tolerance_hz,
        upper=tolerance_hz,
        clause="設備規則 別表第一号 " + ("注49" if radio.sfn else "注21") + ", 試験方法 三 6(2)",
        status="secondary",
    )


def antenna_power(radio: Radio) -> Limit:
    """A notice may allow ±50 %, but it was not confirmed. These rows are stricter, so they give no false pass."""
    multi_wave = radio.waves > 1
    return Limit(
        key="antenna_power",
        unit="W",
        nominal=radio.rated_power,
        lower=radio.rated_power * 0.8,
        upper=radio.rated_power * (1.2 if multi_wave else 1.1),
        clause="設備規則 14条1項 " + ("二の二の項" if multi_wave else "二の項"),
        status="law",
    )


def mask_floor_db(depth_db: int, power_w: float) -> float:
    """The level from ±4.36 MHz outwards (七 6(9)). The relaxed classes hold in full only up to a certain power."""
    return max(-77.4, min(-27.4 - depth_db, -(73.4 + 10 * math.log10(power_w))))


@cache
def mask(depth_db: int, power_w: float) -> LimitLine:
    floor_db = mask_floor_db(depth_db, power_w)
    *slopes, floor = Segment.joining(list(zip(MASK_OFFSETS_HZ, (-27.4, -47.4, -54.4, floor_db, floor_db), strict=True)))
    if depth_db == 50:
        # The method gives this level. At what power the relaxed ones apply, it does not say.
        floor = replace(floor, status="secondary", clause=f"{_MASK}, 試験方法 七 6(9)")
    return _mask_line("mask", [*slopes, floor])


def every_limit(dut: GapFiller) -> list[Limit | LimitLine]:
    return [
        frequency_error(dut.radio),
        OCCUPIED_BANDWIDTH,
        UNWANTED_EMISSION,
        SPURIOUS_EMISSION,
        mask(dut.radio.mask, dut.radio.rated_power),
        MASK_BETWEEN_CHANNELS,
        antenna_power(dut.radio),
        SECONDARY_EMISSION,
        SECONDARY_TOTAL,
        BACK_ISOLATION,
        SPLITTER_DIRECTIVITY,
    ]


def _line(limit: Limit, *ranges: Segment) -> LimitLine:
    segments = tuple(replace(segment, level=dbm(limit.upper or 0)) for segment in ranges)
    return LimitLine(key=limit.key, unit="dBm", clause=limit.clause, status=limit.status, segments=segments)


def named_lines() -> dict[str, LimitLine]:
    below = Segment(30e6, 1e9, 0, reference_bandwidth_hz=100e3)
    above = Segment(1e9, 4e9, 0, edges="(]", reference_bandwidth_hz=1e6)
    return {
        "unwanted": _line(UNWANTED_EMISSION, below, above),
        "spurious": replace(_line(SPURIOUS_EMISSION, Segment(3e6, 15e6, 0)), is_mask=True),
        "secondary": _line(SECONDARY_EMISSION, below, above),
        "mask-50dB": mask(50, 0.05),
        "mask-40dB": mask(40, 0.05),
        "mask-30dB": mask(30, 0.025),
        "mask-30dB-50mW": mask(30, 0.05),
    }
