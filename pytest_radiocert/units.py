"""Quantities as people write them, and as people read them."""

import math
import re
import unicodedata
from functools import cache, lru_cache

from .errors import InputError
from .messages import tr

#: What 0 dBm reads in dBµV across 50 Ω.
DBUV_AT_0_DBM = 90 + 10 * math.log10(50)
_PREFIXES = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_SI_UNITS = ("Hz", "W", "V", "A", "s", "m", "ohm", "bps", "VA", "F", "H")
# Lower-case spelling -> (base unit, factor), for what is not an SI prefix and a unit.
_OTHER_UNITS = {
    "min": ("s", 60.0),
    "h": ("s", 3600.0),
    "sec": ("s", 1.0),
    "seconds": ("s", 1.0),
    "msec": ("s", 1e-3),
    "usec": ("s", 1e-6),
    "hr": ("s", 3600.0),
    "秒": ("s", 1.0),
    "分": ("s", 60.0),
    "時間": ("s", 3600.0),
    "cm": ("m", 0.01),
    "bit/s": ("bps", 1.0),
    "kbit/s": ("bps", 1e3),
    "mbit/s": ("bps", 1e6),
    "°c": ("°C", 1.0),
    "c": ("°C", 1.0),
    "degc": ("°C", 1.0),
    "%": ("%", 1.0),
    "%rh": ("%", 1.0),
    "ppm": ("ppm", 1.0),
    "ppb": ("ppm", 1e-3),
    "°": ("°", 1.0),
    "deg": ("°", 1.0),
    "度": ("°", 1.0),
}
_DECIBELS: tuple[str, ...] = (
    "dB",
    "dBm",
    "dBW",
    "dBc",
    "dBi",
    "dB/m",
    "dBµV",
    "dBµA",
    "dBµV/m",
    "dBµA/m",
    "dBpW",
    "dBm/MHz",
)
_DECIBELS += ("dBV", "dBmV", "dBS", "dBS/m", "dBpT")
_OTHER_UNITS |= {name.lower().replace("µ", "u"): (name, 1.0) for name in _DECIBELS}
_EXAMPLES = {"Hz": "473.143 MHz", "W": "10 mW", "dBm": "-20 dBm", "s": "30 s", "°C": "23 °C", "ohm": "50 Ω"}
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "‐": "-", "ー": "-", "μ": "u", "Ω": "ohm", "º": "°"})
#: Japanese words in a quantity. A longer word comes before any that it holds.
_WORDS = {"マイナス": "-", "氷点下": "-", "零下": "-", "プラス": "+", "摂氏": "", "パーセント": "%", "デシベル": "dB"}
_WORDS |= {
    "ギガ": "G",
    "メガ": "M",
    "キロ": "k",
    "センチメートル": "cm",
    "センチ": "cm",
    "ミリ": "m",
    "マイクロ": "u",
    "ナノ": "n",
}
_WORDS |= {"ヘルツ": "Hz", "ワット": "W", "ボルト": "V", "アンペア": "A", "メートル": "m", "オーム": "ohm"}
_WORDS |= {"秒間": "s", "秒": "s", "分間": "分", "度C": "°C"}
_CURRENT = re.compile(r"(?i)^(?:DC|AC|直流|交流) ?|(?<=V) ?\(?(?:DC|AC)\)?$")
_EXPONENT = re.compile(r"(?<=\d)(?=[⁰¹²³⁴-⁹⁻₀-₉])")
_QUANTITY = re.compile(r"([-+]?) ?((?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) ?([^\d,.].*)?", re.ASCII)


def watts(dbm: float) -> float:
    """A level in dBm, as watts."""
    return float(10 ** (dbm / 10) / 1e3)


def dbm(power_w: float) -> float:
    """A power in watts, as dBm."""
    return -math.inf if power_w <= 0 else 10 * math.log10(power_w * 1e3)


def folded(text: str) -> str:
    """Full-width and other compatibility characters as ordinary ones. 10⁶ becomes 10^6, and not 106."""
    return unicodedata.normalize("NFKC", _EXPONENT.sub("^", text.replace("º", "°")))


def plain(text: str) -> str:
    """The text with full-width characters, and the several minus and micro signs, made ASCII."""
    return " ".join(folded(text).translate(_SPELLINGS).split())


def _in_symbols(text: str, unit: str) -> str:
    """A quantity as it is written in Japanese, such as 23度, DC3V or 5ミリ秒, with the usual symbols."""
    text = folded(text)
    for word, symbol in _WORDS.items():
        text = text.replace(word, symbol)
    text = plain(text)
    if unit == "°C":
        return re.sub(r"[度°]$", "°C", text)
    return _CURRENT.sub("", text) if unit == "V" else text


def _number(digits: str) -> float:
    grouped = re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", digits) and not digits.startswith("0")
    return float(digits.replace(",", "" if grouped else "."))


def read_unit(written: str, wanted: str = "") -> tuple[str, float] | None:
    """The base unit and factor of a unit as written, or None if it is unknown.

    Letter case is free, except that m and M are never guessed: "MW" and "mHz" are refused.
    """
    # The standards write dB(µV/m).
    text = re.sub(r"(?i)^(dB)\((.+)\)$", r"\1\2", plain(written).replace(" ", ""))
    for unit in sorted(_SI_UNITS, key=lambda name: (name != wanted, -len(name))):
        prefix = text[: -len(unit)]
        if not text.lower().endswith(unit.lower()) or (unit != wanted and text.lower() in _OTHER_UNITS):
            continue
        if prefix.lower() == "m":
            mega = unit in ("Hz", "bps", "VA")
            if (mega and text == f"m{unit}") or (not mega and prefix == "M"):
                meant = ("M" if mega else "m") + unit
                raise ValueError(
                    tr(
                        '"{written}" is ambiguous, as m is milli and M is mega; did you mean "{meant}"?',
                        written=written,
                        meant=meant,
                    )
                )
            return unit, 1e6 if mega else 1e-3
        for name, exponent in _PREFIXES.items():
            if name.lower() == prefix.lower():
                return unit, 10.0**exponent
    return _OTHER_UNITS.get(text.lower())


def parse_quantity(text: object, unit: str) -> float:
    """Read "10 mW" or "-20 dBm" as a number in `unit`. W, dBm and dBW convert to each other.

    Only where `unit` is empty may the unit be left out.

    Raises ValueError, whose message says what was expected.
    """
    expected = tr('expected a value with its unit, such as "{example}"', example=_EXAMPLES.get(unit, f"10 {unit}"))
    if not unit:
        expected, text = tr("expected a number"), repr(text) if type(text) in (int, float) else text
    match = _QUANTITY.fullmatch(_in_symbols(text, unit)) if isinstance(text, str) and len(text) < 100 else None
    found = None if not match else read_unit(match[3], unit) if match[3] else None if unit else ("", 1.0)
    if not match or not found or match[2].count(",") * match[2].startswith("0") > 1:
        raise ValueError(expected)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[2]):
        raise ValueError(
            tr(
                "the comma in {digits} may be a decimal point or a thousands mark; write it without one",
                digits=match[2],
            )
        )
    try:
        value = _number(match[2]) * (-1 if match[1] == "-" else 1)
    except ValueError:
        raise ValueError(expected) from None
    # Through text, so that "5.7 MHz" is the same number as 5.7e6.
    value = float(f"{value * found[1]:.15g}")
    try:
        value = convert(value, found[0], unit)
    except (InputError, OverflowError):
        raise ValueError(expected) from None
    if not math.isfinite(value):
        raise ValueError(expected)
    return value


def convert(value: float, unit: str, to: str) -> float:
    """Between base units: the same one, or two of W, dBm and dBW."""
    if unit == to:
        return value
    offsets = {"dBm": 0.0, "dBW": 30.0}
    if not {unit, to} <= {"W", *offsets}:
        raise InputError(tr("{unit} cannot be converted to {to}", unit=unit, to=to))
    level = dbm(value) if unit == "W" else value + offsets[unit]
    return watts(level) if to == "W" else level - offsets[to]


def in_unit(value: float, unit: str, shown: str) -> float:
    """A value in base `unit`, expressed in a display unit such as µW, kHz or dBm."""
    if shown == unit:
        return value
    base, factor = _display_unit(shown)
    return convert(value, unit, base) / factor


@cache
def _display_unit(shown: str) -> tuple[str, float]:
    found = read_unit(shown)
    if found is None:
        raise InputError(tr('"{shown}" is not a known unit', shown=shown))
    return found


@lru_cache(maxsize=4096)
def show(value: float, unit: str, digits: int = 4) -> str:
    """A value for a message: "5.742 MHz", "25 µW", "-57.4 dB"."""
    if unit in _SI_UNITS and math.isfinite(value) and not (unit == "s" and abs(value) >= 1):
        from quantiphy import Quantity

        text = str(Quantity(value, unit).render(form="si", prec=digits - 1))
        return text.replace(" u", " µ").replace("ohm", "Ω")
    return f"{value:.{digits}g} {unit}".strip()


def show_duration(seconds: float) -> str:
    """A length of time, for people to read."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return tr("{hours} h {minutes:02d} min", hours=minutes // 60, minutes=minutes % 60)
    return tr("{minutes} min {seconds:02d} s", minutes=minutes, seconds=rest)


def printable(text: str, encoding: str | None) -> str:
    """The text as a console with this encoding can show it. cp932 has μ but not µ."""
    text = str(text)
    for candidate in (text, text.replace("µ", "μ").replace("≤", "≦").replace("≥", "≧")):
        try:
            candidate.encode(encoding or "utf-8")
        except UnicodeEncodeError:
            continue
        return candidate
    simple = text.translate(str.maketrans({"µ": "u", "≤": "<=", "≥": ">=", "−": "-", "–": "-"}))
    return simple.encode(encoding or "ascii", "replace").decode(encoding or "ascii")
