"""The limit tables of electrodeless lamps and wireless power (施行規則 第46条の2第1項第8号 to 第11号)."""

from .limit_tables import MAGNETIC_ABOVE_150_KHZ, Table, shifted

# Ports, dBµV: quasi-peak and average.

_LAMP: Table = (
    ("[]", 0.15, 0.5, 66, 56),
    ("(]", 0.5, 2.51, 56),
    ("()", 2.51, 3, 73),
    ("[]", 3, 5, 56),
    ("(]", 5, 30, 60),
)
MAINS_LAMP: tuple[Table, Table] = ((("[)", 0.01, 0.05, 110), ("[)", 0.05, 0.15, 90, 80), *_LAMP), shifted(_LAMP, -10))
_POWER: Table = (("[]", 0.15, 0.5, 66, 56), ("(]", 0.5, 5, 56), ("(]", 5, 30, 60))
MAINS_POWER = (_POWER, shifted(_POWER, -10))
_CONTROL: Table = (("[)", 0.15, 0.5, 80), ("[]", 0.5, 30, 74))
CONTROL_PORT = (_CONTROL, shifted(_CONTROL, -10))
#: Through a coupling and decoupling network (CDNE). It may take the place of a lamp's electric field.
LAMP_CDNE: Table = (("(]", 30, 100, 64, 54), ("(]", 100, 230, 54), ("(]", 230, 300, 61))


def _loop(low: float, at_2_mhz: float, at_3_mhz: float, at_30_mhz: float) -> Table:
    return (
        ("[)", 0.01, 0.07, low),
        ("[)", 0.07, 0.15, low, low - 30),
        ("[]", 0.15, 2.2, low - 30, at_2_mhz),
        ("()", 2.2, 3, low - 30),
        ("[]", 3, 30, at_3_mhz, at_30_mhz),
    )


#: dBµA, by the diameter of the loops in metres.
LAMP_LOOP_CURRENT = {2: _loop(88, 26, 22, 22), 3: _loop(81, 21, 15, 16), 4: _loop(75, 16, 9, 12)}
#: dBµV/m at 10 m. The law's column for 3 m is 10 dB higher.
LAMP_ELECTRIC: Table = (("(]", 30, 230, 30), ("(]", 230, 300, 37))

_POWER_FIELD: Table = (("[]", 0.15, 4, 14.5, -7), ("(]", 4, 11, -7, 0), ("()", 11, 30, 0, -7))
#: dBµA/m. The lamp's is at 3 m, and the others are at 10 m.
MAGNETIC: dict[str, Table] = {
    "lamp_13mhz": (("[)", 0.01, 0.15, 48.5), ("[)", 0.15, 30, 39, 3)),
    "power_400khz": _POWER_FIELD,
    "power_6mhz": _POWER_FIELD,
    "vehicle_power": (("[)", 0.01, 0.15, 23.1), *_POWER_FIELD),
    "robot_power": (("[]", 0.01, 0.15, 48.5), *MAGNETIC_ABOVE_150_KHZ),
}

# The notes to the tables. Each row takes the place of the table in its range.

_MEDIUM_WAVE: Table = (("[]", 0.5265, 1.6065, -2),)
WORKING_6_MHZ: Table = (("[]", 6.765, 6.776, 44), ("(]", 6.776, 6.795, 64))
MAGNETIC_NOTES: dict[str, Table] = {
    "lamp_13mhz": (("[]", 0.5265, 1.6065, 18),),
    "power_400khz": _MEDIUM_WAVE,
    "power_6mhz": (*_MEDIUM_WAVE, *WORKING_6_MHZ, ("[]", 20.295, 20.385, 4)),
    "vehicle_power": (*_MEDIUM_WAVE, ("[]", 0.079, 0.09, 68.4)),
}
#: The harmonics of a vehicle's charger, in MHz, may be 10 dB over the table.
VEHICLE_HARMONICS = ((0.158, 0.18), (0.237, 0.27), (0.316, 0.36), (0.395, 0.45))
ELECTRIC_NOTE_6_MHZ: Table = (("[]", 33.825, 33.975, 49.5),)
