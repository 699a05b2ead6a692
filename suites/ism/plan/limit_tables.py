"""The limit tables, as figures.

A row is its edges, from and to in MHz, and its level in decibels. "[" and "]" include the edge (以上, 以下).
"(" and ")" leave it out (を超え, 未満). A second level makes it straight against the logarithm of frequency.
"""

from typing import Literal

Edges = Literal["[]", "[)", "(]", "()"]
Row = tuple[Edges, float, float, float] | tuple[Edges, float, float, float, float]
Table = tuple[Row, ...]

#: The bands with no limit, in Hz (平成27年総務省告示第207号).
ISM_BANDS = (
    (13_553_220.0, 13_566_780.0),
    (26_957_280.0, 27_282_720.0),
    (40_659_660.0, 40_700_340.0),
    (2400e6, 2500e6),
    (5725e6, 5875e6),
)


def shifted(table: Table, by_db: float) -> Table:
    return tuple(
        (*row[:3], row[3] + by_db) if len(row) == 4 else (*row[:3], row[3] + by_db, row[4] + by_db) for row in table
    )


# Mains ports, dBµV: quasi-peak and average.

_FROM_500_KHZ: Table = (("[]", 0.5, 5, 56), ("(]", 5, 30, 60))
_RESIDENTIAL: Table = (("[)", 0.15, 0.5, 66, 56), *_FROM_500_KHZ)
_OVEN: Table = (("[)", 0.15, 0.5, 78, 68), *_FROM_500_KHZ)
_COOKER: Table = (("[)", 0.1485, 0.5, 78, 68), *_FROM_500_KHZ)
_OVER_75_KVA: Table = (("[)", 0.15, 0.5, 130), ("[]", 0.5, 5, 125), ("(]", 5, 30, 115))

MAINS_RESIDENTIAL = (_RESIDENTIAL, shifted(_RESIDENTIAL, -10))
MAINS_OVEN = (_OVEN, shifted(_OVEN, -10))
MAINS_COOKER: tuple[Table, Table] = (
    (("[)", 0.01, 0.05, 122), ("[)", 0.05, 0.1485, 102, 92), *_COOKER),
    shifted(_COOKER, -10),
)
MAINS_INDUSTRIAL: tuple[Table, Table] = (
    (("[)", 0.15, 0.5, 100), ("[]", 0.5, 5, 86), ("(]", 5, 30, 90, 73)),
    (("[)", 0.15, 0.5, 90), ("[]", 0.5, 5, 76), ("(]", 5, 30, 80, 60)),
)
MAINS_OVER_75_KVA = (_OVER_75_KVA, shifted(_OVER_75_KVA, -10))
MAINS_UP_TO_20_KVA: tuple[Table, Table] = (
    (("[)", 0.15, 0.5, 79), ("[]", 0.5, 30, 73)),
    (("[)", 0.15, 0.5, 66), ("[]", 0.5, 30, 60)),
)

# Magnetic field, dBµA/m, quasi-peak.

MAGNETIC_ABOVE_150_KHZ: Table = (
    ("()", 0.15, 0.49, 57.5),
    ("[]", 0.49, 1.705, 47.5),
    ("()", 1.705, 2.194, 52.5),
    ("[)", 2.194, 3.95, 43.5),
    ("[)", 3.95, 20, 18.5),
    ("[]", 20, 30, 8.5),
)
#: Items 2 and 4, by whether it is medical and by distance: to 526.5 kHz, to 1606.5 kHz, and to 30 MHz.
_NON_PROCESSING = {
    True: {30: (-11.5, -11.5, -11.5), 10: (17.1, 7.6, 4.1), 3: (48.5, 28.5, 14.5)},
    False: {30: (19.9, 9.4, 5.0), 10: (48.5, 28.5, 14.5), 3: (79.9, 49.4, 25.0)},
}


def magnetic_at_a_site(item: int, medical: bool, distance_m: float) -> Table:
    if item == 1:
        return (("[)", 0.01, 0.15, 48.5 if medical else 79.9), ("[)", 0.15, 30, 39, 3))
    if item == 3:
        return (("[]", 0.01, 0.15, 17.1 if medical else 48.5), *MAGNETIC_ABOVE_150_KHZ)
    low, middle, high = _NON_PROCESSING[medical][round(distance_m)]
    return (("[)", 0.01, 0.5265, low), ("[)", 0.5265, 1.6065, middle), ("[)", 1.6065, 30, high))


MAGNETIC_IN_SITU: dict[int, Table] = {
    5: (
        ("[]", 0.01, 0.15, -11.5),
        ("()", 0.15, 0.49, 23.5),
        ("[]", 0.49, 1.705, 13.5),
        ("()", 1.705, 2.194, 18.5),
        ("[)", 2.194, 3.95, 13.5),
        ("[)", 3.95, 20, -1.5),
        ("[]", 20, 30, -11.5),
    ),
    6: (
        ("[]", 0.01, 0.15, -11.5),
        ("()", 0.15, 0.49, 13.5),
        ("[)", 0.49, 3.95, 3.5),
        ("[)", 3.95, 20, -11.5),
        ("[]", 20, 30, -21.5),
    ),
    7: (("[)", 0.01, 30, -11.5),),
}
# The last row of each cooker table is its note on the medium-wave band. It lies under the row that it overlaps.
MAGNETIC_OF_TYPE: dict[str, Table] = {
    "microwave-oven": (("[]", 0.15, 30, 39, 3),),
    "ultrasonic": (("[]", 0.01, 0.05, 37.1), ("(]", 0.05, 0.15, 23.1), *MAGNETIC_ABOVE_150_KHZ),
    "induction-cooker": (
        ("[)", 0.01, 0.07, 69),
        ("[)", 0.07, 0.1485, 69, 39),
        ("[)", 0.1485, 4, 39, 3),
        ("[]", 4, 30, 3),
        ("[]", 0.5265, 0.912, 18),
    ),
}
#: dBµA in a loop of 2 m, for the field's horizontal components. For the vertical one it is 18 dB more.
LOOP_CURRENT: Table = (
    ("[)", 0.01, 0.07, 88),
    ("[)", 0.07, 0.1485, 88, 58),
    ("[]", 0.1485, 30, 58, 22),
    ("[]", 0.5265, 1.6065, 37),
)

# Electric field from 30 MHz to 1 GHz, dBµV/m, quasi-peak.


def electric_residential(first: Edges, notch_mhz: float) -> Table:
    """設備規則 includes 30 MHz and ends the first notch at 81.848 MHz. 施行規則 does not, and ends it at 81.88 MHz."""
    return (
        (first, 30, 80.872, 30),
        ("()", 80.872, notch_mhz, 50),
        ("[]", notch_mhz, 134.786, 30),
        ("()", 134.786, 136.414, 50),
        ("[]", 136.414, 230, 30),
        ("(]", 230, 1000, 37),
    )


def two_steps(low_db: float, high_db: float, first: Edges = "[]") -> Table:
    return ((first, 30, 230, low_db), ("(]", 230, 1000, high_db))


#: At 10 m. In situ it is 20 dB less.
ELECTRIC_INDUSTRIAL: Table = (
    ("()", 30, 47, 68),
    ("[]", 47, 68, 50),
    ("(]", 68, 80.872, 63),
    ("()", 80.872, 81.848, 78),
    ("[)", 81.848, 87, 63),
    ("[]", 87, 134.786, 60),
    ("()", 134.786, 136.414, 70),
    ("[]", 136.414, 156, 60),
    ("()", 156, 174, 74),
    ("[]", 174, 188.7, 50),
    ("()", 188.7, 190.979, 60),
    ("[]", 190.979, 230, 50),
    ("(]", 230, 400, 60),
    ("()", 400, 470, 63),
    ("[]", 470, 1000, 60),
)

# Above 1 GHz, dBµV/m at 3 m, peak.

FLUCTUATING: Table = (
    ("(]", 1000, 2300, 92),
    ("()", 2300, 2400, 110),
    ("()", 2500, 5725, 92),
    ("()", 5875, 11700, 92),
    ("[]", 11700, 12700, 73),
    ("(]", 12700, 18000, 92),
)


def above_1_ghz(level_db: float) -> Table:
    return (("(]", 1000, 18000, level_db),)


# Stand-ins from CISPR. They are not Japanese law.


def wired_port(level_db: float) -> Table:
    return (("[)", 0.15, 0.5, level_db + 10, level_db), ("[]", 0.5, 30, level_db))


def fully_anechoic(at_30_mhz: float, above_230_mhz: float) -> Table:
    return (("[]", 30, 230, at_30_mhz, at_30_mhz - 7), ("(]", 230, 1000, above_230_mhz))


FULLY_ANECHOIC_PROCESSING: Table = (
    ("[]", 30, 80.872, 42, 39),
    ("()", 80.872, 81.848, 59),
    ("[]", 81.848, 134.786, 39, 37),
    ("()", 134.786, 136.414, 57),
    ("[]", 136.414, 230, 37, 35),
    ("(]", 230, 1000, 42),
)
