"""The designated and confirmed types of 施行規則 第46条の2 and 第46条の7, with their other conditions."""

from dataclasses import dataclass

from pytest_radiocert.api.recording import tr

_ARTICLE_2, _ARTICLE_7 = "施行規則 第46条の2第1項", "施行規則 第46条の7第1項"
_OUTPUT, _SAFETY = tr("the RF output in operation"), tr("safety in handling")
_OWN_METHOD = tr("the measuring method, which is in a notice of its own")
_EXPOSURE = tr("protection against exposure")
LAMP_13_MHZ = (13.553e6, 13.567e6)
POWER_6_MHZ = (6.765e6, 6.795e6)


@dataclass(frozen=True)
class Type:
    category: str
    #: The working frequencies.
    bands_hz: tuple[tuple[float, float], ...]
    most_w: float
    clause: str
    #: How the law numbers its limits for the mains port, the magnetic field and the electric field.
    numbers: tuple[str, str, str]
    #: Its conditions that no test here covers.
    untested: tuple[str, ...]


TYPES = {
    "oven": Type(
        "microwave-oven",
        ((2400e6, 2500e6),),
        2e3,
        f"{_ARTICLE_7}第1号",
        ("(3)", "(4)", "(5)"),
        (
            tr("the occupied band"),
            _OUTPUT,
            tr("the leakage's power density"),
            tr("the shielding of high-voltage parts"),
        ),
    ),
    "cooker": Type(
        "induction-cooker",
        ((20.05e3, 100e3),),
        10e3,
        f"{_ARTICLE_7}第2号",
        ("(3)", "(4)", "(5)"),
        (tr("the working frequency"), _OUTPUT, _SAFETY),
    ),
    "ultrasonic": Type(
        "ultrasonic",
        ((10e3, 50e3),),
        5e3,
        f"{_ARTICLE_2}第6号",
        ("(3)", "(4)", "(4)"),
        (tr("the working frequency"), _OUTPUT, _SAFETY),
    ),
    "lamp_13mhz": Type(
        "electrodeless-lamp",
        (LAMP_13_MHZ,),
        200,
        f"{_ARTICLE_2}第8号",
        ("(3)(一)", "(3)(二)", "(3)(三)"),
        (tr("the working frequency"), _OUTPUT, _OWN_METHOD, _SAFETY),
    ),
    "lamp": Type(
        "electrodeless-lamp",
        ((110e3, 175e3), (200e3, 300e3), (450e3, 490e3), (2.2e6, 3e6)),
        400,
        f"{_ARTICLE_2}第8号",
        ("(4)(一)", "(4)(三)", "(4)(四)"),
        (tr("the working frequency"), _OUTPUT, _OWN_METHOD, _SAFETY),
    ),
    "power_400khz": Type(
        "wireless-power",
        ((425e3, 471e3), (480e3, 489e3), (491e3, 494e3), (506e3, 517e3), (519e3, 524e3)),
        100,
        f"{_ARTICLE_2}第9号(1)",
        ("(四)", "(五)", "(六)"),
        (
            tr("the working frequency"),
            tr("that it couples by the electric field"),
            _OUTPUT,
            _OWN_METHOD,
            _EXPOSURE,
            _SAFETY,
        ),
    ),
    "power_6mhz": Type(
        "wireless-power",
        (POWER_6_MHZ,),
        100,
        f"{_ARTICLE_2}第9号(2)",
        ("(四)", "(五)", "(六)"),
        (
            tr("the working frequency"),
            tr("that it couples by the magnetic field"),
            _OUTPUT,
            _OWN_METHOD,
            _EXPOSURE,
            _SAFETY,
        ),
    ),
    "vehicle_power": Type(
        "vehicle-wireless-power",
        ((79e3, 90e3),),
        7.7e3,
        f"{_ARTICLE_2}第10号",
        ("(4)", "(5)", "(6)"),
        (
            tr("the working frequency"),
            tr("that it couples by the magnetic field"),
            _OUTPUT,
            _OWN_METHOD,
            _EXPOSURE,
            _SAFETY,
            tr("the label on keeping 5 m from railway tracks"),
        ),
    ),
    "robot_power": Type(
        "robot-wireless-power",
        (POWER_6_MHZ,),
        4e3,
        f"{_ARTICLE_2}第11号",
        ("(4)", "(5)", "(6)"),
        (
            tr("the working frequency"),
            tr("that it couples by the electric field"),
            _OUTPUT,
            _OWN_METHOD,
            _EXPOSURE,
            _SAFETY,
            tr("the label on industrial use in a restricted place"),
        ),
    ),
}


def types_of(category: str) -> dict[str, Type]:
    return {name: one for name, one in TYPES.items() if one.category == category}


def type_name(category: str, hz: float) -> str | None:
    """None for a category of 設備規則, or a frequency that no type of this category has."""
    fitting = (name for name, one in types_of(category).items() if any(a <= hz <= b for a, b in one.bands_hz))
    return next(fitting, None)
