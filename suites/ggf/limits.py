"""The gap filler's limits."""

import math
from dataclasses import replace

from pytest_radiocert.limits import Limit, LimitLine, Segment, joined
from pytest_radiocert.units import dbm

from .declaration import GapFiller, Radio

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

_MASK = "設備規則 37条の27の10第2項, 別図第四号の八の八"
#: The offsets of the mask's corners.
MASK_OFFSETS_HZ = (2.79e6, 2.86e6, 3.00e6, 4.36e6, 15e6)
#: Between two channels that both transmit (七 6(6)).
MASK_BETWEEN_CHANNELS = LimitLine(
    key="mask_between_channels",
    unit="dB",
    clause=_MASK,
    status="unconfirmed",
    segments=(Segment(2.79e6, 3.00e6, -27.4, reference_bandwidth_hz=10e3),),
    is_mask=True,
    reference_width_hz=6e6,
)


def frequency_error(radio: Radio) -> Limit:
    tolerance_hz = (10 / radio.sfn_stations if radio.sfn_stations else 1.0) if radio.sfn else 20e3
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


def mask(depth_db: int, power_w: float) -> LimitLine:
    """In dB per 10 kHz against the mean power. The relaxed classes hold in full only up to a certain power."""
    floor_db = max(-77.4, min(-27.4 - depth_db, -(73.4 + 10 * math.log10(power_w))))
    points = list(zip(MASK_OFFSETS_HZ, (-27.4, -47.4, -54.4, floor_db, floor_db), strict=True))
    segments = [replace(segment, reference_bandwidth_hz=10e3) for segment in joined(points)]
    if depth_db == 50:
        segments[-1] = replace(segments[-1], status="secondary", clause=f"{_MASK}, 試験方法 七 6(9)")
    return replace(MASK_BETWEEN_CHANNELS, key="mask", segments=tuple(segments))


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
