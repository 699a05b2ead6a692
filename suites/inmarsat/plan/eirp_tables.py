"""The tables of EIRP over frequency (設備規則 別表第三号 37, and 平成26年総務省告示第179号 for type D).

A row is: up to a frequency in MHz, the level in dBW (at its start and its end, if it slopes), and the bandwidth in kHz.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from pytest_radiocert.api.limits import LimitLine, Segment, Status

from .modes import TRANSMIT_HZ

Row = tuple[float, float | tuple[float, float] | None, float]
_CLAUSE = "設備規則 別表第三号 37"
_NOTICE = "平成26年総務省告示第179号 第六の三"
#: The near-carrier mask of airborne BGAN holds in this band.
AIRBORNE_MASK_HZ = (TRANSMIT_HZ[0], 1662.5e6)
#: Up to this EIRP, airborne BGAN has the stricter table.
LOW_POWER_DBW = 15
#: Offsets from the carrier at which GSPS has a bandwidth stated.
GSPS_NEAR_HZ, GSPS_FAR_HZ = 450e3, 1.5e6


def _segments(
    start: float, rows: Iterable[Row], scale: float = 1e6, shift_hz: float = 0.0, edges: Literal["(]", "[)"] = "(]"
) -> tuple[Segment, ...]:
    """A row without a level is left to another line."""
    segments = []
    for stop, level, width_khz in rows:
        if level is not None:
            first, last = level if isinstance(level, tuple) else (level, None)
            start_hz, stop_hz = (round(end * scale + shift_hz, 3) for end in (start, stop))
            segments.append(Segment(start_hz, stop_hz, first, last, edges, reference_bandwidth_hz=width_khz * 1e3))
        start = stop
    return tuple(segments)


def _line(key: str, clause: str, segments: tuple[Segment, ...], status: Status = "law") -> LimitLine:
    peak, mask = key.endswith("_peak"), key.endswith("_mask")
    return LimitLine(
        key=key,
        unit="dBW",
        clause=clause,
        status=status,
        segments=segments,
        detector="peak" if peak else "mean",
        is_mask=mask,
    )


_G1D_PEAK = _segments(0, [(156, -84.8, 120), (165, -100.8, 9), (230, -84.8, 120), (1000, -77.8, 120)])
G1D_PEAK = _line("unwanted_peak", f"{_CLAUSE}(3)イ", _G1D_PEAK)
G1D = _line(
    "unwanted_emission",
    f"{_CLAUSE}(3)イ",
    _segments(
        1000,
        [
            (1559, -71, 100),
            (1605, -70, 1000),
            (1610, (-80, -46), 100),
            (1626, -46, 100),
            (1626.5, -36, 3),
            (1660.5, None, 3),
            (1661, -36, 3),
            (1690, -46, 100),
            (3400, -71, 100),
            (10_700, -65, 100),
            (21_200, -59, 100),
            (40_000, -53, 100),
        ],
    ),
)
#: In kHz, counted from 16 kHz off the carrier.
G1D_MASK = _line(
    "unwanted_mask",
    f"{_CLAUSE}(3)イ",
    _segments(0, [(100, -3, 3), (200, -16, 3), (700, -36, 3), (34_000, -46, 3)], 1e3, 16e3),
)

G1D_SECONDARY_PEAK = _line("secondary_peak", _NOTICE, _G1D_PEAK)
G1D_SECONDARY = _line(
    "secondary_eirp",
    _NOTICE,
    _segments(
        1000,
        [
            (1525, -72, 100),
            (1559, -103, 3),
            (1605, -70, 1000),
            (1610, (-80, -72), 100),
            (1626.5, -72, 100),
            (1660.5, -63, 3),
            (10_700, -72, 100),
            (21_200, -66, 100),
            (40_000, -60, 100),
        ],
    ),
)


def airborne_clause(eirp_dbw: float) -> str:
    return f"{_CLAUSE}(4){'イ' if eirp_dbw <= LOW_POWER_DBW else 'ウ'}"


def airborne_peak(eirp_dbw: float) -> LimitLine:
    return _line("unwanted_peak", airborne_clause(eirp_dbw), _segments(0, [(230, -84.8, 120), (1000, -77.8, 120)]))


def airborne(eirp_dbw: float) -> LimitLine:
    below: list[Row]
    above: list[Row]
    if eirp_dbw <= LOW_POWER_DBW:
        below = [(1612.5, (-70, -58.5), 1000), (1616.5, (-55, -50), 1000), (1621.5, (-50, -46), 1000)]
        below += [(1624.5, -60, 30)]
        above = [(1665.5, -60, 30), (1670.5, -60, 100), (1680.5, -60, 300), (1690.5, -60, 1000), (12_750, -60, 3000)]
    else:
        below = [(1610, (-70, -46), 1000), (1621.5, -46, 1000), (1624.5, (-46, -40), 1000)]
        above = [(1690, -36, 1000), (3400, -61, 1000), (10_700, -55, 1000), (12_750, -49, 1000)]
    edge: list[Row] = [
        (1625, (-60, -57.5), 30),
        (1625.125, (-57.5, -57.2), 30),
        (1625.8, (-57.2, -50), 30),
        (1626, (-50, -47), 30),
        (1626.2, (-47, -40), 30),
        (1626.5, -40, 30),
        (1662.5, None, 3),
    ]
    rows: list[Row] = [(1559, -61, 1000), (1605, -70, 1000), *below, *edge, *above]
    return _line("unwanted_emission", airborne_clause(eirp_dbw), _segments(1000, rows))


def airborne_mask(eirp_dbw: float, bandwidth_hz: float) -> LimitLine:
    """The law's text at hand does not say where Δf starts. It is taken from the edge of the permitted bandwidth."""
    start, plateau, end = (0, -50.0, -65) if eirp_dbw <= LOW_POWER_DBW else (5, -50 + eirp_dbw - 15, -60)
    rows: list[Row] = [
        (25, (start, -15), 3),
        (125, (-15, plateau), 3),
        (425, plateau, 3),
        (1500, (plateau, end), 3),
        (36_000, end, 3),
    ]
    return _line("unwanted_mask", airborne_clause(eirp_dbw), _segments(0, rows, 1e3, bandwidth_hz / 2), "unconfirmed")


_GSPS: list[Row] = [
    (50, -64, 10),
    (500, -64, 100),
    (1000, -64, 3000),
    (1596.5, -58, 3000),
    (1606.5, -58, 1000),
    (1616.5, -58, 300),
    (1621.5, -58, 100),
    (1624.5, -58, 30),
    (1626.5, -58, 25),
    (1660.5, -54, 25),
    (1662.5, -58, 25),
    (1665.5, -58, 30),
    (1670.5, -58, 100),
    (1680.5, -58, 300),
    (1690.5, -58, 1000),
    (12_750, -58, 3000),
]
GSPS = _line("unwanted_emission", f"{_CLAUSE}(5)ア", _segments(0.009, _GSPS, edges="[)"))


def gsps_around(carrier_hz: float) -> LimitLine:
    """The table with the bandwidths that depend on the offset: 7.5 kHz at 450 kHz, and 25 kHz from 1.5 MHz.

    The law is silent between the two. The wider one is used there, which errs towards failing.
    """
    inner_hz, outer_hz = GSPS_NEAR_HZ - 3750, GSPS_NEAR_HZ + 3750
    zones: tuple[tuple[float, float, float | None, Status | None], ...] = (
        (inner_hz, outer_hz, 7.5e3, None),
        (outer_hz, GSPS_FAR_HZ, None, "unconfirmed"),
        (GSPS_FAR_HZ, 1e12, None, None),
    )
    segments = []
    for segment in GSPS.segments:
        for near_hz, far_hz, width_hz, status in zones:
            for side in (-1, 1):
                low_hz, high_hz = sorted((carrier_hz + side * near_hz, carrier_hz + side * far_hz))
                part = replace(segment, start_hz=max(low_hz, segment.start_hz), stop_hz=min(high_hz, segment.stop_hz))
                if part.start_hz < part.stop_hz:
                    reference_hz = width_hz or segment.reference_bandwidth_hz
                    segments.append(replace(part, reference_bandwidth_hz=reference_hz, status=status))
    return replace(GSPS, segments=tuple(sorted(segments, key=lambda segment: segment.start_hz)))
