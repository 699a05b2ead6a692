"""The limits of the 315 MHz band. Every power is EIRP."""

from dataclasses import replace

from pytest_radiocert.api.limits import Limit, LimitLine, Segment
from pytest_radiocert.api.measuring import dbm

from .declaration import BAND_HZ, SEARCH_HZ, Channel, Srd315

DESIGNATED_BAND = Limit(
    key="designated_band",
    unit="Hz",
    lower=BAND_HZ[0],
    lower_open=True,
    upper=BAND_HZ[1],
    clause="設備規則 別表第一号 注34 (指定周波数帯)",
    status="secondary",
)
OCCUPIED_BANDWIDTH = Limit(
    key="occupied_bandwidth", unit="Hz", upper=1e6, clause="設備規則 別表第二号 第28", status="secondary"
)
#: Up to here, the normal code may stand in for the one that is widest.
NORMAL_CODE_HZ = 500e3

EIRP_25 = Limit(key="eirp_25uw", unit="W", upper=25e-6, clause="平成元年郵政省告示第42号 一 1", status="law")
EIRP_250 = replace(EIRP_25, key="eirp_250uw", upper=250e-6, clause="平成元年郵政省告示第42号 一 1 注")

UNWANTED_EMISSION = LimitLine(
    key="unwanted_emission",
    unit="dBm",
    clause="設備規則 別表第三号 23(1)",
    status="law",
    segments=(
        Segment(SEARCH_HZ[0], BAND_HZ[0], dbm(250e-9), reference_bandwidth_hz=100e3),
        Segment(BAND_HZ[1], 1e9, dbm(250e-9), edges="(]", reference_bandwidth_hz=100e3),
        Segment(1e9, SEARCH_HZ[1], dbm(1e-6), edges="(]", reference_bandwidth_hz=1e6),
    ),
)
SECONDARY_EMISSION = LimitLine(
    key="secondary_emission",
    unit="dBm",
    clause="設備規則 24条19項",
    status="law",
    segments=(
        Segment(SEARCH_HZ[0], 1e9, dbm(4e-9), reference_bandwidth_hz=100e3),
        Segment(1e9, SEARCH_HZ[1], dbm(4e-9), edges="(]", reference_bandwidth_hz=1e6),
    ),
)

_TIMING = "平成元年郵政省告示第49号"
_PERIODIC = Limit(key="transmit_time_periodic", unit="s", upper=1, clause=_TIMING, status="unconfirmed")
TRANSMIT_TIME = {
    "periodic": _PERIODIC,
    "vehicle": _PERIODIC,
    "non-periodic": replace(_PERIODIC, key="transmit_time_non_periodic", upper=5),
    "manual": replace(_PERIODIC, key="transmit_time_manual", upper=90),
}
PAUSE = Limit(key="pause", unit="s", lower=10, clause=_TIMING, status="unconfirmed")
#: The pause is at least 30 times the transmission.
TRANSMIT_TO_PAUSE = Limit(key="transmit_to_pause", unit="%", upper=100 / 30, clause=_TIMING, status="unconfirmed")


def eirp_class(center_hz: float) -> Limit:
    """It goes by the centre of the occupied band, whose upper edge may lie higher."""
    return EIRP_250 if BAND_HZ[0] < center_hz <= 315.05e6 else EIRP_25


def antenna_power(channel: Channel) -> Limit:
    """+20 %, with no lower limit."""
    rated_w = channel.rated_eirp
    clause = "設備規則 14条1項 八の項(二)"
    return Limit(key="antenna_power", unit="W", upper=1.2 * rated_w, nominal=rated_w, clause=clause, status="law")


def every_limit(dut: Srd315) -> list[Limit | LimitLine]:
    powers = [EIRP_25, EIRP_250, *dict.fromkeys(map(antenna_power, dut.radio.channels))]
    times = [*dict.fromkeys(TRANSMIT_TIME.values()), PAUSE, TRANSMIT_TO_PAUSE]
    return [DESIGNATED_BAND, OCCUPIED_BANDWIDTH, UNWANTED_EMISSION, *powers, SECONDARY_EMISSION, *times]


def named_lines() -> dict[str, LimitLine]:
    return {line.key: line for line in (UNWANTED_EMISSION, SECONDARY_EMISSION)}
