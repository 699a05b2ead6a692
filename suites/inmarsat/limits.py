"""The limits of each type. One without bounds was not found in the law, and is for the user to declare."""

from collections.abc import Iterator
from dataclasses import replace

from pytest_radiocert.api.limits import Limit, LimitLine, Segment

from .declaration import Terminal
from .plan import eirp_tables
from .plan.radio import CONDUCTED_HZ, Mode, Radio

_SPURIOUS = "設備規則 別表第三号"
_NOTICE = "平成17年総務省告示第1226号"
_NOTICE_D = "平成26年総務省告示第179号"
#: Over this, every secondary emission is listed (十 5). It is no limit.
LISTED_OVER_W = 0.4e-9
#: Type F is held against its carrier in this band, beyond this offset.
F_BAND_HZ, F_OFFSET_HZ = (1626.4e6, 1660.6e6), 100e3


def frequency_error(radio: Radio, hz: float) -> Limit:
    most_hz = {"F": 1250.0, "GSPS": hz / 1e7}.get(radio.type, 150.0)
    clause = "設備規則 別表第一号 注32 (2017年の条文)"
    return Limit(key="frequency_error", unit="Hz", lower=-most_hz, upper=most_hz, clause=clause, status="law")


def occupied_bandwidth(radio: Radio, mode: Mode) -> Limit:
    key, clause = f"occupied_bandwidth_{_suffix(mode)}", "設備規則 別表第二号 第5"
    return Limit(key=key, unit="Hz", upper=radio.bandwidth_hz(mode), clause=clause, status="law")


def _suffix(mode: Mode) -> str:
    return mode.name.replace("-", "_").lower()


def eirp(radio: Radio) -> Limit | None:
    """The bounds on the EIRP itself, which types C and D have."""
    bounds = {
        "C": (5.5, 16.0, f"{_NOTICE} 第一の二"),
        "F1D": (-3.0, 9.0, f"{_NOTICE_D} 第六の二1"),
        "G1D": (None, 7.0, f"{_NOTICE_D} 第六の二2ア"),
    }
    if radio.variant not in bounds:
        return None
    lower, upper, clause = bounds[radio.variant]
    return Limit(key="eirp", unit="dBW", lower=lower, upper=upper, clause=clause, status="law")


def eirp_deviation(radio: Radio, mode: Mode) -> Limit | None:
    """The tolerance on the rated EIRP. That of type F depends on the kind of data (八 6(2)), so each mode has a key."""
    if radio.variant == "G1D":
        return Limit(
            key="eirp_deviation", unit="dB", lower=-1, upper=1, clause=f"{_NOTICE_D} 第六の二2ア", status="law"
        )
    key = f"eirp_deviation_{_suffix(mode)}" if radio.type == "F" else "eirp_deviation"
    return None if eirp(radio) else Limit(key=key, unit="dB", clause=_NOTICE, status="unconfirmed")


def rate_clause(radio: Radio) -> str:
    return f"設備規則 第49条の24第{('C', 'F', 'D', 'BGAN', 'GSPS').index(radio.type) + 1}項"


def rate_error(radio: Radio) -> Limit:
    unknown = Limit(key="rate_error", unit="ppm", clause=rate_clause(radio), status="unconfirmed")
    return replace(unknown, lower=-10, upper=10, status="law") if radio.type in ("F", "BGAN") else unknown


def harmonic_emission(radio: Radio) -> Limit | None:
    """None where harmonics fall under the same limit as all else."""
    known = {
        "C": (-25.0, None, f"{_SPURIOUS} 14(1)イ"),
        "F": (-23.0, None, f"{_SPURIOUS} 14(2)イ"),
        "F1D": (None, None, f"{_SPURIOUS} 37(3)ア"),
        "G1D": (-38.0, 100e3, f"{_SPURIOUS} 37(3)イ"),
        "airborne": (-38.0, 300e3, eirp_tables.airborne_clause(radio.highest_eirp_dbw)),
        "GSPS": (-38.0, None, f"{_SPURIOUS} 37(5)イ"),
    }
    if radio.variant not in known:
        return None
    upper, width_hz, clause = known[radio.variant]
    return Limit(
        key="harmonic_emission",
        unit="dBW",
        upper=upper,
        reference_bandwidth_hz=width_hz,
        clause=clause,
        status="unconfirmed" if upper is None else "law",
    )


CURVE = LimitLine(key="spurious_curve", unit="dBW", clause=f"{_SPURIOUS} 別図第一号", status="unconfirmed")
#: The bandwidth that the curve is stated for. For F1D the law gives none, so the general one holds.
CURVE_BANDWIDTH_HZ = {"C": 3e3, "F": 4e3}


def _below_carrier(clause: str, *segments: Segment, mask: bool = False) -> LimitLine:
    clause = f"{_SPURIOUS} {clause}"
    return LimitLine(key="spurious_dbc", unit="dBc", clause=clause, status="law", segments=segments, is_mask=mask)


C_UNMODULATED = _below_carrier(
    "14(1)ア",
    Segment(0, 5e3, -25, edges="(]"),
    Segment(5e3, 100e3, -45, edges="(]"),
    Segment(100e3, 1e6, -50, edges="(]"),
    mask=True,
)
F_IN_BAND = _below_carrier("14(2)ア", Segment(*F_BAND_HZ, -60))
#: The figure is the law's. It states no bandwidth, so every reading rests on one that is chosen here.
BGAN = replace(_below_carrier("37(4)ア", Segment(*CONDUCTED_HZ, -60)), status="unconfirmed")


def spurious_lines(radio: Radio, mode: Mode) -> list[LimitLine]:
    most_dbw = radio.highest_eirp_dbw
    return {
        "C": [CURVE, C_UNMODULATED],
        "F": [CURVE, F_IN_BAND],
        "F1D": [CURVE],
        "G1D": [eirp_tables.G1D_PEAK, eirp_tables.G1D, eirp_tables.G1D_MASK],
        "BGAN": [BGAN],
        "airborne": [
            eirp_tables.airborne_peak(most_dbw),
            eirp_tables.airborne(most_dbw),
            eirp_tables.airborne_mask(most_dbw, radio.bandwidth_hz(mode)),
        ],
        "GSPS": [eirp_tables.GSPS],
    }[radio.variant]


_SECONDARY = Limit(key="secondary_emission", unit="W", upper=4e-9, clause="設備規則 第24条第1項", status="law")
_BY_NOTICE = "設備規則 第24条第28項の告示"
SECONDARY_TOTAL = replace(_SECONDARY, key="secondary_emission_total", status="unconfirmed")
#: For a user whose notice gives a table of EIRP.
SECONDARY_EIRP = LimitLine(key="secondary_eirp", unit="dBW", clause=_BY_NOTICE, status="unconfirmed")


def secondary_emission(dut: Terminal) -> list[Limit | LimitLine]:
    if dut.radio.variant == "G1D":
        return [eirp_tables.G1D_SECONDARY_PEAK, eirp_tables.G1D_SECONDARY]
    if dut.radio.has_general_secondary_limit:
        return [_SECONDARY]
    unknown = replace(_SECONDARY, upper=None, clause=_BY_NOTICE, status="unconfirmed")
    return [SECONDARY_EIRP if dut.secondary_as_eirp else unknown]


def every_limit(dut: Terminal) -> Iterator[Limit | LimitLine]:
    radio = dut.radio
    found: list[Limit | LimitLine | None] = [frequency_error(radio, radio.test_frequencies[0])]
    found += [occupied_bandwidth(radio, mode) for mode in radio.modes]
    found += [*spurious_lines(radio, radio.modes[0]), harmonic_emission(radio), eirp(radio)]
    found += [eirp_deviation(radio, mode) for mode in radio.modes]
    found += [rate_error(radio)] if radio.rate_check.by == "analyzer" else []
    found += [*secondary_emission(dut), SECONDARY_TOTAL if radio.has_general_secondary_limit else None]
    yield from {limit.key: limit for limit in found if limit}.values()


def named_lines() -> dict[str, LimitLine]:
    """Those that need neither a carrier nor a declaration. They are in EIRP."""
    return {
        "g1d": eirp_tables.G1D,
        "g1d_peak": eirp_tables.G1D_PEAK,
        "g1d_secondary": eirp_tables.G1D_SECONDARY,
        "bgan_airborne": eirp_tables.airborne(15),
        "bgan_airborne_high_power": eirp_tables.airborne(16),
        "gsps": eirp_tables.GSPS,
    }
