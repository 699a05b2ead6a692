"""The method's conditions. It is a draft notice, so none of them has the status `law`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pytest_radiocert.api.limits import Limit, Status
from pytest_radiocert.api.measuring import Array

METHOD = "測定方法 告示案"


def cited(clause: str) -> str:
    return f"{METHOD} {clause}"


def _limit(key: str, unit: str, clause: str, status: Status = "secondary", **bounds: Any) -> Limit:
    return Limit(key=key, unit=unit, clause=cited(clause), status=status, **bounds)


def _around(key: str, unit: str, clause: str, middle: float, by: float, status: Status = "secondary") -> Limit:
    return _limit(key, unit, clause, status, lower=middle - by, upper=middle + by)


#: 表2, by the input attenuation's key and whether it is above 1 GHz.
INPUT_VSWR = {
    ("vswr_0db", False): _limit("vswr_0db", "", "第三 一1(1) 表2", upper=2.0),
    ("vswr_10db", False): _limit("vswr_10db", "", "第三 一1(1) 表2", upper=1.2),
    ("vswr_0db", True): _limit("vswr_0db_above_1ghz", "", "第三 一1(1) 表2", upper=3.0),
    ("vswr_10db", True): _limit("vswr_10db_above_1ghz", "", "第三 一1(1) 表2", upper=2.0),
}
SINE_ERROR = {
    False: _around("sine_error", "dB", "第三 一1(2)", 0, 2),
    True: _around("sine_error_above_1ghz", "dB", "第三 一1(2)", 0, 2.5),
}
TUNING_ERROR = _around("tuning_error", "%", "第三 一1(4)", 0, 2)
# Printed as 40 dB 未満, which only a poor receiver would meet.
IF_REJECTION = _limit("if_rejection", "dB", "第三 一1(5)", "unconfirmed", lower=40)
IMAGE_REJECTION = _limit("image_rejection", "dB", "第三 一1(6)", "unconfirmed", lower=40)
NOISE_EFFECT = _limit("noise_effect", "dB", "第三 一1(8)", upper=1)

# Both are printed as 15 dB.
QUASI_PEAK_PULSE = _around("quasi_peak_pulse", "dB", "第三 一2(2) 表4", 0, 1.5)
AVERAGE_PULSE = _around("average_pulse", "dB", "第三 一4(1) 表7", 0, 1.5, "unconfirmed")
_TABLE_5 = {
    9e3: {1000: (4.5, 1), 20: (-6.5, 1), 10: (-10, 1.5), 2: (-20.5, 2), 1: (-23.5, 2)},
    120e3: {1000: (8, 1), 20: (-9, 1), 10: (-14, 1.5), 2: (-26, 2), 1: (-28.5, 2)},
}
#: 表5, by bandwidth and repetition rate.
PULSE_RATE = {
    (width_hz, rate_hz): _around(f"pulse_rate_{width_hz / 1e3:g}khz_{rate_hz}hz", "dB", "第三 一2(3) 表5", *window)
    for width_hz, row in _TABLE_5.items()
    for rate_hz, window in row.items()
}
# Printed as 19.0 dB. A meter that is driven for one time constant peaks at -9.0 dB.
AVERAGE_INTERMITTENT = _around("average_intermittent", "dB", "第三 一4(2)", -9, 1)
PEAK_RATIO = _limit("peak_time_constant_ratio", "", "第三 一3(1) 表6", lower=1.34e8)
PEAK_HOLD = _limit("peak_hold_time", "s", "第三 一3(1) 表6", lower=0.03, upper=3)
PEAK_BANDWIDTH = _around("peak_bandwidth", "Hz", "第三 一3(2)", 1e6, 0)
APD_RANGE = _limit("apd_dynamic_range", "dB", "第三 一5(1)", lower=60, lower_open=True)
APD_ERROR = _limit("apd_amplitude_error", "dB", "第三 一5(2)", lower=-2.7, upper=2.7, lower_open=True, upper_open=True)
APD_TIME = _limit("apd_measuring_time", "s", "第三 一5(3)", lower=120)
APD_PROBABILITY = _limit("apd_least_probability", "", "第三 一5(4)", upper=1e-7)
APD_LEVELS = _limit("apd_levels", "", "第三 一5(5)", lower=2)
APD_RESOLUTION = _limit("apd_resolution", "dB", "第三 一5(6)", upper=0.25)
APD_RATE = _limit("apd_sample_rate", "Hz", "第三 一5(7)", lower=10e6)
LOG_BANDWIDTH = _around("log_average_bandwidth", "Hz", "第三 一6(1)", 1e6, 0)
LOG_PULSE = _around("log_average_pulse", "dB", "第三 一6(2)", 0, 4, "unconfirmed")

AMN_MAGNITUDE = _around("amn_magnitude", "%", "第三 二1 表8", 0, 20)
AMN_PHASE = _around("amn_phase", "°", "第三 二1 表8", 0, 11.5)
AMN_ISOLATION = _limit("amn_isolation", "dB", "第三 二2", lower=40)
AMN_VOLTAGE = _limit("amn_voltage_ratio", "%", "第三 二3", lower=95)

PROBE_RESISTANCE = _around("probe_resistance", "ohm", "第三 三1", 1500, 0)
PROBE_EFFECT = _limit("probe_effect", "dB", "第三 三2", upper=1, upper_open=True)
PROBE_CAPACITANCE = _limit("probe_capacitance", "F", "第三 四2", upper=10e-12, upper_open=True)
PROBE_DROP = _limit("probe_drop", "dB", "第三 四5", lower=20)
PROBE_APERTURE = _limit("probe_aperture", "m", "第三 四6", lower=0.03)
INSERTION_IMPEDANCE = _limit("insertion_impedance", "ohm", "第三 九", upper=1)

HAND_CAPACITANCE = _limit("hand_capacitance", "F", "第三 五1", lower=198e-12, upper=242e-12, nominal=220e-12)
HAND_RESISTANCE = _limit("hand_resistance", "ohm", "第三 五1", lower=459, upper=561, nominal=510)
# Printed as 60 cm.
HAND_FOIL = _around("hand_foil_width", "m", "第三 五2", 0.06, 0)
HAND_LEAD = _limit("hand_lead_length", "m", "第三 五3", lower=1)
HAND_INDUCTANCE = _limit("hand_lead_inductance", "H", "第三 五3", upper=1.4e-6, upper_open=True)

AAN_MAGNITUDE = _around("aan_magnitude", "ohm", "第三 六1", 150, 20)
AAN_PHASE = _around("aan_phase", "°", "第三 六1", 0, 20)
AAN_MARGIN = _limit("aan_partner_margin", "dB", "第三 六2", lower=10)
CONVERSION_LOSS = _around("conversion_loss", "dB", "第三 六3 表9", 0, 3)
CONVERSION_LOSS_FROM_2MHZ = {
    "6": _limit("conversion_loss_category_6", "dB", "第三 六3 表9", lower=-3, upper=6),
    "5": _limit("conversion_loss_category_5", "dB", "第三 六3 表9", lower=-3, upper=4.5),
    "other": CONVERSION_LOSS,
}
AAN_FACTOR = _around("aan_division_factor", "dB", "第三 六5", 0, 1)
CMAD_S21 = _limit("cmad_s21", "", "第三 七 表10", upper=0.25, upper_open=True)

LOOP_SIZE = _limit("loop_size", "m", "第三 八1(1)", upper=0.6)
CROSS_POLARIZATION = _limit("cross_polarization", "dB", "第三 八2(2), 3(3)", lower=20)

CLEAR_ELLIPSE = _limit("clear_ellipse", "", "第四 一1(2), 二1(2)", lower=2, lower_open=True)
GROUND_MARGIN = _limit("ground_margin", "m", "第四 一1(3), 二1(3)", lower=1)
GROUND_GAP = _limit("ground_gap", "m", "第四 一1(3), 二1(3)", upper=0.03)
INSERTION_LOSS = _around("insertion_loss_deviation", "dB", "第四 一2", 0, 4)
ATTENUATION = _around("attenuation_deviation", "dB", "第四 二2", 0, 4)
FREE_SPACE = _around("free_space_deviation", "dB", "第四 三1", 0, 4)
#: By whether the distance is 3 m. The text bounds the attenuation itself, which cannot be meant.
REFERENCE_SITE = {
    True: _limit("reference_site_3m", "dB", "第一 十二", "unconfirmed", upper=1, upper_open=True),
    False: _limit("reference_site", "dB", "第一 十二", "unconfirmed", upper=2, upper_open=True),
}
SITE_VSWR = _limit("site_vswr", "dB", "第四 四1", upper=6)
LOBE_DIRECTION = _around("lobe_direction", "°", "第四 四1(1)ア", 0, 15)
# Printed as -3 dB 以下, which would ask for a weak main lobe.
LOBE_LEVEL = _limit("lobe_level", "dB", "第四 四1(1)ア", lower=-3)
H_PLANE_FRONT = _around("h_plane_front", "dB", "第四 四1(1)ア", 0, 2)
H_PLANE_SIDE = _around("h_plane_side", "dB", "第四 四1(1)ア", 0, 3)
PROBE_ANISOTROPY = _limit("probe_anisotropy", "dB", "第四 四1(2)ア", upper=3)


def every_limit() -> Iterator[Limit]:
    """Those above. The three below depend on a frequency, a distance or the user's mask, and cannot be overridden."""
    found = [one for value in globals().values() for one in (value.values() if type(value) is dict else [value])]
    return iter(dict.fromkeys(one for one in found if isinstance(one, Limit)))


def cmad_s11(hz: Array) -> tuple[Limit, Array, Array]:
    """表10: the limit, with its lower and upper bound at each frequency."""
    lower, upper = (np.interp(np.log(hz), np.log([30e6, 200e6]), ends) for ends in ((0.6, 0.4), (0.75, 0.55)))
    return _limit("cmad_s11", "", "第三 七 表10", lower=0.4, upper=0.75), lower, upper


def horn_distance(distance_m: float) -> Limit:
    return _limit("horn_distance", "m", "第三 八3(2)", upper=distance_m, upper_open=True)


def selectivity(source: str) -> Limit:
    return Limit(key="selectivity", unit="dB", clause=source, status="declared", upper=0)
